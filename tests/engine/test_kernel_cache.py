"""Compiled code is reused only on proof, and a cache that is damaged or full does no harm."""

import shutil
import subprocess
import sys

import pytest
from edited_project import digit_study, digits_of, rewrite, solver_text

from support import ROOT, importing_from, run

RULE = """
from typing import ClassVar
from seisrel.api import HysteresisRule
{top}

class Mine(HysteresisRule):
    name: ClassVar[str] = "mine"
    state_size: ClassVar[int] = 0

    @staticmethod
    def respond(parameters, state, deformation):
        return {force}, 1.0
"""
TRACE = """
import numpy as np
from seisrel.api import Springs, trace_rule
one = np.ones(1)
springs = Springs(stiffness=one, post_yield_stiffness=0 * one, positive_strength=one, negative_strength=one)
def force(rule):
    return trace_rule(rule(), springs, [1.0])[0][0]
"""
# Each gives its digit as a force: the files of the helper, the rule's imports, and its expression.
HELPERS = {
    "nested constant": ({"lib/consts.py": "F = {}.0"}, "import lib.consts", "lib.consts.F"),
    "unnamed constant": ({"table.py": "F = {}.0"}, "import table", "getattr(table, 'F')"),
    "vectorised": (
        {"vec.py": "import numba\n@numba.vectorize(['f8(f8)'])\ndef f(x):\n    return {}.0 * x"},
        "from vec import f",
        "f(deformation)",
    ),
    "vectorised on first use": (
        {"lazy.py": "import numba\n@numba.vectorize\ndef f(x):\n    return {}.0 * x"},
        "from lazy import f",
        "f(deformation)",
    ),
    "compiled before its constant was replaced": (
        {"early.py": "import numba\nF = {}.0\n@numba.njit('f8()')\ndef f():\n    return F\nF = 0.0"},
        "from early import f",
        "f()",
    ),
    "enumeration": (
        {"kinds.py": "import enum\nclass K(enum.Enum):\n    A = {}"},
        "from kinds import K",
        "1.0 * K.A.value",
    ),
}
LANES = """
import numpy as np
from seisrel.api import compiled
from seisrel_plugins.solvers.native._lanes import load, total
import kernel
print(compiled(kernel.summed)(np.ones(8)))
"""


