"""A margin as a function of standard normal space: a study's own, a fitted surface, or the least of several."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from seisrel.api import Evidence, Floats, InputError, Integers


class LimitState:
    """Zero or less is failure; minus infinity is a collapse, and NaN no answer.

    `size` counts the study's dimensions and then the `extra` ones, which are errors. `count` is the analyses so far.
    """

    def __init__(self, evidence: Evidence, extra: Sequence[str] = ()) -> None:
        self.evidence, self.extra, self.count = evidence, list(extra), 0
        self.basic = len(evidence.dimensions)
        self.size = self.basic + len(self.extra)
        self.motion_count: int | None = 1
        self.is_simulated = False

    def __call__(self, points: Floats, motions: Integers | None = None) -> Floats:
        raise NotImplementedError

    def draw_motions(self, count: int, rng: np.random.Generator) -> Integers:
        return rng.integers(self.motion_count or 2**40, size=count)

    def under_any_motion(self, rng: np.random.Generator) -> Callable[[Floats], Floats]:
        """Each point draws its own."""
        return lambda points: self(points, self.draw_motions(len(points), rng))

    def modes(self) -> Mapping[str, "LimitState"]:
        """Its failure modes, each in this same space."""
        return {self.evidence.criterion: self}


class TrueModel(LimitState):
    """With a `model_error`, the capacity is multiplied by 1 + error × one more standard normal."""

    def __init__(self, evidence: Evidence, state: str | None, level: int, model_error: float = 0.0) -> None:
        super().__init__(evidence, [f"model error, {evidence.criterion}"] * bool(model_error))
        self._state, self._level, self._model_error = state, level, model_error
        self.motion_count, self.is_simulated, self.motion = (
            evidence.setup.motion_count,
            evidence.setup.ground_motion is not None,
            0,
        )
        self.capacity = math.nan

    def __call__(self, points: Floats, motions: Integers | None = None) -> Floats:
        chosen = np.full(len(points), self.motion) if motions is None else motions
        outcomes = self.evidence.evaluate(points[:, : self.basic], level=self._level, motions=chosen.tolist())
        state = outcomes.states.index(self._state) if self._state else -1
        self.count += len(points)
        capacity = np.nan_to_num(outcomes.capacity[:, state])
        self.capacity = float(outcomes.capacity[0, state])
        if self._model_error and not capacity.any() and np.isfinite(outcomes.margin[:, state]).any():
            raise InputError(
                "A model error is a share of the capacity, and this criterion has none.", "Give capacity and demand."
            )
        return outcomes.margin[:, state] + (self._model_error * capacity * points[:, -1] if self._model_error else 0.0)


class Surface(LimitState):
    """F = a + Σbᵢxᵢ + Σcᵢxᵢ², of the variables less their `centres` over their `scales`, plus each error times a
    normal."""

    def __init__(self, evidence: Evidence, fitted: Mapping[str, Any]) -> None:
        errors = {f"{name}, {evidence.criterion}": size for name, size in fitted["errors"].items() if size > 0}
        super().__init__(evidence, list(errors))
        self._fitted, self._errors = fitted, np.array(list(errors.values()))

    @staticmethod
    def basis(evidence: Evidence, fitted: Mapping[str, Any], points: Floats) -> Floats:
        x = (np.column_stack(list(evidence.physical(points).values())) - fitted["centres"]) / fitted["scales"]
        return np.column_stack([np.ones(len(x)), x, x**2])

    def __call__(self, points: Floats, motions: Integers | None = None) -> Floats:
        fit = self.basis(self.evidence, self._fitted, points[:, : self.basic]) @ self._fitted["coefficients"]
        return fit + points[:, self.basic :] @ self._errors


class _Part(LimitState):
    """One mode of a system, in the system's space."""

    def __init__(self, system: "Union", mode: LimitState) -> None:
        super().__init__(mode.evidence, system.extra)
        self._system, self._mode, self.is_simulated = system, mode, mode.is_simulated
        self.columns = [*range(self.basic), *(self.basic + system.extra.index(name) for name in mode.extra)]

    def __call__(self, points: Floats, motions: Integers | None = None) -> Floats:
        before = self._mode.count
        margins = self._mode(points[:, self.columns], motions)
        self._system.count += self._mode.count - before
        return margins


class Union(LimitState):
    """A series system: the least of its modes' margins, each over its value at the origin. Their errors are
    independent."""

    def __init__(self, evidence: Evidence, modes: Sequence[LimitState]) -> None:
        super().__init__(evidence, [name for mode in modes for name in mode.extra])
        self._parts = {mode.evidence.criterion: _Part(self, mode) for mode in modes}
        self.motion_count, self.is_simulated = modes[0].motion_count, modes[0].is_simulated
        self._scales = np.ones(len(modes))
        scales = np.abs(self.by_mode(np.zeros((1, self.size)), None)[0])
        self._scales = np.where(np.isfinite(scales) & (scales > 0), scales, 1.0)

    def modes(self) -> Mapping[str, LimitState]:
        return self._parts

    def by_mode(self, points: Floats, motions: Integers | None) -> Floats:
        before = self.count
        margins = np.column_stack([part(points, motions) for part in self._parts.values()]) / self._scales
        self.count = before + (self.count - before) // len(self._parts)  # one analysis serves every mode
        return margins

    def __call__(self, points: Floats, motions: Integers | None = None) -> Floats:
        return least(self.by_mode(points, motions))


def least(margins: Floats) -> Floats:
    """A mode with no answer leaves the system with none, unless another has failed."""
    known = np.fmin.reduce(margins, axis=1)
    return np.where(known <= 0, known, margins.min(axis=1))
