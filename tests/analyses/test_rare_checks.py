"""The methods for rare failures say so when they have gone astray. The problems and their answers are otbenchmark's."""

import math
from statistics import NormalDist

import pytest
from closed_form import STRENGTH_DISPERSION, run_formula
from scipy.stats import chi2
from stand_ins import findings, normal

from limit_states import CURVED, HIDDEN, formula_study
from support import cli, run, write_study

PHI = NormalDist().cdf


def is_wrong(found, reference):
    return not reference / 3 < (found["pf"] or 0) < 3 * reference


@pytest.mark.parametrize("problem", HIDDEN)
@pytest.mark.parametrize("method", ["subset_simulation", "adaptive_importance_sampling", "form"])
def test_a_hidden_region_is_found_or_flagged(tmp_path, monkeypatch, problem, method):
    monkeypatch.setattr("seisrel.running.run.render_page", lambda content: "")
    margin, laws, reference = HIDDEN[problem]
    # Under the seeds 12 and 13, subset simulation follows RP110 to the wrong region.
    study = formula_study(margin, laws, {"a": method}) | {"compare": {"seed": [11, 12, 13]}}
    for case in run(study, tmp_path).results["cases"]:
        found = case["analyses"]["a"]["g"]
        assert found["status"] != "ok" or not is_wrong(found, reference)
        if found["status"] == "missed_region":
            assert found["pf_interval"] is None


@pytest.mark.parametrize("problem", CURVED)
def test_form_is_contradicted_on_a_curved_limit_state(tmp_path, problem):
    margin, laws, _ = CURVED[problem]
    result = cli("run", write_study(tmp_path, formula_study(margin, laws, {"a": "form"})), "--out", tmp_path / "out")
    assert "contradicted" in result.stdout
    assert "contradicts this result" in result.stderr
    assert "contradicted" in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize(("sequences", "count", "is_ok"), [(8, None, False), (8, 8, True)])
def test_a_surface_on_a_few_of_many_motions_is_flagged(tmp_path, monkeypatch, sequences, count, is_ok):
    monkeypatch.setattr("seisrel.running.run.render_page", lambda content: "")
    result = run_formula(
        tmp_path,
        ground_motion={"use": "pulse", "count": count},
        intensity={"measure": "pga", "levels": "0.2 g"},
        analyses={"a": {"use": "response_surface", "sequences": sequences, "check_samples": 0}},
    )
    assert (result.results["cases"][0]["analyses"]["a"]["drift"]["status"] == "ok") == is_ok


def test_a_surface_is_not_trusted_far_from_its_design_point(tmp_path):
    """The margin is nearly flat about the mean, so the parabola of its design point turns over and fails there."""
    analyses = {"surface": "response_surface", "a": {"use": "monte_carlo", "samples": 100_000, "surface": "surface"}}
    found = findings(tmp_path, **formula_study("1 - exp(1.5 * (x1 - 4))", [normal()], analyses))
    assert found["surface"]["g"]["pf"] == pytest.approx(PHI(-4), rel=0.3)
    assert found["a"]["g"]["pf"] > 0.01
    assert (found["a"]["g"]["status"], found["a"]["g"]["pf_interval"]) == ("contradicted", None)


def test_importance_sampling_of_failures_that_surround_the_origin(tmp_path, monkeypatch):
    monkeypatch.setattr("seisrel.running.run.render_page", lambda content: "")
    analyses = {"a": {"use": "adaptive_importance_sampling", "max_samples": 20_000}}
    study = formula_study("25 - x1^2 - x2^2 - x3^2 - x4^2 - x5^2", [normal()] * 5, analyses, seeds=6)
    for case in run(study, tmp_path).results["cases"]:
        found = case["analyses"]["a"]["g"]
        assert found["status"] == "ok"
        assert found["pf"] == pytest.approx(chi2.sf(25, 5), rel=3 * found["cov"])


@pytest.mark.parametrize("method", ["form", "response_surface"])
def test_a_margin_with_no_value_over_a_likelier_region_is_flagged(tmp_path, method):
    study = formula_study("3.8 - x1 + 0*sqrt(3 - x2)", [normal()] * 2, {"a": method})
    assert findings(tmp_path, **study)["a"]["g"]["status"] == "undefined"


def test_form_knows_that_it_fails_everywhere(tmp_path):
    laws = [{"distribution": "uniform", "lower": low, "upper": low + 1} for low in (1, 3)]
    found = findings(tmp_path, **formula_study("x1 - x2", laws, {"a": "form"}))["a"]["g"]
    assert (found["status"], found["pf"]) == ("always_fails", 1)


@pytest.mark.parametrize("read", ["x1", "x2"])
def test_a_correlated_variable_that_the_margin_never_reads_has_no_importance(tmp_path, read):
    study = formula_study(f"3 - {read}", [normal(), normal()], {"a": "form"})
    found = findings(tmp_path, correlations=[{"between": ["x1", "x2"], "coefficient": 0.5}], **study)["a"]["g"]
    assert found["importance"][read] == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_importance_sampling_where_the_motions_cause_most_of_the_scatter(tmp_path, monkeypatch, seed):
    """They cause 85 % of the variance. The answer is that of `closed_form.py`."""
    monkeypatch.setattr("seisrel.running.run.render_page", lambda content: "")
    result = run_formula(
        tmp_path,
        seed=seed,
        solver={"use": "formula", "scatter": 0.85},
        intensity={"measure": "pga", "levels": "0.08 g"},
        analyses={"a": {"use": "adaptive_importance_sampling", "max_samples": 600, "pilot": 50}},
    )
    found = result.results["cases"][0]["analyses"]["a"]["drift"]
    exact = PHI(math.log(0.08 / 0.7) / math.hypot(STRENGTH_DISPERSION, 0.85))
    if found["status"] == "ok":
        assert found["pf_interval"][0] < exact < found["pf_interval"][1]
    else:
        assert "subset_simulation" in " ".join(result.results["warnings"])