def python(folder, code):
    environment = importing_from("plugins") | {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run([sys.executable, "-c", code], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def test_an_edited_helper_of_a_rule_is_compiled_again(tmp_path):
    code = TRACE
    for number, (_, top, force) in enumerate(HELPERS.values()):
        rewrite(tmp_path / f"rule{number}.py", RULE.format(top=top, force=force))
        code += f"import rule{number}\nprint(force(rule{number}.Mine))\n"
    for digit in (1, 2):
        for files, _, _ in HELPERS.values():
            for name, text in files.items():
                rewrite(tmp_path / name, text.format(digit))
        assert dict(zip(HELPERS, python(tmp_path, code).stdout.split(), strict=True)) == dict.fromkeys(
            HELPERS, f"{digit}.0"
        )


def test_a_notebooks_global_is_compiled_again():
    cell = {"__name__": "__main__", "F": 1.0}
    exec(TRACE + RULE.format(top="", force="F"), cell)
    assert cell["force"](cell["Mine"]) == 1.0
    cell["F"] = 2.0
    assert cell["force"](cell["Mine"]) == 2.0


def test_a_notebooks_own_numba_function_follows_its_globals():
    top = "import numba\n@numba.njit\ndef inner():\n    return F\n@numba.njit\ndef outer():\n    return inner()"
    cell = {"__name__": "__main__", "F": 1.0}
    exec(TRACE + RULE.format(top=top, force="outer()"), cell)
    assert cell["force"](cell["Mine"]) == cell["outer"]() == 1.0
    cell["F"] = 2.0
    assert cell["force"](cell["Mine"]) == 2.0


def test_old_machine_code_is_not_saved_under_the_new_values(tmp_path):
    top = "import numba\nF = 2.0\n@numba.njit\ndef helper():\n    return F"
    rewrite(tmp_path / "rule.py", RULE.format(top=top, force="helper()"))
    python(tmp_path, TRACE + "import rule\nrule.F = 1.0\nrule.helper()\nrule.F = 2.0\nforce(rule.Mine)")
    assert python(tmp_path, TRACE + "import rule\nprint(force(rule.Mine))").stdout.strip() == "2.0"


def test_an_edited_lowering_of_seisrels_is_compiled_again(tmp_path):
    shutil.copytree(ROOT / "plugins", tmp_path / "plugins", ignore=shutil.ignore_patterns("__pycache__"))
    kernel = "from seisrel_plugins.solvers.native._lanes import load, total\n"
    rewrite(tmp_path / "kernel.py", kernel + "def summed(values):\n    return total(load(values, 0) + 2.0)")
    assert python(tmp_path, LANES).stdout.strip() == "24.0"
    lanes = tmp_path / "plugins/seisrel_plugins/solvers/native/_lanes.py"
    lanes.write_text(lanes.read_text(encoding="utf-8").replace('"add": "fadd"', '"add": "fmul"'), encoding="utf-8")
    assert python(tmp_path, LANES).stdout.strip() == "16.0"


def test_a_users_own_numba_cache_and_extensions(tmp_path):
    cached = "import numba\nfrom plain import DIGIT\n@numba.njit(cache=True)\ndef digit():\n    return DIGIT\n"
    rewrite(tmp_path / "jitted.py", cached)
    rewrite(tmp_path / "a.py", solver_text("a", "digit = jitted.digit()", top="import jitted"))
    top = "import math, taught\nfrom seisrel.api import compiled\ndef kernel():\n    return math.comb(1, 1)"
    rewrite(tmp_path / "b.py", solver_text("b", "digit = compiled(kernel)()", top=top))
    taught = "import math\nfrom numba.extending import overload\noverload(math.comb)(lambda a, b: lambda a, b: {})"
    for digit in (1, 2):
        rewrite(tmp_path / "plain.py", f"DIGIT = {digit}")
        rewrite(tmp_path / "taught.py", taught.format(digit))
        for name in "ab":
            study = digit_study(tmp_path, {name: name}, [f"{name}.py"])
            assert digits_of(run(study, tmp_path / f"new {digit}")) == {name: digit}


def test_fresh_compiles_a_users_kernel_again(tmp_path):
    top = "from seisrel.api import compiled\ndef kernel():\n    return 1"
    body = "compiled(kernel)()\ndigit = 1 + len(compiled(kernel).stats.cache_hits)"
    rewrite(tmp_path / "mine.py", solver_text("mine", body, top=top))
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    found = [run(study, tmp_path / str(at), fresh=fresh) for at, fresh in enumerate([False, False, True])]
    assert [digits_of(result)["a"] for result in found] == [1, 2, 1]


def test_a_damaged_cache_is_rebuilt(tmp_path):
    rewrite(tmp_path / "rule.py", RULE.format(top="", force="1234.5"))
    code = TRACE + "import rule\nprint(force(rule.Mine))"
    assert python(tmp_path, code).stdout.strip() == "1234.5"
    # The second damage leaves a file that loads, and turns the constant into 1235.5.
    constant, other = bytes.fromhex("4a9340"), bytes.fromhex("4e9340")
    for damage in (lambda content: content[:20], lambda content: content.replace(constant, other)):
        files = list((tmp_path / "cache").rglob("*.nb?"))
        damaged = [damage(file.read_bytes()) for file in files]
        assert damaged != [file.read_bytes() for file in files]
        for file, content in zip(files, damaged, strict=True):
            file.write_bytes(content)
        assert python(tmp_path, code).stdout.strip() == "1234.5"
        assert damaged != [file.read_bytes() for file in files]


def test_a_full_cache_disk_is_not_blamed_on_the_rule(tmp_path):
    pytest.importorskip("resource")
    rewrite(tmp_path / "rule.py", RULE.format(top="", force="3.0"))
    full = "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
    done = python(tmp_path, full + TRACE + "import rule\nprint(force(rule.Mine))")
    assert done.stdout.strip() == "3.0"
    assert "compiled code cannot be saved" in done.stderr
