"""Samplers that give weights, from the study file to the report."""

import math
from statistics import NormalDist
from typing import ClassVar

import numpy as np
import pytest
from closed_form import PLUGINS, Shifted, formula_study, run_formula
from stand_ins import normal

from seisrel.api import Analysis, Finding, Sampler, weights_are_too_uneven
from seisrel.conformance import check_plugin
from support import cli, read_rows, refusal, run

PHI = NormalDist().cdf


def tail_study(sampler, margin="3 - x", variables=("x",), **others):
    return {
        "version": 1,
        "variables": {name: normal() for name in variables},
        "sampler": sampler,
        "criteria": {"g": {"use": "expression", "margin": margin}},
        "analyses": {"a": "reliability"},
    } | others


def found_in(result):
    return result.results["cases"][0]["analyses"]["a"]["g"]


def test_an_importance_sampler_gives_the_tail_probability(tmp_path):
    result = run(tail_study({"use": "shifted", "shift": 3, "samples": 1000}), tmp_path, plugins=PLUGINS)
    found, rows = found_in(result), read_rows(tmp_path / "runs.csv")
    # For a shift to the design point, one weighted run has the variance exp(β²) Φ(−2β) − Pf².
    cov = math.sqrt((math.exp(9) * PHI(-6) / PHI(-3) ** 2 - 1) / 1000)
    assert found["status"] == "ok"
    assert found["pf"] == pytest.approx(PHI(-3), rel=3 * cov)
    assert found["cov"] == pytest.approx(cov, rel=0.1)
    assert found["pf_interval"][0] < PHI(-3) < found["pf_interval"][1]

    x, weights = (np.array([float(row[key]) for row in rows]) for key in ("variables.x", "weight"))
    assert weights == pytest.approx(np.exp(4.5 - 3 * x))
    assert result.results["cases"][0]["effective_sample_size"] == pytest.approx(
        weights.sum() ** 2 / (weights @ weights)
    )
    assert "A few weights dominate" in " ".join(result.results["warnings"])
    assert "effective sample size" in (tmp_path / "report.html").read_text().lower()


def test_a_probability_near_one_is_counted_by_its_opposite(tmp_path):
    study = tail_study({"use": "shifted", "shift": 3, "samples": 1000}, "x - 3")
    assert 1 - found_in(run(study, tmp_path, plugins=PLUGINS))["pf"] == pytest.approx(PHI(-3), rel=0.18)


def test_a_sampler_that_looks_the_wrong_way_is_flagged(tmp_path):
    found = found_in(run(tail_study({"use": "shifted", "shift": -3, "samples": 1000}), tmp_path, plugins=PLUGINS))
    assert (found["status"], found["pf_interval"]) == ("few_effective_samples", None)


def test_an_interval_allows_for_heavy_runs_that_the_sample_lacks(tmp_path, monkeypatch):
    """The few runs that survive lie where the sampler seldom goes, so half of the samples have none."""
    monkeypatch.setattr("seisrel.running.run.render_page", lambda content: "")
    study = tail_study({"use": "shifted", "shift": 1, "samples": 500}, "-2 - x", compare={"seed": list(range(30))})
    found = [case["analyses"]["a"]["g"] for case in run(study, tmp_path, plugins=PLUGINS).results["cases"]]
    stated = [one["pf_interval"] for one in found if one["status"] == "ok"]
    assert len(stated) > 20
    assert sum(not low < PHI(2) < high for low, high in stated) <= 3
    assert np.median([low for low, _ in stated]) > 0.8


@pytest.mark.parametrize(("shift", "samples", "uneven"), [(1.5, 200, True), (0.7, 200, False), (1.0, 2000, False)])
def test_luck_does_not_decide_whether_weights_are_too_uneven(shift, samples, uneven):
    """A sample that has missed its heavy weights has the best effective size, and the worst estimates."""
    points = np.random.default_rng(0).normal(shift, 1, (100, samples))
    assert sum(weights_are_too_uneven(row) != uneven for row in np.exp(shift**2 / 2 - shift * points)) <= 2


