"""A study that is too large is refused before it is read whole, and `check` counts all that a study asks for."""

from collections import Counter
from typing import ClassVar

import numpy as np
import pytest

import seisrel
from seisrel.api import Accelerogram, Analysis, Finding, InputError
from seisrel.methods.registry import installed_plugins
from seisrel.study.case_reader import CaseReader
from seisrel.study.run_counts import total, work_of
from seisrel_plugins.ground_motions.spectrum_compatible import SpectrumCompatible
from seisrel_plugins.solvers.native.solver import Native
from support import cli, read_rows, refusal, run, shaking, small_study, warnings_of, write_study

MOTION, OSCILLATOR = small_study()["ground_motion"], small_study()["structure"]
IDA = {"use": "ida", "step": "0.2 g", "runs": 5, "bootstrap": 100}
TWO_CRITERIA = {"low": {"use": "drift", "limit": "1 %"}, "high": {"use": "drift", "limit": "2 %"}}
FIRST_YIELD = {"limits": {"use": "pushover_limits", "events": {"yield": "yield"}}}
MATCHED = {
    "use": "spectrum_compatible",
    "target": {"use": "eurocode_8", "ground_type": "B", "ground_acceleration": "0.3 g"},
}


def lognormal(mean):
    return {"distribution": "lognormal", "mean": mean, "cov": 0.2}


RANDOM_OSCILLATOR = OSCILLATOR | {"period": lognormal("0.5 s"), "yield_coefficient": lognormal(0.2)}


def ida_study(**changes):
    return small_study(**{"intensity": {"measure": "pga"}, "analyses": {"ida": IDA}} | changes)


def rare_study(analysis, **changes):
    """A random oscillator under one motion."""
    parts = {
        "structure": RANDOM_OSCILLATOR,
        "ground_motion": MOTION | {"count": 1},
        "intensity": {"levels": ["0.4 g"]},
        "sampler": None,
        "criteria": {"drift": {"use": "drift", "limit": "1.5 %"}},
        "analyses": {"own": analysis},
    }
    return small_study(**parts | changes)


def formula_study(analysis, variables=2, **changes):
    return {
        "version": 1,
        "variables": {f"x{number}": lognormal(10) for number in range(variables)},
        "criteria": {"margin": {"use": "expression", "margin": "2 * x0 - x1"}},
        "analyses": {"own": analysis},
    } | changes


def checked(tmp_path, study):
    result = cli("check", write_study(tmp_path, study))
    assert result.exit_code == 0, result.stderr
    return result.stdout


def seeds(count):
    return {"seed": list(range(count))}


@pytest.fixture
def cases_read(monkeypatch):
    read, original = [], CaseReader.read
    monkeypatch.setattr(CaseReader, "read", lambda reader: read.append(1) or original(reader))
    return read


# The limits on a whole study


