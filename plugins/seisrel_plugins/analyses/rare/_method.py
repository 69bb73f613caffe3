"""What the methods share: their limit state, and the form of their result."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import (
    Axis,
    Cell,
    Chart,
    Evidence,
    Finding,
    InputError,
    Problem,
    Ratio,
    Setup,
    Table,
    reliability_index,
)
from seisrel_plugins._held_numbers import dimension_count, too_many_points
from seisrel_plugins.analyses._common import StateAnalysis, joint_status, span_cell
from seisrel_plugins.analyses.rare._check import Check
from seisrel_plugins.analyses.rare._limit_state import LimitState, Surface, TrueModel, Union

WHY_NO_INDEX = {
    "no_gradient": "The search has no direction: near the point reached, the margin is flat or not finite.",
    "not_converged": "The search did not converge.",
    "no_failure_region": "No failure was found.",
    "undefined": "The margin has no value over a likely part of the space.",
    "always_fails": "No safe point was found: it fails everywhere, and Pf is 1.",
    "not_a_minimum": "The limit state curves toward the origin too sharply for a second-order estimate.",
}


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """`bounds` count the runs without an answer as survivals and as failures.

    `fixed_analyses` went to searches, pilot rounds and checks, and do not grow with the sample.
    """

    status: str = "ok"
    pf: float = math.nan
    cov: float = math.nan
    interval: tuple[float, float] | None = None
    bounds: tuple[float, float] | None = None
    beta: float | None = None
    fixed_analyses: int = 0
    values: Mapping[str, Any] | None = None
    exhibits: Sequence[Table | Chart] = ()
    warnings: Sequence[str] = ()

    def doubted(self, status: str, warning: str) -> "Estimate":
        """The numbers stay, for whoever wants to see them. The first doubt gives the status."""
        first = self.status in ("ok", "bounded")
        return replace(self, status=status if first else self.status, warnings=[*self.warnings, warning])

    def discredited(self, status: str, warning: str) -> "Estimate":
        """For a doubt so grave that the interval cannot hold."""
        return replace(self, interval=None).doubted(status, warning)


def exact_interval(failures: int, lost: int, count: int, confidence: float) -> tuple[float, float]:
    """Clopper and Pearson's, with the `lost` runs counted either way."""
    from scipy.special import betaincinv

    tail, most = (1 - confidence) / 2, failures + lost
    low = float(betaincinv(failures, count - failures + 1, tail)) if failures else 0.0
    return low, float(betaincinv(most + 1, count - most, 1 - tail)) if most < count else 1.0


class AtOneLevel(StateAnalysis):
    needs_samples: ClassVar[bool] = False

    level: int | None = Field(None, ge=1, description="Which of the study's levels, from 1, if it has several")
    model_error: Ratio = Field(
        0.0, ge=0, lt=1, description="The CoV of a normal factor on the capacity, as one more variable"
    )

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        yield from super().check_setup(setup)
        count = max(len(setup.levels), 1)
        if (self.level is None and count > 1) or (self.level or 1) > count:
            yield Problem(
                f"The study has {count} level{'s' * (count > 1)}, and this method works at one.",
                f"Give level, from 1 to {count}.",
            )

    def true_model(self, evidence: Evidence, model_error: float) -> TrueModel:
        return TrueModel(evidence, self.state, (self.level or 1) - 1, model_error)

    def size(self, setup: Setup) -> int:
        """The dimensions of its space, errors included."""
        return dimension_count(setup) + bool(self.model_error)

    def is_simulated(self, setup: Setup) -> bool:
        return setup.ground_motion is not None

    def require_variables(self, setup: Setup) -> Iterable[Problem]:
        if not setup.variables:
            yield Problem(f"{self.name} needs random variables.", "Put a distribution in place of a number.")

    def conclude(self, estimate: Estimate, analyses: int, motions: int | None = None) -> Finding:
        pf = estimate.pf
        beta = reliability_index(pf) if estimate.beta is None else estimate.beta
        values = {
            "pf": pf,
            "beta": beta,
            "cov": estimate.cov,
            "pf_interval": estimate.interval,
            "pf_bounds": estimate.bounds,
        }
        row: list[Cell] = [
            self.name.replace("_", " "),
            span_cell(estimate.bounds) if estimate.bounds else pf,
            span_cell(estimate.interval),
            estimate.cov if estimate.interval else "",
            beta,
            analyses,
            estimate.status.replace("_", " ") * (estimate.status != "ok"),
        ]
        columns = [Axis(label) for label in ("Method", "Pf", self.interval_label, "CoV", "β", "Analyses", "Remarks")]
        reason = [f"{WHY_NO_INDEX[estimate.status]} There is no index."] if estimate.status in WHY_NO_INDEX else []
        note = ""
        if estimate.interval and motions is not None and motions > 1:
            note = f"The interval holds for these {motions} motions, and leaves out how much others would differ."
        return Finding(
            status=estimate.status,
            values=values
            | {"analyses": analyses, "fixed_analyses": estimate.fixed_analyses, **(estimate.values or {})},
            exhibits=[Table("Probability of failure", columns, [row], note, headline=True), *estimate.exhibits],
            warnings=[*reason, *estimate.warnings],
        )


class Checked(AtOneLevel):
    """A method whose result is set against a small sample."""

    check_samples: int | None = Field(
        None,
        ge=0,
        le=10**6,
        description="For each stage of the check on the result; 400, or 120 for a structure. Zero turns it off",
    )

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        yield from super().check_setup(setup)
        yield from too_many_points(self.check_samples or 0, self.size(setup), "check_samples")

    def check_count(self, is_simulated: bool) -> int:
        if self.check_samples is None:
            return 120 if is_simulated else 400
        return max(self.check_samples, 20) if self.check_samples else 0


