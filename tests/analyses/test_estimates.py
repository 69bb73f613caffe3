"""Estimates that were once wrong and marked ok. Exact answers are those of `closed_form.py`, unless a test says."""

import math
from statistics import NormalDist
from typing import ClassVar

import numpy as np
import pytest
from closed_form import PLUGINS, STRENGTH_DISPERSION, Formula, formula_study, run_formula, strength
from stand_ins import findings, normal

from seisrel.api import GRAVITY, Response, Status
from support import read_rows, refusal, run, small_study

PHI = NormalDist().cdf
DISPERSION = math.hypot(STRENGTH_DISPERSION, 0.2)
ONE_LIMIT = {"drift": {"use": "drift", "limit": "1 %"}}


@pytest.fixture(autouse=True)
def _no_report(monkeypatch):
    monkeypatch.setattr("seisrel.running.run.render_page", lambda content: "")


def first(result, name="a"):
    return next(iter(result.results["cases"][0]["analyses"][name].values()))


def in_g(*levels):
    return [f"{level} g" for level in levels]


def two_buildings(folder, strong, shares=None, **changes):
    """With medians of 0.5 and 1.5 g."""
    cases = {"weak": {}, "strong": {"structure.yield_coefficient": strength(0.6)} | strong}
    analyses = {"fragility": "fragility", "class": {"use": "building_class", "shares": shares or {}}}
    intensity = {"measure": "pga", "levels": in_g(0.3, 0.5, 0.8, 1.3, 2.2)}
    result = run_formula(folder, criteria=ONE_LIMIT, analyses=analyses, cases=cases, intensity=intensity, **changes)
    own = [case["analyses"]["fragility"]["drift"]["states"][0] for case in result.results["cases"]]
    return result.results["comparisons"]["class"]["drift"], own


@pytest.mark.parametrize("strong", [{"sampler.samples": 300}, {"intensity.levels": in_g(0.9, 1.2, 1.5, 1.9, 2.6)}])
@pytest.mark.parametrize("shares", [None, {"weak": 1, "strong": 3}])
def test_a_class_is_the_mixture_of_its_buildings_whatever_their_runs(tmp_path, strong, shares):
    found, own = two_buildings(tmp_path, strong, shares, sampler={"samples": 60})
    (state,), weights = found["classes"][0]["states"], [0.25, 0.75] if shares else [0.5, 0.5]
    logs, dispersions = np.log([one["median"] for one in own]), np.array([one["dispersion"] for one in own])
    # The class's curve is tabulated, which costs a few thousandths.
    at_median = np.dot(weights, list(map(PHI, (math.log(state["median"]) - logs) / dispersions)))
    assert at_median == pytest.approx(0.5, abs=3e-3)
    between = math.sqrt(weights[0] * weights[1]) * (logs[1] - logs[0])
    assert found["classes"][0]["between_buildings"] == pytest.approx([between])
    assert state["dispersion"] == pytest.approx(math.sqrt(between**2 + np.dot(weights, dispersions**2)), rel=0.01)


def test_a_class_is_no_surer_than_its_buildings(tmp_path):
    solver = {"use": "formula", "diverges_above": 0.03}
    found, own = two_buildings(tmp_path, {}, solver=solver, sampler={"samples": 60})
    assert found["status"] == own[0]["status"] == "bounded"


def test_a_regression_on_unscaled_motions_censors_its_collapses(tmp_path):
    """A third of the runs collapse. The tolerances are three standard errors of the fitted line."""
    result = run_formula(
        tmp_path,
        solver={"use": "formula", "collapses_above": 0.03},
        ground_motion={"use": "pulse", "median_in_g": 1.0, "dispersion": 0.8},
        intensity={"measure": "pga"},
        sampler={"samples": 1500},
        criteria={"drift": {"use": "drift", "limits": {"slight": "0.4 %", "extensive": "2 %"}}},
        analyses={"a": "regression"},
    )
    slight, extensive = first(result)["states"]
    assert slight["median"] / GRAVITY == pytest.approx(0.2, rel=0.08)
    assert extensive["median"] / GRAVITY == pytest.approx(1.0, rel=0.035)


class Softens(Formula):
    """Past 1 %, the drift grows as the power 2.5 of the formula's. The fragility at 1 % is the same."""

    name: ClassVar[str] = "softens"

    def solve(self, job):
        drift = super().solve(job)["peak_drift"]
        return Response(Status.COMPLETED, {"peak_drift": np.maximum(drift, 0.01 * (drift / 0.01) ** 2.5)})


