"""FORM, SORM, response surfaces and the sampling methods, against closed forms and published benchmarks."""

import json
import math

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm
from stand_ins import findings, normal

from limit_states import PROBLEMS, formula_study, lognormal
from seisrel.api import GRAVITY
from support import SHARED, cli, needs_shared, refusal, run, small_study

STANDARD = [normal(), normal()]
SAMPLING = {
    "importance": "adaptive_importance_sampling",
    "subset": "subset_simulation",
    "crude": {"use": "monte_carlo", "samples": 10**6, "target_cov": 0.1},
}


def solve(folder, margin, laws, method="form", **others):
    result = run(formula_study(margin, laws, {"m": method}) | others, folder).results
    return result["cases"][0]["analyses"]["m"]["g"] | {"warnings": " ".join(result["warnings"])}


def test_form_with_correlated_lognormals(tmp_path):
    found = solve(
        tmp_path,
        "x1 - x2",
        [lognormal(100, 30), lognormal(40, 20)],
        correlations=[{"between": ["x1", "x2"], "coefficient": 0.6}],
    )
    first, second, shared = math.log(1.09), math.log(1.25), math.log(1 + 0.6 * 0.3 * 0.5)
    beta = (math.log(2.5) + (second - first) / 2) / math.sqrt(first + second - 2 * shared)
    assert found["beta"] == pytest.approx(beta, abs=1e-4)  # the search's tolerance
    assert found["design_point"]["x1"] == pytest.approx(found["design_point"]["x2"], rel=1e-4)


def test_form_with_variables_ten_orders_apart(tmp_path):
    found = solve(tmp_path, "x1 * x2 - 1e-3", [lognormal(2e-6, 4e-7), lognormal(2e3, 6e2)])
    variances = np.log1p([0.04, 0.09])
    assert found["beta"] == pytest.approx((math.log(4) - variances.sum() / 2) / math.sqrt(variances.sum()), abs=1e-4)
    assert list(found["importance"].values()) == pytest.approx(variances / variances.sum(), abs=1e-3)
    assert solve(tmp_path, "x1 - 1e10 * x2", [normal(5e4, 3e3), normal(3e-6, 4e-7)])["beta"] == pytest.approx(
        4, abs=1e-4
    )


def test_form_is_negative_when_the_means_fail(tmp_path):
    found = solve(tmp_path, "x1 - x2", [normal(2, 3), normal(7, 4)])
    assert (found["beta"], found["pf"]) == pytest.approx((-1, norm.cdf(1)), abs=1e-4)


@pytest.mark.parametrize("method", ["form", "sorm", "response_surface"])
@pytest.mark.parametrize(
    ("margin", "statuses"),
    [
        ("1 + x1^2", {"no_failure_region", "no_gradient"}),
        ("(2.5 - x1) / abs(2.5 - x1)", {"no_gradient"}),
        ("3 - sqrt(x1)", {"undefined"}),
    ],
)
def test_a_search_that_fails_names_the_cause_and_gives_no_index(tmp_path, method, margin, statuses):
    found = solve(tmp_path, margin, STANDARD[:1], method)
    assert found["status"] in statuses
    assert found["beta"] is found["pf"] is None
    assert "There is no index" in found["warnings"]


@pytest.mark.parametrize("method", SAMPLING)
def test_sampling_gives_no_index_without_a_failure(tmp_path, method):
    found = solve(tmp_path, "1 + x1^2 + x2^2", STANDARD, SAMPLING[method])
    assert (found["status"], found["beta"]) == ("no_failure_region", None)


@pytest.mark.parametrize("method", ["form", "importance"])
def test_opposite_failure_regions_are_both_found(tmp_path, method):
    found = solve(tmp_path, "min(3 - x1, 3.1 + x1) + 0 * x2", STANDARD, SAMPLING.get(method, method))
    assert found["pf"] == pytest.approx(norm.sf(3) + norm.sf(3.1), rel=1e-3 if method == "form" else 0.15)  # three CoVs
    assert len(found["regions"]) == 2


def test_sorm_is_breitungs_formula(tmp_path):
    """RP22 is a parabola with β 2.5 and the curvature 0.4."""
    found = solve(tmp_path, *PROBLEMS["RP22"][:2], {"use": "sorm", "formula": "breitung"})
    assert found["pf"] == pytest.approx(norm.sf(2.5) / math.sqrt(2), rel=1e-3)


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_benchmarks_over_eight_seeds(tmp_path, name):
    margin, laws, reference = PROBLEMS[name]
    cases = run(formula_study(margin, laws, SAMPLING, seeds=8), tmp_path).results["cases"]
    covered = 0
    for method in SAMPLING:
        found = [case["analyses"][method]["g"] for case in cases]
        error = math.sqrt(np.mean([one["cov"] ** 2 for one in found]) / 8)
        assert np.mean([one["pf"] for one in found]) == pytest.approx(reference, rel=3.5 * error), method
        covered += sum(one["pf_interval"][0] <= reference <= one["pf_interval"][1] for one in found)
    assert covered >= 19  # at 95 %, six misses in 24 happen once in a thousand