def set_against(estimate: Estimate, check: Check, pf: float, *, of_survival: bool = False) -> Estimate:
    """`pf` is what the check estimated too: the probability of failure or, if that is the likelier, of survival."""
    cov, found = np.nan_to_num(estimate.cov), max(1 - check.pf, 0.0) if of_survival else min(check.pf, 1.0)
    estimate = replace(estimate, values={**(estimate.values or {}), "check_pf": found})
    figure = f"A check by importance sampling gives Pf of about {found:.2g}"
    if of_survival:
        figure = f"A check by importance sampling gives a probability of survival of about {min(check.pf, 1.0):.2g}"
    if not of_survival and check.is_above(pf, cov) and check.elsewhere > check.pf / 2:
        return estimate.discredited(
            "missed_region", f"{figure}, mostly from a region that this method missed. Check it by monte_carlo."
        )
    if check.is_above(pf, cov) or check.is_below(pf, cov):
        warning = f"{figure}, which contradicts this result. Check it by sampling."
        return estimate.discredited("contradicted", warning)
    return estimate


def _against_the_design_points(estimate: Estimate, probabilities: Sequence[float]) -> Estimate:
    """A surface is fitted near its design point. Far from there a parabola can turn over, and fail where the structure
    is safe. The `probabilities` are those of each mode's design point, which was checked on the true model."""
    least, most = max(probabilities), min(sum(probabilities), 1.0)
    low, high = estimate.interval or (estimate.pf, estimate.pf)
    if not (low > 2 * most or high < least / 2 or 1 - high > 2 * (1 - least) or 1 - low < (1 - most) / 2):
        return estimate
    warning = (
        f"The surface gives Pf of about {most:.2g} at its design point, and does not hold far from there. "
        "Leave out surface, to sample the true model."
    )
    return estimate.discredited("contradicted", warning)


class Method(AtOneLevel):
    surface: str | None = Field(None, description="The name of a response_surface analysis, to work on it instead")
    union: bool = Field(False, description="Take the criteria together, as a series system")

    def references(self) -> Sequence[str]:
        return [self.surface] if self.surface else []

    def is_by_criterion(self, setup: Setup) -> bool:
        return not self.union

    @property
    def uses_surrogate(self) -> bool:
        return self.surface is not None

    def is_simulated(self, setup: Setup) -> bool:
        return super().is_simulated(setup) and not self.surface

    def mode_count(self, setup: Setup) -> int:
        return len(self.criteria or setup.criteria) if self.union else 1

    def size(self, setup: Setup) -> int:
        """Each mode has errors of its own. A surface has up to two: its scatter, and the model error."""
        errors = 2 if self.surface else bool(self.model_error)
        return dimension_count(setup) + errors * self.mode_count(setup)

    @abstractmethod
    def estimate_range(self, setup: Setup) -> tuple[int, int]:
        """The fewest and the most points at which `estimate` asks for the margin."""

    def run_range(self, setup: Setup, samples: int) -> tuple[int, int]:
        fewest, most = self.estimate_range(setup)
        # A series system first takes the scale of its margins at the origin.
        return (fewest + 1, most + 1) if self.union else (fewest, most)

    def check(self) -> Iterable[Problem]:
        if self.surface and self.model_error:
            yield Problem("A surface carries its own model error.", "Give it there.", ("model_error",))

    @abstractmethod
    def estimate(self, limit_state: LimitState, rng: np.random.Generator) -> Estimate: ...

    def analyse(self, evidence: Evidence) -> Finding:
        names = self.criteria or evidence.setup.criteria if self.union else [evidence.criterion]
        modes, spent, statuses, near_design_points = list[LimitState](), 0, [], []
        for one in map(evidence.under, names):
            if self.surface is None:
                modes.append(self.true_model(one, self.model_error))
                continue
            fitted = one.finding(self.surface)
            if "analyses" not in fitted.values or (fitted.status == "ok" and "surface" not in fitted.values):
                raise InputError(f"'{self.surface}' is not a response surface.", "Name one.")
            spent += fitted.values["analyses"]
            if "surface" not in fitted.values:
                return self.conclude(Estimate(status=fitted.status, pf=fitted.values.get("pf", math.nan)), spent)
            statuses.append(fitted.status)
            near_design_points.append(fitted.values["pf"])
            modes.append(Surface(one, fitted.values["surface"]))
        limit_state = Union(evidence, modes) if self.union else modes[0]
        estimate = self.estimate(limit_state, evidence.streams.generator(f"analysis/{self.name}"))
        if (status := joint_status(statuses)) != "ok":
            estimate = estimate.doubted(status, f"It is no surer than the surface '{self.surface}': see its warnings.")
        if near_design_points:
            estimate = _against_the_design_points(estimate, near_design_points)
        estimate = replace(estimate, fixed_analyses=spent + estimate.fixed_analyses)
        return self.conclude(estimate, spent + limit_state.count, limit_state.motion_count)

    def sampled(self, pf: float, cov: float, lost: float, freedom: float = math.inf, **others: Any) -> Estimate:
        """With a lognormal interval. `lost` is the probability of the runs without an answer."""
        from scipy.special import stdtrit

        factor = math.exp(float(stdtrit(min(freedom, 1e9), (1 + self.confidence) / 2)) * math.sqrt(math.log1p(cov**2)))
        centre = pf * math.hypot(1.0, cov)
        ends = centre / factor, min(centre * factor + lost, 1.0)
        if lost > 0:
            return Estimate(status="bounded", cov=cov, bounds=(pf, min(pf + lost, 1.0)), interval=ends, **others)
        return Estimate(pf=pf, cov=cov, interval=ends, **others)
