"""Chooses the intensities of an incremental dynamic analysis, by hunt and fill (Vamvatsikos and Cornell 2002)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel.api import Evidence, Finding, Floats, InputError, Measure, Outcomes, clusters_of
from seisrel_plugins.analyses.fragility._ida import Trace, ida_finding
from seisrel_plugins.analyses.fragility._mechanisms import with_mechanisms
from seisrel_plugins.analyses.fragility._route import Route


@dataclass(frozen=True, kw_only=True)
class Hunt:
    """The first intensity is `step`, and each step is longer than the last by `growth` times that."""

    step: float
    growth: float
    runs: int
    resolution: float

    def next_intensity(self, trace: Trace) -> float:
        """A run without an answer closes the bracket as a failure does, since the capacity may lie below it."""
        brackets = [trace.bracket(state, lost_fail=True)[:2] for state in range(trace.ratios.shape[1])]
        if math.isinf(brackets[-1][1]):
            return float(trace.intensities[-1] + self.step * (1 + self.growth * len(trace.intensities)))
        low, high = max((pair for pair in brackets if math.isfinite(pair[1])), key=lambda pair: 1 - pair[0] / pair[1])
        if 1 - low / high > self.resolution:
            return (low + high) / 2
        return _where_a_crossing_may_hide(trace, brackets)

    def run(self, evidence: Evidence, per_unit: Floats | None = None) -> tuple[list[Trace], Outcomes]:
        """A trace for each sample, and the samples' first runs.

        By default the hunt is in the study's measure. For another, `per_unit` says by how much each sample's motion is
        scaled for a unit of it, as the study's measure of that scaled motion.
        """
        assert evidence.setup.measure is not None
        samples, degree = list(range(evidence.sample_count)), evidence.setup.measure.degree
        rounds, intensities = list[Outcomes](), np.full(len(samples), self.step)
        for _ in range(self.runs):
            if per_unit is None:
                rounds.append(evidence.rerun(samples, intensities.tolist()))
            else:
                outcomes = evidence.rerun(samples, (per_unit * intensities**degree).tolist())
                rounds.append(replace(outcomes, intensity=intensities))
            runs = Outcomes.joined(rounds)
            traces = [_trace(runs.select(np.s_[sample :: len(samples)])) for sample in samples]
            intensities = np.array([self.next_intensity(trace) for trace in traces])
        if runs.unanswered.all():
            raise InputError("No run has an answer.", "See runs.csv for the causes.")
        return traces, rounds[0]


def _where_a_crossing_may_hide(trace: Trace, brackets: Sequence[tuple[float, float]]) -> float:
    """A record can fail at one intensity and stand again at a higher one, so the gaps below each capacity are filled.

    Taken as a random walk in ln IM, ln(demand/capacity) rises from −a to zero and falls to −b, within a gap of width
    w, with a chance that falls with ab/w. A wider gap also hides a larger error, so the least ab/w² is filled first.
    """
    best, chosen = math.inf, float(trace.intensities[0]) / 2
    for state, (low, _) in enumerate(brackets):
        below = trace.intensities <= low
        if below.sum() < 2:
            continue
        logs = np.log(trace.intensities[below])
        distances = -np.log(np.clip(trace.ratios[below, state], 1e-3, 0.95))
        scores = distances[1:] * distances[:-1] / np.maximum(np.diff(logs), 1e-9) ** 2
        if scores.min() < best:
            best, chosen = scores.min(), math.exp(logs[scores.argmin() :][:2].mean())
    return chosen


def hunt_finding(route: Route, evidence: Evidence, traces: list[Trace], first: Outcomes, measure: Measure) -> Finding:
    """The fragility, the IDA curves and the mechanisms, from what `Hunt.run` returned."""
    demand = evidence.setup.criteria[evidence.criterion].demand_axis()
    finding = ida_finding(route, traces, first.states, clusters_of(first), measure, demand)
    return with_mechanisms(finding, traces, evidence.setup)


def _trace(runs: Outcomes) -> Trace:
    runs = runs.select(np.argsort(runs.intensity))
    if (runs.capacity <= 0).any():
        raise InputError("An IDA needs a criterion with a positive capacity.", "Give capacity and demand.")
    ratios = np.where(runs.collapsed[:, None], np.inf, runs.demand / runs.capacity)
    demands = np.where(runs.collapsed, np.inf, runs.demand[:, -1])
    mechanism = runs.mechanism[runs.collapsed.argmax()]
    storeys = None if np.isnan(mechanism).any() else (int(mechanism[0]), int(mechanism[1]))
    return Trace(runs.intensity, demands, ratios, storeys, float(runs.weight[0]))
