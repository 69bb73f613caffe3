"""What a hysteresis rule must do. Deformations are in yield deformations, and forces in strengths."""

from collections.abc import Iterator

import numpy as np

from seisrel.conformance.general import Checks
from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.hysteresis import HysteresisRule, Springs
from seisrel.interfaces.sections import Sections
from seisrel.interfaces.springs import Capping, MemberProperties
from seisrel.methods.kernels.rules import RuleDriver, check_rule, trace_rule
from seisrel_schemas.exhibits import Axis, Chart, Series

# In real sizes, so that a rule with a hidden unit shows.
_STRENGTH, _YIELD = 2e5, 4e-3
_GROWING = np.array([0, 1, -1, 2, -2, 4, -4, 4, -4, 6, -6, 0.0])
_CORNERS = np.array([0, 1, -0.7, 1, 1 + 1e-9, 1, 3, 3 - 1e-7, 3, 2.9, 2.95, 1, 2, -0.7, -3, -2.5, -2.8, 0, 4, 0.0])

_ONE = np.ones(1)
_CAPPING = Capping(
    positive_deformation=3 * _YIELD * _ONE,
    negative_deformation=4 * _YIELD * _ONE,
    positive_ratio=1.15 * _ONE,
    negative_ratio=1.1 * _ONE,
    positive_post_capping=15 * _YIELD * _ONE,
    negative_post_capping=12 * _YIELD * _ONE,
    positive_residual=0.2,
    negative_residual=0.1,
    energy_capacity=150 * _YIELD,
)
_MEMBER = MemberProperties(
    length=3.0 * _ONE,
    shear_span=1.5 * _ONE,
    flexural_rigidity=2.5e7 * _ONE,
    axial_load=5e5 * _ONE,
    concrete_strength=25e6,
    steel_strength=420e6,
    section=Sections(
        width=0.4,
        depth=0.4,
        top_cover=0.03,
        bottom_cover=0.03,
        side_cover=0.03,
        bar_diameter=0.019,
        hoop_diameter=0.0095,
        hoop_spacing=0.1,
        top_area=8.5e-4,
        bottom_area=8.5e-4,
    ),
)


def _springs(negative: float = 0.7, hardening: float = 0.05) -> Springs:
    stiffness = np.array([_STRENGTH / _YIELD])
    return Springs(
        stiffness=stiffness,
        post_yield_stiffness=hardening * stiffness,
        positive_strength=_STRENGTH * np.ones(1),
        negative_strength=negative * _STRENGTH * np.ones(1),
        positive_ultimate=30 * _YIELD,
        negative_ultimate=30 * _YIELD,
        role="column",
        position=0,
        along=0.0,
        capping=_CAPPING,
        member=_MEMBER,
    )


def _trials() -> Iterator[tuple[Springs, Floats]]:
    """Growing cycles, exact corners with tiny reversals, and random walks; with and without hardening."""
    rng = np.random.default_rng(0)
    walks = (np.append(0.0, np.cumsum(rng.normal(size=30) * rng.choice([0.1, 1.0, 3.0], 30))) for _ in range(4))
    for number, turns in enumerate((_GROWING, _CORNERS, *walks)):
        yield _springs(0.7 if number % 3 else 1.0, 0.0 if number == 3 else 0.05), turns


def _refined(turns: Floats, parts: int) -> Floats:
    return np.interp(np.arange((len(turns) - 1) * parts + 1) / parts, np.arange(len(turns)), turns)


def _forces(rule: HysteresisRule, springs: Springs, path: Floats) -> Floats:
    return trace_rule(rule, springs, _YIELD * path)[0] / _STRENGTH


def compiles_and_gives_numbers(rule: HysteresisRule) -> str | None:
    check_rule(rule, _springs())
    for springs, turns in _trials():
        path = _refined(turns, 20)
        forces, tangents = trace_rule(rule, springs, _YIELD * path)
        if not (finite := np.isfinite(forces + tangents)).all():
            return f"no finite force and tangent at {path[finite.argmin()]:.4g}"
    return None


def starts_from_rest_on_its_stiffness(rule: HysteresisRule) -> str | None:
    at_rest, barely = _forces(rule, _springs(), np.array([0.0, 1e-4]))
    fine = abs(at_rest) < 1e-9 and abs(barely / 1e-4 - 1) < 0.02
    return (
        None
        if fine
        else f"the force at rest is {at_rest:.3g}, and the first slope {barely / 1e-4:.3g} of the stiffness, "
        "from which the periods come"
    )


