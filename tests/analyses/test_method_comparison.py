"""Methods repeated over seeds, against the binomial distribution and the known variance of a shifted sample."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from closed_form import PLUGINS, formula_study
from stand_ins import normal

from support import refusal, run

PHI = NormalDist().cdf
EXACT = PHI(-2)


def compared(folder, seeds, margin="2 - x", comparison=(), **changes):
    study = {
        "version": 1,
        "variables": {"x": normal(), "y": normal()},
        "criteria": {"g": {"use": "expression", "margin": margin}},
        "analyses": {"a": "reliability", "m": {"use": "method_comparison", "of": "a", "reference": EXACT}},
    } | changes
    study["analyses"]["m"] |= dict(comparison)
    study["compare"] = study.get("compare", {}) | {"seed": list(range(seeds))}
    results = run(study, folder, plugins=PLUGINS).results
    found = results["comparisons"]["m"]["g"]
    return found, {method["name"]: method for method in found.get("methods", ())}, results


@pytest.fixture(autouse=True)
def _no_report(monkeypatch):
    monkeypatch.setattr("seisrel.running.run.render_page", lambda content: "")


def test_bias_scatter_coverage_and_cost_of_two_samplers(tmp_path):
    samplers = [{"use": "monte_carlo", "samples": 300}, {"use": "shifted", "shift": 2, "samples": 100}]
    found, methods, results = compared(tmp_path, 40, variables={"x": normal()}, compare={"sampler": samplers})
    variances = {"monte_carlo": 1 / EXACT - 1, "shifted": math.exp(4) * PHI(-4) / EXACT**2 - 1}
    assert found["status"] == "ok"
    for (name, variance), samples in zip(variances.items(), (300, 100), strict=True):
        method = methods[name]
        own = [case["analyses"]["a"]["g"] for case in results["cases"] if case["id"].startswith(name)]
        assert method["bias"] == pytest.approx(np.mean([one["pf"] for one in own]) / EXACT - 1)
        assert method["coverage"] == np.mean([one["pf_interval"][0] <= EXACT <= one["pf_interval"][1] for one in own])
        assert method["bias_interval"][0] < 0 < method["bias_interval"][1]
        assert method["analyses"] == samples
        # A standard deviation from 40 seeds has a standard error of 11 %, and a variance twice that.
        assert method["cov"] == pytest.approx(math.sqrt(variance / samples), rel=0.3)
        assert method["analyses_needed"] == pytest.approx(variance / 0.1**2, rel=0.6)


def test_a_biased_method_never_reaches_the_precision(tmp_path):
    """RP22 of otbenchmark, turned: FORM gives Φ(−2.5), which is 48 % above the reference of 4.207e-3."""
    analyses = {"form": "form", "crude": {"use": "monte_carlo", "samples": 100_000}, "m": {"use": "method_comparison"}}
    comparison = {"of": ["form", "crude"], "reference": "crude"}
    _, methods, _ = compared(tmp_path, 8, "2.5 - x + 0.2 * y^2", comparison, analyses=analyses)
    assert methods["crude"]["is_reference"]
    assert methods["form"]["bias_interval"][0] < PHI(-2.5) / 4.207e-3 - 1 < methods["form"]["bias_interval"][1]
    assert (methods["form"]["too_biased"], methods["form"]["analyses_needed"]) == (True, None)


def test_a_named_reference_is_that_of_the_same_problem(tmp_path):
    cases = {"rough": {"analyses.a.samples": 2000}, "fine": {"analyses.a.samples": 200_000}}
    analyses = {"a": {"use": "monte_carlo", "samples": 1}, "m": {"use": "method_comparison", "of": "a"}}
    compare = {"variables.x.mean": [0, 1]}
    _, methods, _ = compared(
        tmp_path, 5, comparison={"reference": "fine"}, analyses=analyses, cases=cases, compare=compare
    )
    # A million samples leave under 1 % of error.
    assert methods["rough / mean=0"]["reference"] == pytest.approx(PHI(-2), rel=0.03)
    assert methods["rough / mean=1"]["reference"] == pytest.approx(PHI(-1), rel=0.03)


@pytest.mark.parametrize(
    ("seeds", "comparison", "status"),
    [(3, {}, "few_seeds"), (5, {"reference_cov": 0.5}, "rough_reference"), (5, {"reference": "nobody"}, "error")],
)
def test_a_comparison_that_cannot_be_trusted_says_so(tmp_path, seeds, comparison, status):
    assert compared(tmp_path, seeds, comparison=comparison, sampler={"samples": 300})[0]["status"] == status


def test_seeds_that_simulate_their_own_few_motions_are_flagged(tmp_path):
    analyses = {"a": "reliability", "m": {"use": "method_comparison", "of": "a", "reference": 0.5, "level": 3}}
    changes = {"ground_motion": {"use": "pulse", "count": 1}, "sampler": {"samples": 10}}
    study = formula_study(analyses=analyses, compare={"seed": list(range(5))}, **changes)
    assert run(study, tmp_path, plugins=PLUGINS).results["comparisons"]["m"]["drift"]["status"] == "motions_differ"


@pytest.mark.parametrize("reference", [0, 1.5, "150 %", -0.1])
def test_a_reference_that_is_no_probability_is_refused(reference):
    analyses = {"a": "reliability", "m": {"use": "method_comparison", "of": "a", "reference": reference}}
    assert "reference" in refusal(formula_study(analyses=analyses), plugins=PLUGINS)