def test_the_error_gives_the_line_the_count_the_limit_and_the_remedy(tmp_path):
    path = write_study(tmp_path, small_study(sampler={"samples": 5 * 10**8}, compare=seeds(5)))
    line = next(n for n, text in enumerate(path.read_text().splitlines(), 1) if '"samples"' in text)
    message = refusal(path)
    assert f"line {line}: sampler.samples" in message
    assert "at least 5,000,000,000 runs in its 5 cases, and the limit is 100,000,000" in message
    assert "Ask for fewer samples" in message


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (ida_study(sampler={"samples": 15 * 10**6}, criteria=TWO_CRITERIA), "150,000,000 runs"),
        (rare_study({"use": "monte_carlo", "samples": 10**9}), "1,000,000,000 runs"),
        (rare_study({"use": "monte_carlo", "samples": 10**9, "target_cov": 1e-6}), "1,000,000,000 runs"),
        (rare_study({"use": "form", "probes": 10**8}), "runs"),
        (small_study(sampler={"samples": 4 * 10**8, "target_cov": 1e-6}), "800,000,000 runs"),
        (small_study(sampler=None, ground_motion=MOTION | {"count": 10**9}), "2,000,000,000 runs"),
        (
            small_study(structure=RANDOM_OSCILLATOR, sampler={"samples": 3 * 10**7}, criteria=FIRST_YIELD),
            "120,000,000 runs",
        ),
        (
            rare_study(
                "reliability", sampler={"use": "cross_entropy", "samples": 10, "pilot": 10**5}, compare=seeds(1000)
            ),
            "200,010,000 runs",
        ),
        (formula_study({"use": "monte_carlo", "samples": 10**10}, compare=seeds(11)), "evaluations of a formula"),
        (
            small_study(
                sampler={"samples": 10**6}, solver={"substeps": 1000}, ground_motion=MOTION | {"duration": "60 s"}
            ),
            "12,000,000,000,000 time steps",
        ),
    ],
    ids=["ida", "monte_carlo", "its target", "probes", "a target", "count", "pushovers", "pilots", "formula", "steps"],
)
def test_all_that_a_study_asks_for_counts(study, words):
    assert words in refusal(study)


@pytest.mark.parametrize(
    "study",
    [
        small_study(sampler={"samples": 5 * 10**7}),
        small_study(sampler={"samples": 4 * 10**8, "target_cov": 0.1}),
        rare_study({"use": "monte_carlo", "samples": 10**10, "target_cov": 0.1}),
        rare_study({"use": "adaptive_importance_sampling", "max_samples": 10**9, "max_iterations": 10**9}),
        rare_study(
            None,
            analyses={"fit": "response_surface", "on": {"use": "monte_carlo", "samples": 10**10, "surface": "fit"}},
        ),
        formula_study({"use": "monte_carlo", "samples": 10**10}),
        small_study(compare=seeds(2) | {"sampler.samples": [2 * 10**7, *range(1, 60)]}),
        small_study(compare={"intensity.levels": [["0.1 g", "0.2 g", "0.3 g"], ["0.4 g"]], "sampler.samples": [25e6]}),
        small_study(
            sampler={"samples": 10**6},
            solver={"substeps": 1000},
            compare={"ground_motion.duration": ["30 s", "4 s", "5 s"]},
        ),
    ],
    ids=["at the limit", "a target", "an analysis's", "the most", "surface", "formula", "samples", "levels", "steps"],
)
def test_a_study_that_can_finish_is_accepted(study):
    assert seisrel.load_study(study).case_ids


@pytest.mark.parametrize(
    "changes",
    [
        {"compare": seeds(2000)},
        {"compare": {"structure.period": [f"{0.3 + at / 1000} s" for at in range(2000)]}},
        {"compare": {"ground_motion.ground_frequency": [f"{1 + at / 1000} Hz" for at in range(2000)]}},
        {"compare": {"sampler.samples": list(range(25_000, 27_000))}},
        {"compare": {"hysteresis": ["bilinear", "clough"]} | seeds(1000)},
        {"cases": {f"house {at}": {"structure.yield_coefficient": 0.1 + at / 10**4} for at in range(2000)}},
    ],
    ids=["seeds", "periods", "motions", "samples", "rules", "named"],
)
def test_thousands_of_cases_are_refused_after_reading_a_few(cases_read, changes):
    assert "the limit is" in refusal(small_study(**{"sampler": {"samples": 26_000}} | changes))
    assert len(cases_read) <= 2


def test_a_fault_in_thousands_of_cases_is_found_after_reading_a_few(cases_read):
    study = small_study(
        ground_motion=MOTION | {"time_step": "1e-5 s"},
        compare={"solver.free_vibration": ["0 s", "3000 s"]} | seeds(1000),
    )
    assert "free vibration" in refusal(study)
    assert len(cases_read) < 10