@pytest.mark.parametrize("solver", ["formula", "softens"])
def test_a_regression_that_the_counts_of_44_motions_contradict_is_flagged(tmp_path, solver):
    result = run_formula(
        tmp_path,
        plugins=[Softens],
        solver=solver,
        intensity={"measure": "pga", "levels": in_g(0.2, 0.35, 0.5, 0.7, 1.1)},
        sampler={"samples": 44},
        criteria=ONE_LIMIT,
        analyses={"a": "regression"},
        compare={"seed": list(range(6))},
    )
    statuses = {case["analyses"]["a"]["drift"]["status"] for case in result.results["cases"]}
    assert statuses == {"poor_fit" if solver == "softens" else "ok"}


def test_the_rate_of_a_class_is_not_shown_as_that_of_a_building(tmp_path):
    hazard = {"use": "power_law", "measure": "pga", "intensity": "1 g", "annual_rate": 0.001, "exponent": 2}
    analyses = {"fragility": "fragility", "class": "building_class"}
    analyses["a"] = {"use": "failure_rate", "of": "class", "hazard": hazard}
    cases = {"weak": {}, "strong": {"structure.yield_coefficient": strength(0.3)}}
    result = run_formula(tmp_path, sampler={"samples": 30}, criteria=ONE_LIMIT, analyses=analyses, cases=cases)
    assert first(result)["of_a_class"]
    assert "whole class" in str(result)


def test_an_ida_never_climbs_past_a_run_with_no_answer(tmp_path):
    result = run_formula(
        tmp_path,
        solver={"use": "formula", "diverges_above": 0.012},
        intensity={"measure": "pga"},
        sampler={"samples": 20},
        criteria=ONE_LIMIT,
        analyses={"a": {"use": "ida", "step": "0.25 g"}},
    )
    rows, exact = read_rows(tmp_path / "runs.csv"), {}
    for row in rows:
        scale = float(row["structure.yield_coefficient"]) / 0.2 * math.exp(-0.2 * float(row["motion.epsilon"] or "nan"))
        if row["status"] == "completed":
            exact[int(row["sample"])] = 0.5 * GRAVITY * scale
    assert any(row["status"] == "not_converged" for row in rows)
    assert first(result)["capacities"]["failure"] == pytest.approx([exact[sample] for sample in range(20)])


class Resurrects(Formula):
    """It exceeds 1 % from 0.4 to 0.5 g, stands again, and exceeds it for good from 3 g."""

    name: ClassVar[str] = "resurrects"

    def solve(self, job):
        pga = np.abs(job.motion.acceleration).max() / GRAVITY
        drift = np.interp(pga, [0, 0.3, 0.4, 0.45, 0.5, 0.75, 1, 2.5, 3, 9], [0, 9, 10, 11, 10, 9, 5, 5, 10, 99]) / 1000
        return Response(Status.COMPLETED, {"peak_drift": np.array([[drift, drift]])})


@pytest.mark.parametrize("runs", [7, 14])
def test_an_ida_finds_the_first_crossing_or_asks_for_more_runs(tmp_path, runs):
    analyses = {"a": {"use": "ida", "step": "0.3 g", "runs": runs, "resolution": 0.1}}
    changes = {"solver": "resurrects", "intensity": {"measure": "pga"}, "sampler": {"samples": 1}}
    result = run_formula(tmp_path, plugins=[Resurrects], criteria=ONE_LIMIT, analyses=analyses, **changes)
    (capacity,), warned = first(result)["capacities"]["failure"], "came near" in " ".join(result.results["warnings"])
    assert (capacity / GRAVITY, warned) == (pytest.approx(3 if runs == 7 else 0.4, rel=0.1), runs == 7)


def test_a_target_holds_for_every_state(tmp_path):
    result = run_formula(
        tmp_path,
        intensity={"measure": "pga", "levels": "0.5 g"},
        sampler={"samples": 5000, "target_error": 0.02},
        criteria={"drift": {"use": "drift", "limits": {"even": "1 %", "never": "9 %"}}},
        analyses={"a": {"use": "reliability", "state": "even"}},
    )
    # A probability of a half needs 0.25/0.02² runs.
    assert 600 < first(result)["runs"] < 2000