def test_a_series_system_by_bounds_and_by_sampling(tmp_path):
    criteria = {
        "a": {"use": "expression", "margin": "3 - x1"},
        "b": {"use": "expression", "margin": "1e6 * (2.8 - 0.8 * x1 - 0.6 * x2)"},
    }
    analyses = {"form": "form", "bounds": "ditlevsen"} | {
        name: {"use": use, "union": True} for name, use in list(SAMPLING.items())[:2]
    }
    found = findings(tmp_path, variables={"x1": normal(), "x2": normal()}, criteria=criteria, analyses=analyses)
    exact = norm.sf(3) + norm.sf(2.8) - multivariate_normal(cov=[[1, 0.8], [0.8, 1]], abseps=1e-9).cdf([-3, -2.8])
    assert found["bounds"]["all"]["pf_bounds"] == pytest.approx([exact] * 2, rel=1e-3)  # with two modes they meet
    for name in ("importance", "subset"):
        assert found[name]["all"]["pf"] == pytest.approx(exact, rel=3 * found[name]["all"]["cov"])


def test_a_surface_recovers_a_quadratic_and_adds_the_model_error(tmp_path):
    study = formula_study(
        "",
        [normal(2, 0.5), normal(1, 0.2)],
        {
            "surface": {"use": "response_surface", "model_error": 0.1, "check_samples": 0},
            "direct": {"use": "form", "model_error": 0.1},
            "sampled": {"use": "adaptive_importance_sampling", "surface": "surface", "target_cov": 0.02},
            "crude": {"use": "monte_carlo", "samples": 10**6, "model_error": 0.1},
        },
    ) | {"criteria": {"g": {"use": "expression", "capacity": "14", "demand": "x1^2 + 2 * x2"}}}
    found = {name: by_criterion["g"] for name, by_criterion in findings(tmp_path, **study).items()}
    assert found["surface"]["scatter"] < 1e-9
    assert found["surface"]["beta"] == pytest.approx(found["direct"]["beta"], abs=1e-3)
    z, weights = np.polynomial.hermite_e.hermegauss(80)
    exact = norm.sf((12 - (2 + 0.5 * z) ** 2) / math.hypot(1.4, 0.4)) @ weights / weights.sum()
    for name in ("sampled", "crude"):
        assert found[name]["pf"] == pytest.approx(exact, rel=3 * found[name]["cov"])
    assert found["sampled"]["analyses"] == found["surface"]["analyses"] < 60


def elastic_under_a_random_pga(dispersion, **others):
    return small_study(
        variables={"pga": {"distribution": "lognormal", "median": "0.3 g", "dispersion": dispersion}},
        hysteresis="elastic",
        intensity={"levels": {"variable": "pga"}},
        sampler=None,
        **others,
    )


def test_the_methods_work_on_a_structure_and_through_the_store(tmp_path):
    """An elastic oscillator's drift under one motion is in proportion to the PGA, so the margin is lognormal."""
    study = elastic_under_a_random_pga(
        dispersion=0.3,
        criteria={"g": {"use": "expression", "capacity": "0.03", "demand": "max_drift"}},
        analyses={
            "form": "form",
            "surface": "response_surface",
            "importance": {"use": "adaptive_importance_sampling", "target_cov": 0.1},
            "subset": {"use": "subset_simulation", "samples": 200},
        },
    )
    study["ground_motion"]["count"] = 1
    result = run(study, tmp_path)
    row = next(iter(result.runs()))
    beta = math.log(0.03 / float(row["max_drift"]) * float(row["intensity"]) / (0.3 * GRAVITY)) / 0.3
    found = {name: by_criterion["g"] for name, by_criterion in result.results["cases"][0]["analyses"].items()}
    assert [found[name]["beta"] for name in ("form", "surface")] == pytest.approx([beta] * 2, abs=0.03)  # the tolerance
    for name in ("importance", "subset"):
        assert found[name]["pf_interval"][0] < norm.sf(beta) < found[name]["pf_interval"][1]
    assert run(study, tmp_path).simulated == 0


def test_a_surface_on_too_few_motions_is_warned_of(tmp_path):
    """One motion has no scatter, though the drifts of these differ by a fifth."""
    study = elastic_under_a_random_pga(
        dispersion=0.1,
        criteria={"g": {"use": "drift", "limit": "2.5 %"}},
        analyses={"s": {"use": "response_surface", "sequences": 1}},
    )
    assert "does not hold for 30 other motions" in " ".join(run(study, tmp_path).results["warnings"])


@pytest.mark.parametrize("margin", ["__import__('os').system('true')", "x1.real", "[x1][0]", "(lambda: 1)()"])
def test_a_margin_is_never_run_as_code(margin):
    assert "criteria.g.margin" in refusal(formula_study(margin, STANDARD, {"form": "form"}))


@needs_shared
def test_the_contract(tmp_path):
    assert cli("run", SHARED / "contract/limit_state.yaml", "--out", tmp_path).exit_code == 0
    found = json.loads((tmp_path / "results.json").read_text())["cases"][0]["analyses"]
    assert found["form"]["main"]["beta"] == pytest.approx(2.5, abs=1e-3)
    assert found["importance"]["main"]["pf"] == pytest.approx(4.2073e-3, rel=0.06)  # three CoVs
