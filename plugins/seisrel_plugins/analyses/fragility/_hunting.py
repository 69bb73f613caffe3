"""Chooses the intensities of an incremental dynamic analysis, by hunt and fill (Vamvatsikos and Cornell 2002)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel.api import Evidence, Finding, Floats, InputError, Measure, Outcomes, Truths, clusters_of
from seisrel_plugins.analyses.fragility._ida import Trace, ida_finding
from seisrel_plugins.analyses.fragility._mechanisms import with_mechanisms
from seisrel_plugins.analyses.fragility._route import Route

# Set against brute force on oscillators, crossings were missed only in gaps less safe than this.
_UNSAFE_GAP = 0.2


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


@dataclass(frozen=True, eq=False)
class _Gaps:
    """The gaps between a record's runs, up to some intensity, and how safe it is to leave each unfilled.

    A record can fail at one intensity and stand again at a higher one. Taken as a random walk in ln IM,
    ln(demand/capacity) rises from −a to zero and falls to −b, within a gap of width w, with a chance that falls with
    ab/w. A wider gap also hides a larger error, so its safety is ab/w².

    A gap is flat if the demand rises less than half as fast as the intensity.
    """

    middles: Floats
    safeties: Floats
    flat: Truths

    @classmethod
    def below(cls, intensity: float, trace: Trace, state: int) -> "_Gaps":
        standing = trace.intensities <= intensity
        logs, ratios = np.log(trace.intensities[standing]), np.maximum(trace.ratios[standing, state], 1e-3)
        distances, widths = -np.log(np.minimum(ratios, 0.95)), np.diff(logs)
        return cls(
            middles=np.exp((logs[1:] + logs[:-1]) / 2),
            safeties=distances[1:] * distances[:-1] / np.maximum(widths, 1e-9) ** 2,
            flat=np.diff(np.log(ratios)) < widths / 2,
        )


def _where_a_crossing_may_hide(trace: Trace, brackets: Sequence[tuple[float, float]]) -> float:
    least, chosen = math.inf, float(trace.intensities[0]) / 2
    for state, (low, _) in enumerate(brackets):
        gaps = _Gaps.below(low, trace, state)
        if len(gaps.safeties) and gaps.safeties.min() < least:
            least, chosen = gaps.safeties.min(), float(gaps.middles[gaps.safeties.argmin()])
    return chosen


def _unfilled_gaps(traces: Sequence[Trace], states: Sequence[str]) -> Iterator[str]:
    """Of records that came near a state far below their capacity, when no runs were left to look there."""
    for state, name in enumerate(states):
        count = 0
        for trace in traces:
            low = trace.bracket(state, lost_fail=True)[0]
            gaps = _Gaps.below(low, trace, state)
            count += bool(((gaps.safeties < _UNSAFE_GAP) & (gaps.middles < low / 1.1) & gaps.flat).any())
        if count:
            yield (
                f"{count} of {len(traces)} records came near '{name}' well below their capacity, and may reach it "
                "between two runs there. Their capacities may be too high. Raise runs."
            )


def hunt_finding(route: Route, evidence: Evidence, traces: list[Trace], first: Outcomes, measure: Measure) -> Finding:
    """The fragility, the IDA curves and the mechanisms, from what `Hunt.run` returned."""
    demand = evidence.setup.criteria[evidence.criterion].demand_axis()
    finding = ida_finding(route, traces, first.states, clusters_of(first), measure, demand)
    finding = replace(finding, warnings=[*finding.warnings, *_unfilled_gaps(traces, first.states)])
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