def force_is_continuous(rule: HysteresisRule) -> str | None:
    for springs, turns in _trials():
        path = _refined(turns, 1000)
        jumps = np.abs(np.diff(_forces(rule, springs, path))) - 2.5 * np.abs(np.diff(path))
        if jumps.max() > 1e-6:
            return f"it jumps by more than {jumps.max():.3g} at {path[jumps.argmax()]:.4g}"
    return None


def tangent_matches_finite_differences(rule: HysteresisRule) -> str | None:
    for springs, turns in _trials():
        driver, step = RuleDriver(rule, springs), 1e-6 * _YIELD
        # Off the corners, where either slope is right.
        for deformation in _YIELD * _refined(turns, 7)[1:] * 1.0123:
            (behind, _), (ahead, _), (force, tangent) = (
                driver.trial(deformation - step),
                driver.trial(deformation + step),
                driver.step(deformation),
            )
            slopes = np.array([force - behind, ahead - force, tangent * step]) / step / springs.stiffness[0]
            slack = 1e-5 + 100 * rule.increment_tolerance
            if not slopes[:2].min() - slack <= slopes[2] <= slopes[:2].max() + slack:
                return (
                    f"at {deformation / _YIELD:.4g} it is {slopes[2]:.4g} of the stiffness, "
                    f"but the force's slope is {slopes[1]:.4g}"
                )
    return None


def creates_no_energy(rule: HysteresisRule) -> str | None:
    def work(springs: Springs, turns: Floats) -> tuple[Floats, Floats]:
        forces = _forces(rule, springs, path := _refined(turns, 200))
        return np.cumsum(np.diff(path) * (forces[1:] + forces[:-1]) / 2), forces[1:]

    for springs, turns in _trials():
        if (least := work(springs, turns)[0].min()) < -1e-3:
            return f"it gives back {-least:.3g} more than it has taken"
        for low, high in ((-3.0, 3.0), (1.0, 3.0), (2.6, 3.0), (-0.5, 0.5), (-4.0, 1.0)):
            done, forces = (values[[-1 - 8 * 200, -1]] for values in work(springs, np.append(turns, [low, high] * 12)))
            # Of the last four cycles. A force that relaxes from one to the next releases what was stored.
            created = done[0] - done[1] - abs(forces[0] ** 2 - forces[1] ** 2) / 2
            if created > 4e-4 * (high - low):
                return f"each closed cycle from {low:g} to {high:g} yields {created / 4:.3g}"
    return None


def a_trial_leaves_no_trace(rule: HysteresisRule) -> str | None:
    rng = np.random.default_rng(1)
    for springs, turns in _trials():
        driver, path = RuleDriver(rule, springs), _refined(turns, 3)
        parameters, state = driver.parameters[0].copy(), np.zeros(rule.state_size)
        for deformation, expected in zip(_YIELD * path, _forces(rule, springs, path), strict=True):
            driver.trial(_YIELD * rng.normal(0, 5))
            # The compiled rule gets a copy of its parameters, so a change to them would be lost in silence.
            with np.errstate(all="ignore"):
                rule.response_function()(parameters, state, deformation)
            if driver.step(deformation)[0] / _STRENGTH != expected or (parameters != driver.parameters[0]).any():
                return "it changes its parameters, or keeps something outside its state"
    return None


def force_is_independent_of_the_increment(rule: HysteresisRule) -> str | None:
    for springs, turns in _trials():
        gaps = np.abs(_forces(rule, springs, turns) - _forces(rule, springs, _refined(turns, 37))[::37])
        if gaps.max() > rule.increment_tolerance:
            return (
                f"one step and 37 differ by {gaps.max():.2g} at {turns[gaps.argmax()]:.4g}, beyond the "
                f"increment_tolerance of {rule.increment_tolerance:g}. Split a step at each corner"
            )
    return None


def loops(rule: HysteresisRule) -> list[Chart]:
    axes, charts = (Axis("Deformation over yield"), Axis("Force over strength")), []
    for title, (springs, turns) in zip(("Growing cycles", "Small reversals", "A random walk"), _trials(), strict=False):
        path = _refined(turns, 100)
        charts.append(
            Chart(
                f"{rule.name}: {title.lower()}",
                *axes,
                [Series("", path.tolist(), _forces(rule, springs, path).tolist())],
            )
        )
    return charts


CHECKS: dict[str, Checks] = {
    "hysteresis": (
        compiles_and_gives_numbers,
        starts_from_rest_on_its_stiffness,
        force_is_continuous,
        tangent_matches_finite_differences,
        creates_no_energy,
        a_trial_leaves_no_trace,
        force_is_independent_of_the_increment,
    )
}