def test_a_formula_gets_the_magnitude_of_a_signed_output(tmp_path):
    storeys = {"use": "shear_building", "storey_heights": ["3 m"] * 3, "floor_masses": "40 t"}
    study = small_study(
        structure=storeys | {"stiffness": "40000 kN/m", "yield_shear": "300 kN"},
        intensity={"levels": "0.8 g"},
        sampler={"samples": 12},
        damage_indices={"residual": "residual_drift"},
        criteria={
            "formula": {"use": "expression", "capacity": "0.003", "demand": "abs(final_drift)"},
            "index": {"use": "expression", "capacity": "0.003", "demand": "residual"},
        },
    )
    run(study, tmp_path)
    rows = read_rows(tmp_path / "runs.csv")
    by_formula, by_index = ([float(row[f"margin.{name}.failure"]) for row in rows] for name in ("formula", "index"))
    assert by_formula == pytest.approx(by_index)


def test_no_damage_is_invented_below_the_experts_first_intensity(tmp_path):
    def loss_from(start):
        hazard = {"use": "table", "measure": "mmi", "holds": "annual_rates", "intensities": list(range(start, 13))}
        hazard["values"] = [10 ** (1 - 0.5 * mmi) for mmi in range(start, 13)]
        answers = {str(mmi): [0.02 * (mmi - 5), 0.06 * (mmi - 5), 0.12 * (mmi - 5)] for mmi in range(6, 13)}
        analyses = {
            "opinion": {"use": "opinion", "experts": {"one": answers}, "limits": {"light": 0.05}},
            "loss": {"use": "loss", "of": "opinion", "hazard": hazard, "damage_factors": {"light": 0.1}},
        }
        return findings(tmp_path / str(start), analyses=analyses)["loss"]["all"]["annual_loss_ratio"]

    # The two integrals have different grids.
    assert loss_from(3) == pytest.approx(loss_from(6), rel=0.01)


def test_one_record_against_twenty_has_no_interval(tmp_path):
    result = run_formula(
        tmp_path,
        intensity={"measure": "pga", "levels": "0.7 g"},
        sampler={"samples": 40},
        analyses={"a": "differences"},
        compare={"ground_motion.count": [20, 1]},
    )
    (found,) = result.results["comparisons"]["a"]["drift"]["differences"]
    assert (found["pf_interval"], found["cornell_beta_interval"]) == (None, None)
    assert "no confidence interval where a case has 1 motion" in " ".join(result.results["warnings"])


def margin_study(**changes):
    return {
        "version": 1,
        "variables": {"load": normal(5, 1)},
        "sampler": {"samples": 400},
        "criteria": {"g": {"use": "expression", "capacity": "9", "demand": "load"}},
        "analyses": {"a": "reliability", "b": "differences"},
    } | changes


def test_a_study_has_one_definition_of_cornells_beta(tmp_path):
    """The second case draws negative loads, which have no logarithm. By capacity − demand, β is 4 and 2."""
    results = run(margin_study(compare={"variables.load.std": [1, 2]}), tmp_path).results
    found = [case["analyses"]["a"]["g"] for case in results["cases"]]
    assert [one["margin"] for one in found] == ["difference"] * 2
    # Three standard errors, √((1 + β²/2)/n).
    assert [one["cornell_beta"] for one in found] == pytest.approx([4, 2], abs=0.45)
    difference = results["comparisons"]["b"]["g"]["differences"][0]["cornell_beta"]
    assert difference == pytest.approx(found[1]["cornell_beta"] - found[0]["cornell_beta"])
    assert "capacity − demand throughout" in " ".join(results["warnings"])


def test_cornells_beta_from_four_samples_is_doubted(tmp_path):
    results = run(margin_study(sampler={"samples": 4}, analyses={"a": "reliability"}), tmp_path).results
    assert results["cases"][0]["analyses"]["a"]["g"]["cornell_beta_status"] == "few_samples"
    assert "fewer than ten samples" in " ".join(results["warnings"])


def test_averages_over_different_periods_are_different_measures():
    def average(*periods):
        return {"use": "average_sa", "periods": [f"{period} s" for period in periods]}

    hazard = {"use": "power_law", "intensity": "1 g", "annual_rate": 0.001, "exponent": 2}
    study = formula_study(
        intensity={"measure": average(0.2, 0.3, 1), "levels": in_g(0.2, 0.4)},
        analyses={
            "fragility": "fragility",
            "rate": {"use": "failure_rate", "hazard": hazard | {"measure": average(0.2, 0.9, 1)}},
        },
    )
    assert "The hazard curve is in" in refusal(study, plugins=PLUGINS)