def test_weights_that_fall_far_short_of_one_have_missed_most_of_the_probability():
    points = np.random.default_rng(0).normal(3, 0.3, (200, 500))
    weights = 0.3 * np.exp(((points - 3) / 0.3) ** 2 / 2 - points**2 / 2)
    assert all(map(weights_are_too_uneven, weights))


@pytest.mark.parametrize(("samples", "fewest", "most"), [(200, 0, 2), (3000, 36, 40)])
def test_cornells_beta_is_given_only_where_its_interval_holds(tmp_path, monkeypatch, samples, fewest, most):
    """The margin 1 + x has β = 1. With 200 shifted samples, a quarter of the intervals would miss it."""
    monkeypatch.setattr("seisrel.running.run.render_page", lambda content: "")
    study = tail_study({"use": "shifted", "shift": 1, "samples": samples}, "1 + x", compare={"seed": list(range(40))})
    found = [case["analyses"]["a"]["g"] for case in run(study, tmp_path, plugins=PLUGINS).results["cases"]]
    stated = [one["cornell_beta_interval"] for one in found if one["cornell_beta_status"] == "ok"]
    assert fewest <= len(stated) <= most
    # Of 40 intervals of 95 %, more than 6 miss once in 300 trials.
    assert sum(not low < 1 < high for low, high in stated) <= 6


@pytest.mark.parametrize("beta", [3.2, 4])
def test_a_weighted_difference_is_no_less_sure_than_its_two_terms(tmp_path, beta):
    study = tail_study(
        {"use": "shifted", "shift": 3, "samples": 2000}, compare={"criteria.g.margin": [f"{beta} - x", "3 - x"]}
    )
    study["analyses"]["d"] = "differences"
    results = run(study, tmp_path, plugins=PLUGINS).results
    low, high = results["comparisons"]["d"]["g"]["differences"][0]["pf_interval"]
    assert low < PHI(-3) - PHI(-beta) < high
    # The larger probability has a CoV of 0.04, so its own interval is 0.16 of it wide.
    assert high - low < 0.25 * PHI(-3)


def test_stopping_uses_the_weights(tmp_path):
    """Some 340 weighted runs give a CoV of 0.1 by the variance above; half of them fail, so 100 would seem to."""
    sampler = {"use": "shifted", "shift": 3, "samples": 100_000, "target_cov": 0.1}
    found = found_in(run(tail_study(sampler), tmp_path, plugins=PLUGINS))
    assert 280 < found["runs"] < 1100
    assert found["cov"] <= 0.1


def with_weights(change):
    class Broken(Shifted):
        """Its weights are changed."""

        name: ClassVar[str] = "broken"

        def weights(self, points):
            return change(super().weights(points))

    return Broken


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda w: -w, "negative"),
        (lambda w: w * np.nan, "not finite"),
        (lambda w: np.append(w[1:], np.inf), "not finite"),
        (lambda w: w[1:], "length"),
        (lambda w: w[:, None], "length"),
        (lambda w: 0 * w, "zero"),
    ],
)
def test_impossible_weights_are_refused_before_anything_runs(change, cause):
    sampler = with_weights(change)
    assert cause in refusal(tail_study({"use": "broken", "samples": 50}), plugins=[sampler])
    assert cause in check_plugin(sampler(samples=50)).faults["gives the points asked for"]


@pytest.mark.parametrize("variables", ["x", "xyz"])
@pytest.mark.parametrize("change", [lambda w: 1 / w, lambda w: w / w.sum(), lambda w: 2 * w, np.ones_like])
def test_weights_that_do_not_belong_to_their_points_are_flagged(tmp_path, change, variables):
    sampler = with_weights(change)
    study = tail_study({"use": "broken", "shift": 2, "samples": 2000}, f"4 - {' - '.join(variables)}", variables)
    result = run(study, tmp_path, plugins=[sampler])
    assert "ok" not in (found_in(result)["status"], found_in(result)["levels"][0]["status"])
    assert "The sampler broken is biased" in " ".join(result.results["warnings"])
    assert check_plugin(sampler(samples=50, shift=2)).faults["marginals are standard normal"]


