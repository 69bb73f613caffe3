"""Samplers that choose their points from the margins so far, and methods side by side."""

import math
from statistics import NormalDist
from typing import ClassVar

import numpy as np
import pytest
from closed_form import PLUGINS, STRENGTH_DISPERSION, formula_study
from stand_ins import normal

from limit_states import HIDDEN, PROBLEMS
from limit_states import formula_study as margin_study
from seisrel import SeisrelError
from seisrel.api import AdaptiveSampler
from seisrel.conformance import check_plugin
from support import ROOT, read_rows, refusal, run, small_study, write_study

PHI = NormalDist().cdf
TEMPLATE = (ROOT / "examples/templates/adaptive_sampler.py").read_text()


@pytest.mark.parametrize("problem", ["RP8", "Four-branch", "RP110"])
def test_cross_entropy_meets_the_references_of_otbenchmark(tmp_path, problem):
    margin, laws, reference = (PROBLEMS | HIDDEN)[problem]
    study = margin_study(margin, laws, {"a": "reliability"}) | {"sampler": {"use": "cross_entropy", "samples": 1500}}
    found = run(study, tmp_path).results["cases"][0]["analyses"]["a"]["g"]
    assert found["status"] == "ok"
    assert found["cov"] < 0.12
    assert found["pf"] == pytest.approx(reference, rel=3 * found["cov"])
    assert found["analyses"] == 1500 + found["fixed_analyses"] == len(read_rows(tmp_path / "runs.csv"))


@pytest.mark.parametrize("problem", ["Twelve modes in series", "Ten steep modes behind a gentle one"])
def test_cross_entropy_finds_every_mode_of_a_series_system(tmp_path, monkeypatch, problem):
    monkeypatch.setattr("seisrel.running.run.render_page", lambda content: "")
    margin, laws, exact = HIDDEN[problem]
    study = margin_study(margin, laws, {"a": "reliability"}, seeds=4)
    for case in run(study | {"sampler": {"use": "cross_entropy", "samples": 1500}}, tmp_path).results["cases"]:
        found = case["analyses"]["a"]["g"]
        assert found["status"] == "ok"
        assert found["pf"] == pytest.approx(exact, rel=3 * found["cov"])


def test_a_rare_failure_under_a_criterion_that_it_did_not_follow_is_flagged(tmp_path):
    """Most of the second criterion's failures lie along x2, where the sampler has no reason to go."""
    margins = {"followed": "3.5 - x1", "rare": "min(3.5 - x1, 3.2 - x2)", "likely": "min(3.5 - x1, 1 - x2)"}
    study = margin_study("", [normal()] * 2, {"a": "reliability", "both": "agreement"})
    study["criteria"] = {name: {"use": "expression", "margin": margin} for name, margin in margins.items()}
    study["sampler"] = {"use": "cross_entropy", "samples": 1000, "criterion": "followed"}
    results = run(study, tmp_path).results
    analyses = results["cases"][0]["analyses"]
    assert [analyses["a"][name]["status"] for name in margins] == ["ok", "not_followed", "ok"]
    assert analyses["a"]["rare"]["levels"][0]["status"] == "not_followed"
    assert [finding["status"] for finding in analyses["both"].values()] == ["not_followed"]
    assert "criterion: rare" in " ".join(results["warnings"])


def test_cross_entropy_also_goes_where_the_runs_have_no_answer(tmp_path, monkeypatch):
    """They may all be failures, and are five times as likely as the known ones."""
    monkeypatch.setattr("seisrel.running.run.render_page", lambda content: "")
    study = margin_study("4.2 - x1 + 0*sqrt(3.8 - x2)", [normal()] * 2, {"a": "reliability"}, seeds=3)
    for case in run(study | {"sampler": {"use": "cross_entropy", "samples": 1000}}, tmp_path).results["cases"]:
        found = case["analyses"]["a"]["g"]
        assert found["status"] == "bounded"
        # Each bound has a CoV of about 0.1.
        assert found["pf_bounds"] == pytest.approx([PHI(-4.2), PHI(-4.2) + PHI(-3.8)], rel=0.35)


