"""The physical conditions that count as a collapse, whatever the solver."""

import math
from collections.abc import Callable

import numpy as np

from seisrel.api import Floats, HysteresisRule, PlaneFrame, Response, Status, StructuralModel, Truths
from seisrel_plugins._span import breaks_under_gravity, first_beam, surely_breaks
from seisrel_plugins.hysteresis.elastic import Elastic

# A storey belongs to the mechanism if it has drifted at least this share of what the worst storey has.
_MECHANISM_SHARE = 0.5
# A structure that ends the motion beyond this share of its collapse drift may be falling.
_SUSPECT_SHARE = 0.1
_MOST_WAITS = 150
# In steps of the record. A longer one would not fit in memory.
_LONGEST_WAIT = 10**8

STILL_MOVING = "The structure was still drifting to one side long after the motion ended, and may be collapsing."
MAY_FALL = (
    "A beam's ends have lost so much strength that its span may not carry the gravity load. The model cannot show "
    "that, and the run is not counted as a collapse."
)


def collapse_of(first: int, last: int, outputs: dict[str, Floats], message: str) -> Response:
    """`first` and `last` are the storeys of the mechanism, from 1."""
    return Response(Status.COLLAPSED, outputs | {"mechanism": np.array([first, last], float)}, message)


def fallen_beam(model: StructuralModel, rule: HysteresisRule) -> str | None:
    """Why the structure has collapsed before it is shaken, if a beam cannot carry its gravity load."""
    if not isinstance(model, PlaneFrame) or not (breaks := model.derived(surely_breaks)).any():
        return None
    springs = model.all_springs()
    for own_rule, indices in rule.assignments(springs):
        beams = indices[springs.role[indices] == "beam"]
        if type(own_rule) is Elastic:
            breaks = breaks.copy()
            breaks[springs.storey[beams], springs.position[beams]] = False
    return f"the {first_beam(breaks)} falls under its gravity load" if breaks.any() else None


def after_damage(
    model: StructuralModel, rule: HysteresisRule, remaining: Floats | None, outputs: dict[str, Floats], warning: str
) -> Response:
    """Of a structure that stands at the end of its run: has a beam lost the end moments that its span relied on?

    That is sure if the span's strength is known, and the hinges have failed or followed a falling branch. Under another
    rule they may regain their strength as the beam sags, so the run only warns.
    """
    completed = Response(Status.COMPLETED, outputs, warning)
    if remaining is None or not isinstance(model, PlaneFrame) or not model.beam_loads.any():
        return completed
    springs, present, left = model.all_springs(), model.beams.present, remaining[:, 1]
    if not (left < 0.999 * springs.negative_strength).any():
        return completed

    def breaks_with(strengths: Floats) -> Truths:
        ends = model.beams.hinges.negative_strength.copy()
        ends[present] = np.minimum(ends[present], strengths[: 2 * present.sum()].reshape(-1, 2))
        return breaks_under_gravity(model, ends) & ~breaks_under_gravity(model) & present

    if not breaks_with(left).any():
        return completed
    for_good = left == 0
    for own_rule, indices in rule.assignments(springs):
        for_good[indices] |= own_rule.follows_capping
    if model.beams.span_strength is not None:
        breaks = breaks_with(np.where(for_good, left, np.inf)) & ~np.isnan(model.beams.span_strength)
        if breaks.any():
            storey = int(np.argwhere(breaks)[0, 0]) + 1
            message = f"the {first_beam(breaks)} lost its end moments, and falls under its gravity load"
            return collapse_of(storey, storey, outputs, message)
    return Response(Status.COMPLETED, outputs, MAY_FALL)


def lost_storeys(model: StructuralModel, initial: Floats, remaining: Floats) -> tuple[int, int] | None:
    """The first and the last storey, from 1, of a sway mechanism that has lost its strength in either direction.

    `initial` and `remaining` are the springs' strengths.
    """
    # The slack lets a residual strength of just that share count.
    limit = model.collapse_strength * (1 + 1e-6)
    if not (remaining <= limit * initial).any():
        return None
    before, now = model.mechanism_strengths(initial), model.mechanism_strengths(remaining)
    if before is None or now is None:
        return None
    with np.errstate(invalid="ignore"):
        lost = np.argwhere(((now <= limit * before) & (before > 0)).any(axis=-1))
    if not len(lost):
        return None
    first, last = lost[np.argmin(lost[:, 1] - lost[:, 0])]
    return int(first) + 1, int(last) + 1


def lost_strength(outputs: dict[str, Floats], storeys: tuple[int, int]) -> Response:
    first, last = storeys
    cause = f"storey {first} lost its" if first == last else f"storeys {first} to {last} lost their"
    return collapse_of(first, last, outputs, f"{cause} lateral strength")


def passed_drift(outputs: dict[str, Floats], limit: float, time: float) -> Response:
    worst = int(np.abs(outputs["final_drift"]).argmax())
    shares = outputs["final_drift"] / outputs["final_drift"][worst]
    first = last = worst
    while first > 0 and shares[first - 1] >= _MECHANISM_SHARE:
        first -= 1
    while last < len(shares) - 1 and shares[last + 1] >= _MECHANISM_SHARE:
        last += 1
    message = f"storey {worst + 1} passed a drift of {limit:g} at {time:.2f} s"
    return collapse_of(first + 1, last + 1, outputs, message)


def comes_to_rest(
    model: StructuralModel, drifts: Floats, period: float, time_step: float, wait: Callable[[int], Floats | None]
) -> bool:
    """A motion may end while the structure is falling. So follow it on still ground for as long as its drift grows.

    `wait` goes on for so many steps of the record and returns the drifts, or None if the analysis has had to stop.
    """
    largest = float(np.abs(drifts).max())
    if largest < _SUSPECT_SHARE * model.collapse_drift:
        return True
    # At this spacing a free vibration alternates, and so cannot pass for a growing drift.
    steps = math.ceil(1.5 * period / time_step)
    if steps > _LONGEST_WAIT:
        return False
    for _ in range(_MOST_WAITS):
        later = wait(steps)
        if later is None or np.abs(later).max() <= 1.001 * largest:
            return later is not None
        largest = float(np.abs(later).max())
    return False