def test_cases_keep_their_order_whichever_is_read_first():
    study = seisrel.load_study(small_study(compare={"sampler.samples": [1, 9, 3]}))
    assert [case.samples for case in study.cases] == [1, 9, 3]


# The limits on one run, and on single parameters

TINY_STEP = MOTION | {"time_step": "1e-6 s"}
CYCLIC = {"use": "cyclic_test", "stiffness": "1e3 kN/m", "yield_force": "5 kN"}
CROSSINGS = {"r1": "5 1/s", "r3": "1e9 1/s^3"}
SEGMENTS = [{"start": f"{at / 100} s", "ground_frequency": "2 Hz"} for at in range(60)]


@pytest.mark.parametrize(
    ("study", "place"),
    [
        (small_study(ground_motion=TINY_STEP, solver={"free_vibration": "3000 s"}), "solver.free_vibration"),
        (small_study(ground_motion=TINY_STEP, solver={"substeps": 1000}), "solver"),
        (
            small_study(ground_motion=TINY_STEP, solver={"histories": True, "free_vibration": "90 s"}),
            "solver.histories",
        ),
        (small_study(ground_motion=MOTION | {"count": 10**9}), "ground_motion.count"),
        (small_study(ground_motion=MOTION | {"use": "yeh_wen", "crossings": CROSSINGS}), "ground_motion"),
        (
            small_study(
                ground_motion={"use": "segmented", "duration": "4 s", "time_step": "1e-6 s", "segments": SEGMENTS}
            ),
            "ground_motion",
        ),
        (small_study(analyses={"own": {"use": "pushover", "base_acceleration": "1e-9 g/s"}}), "analyses.own"),
        (
            small_study(analyses={"own": CYCLIC | {"amplitudes": ["1 cm"] * 500, "cycles": 1000}}),
            "analyses.own.cycles",
        ),
        (formula_study({"use": "form", "probes": 10**9}), "analyses.own.probes"),
        (formula_study({"use": "sorm", "probes": 10**9}), "analyses.own.probes"),
        (formula_study({"use": "form", "check_samples": 10**6}, 300), "analyses.own.check_samples"),
        (formula_study({"use": "adaptive_importance_sampling", "pilot": 10**9}), "analyses.own.pilot"),
        (
            formula_study({"use": "adaptive_importance_sampling", "max_samples": 10**9, "target_cov": 1e-9}),
            "analyses.own.max_samples",
        ),
        (formula_study({"use": "subset_simulation", "samples": 10**7}, 30), "analyses.own.samples"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_parameter_that_would_fail_late_is_refused(study, place):
    message = refusal(study)
    assert f": {place}\n" in message
    assert "the limit" in message


def test_a_record_with_a_tiny_step_cannot_have_a_long_free_vibration(tmp_path):
    np.savetxt(tmp_path / "record.txt", shaking().acceleration)
    records = {"use": "records", "files": "record.txt", "unit": "m/s^2", "time_step": "1e-6 s"}
    study = small_study(ground_motion=records, solver={"free_vibration": "3000 s"})
    assert "3,000,000,801 points" in refusal(write_study(tmp_path, study))


@pytest.mark.parametrize("step", [1e-9, 0.1])
def test_a_record_that_is_too_large_to_fit_is_refused(tmp_path, step):
    np.savetxt(tmp_path / "record.txt", shaking(duration=400.0).acceleration)
    result = cli("record", tmp_path / "record.txt", "--unit", "m/s^2", "--dt", step, "--fit", "yeh_wen")
    assert (result.exit_code, "the limit for a fit" in result.stderr) == (2, True)


def test_a_motion_whose_length_was_not_known_is_refused_when_it_runs():
    with pytest.raises(InputError, match="the limit is"):
        Native(free_vibration=3600.0).ground_acceleration(Accelerogram("fine", 1e-12, np.ones(10)))


def test_a_structure_is_not_followed_for_longer_than_memory_allows(tmp_path):
    run(small_study(structure=OSCILLATOR | {"period": "1e9 s", "collapse_drift": 0.1}), tmp_path)
    assert "error" not in {row["status"] for row in read_rows(tmp_path / "runs.csv")}


@pytest.mark.filterwarnings("ignore:invalid value")
def test_a_search_that_cannot_converge_gives_up(tmp_path):
    form = {"use": "form", "tolerance": 1e-300, "max_iterations": 10**9}
    study = formula_study(form) | {"variables": {"x0": lognormal(5), "x1": lognormal(5)}}
    found = run(study, tmp_path).results["cases"][0]["analyses"]["own"]["margin"]
    assert found["analyses"] < 200_000


@pytest.mark.parametrize(
    "changes", [{"time_step": "1e-5 s"}, {"duration": "90000 s", "envelope": "constant"}], ids=["step", "duration"]
)
def test_checking_a_matched_motion_simulates_no_long_one(monkeypatch, changes):
    simulate = SpectrumCompatible.simulate

    def simulate_if_short(process, request):
        assert process.duration / process.time_step < 20_000
        return simulate(process, request)

    monkeypatch.setattr(SpectrumCompatible, "simulate", simulate_if_short)
    assert seisrel.load_study(small_study(ground_motion=MATCHED | changes)).case_ids


def test_a_matched_motion_with_a_tiny_step_is_still_set_against_its_target():
    rough = MATCHED | {"iterations": 0, "limit_peaks": False}
    for time_step in ("0.01 s", "1e-4 s"):
        assert "miss the target" in warnings_of(small_study(ground_motion=rough | {"time_step": time_step}))


# What is declared, against what is run


def declared_and_written(study, folder):
    """By analysis: the count of runs beforehand, and the rows of runs.csv."""
    loaded = seisrel.load_study(study)
    run(loaded, folder)
    rows = Counter(row["analysis"] for row in read_rows(folder / "runs.csv"))
    names = {"sampled runs": "", "pilot runs": "sampler"}
    return {one.label: (one.runs, rows[names.get(one.label, one.label)]) for one in work_of(loaded.cases[0])}


def test_the_runs_of_an_ida_are_known_exactly(tmp_path):
    study = ida_study(criteria=TWO_CRITERIA)
    assert "is valid: 40 analyses in 1 case." in checked(tmp_path, study)
    run(study, tmp_path / "out")
    assert len(read_rows(tmp_path / "out/runs.csv")) == 4 * 5 * 2


def test_the_runs_of_p695_are_known_exactly(tmp_path):
    ratings = {"design": "B", "tests": "B", "model": "B"}
    p695 = {"use": "p695", "design_category": "Dmax", "ratings": ratings, "record_set": "other", "runs": 4}
    study = ida_study(analyses={"p695": p695 | {"bootstrap": 100}})
    assert "is valid: 16 analyses and 2 pushovers in 1 case." in checked(tmp_path, study)
    assert run(study, tmp_path / "out").simulated == 18
    assert len(read_rows(tmp_path / "out/runs.csv")) == 16


@pytest.mark.parametrize("motions", [1, 6])
def test_the_methods_for_rare_failures_stay_within_what_they_declare(tmp_path, motions):
    analyses = {
        "form": "form",
        "bare": {"use": "form", "probes": 0, "check_samples": 0, "max_iterations": 1},
        "sorm": {"use": "sorm", "check_samples": 0},
        "surface": {"use": "response_surface", "sequences": 2, "check_samples": 0},
        "on_surface": {"use": "monte_carlo", "samples": 1000, "surface": "surface"},
        "importance": {"use": "adaptive_importance_sampling", "max_samples": 100, "pilot": 20, "check_samples": 0},
        "subset": {"use": "subset_simulation", "samples": 60, "max_levels": 2, "check_samples": 0},
        "crude": {"use": "monte_carlo", "samples": 70},
        "system": {"use": "monte_carlo", "samples": 30, "union": True},
    }
    study = rare_study(None, analyses=analyses, ground_motion=MOTION | {"count": motions})
    counts = declared_and_written(study, tmp_path)
    for name, (declared, written) in counts.items():
        assert declared.fewest <= written <= declared.most, name
    assert [counts[name][0].most for name in ("crude", "system", "on_surface")] == [70, 31, 0]


def test_pilot_runs_stay_within_what_the_sampler_declares(tmp_path):
    study = rare_study("reliability", sampler={"use": "cross_entropy", "samples": 20, "pilot": 30})
    declared, written = declared_and_written(study, tmp_path)["pilot runs"]
    assert 0 < declared.fewest <= written <= declared.most


def test_runs_and_pushovers_without_a_row_are_counted(tmp_path):
    # Each asks for another pushover, since equal ones would be made once.
    analyses = {
        "push": {"use": "pushover", "max_drift": "4 %"},
        "reference": "reference_oscillator",
        "quick": {"use": "quick", "sampled": True},
    }
    index = {"use": "park_ang", "ultimate_ductility": 6}
    parts = {"structure": RANDOM_OSCILLATOR, "criteria": FIRST_YIELD}
    study = seisrel.load_study(small_study(**parts, analyses=analyses | {"map": {"use": "damage_map", "index": index}}))
    declared = total(one.runs + one.pushovers for one in work_of(study.cases[0]))
    assert declared.fewest == declared.most == run(study, tmp_path).simulated


def test_every_built_in_analysis_says_how_many_runs_it_makes():
    for name, analysis in installed_plugins().of_kind("analysis").items():
        if analysis.__module__.startswith("seisrel_plugins.") and analysis.run_range is Analysis.run_range:
            assert analysis.needs_samples, name
            assert not analysis.scales_motions, name


# What check prints


def test_check_of_sampled_runs_alone_is_brief(tmp_path):
    study = small_study(analyses={"pf": "reliability"})
    assert checked(tmp_path, study) == "study is valid: 8 analyses in 1 case.\n  base: 4 samples at 2 levels\n"


def test_check_gives_the_most_where_the_count_is_not_known(tmp_path):
    printed = checked(tmp_path, rare_study({"use": "monte_carlo", "samples": 5000, "target_cov": "12.5 %"}))
    assert "is valid: at most 5000 analyses in 1 case." in printed
    assert "own: at most 5000 analyses (seldom fewer than 64)" in printed


def test_check_tells_formulas_and_pushovers_from_runs(tmp_path):
    assert "500 evaluations of a formula in" in checked(tmp_path, formula_study({"use": "monte_carlo", "samples": 500}))
    pushed = {"version": 1, "structure": OSCILLATOR, "analyses": {"push": "pushover"}}
    assert "is valid: 2 pushovers in 1 case." in checked(tmp_path, pushed)


SILENT = """
from typing import ClassVar
from seisrel.api import Analysis, Finding

class Silent(Analysis):
    name: ClassVar[str] = "silent"
    needs_samples: ClassVar[bool] = False

    def analyse(self, evidence):
        return Finding(status="ok")
"""


def test_check_admits_that_a_plugin_does_not_say(tmp_path):
    (tmp_path / "silent.py").write_text(SILENT)
    study = rare_study("silent", plugins="silent.py")
    assert "is valid: an unknown number of analyses" in checked(tmp_path, study)
    assert "is valid: at least 4 analyses" in checked(tmp_path, study | {"sampler": {"samples": 4}})


def test_a_plugin_that_fails_to_count_is_named():
    class Broken(Analysis):
        name: ClassVar[str] = "broken"

        def run_range(self, setup, samples):
            return 5

        def analyse(self, evidence):
            return Finding(status="ok")

    assert "analyses.own\n  The plugin failed to count" in refusal(rare_study("broken"), plugins=[Broken])
