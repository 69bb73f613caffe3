"""Cornell's (1969) index, β = mean(Z)/std(Z), with one definition of the margin Z for the whole study."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from seisrel.api import (
    Evidence,
    Floats,
    InputError,
    Outcomes,
    Pivots,
    Problem,
    Setup,
    censored_regression,
    clusters_of,
    effective_size,
    interval,
    percentile_limits,
    sampling_error,
    weights_are_too_uneven,
)
from seisrel_plugins.analyses._common import FEW_EFFECTIVE, StateAnalysis, interval_generator

MarginForm = Literal["logarithmic", "difference"]
FORMULAS = {"logarithmic": "ln(capacity/demand)", "difference": "capacity − demand"}
WHY_DOUBTED = {
    "no_logarithm": "A demand or a capacity is not positive, so there is no Cornell's β. Write margin: difference.",
    FEW_EFFECTIVE: "A few weights would decide Cornell's β, so it is not given.",
    "few_samples": "Cornell's β rests on fewer than ten samples, and may be far off.",
    "only_collapses": "Only collapses fail, and they have no margin. Cornell's β then says little: read Pf.",
}
_FEW_SAMPLES, MANY_CLUSTERS, _DRAWS = 10, 200, 1000


@dataclass(frozen=True)
class Definition:
    """`reason` says why the margin is a difference, if the study did not ask for that and logarithms would serve."""

    form: MarginForm
    reason: str = ""

    @property
    def note(self) -> str:
        return f"Cornell's β is the mean of {FORMULAS[self.form]} over its standard deviation."


class UsesCornell(StateAnalysis):
    uses_weights: ClassVar[bool] = True

    margin: MarginForm | None = Field(
        None,
        description="Of Cornell's β, for the whole study. By default logarithmic, if every run has that logarithm",
    )

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        yield from super().check_setup(setup)
        if self.margin and len(_chosen_forms(setup)) > 1:
            yield Problem("A study has one definition of Cornell's β.", "Give every analysis the same.", ("margin",))

    def definition(self, evidence: Evidence) -> Definition:
        if chosen := _chosen_forms(evidence.setup):
            return Definition(chosen.pop())
        return evidence.once("the definition of Cornell's β", lambda: _study_definition(evidence))


def _chosen_forms(setup: Setup) -> set[MarginForm]:
    return {one.margin for one in setup.analyses.values() if isinstance(one, UsesCornell) and one.margin}


def _study_definition(evidence: Evidence) -> Definition:
    lacking, total = [], 0
    for case in evidence.all_cases():
        if chosen := _chosen_forms(case.setup):
            return Definition(chosen.pop())
        users = [one for one in case.setup.analyses.values() if isinstance(one, UsesCornell)]
        for name in dict.fromkeys(name for one in users for name in one.criteria or case.setup.criteria):
            outcomes, total = case.under(name).sampled(), total + 1
            finished = ~outcomes.unanswered & ~outcomes.collapsed
            states = [one.state_index(outcomes) for one in users if name in (one.criteria or [name])]
            if not np.isfinite(outcomes.log_margin[finished][:, states]).all():
                lacking.append((case.case_id, name, bool(outcomes.capacity[finished].any())))
    if not lacking:
        return Definition("logarithmic")
    if len(lacking) == total and not any(has_capacity for _, _, has_capacity in lacking):
        return Definition("difference")
    reason = (
        f"Under the criterion {lacking[0][1]}, in the case {lacking[0][0]}, a demand or a capacity is not positive. "
        "So Cornell's β is of capacity − demand throughout the study. The key margin chooses the definition."
    )
    return Definition("difference", reason)


@dataclass(frozen=True, eq=False)
class Cornell:
    """The influences have an entry for each run, and are zero for those without an answer."""

    status: str
    mean: float
    deviation: float
    mean_influence: Floats
    deviation_influence: Floats

    @property
    def beta(self) -> float:
        return self.mean / self.deviation

    @property
    def influence(self) -> Floats:
        return (self.mean_influence - self.beta * self.deviation_influence) / self.deviation

    def draws(self, outcomes: Outcomes) -> Floats | None:
        """Values that could be the true β; None if the runs are too few. Paired cases get paired draws."""
        if not math.isfinite(self.beta) or not (found := clusters_of(outcomes)):
            return None
        cluster = np.unique(found[1], return_inverse=True)[1] % MANY_CLUSTERS
        count = int(cluster.max()) + 1
        by_cluster = np.linalg.norm(np.bincount(cluster, self.influence)) * math.sqrt(count / (count - 1))
        # Runs may also be alike in a second way, through the sampler's groups.
        factor = max(sampling_error(self.influence, outcomes)[0] / by_cluster, 1.0) * math.sqrt(count / (count - 1))
        shifts: list[Any] = [
            factor * np.bincount(cluster, one) for one in (self.mean_influence, self.deviation_influence)
        ]
        pivots = Pivots.draw(count, count, _DRAWS, interval_generator())
        means, deviations = pivots.normal_parameters(self.mean, self.deviation, shifts[0], shifts[1], unbiased=True)
        return means / deviations

    def interval(self, outcomes: Outcomes, confidence: float) -> tuple[float, float] | None:
        if math.isfinite(self.beta) and are_many(outcomes):
            return interval(self.beta, self.influence, outcomes, confidence)
        draws = self.draws(outcomes)
        return None if draws is None else percentile_limits(draws, confidence)


def are_many(outcomes: Outcomes) -> bool:
    """Whether so many runs are independent that an estimate's error is normal."""
    found = clusters_of(outcomes)
    return found is not None and len(np.unique(found[1])) >= MANY_CLUSTERS