def test_an_adaptive_sampler_that_finds_no_failures_says_so(tmp_path):
    study = margin_study("1 + x1^2", [normal()], {"a": "reliability"})
    study["sampler"] = {"use": "cross_entropy", "samples": 200, "pilot": 50}
    assert run(study, tmp_path).results["cases"][0]["analyses"]["a"]["g"]["status"] == "few_effective_samples"


def test_it_follows_collapses_at_the_chosen_level(tmp_path):
    """Every failure is a collapse, and so has no margin."""
    study = formula_study(
        solver={"use": "formula", "collapses_above": 0.014},
        intensity={"measure": "pga", "levels": ["0.7 g", "0.22 g"]},
        sampler={"use": "cross_entropy", "samples": 400, "pilot": 100, "level": 2},
        analyses={"a": "reliability"},
    )
    found = run(study, tmp_path, plugins=PLUGINS).results["cases"][0]["analyses"]["a"]["drift"]
    for level, intensity in zip(found["levels"], (0.7, 0.22), strict=True):
        exact = PHI(math.log(intensity / 0.7) / math.hypot(STRENGTH_DISPERSION, 0.2))
        assert level["cov"] < 0.3
        assert level["pf"] == pytest.approx(exact, rel=3 * level["cov"])


def test_a_local_one_gives_one_answer_in_parallel_and_after_an_interruption(tmp_path):
    stop = "            have_failed = margins"
    interrupted = "            if _ == 1 and os.path.exists(STOP):\n                raise KeyboardInterrupt\n" + stop
    header = f"import os\nSTOP = {str(tmp_path / 'stop')!r}\n"
    (tmp_path / "mine.py").write_text(header + TEMPLATE.replace(stop, interrupted))
    study = small_study(
        plugins=["mine.py"],
        intensity={"levels": {"distribution": "lognormal", "median": "0.08 g", "dispersion": 0.6}},
        sampler={"use": "my_plugin", "samples": 60, "pilot": 30},
        analyses={"a": "reliability"},
    )
    path = write_study(tmp_path, study)
    whole = run(path, tmp_path / "whole")

    (tmp_path / "stop").touch()
    with pytest.raises(KeyboardInterrupt):
        run(path, tmp_path / "broken", workers=2)
    (tmp_path / "stop").unlink()
    resumed = run(path, tmp_path / "broken", workers=2)
    assert resumed.simulated == whole.simulated - 60
    assert resumed.results["cases"] == whole.results["cases"]
    assert (tmp_path / "broken/runs.csv").read_bytes() == (tmp_path / "whole/runs.csv").read_bytes()
    assert run(path, tmp_path / "whole").simulated == 0


@pytest.mark.parametrize(
    ("keys", "cause"),
    [({}, "one level"), ({"level": 1, "criterion": "drif"}, "no criterion"), ({"level": 1, "state": "x"}, "no state")],
)
def test_what_it_adapts_to_must_be_clear(keys, cause):
    study = formula_study(sampler={"use": "cross_entropy", "samples": 9} | keys, analyses={"a": "reliability"})
    assert cause in refusal(study, plugins=PLUGINS)


class Naive(AdaptiveSampler):
    """It takes the mean of its margins."""

    name: ClassVar[str] = "naive"

    def adapt(self, dimensions, streams, margins_at):
        rng = streams.generator("sampler")
        zero = 0 * margins_at(rng.standard_normal((20, len(dimensions)))).mean()
        return zero + rng.standard_normal((self.samples, len(dimensions))), np.ones(self.samples)


@pytest.mark.filterwarnings("ignore:invalid value")
def test_one_that_cannot_take_a_collapse_is_named(tmp_path):
    assert check_plugin(Naive(samples=9)).faults["takes collapses and missing margins"]
    solver, sampler = {"use": "formula", "collapses_above": 0.014}, {"use": "naive", "samples": 9, "level": 4}
    with pytest.raises(SeisrelError, match="The sampler naive failed"):
        run(formula_study(solver=solver, sampler=sampler), tmp_path, plugins=[*PLUGINS, Naive])