@pytest.mark.parametrize("shift", [-0.8, 2, 4])
def test_a_sound_importance_sampler_conforms(shift):
    assert check_plugin(Shifted(samples=50, shift=shift)).passed


class KnowsAName(Sampler):
    """It shifts one dimension, and has no weights."""

    name: ClassVar[str] = "knows_a_name"

    def chosen(self, name):
        return name == "soil_depth"

    def points(self, dimensions, streams):
        columns = [streams.generator(name).standard_normal(self.samples) + self.chosen(name) for name in dimensions]
        return np.column_stack(columns)


class KnowsAPath(KnowsAName):
    """It shifts whatever belongs to a column."""

    def chosen(self, name):
        return name.split(".")[1:2] == ["columns[0]"]


class IsToldAName(KnowsAName):
    """It shifts the dimension of its parameter."""

    variable: str

    def chosen(self, name):
        return name == self.variable


@pytest.mark.parametrize(
    "sampler", [KnowsAName(samples=9), KnowsAPath(samples=9), IsToldAName(samples=9, variable="q7")]
)
def test_the_kit_finds_a_shift_of_a_dimension_that_the_sampler_knows_by_name(sampler):
    assert "need weights" in check_plugin(sampler).faults["marginals are standard normal"]


class Counts(Analysis):
    """A stranger's analysis, written before there were weights."""

    name: ClassVar[str] = "counts"

    def analyse(self, evidence):
        return Finding(status="ok", values={"pf": evidence.sampled().failed.mean()})


class CountsInSecret(Counts):
    """It reads the samples without saying so."""

    name: ClassVar[str] = "counts_in_secret"
    needs_samples: ClassVar[bool] = False


def test_an_analysis_that_does_not_use_weights_refuses_them(tmp_path):
    sampler, plugins = {"use": "shifted", "samples": 50}, [*PLUGINS, Counts, CountsInSecret]
    assert "counts does not use weights" in refusal(tail_study(sampler, analyses={"a": "counts"}), plugins=plugins)
    study = tail_study(sampler, analyses={"a": "counts_in_secret", "b": "reliability"})
    found = found_in(run(study, tmp_path, plugins=plugins))
    assert found["status"] == "error"
    assert "does not use weights" in found["message"]


def test_a_mean_over_the_motions_refuses_weights_that_bear_on_it():
    solver = {"use": "formula", "scatter": {"distribution": "uniform", "lower": 0.1, "upper": 0.3}}
    study = formula_study(
        solver=solver, sampler={"use": "shifted", "samples": 9}, analyses={"a": "reference_oscillator"}
    )
    assert "does not use their weights" in refusal(study, plugins=PLUGINS)


def test_curves_that_a_few_weights_decide_are_flagged_down_to_the_rate(tmp_path):
    hazard = {"use": "power_law", "measure": "pga", "intensity": "1 g", "annual_rate": 0.001, "exponent": 2}
    analyses = {"fragility": "fragility", "cloud": "cloud", "rate": {"use": "failure_rate", "hazard": hazard}}
    result = run_formula(tmp_path, sampler={"use": "shifted", "shift": -2.5, "samples": 60}, analyses=analyses)
    for name, found in result.results["cases"][0]["analyses"].items():
        assert found["drift"]["status"] != "ok", name
        assert found["drift"]["states"][-1]["status"] == "few_effective_samples", name
    exported = cli("export", tmp_path, "--format", "csv", "--analysis", "cloud")
    assert "has the status few_effective_samples" in exported.stderr


def test_the_note_under_several_samplers_says_each_thing_once(tmp_path):
    study = {
        "version": 1,
        "variables": {"x": normal()},
        "criteria": {"g": {"use": "expression", "margin": "2 - x"}},
        "analyses": {"a": "reliability"},
        "compare": {"sampler": [{"use": "monte_carlo", "samples": 100}, {"use": "shifted", "samples": 100}]},
    }
    page = run(study, tmp_path, plugins=PLUGINS).report.read_text(encoding="utf-8")
    assert page.count("Intervals allow for") == page.count("never reach") == 1