def cornell(
    outcomes: Outcomes, state: int, form: MarginForm, lost: Literal["left_out", "collapsed", "mildest"] = "left_out"
) -> Cornell:
    """A collapse has no margin, so it is taken as below all the others, and the moments are those of the likeliest
    normal distribution."""
    known, influence = ~outcomes.unanswered & ~outcomes.collapsed, np.zeros((len(outcomes.sample), 2))
    margins = (outcomes.log_margin if form == "logarithmic" else outcomes.margin)[:, state]

    def missing(status: str) -> Cornell:
        return Cornell(status, math.nan, math.nan, *influence.T)

    if known.sum() < 3:
        return missing("too_few_points")
    if not np.isfinite(margins[known]).all():
        return missing("no_logarithm" if form == "logarithmic" else "too_few_points")
    if weights_are_too_uneven(outcomes.weight, for_variance=True):
        return missing(FEW_EFFECTIVE)
    if lost != "left_out":
        margins = np.where(outcomes.unanswered, -np.inf if lost == "collapsed" else margins[known].max(), margins)
    used = ~np.isnan(margins) if lost != "left_out" else ~outcomes.unanswered
    floors = np.where(np.isinf(margins[used]), max(-margins[known].min(), 0.0), np.nan)
    try:
        fitted = censored_regression(np.ones((int(used.sum()), 1)), -margins[used], floors, outcomes.weight[used])
    except InputError:
        return missing("too_few_points")
    if fitted.deviation == 0:
        return missing("no_scatter")
    # The sample's standard deviation divides by n − 1.
    size = effective_size(outcomes.weight[used])
    correction = math.sqrt(size / (size - 1))
    influence[used] = fitted.influence * [-1.0, correction]
    if outcomes.is_weighted:
        # A heavy run in a tail draws the moments toward itself, which hides a part of its influence.
        scores = (np.maximum(margins[used], margins[known].min()) + fitted.coefficients[0]) / fitted.deviation
        leverages = outcomes.weight[used] / outcomes.weight[used].sum() * (1 + scores**2)
        influence[used] /= 1 - np.minimum(leverages, 0.5)[:, None]
    status = "ok"
    if known.sum() < _FEW_SAMPLES:
        status = "few_samples"
    elif outcomes.collapsed.any() and margins[known].min() > 0.5 * fitted.deviation:
        status = "only_collapses"
    return Cornell(status, -float(fitted.coefficients[0]), fitted.deviation * correction, *influence.T)
