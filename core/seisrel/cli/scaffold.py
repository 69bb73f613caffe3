"""Hands out the examples, and the templates of new plugins."""

import json
import keyword
import re
import sys
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path

from seisrel.interfaces.errors import InputError, SeisrelError, suggest
from seisrel.methods.registry import installed_plugins
from seisrel.reference.json_schema import study_schema

_SCHEMA = "study.schema.json"
_TEST = """from pathlib import Path

from seisrel.conformance import assert_conforms


def test_conforms():
    assert_conforms(Path(__file__).with_name("my_plugin.py"))
"""


def _folder() -> Path:
    checkout = Path(__file__).parents[3]
    if (checkout / "core" / "seisrel" / "cli" / "scaffold.py").is_file():
        return checkout / "examples"
    return Path(str(files("seisrel_examples").joinpath("quickstart.yaml"))).parent


def examples() -> dict[str, str]:
    """Each example's title."""
    texts = {path.stem: path.read_text(encoding="utf-8") for path in sorted(_folder().glob("*.yaml"))}
    return {name: "".join(re.findall(r"^name: (.*)", text, re.MULTILINE)) for name, text in texts.items()}


def _write(out: Path, contents: Mapping[str, str]) -> list[Path]:
    """All or nothing, over no file of the user's; then the schema of the installed plugins, for editors."""
    for name, text in contents.items():
        if (out / name).exists() and ((out / name).is_dir() or (out / name).read_bytes() != text.encode()):
            raise InputError(f"{out / name} exists already.", "Move it, or choose another --out.")
    schema = json.dumps(study_schema(installed_plugins()), indent=1)
    if (out / _SCHEMA).exists() and not _is_our_schema(out / _SCHEMA, schema):
        raise InputError(f"{out / _SCHEMA} exists, and seisrel did not write it.", "Move it, or choose another --out.")
    contents = {**contents, _SCHEMA: schema}
    try:
        for name, text in contents.items():
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            (out / name).write_bytes(text.encode())
    except OSError as error:
        raise SeisrelError(f"{out} cannot be written to: {error.strerror}.") from None
    return [out / name for name in contents]


def _is_our_schema(path: Path, schema: str) -> bool:
    try:
        return bool(json.loads(path.read_bytes())["title"] == json.loads(schema)["title"])
    except (OSError, ValueError, KeyError, TypeError):
        return False


def _text(path: Path) -> str:
    return re.sub(r"\$schema=\S+", f"$schema={_SCHEMA}", path.read_text(encoding="utf-8"))


def copy_example(name: str, out: Path) -> list[Path]:
    name = name.removesuffix(".yaml")
    if name not in examples():
        raise InputError(f"There is no example '{name}'.", suggest(name, examples()))
    study = _text(_folder() / f"{name}.yaml")
    needed = [path for path in dict.fromkeys(re.findall(r"\b\w+/[\w.]+", study)) if (_folder() / path).is_file()]
    return _write(out, {f"{name}.yaml": study} | {path: _text(_folder() / path) for path in needed})


def new_plugin(kind: str, name: str, out: Path) -> list[Path]:
    templates = {path.stem: path for path in sorted((_folder() / "templates").glob("*.py"))}
    kind = kind.replace("-", "_")
    if kind not in templates:
        raise InputError(f"There is no template of the kind '{kind}'.", suggest(kind, templates))
    if (
        not re.fullmatch(r"[a-z][a-z0-9_]*", name)
        or keyword.iskeyword(name)
        or name in ("true", "false", "null", "none")
    ):
        raise InputError(
            f"'{name}' is no name for a plugin.", "Use small letters, digits and underscores, as in my_rule."
        )
    installed = installed_plugins().of_kind("sampler" if kind == "adaptive_sampler" else kind)
    if name in installed or name in sys.stdlib_module_names or name in sys.modules:
        raise InputError(f"The name '{name}' is taken, by a plugin or by a module of Python's.", "Choose another.")
    texts = {
        f"{name}.py": _text(templates[kind]),
        f"test_{name}.py": _TEST,
        f"{name}.yaml": _text(templates[kind].with_suffix(".yaml")),
    }
    class_name = name.title().replace("_", "")
    return _write(
        out, {file: text.replace("my_plugin", name).replace("MyPlugin", class_name) for file, text in texts.items()}
    )
