"""The beams and columns of a frame."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seisrel.interfaces.arrays import Floats, Truths
from seisrel.interfaces.springs import Springs


def member_name(group: str, storey: int, across: int) -> str:
    """Of a `beam` or a `column`, from indices that start at 0."""
    if group == "beam":
        return f"beam of floor {storey + 1}, bay {across + 1}"
    return f"column of storey {storey + 1}, line {across + 1}"


@dataclass(frozen=True, kw_only=True)
class Members:
    """A frame's beams, shaped (storeys, bays), or its columns, shaped (storeys, bays + 1).

    `rigid_ends` has a last axis of two: left and right, or bottom and top. So has `pins`, which marks the ends that
    carry no moment. `hinges` has one for its `positions`, which are shares of the length between the rigid ends. A
    positive moment stretches the bottom of a beam and the right side of a column.

    `absent` marks the places of the grid that have no member; their other values mean nothing. `span_strength` is the
    positive yield moment between the ends of a beam that has hinges at its ends only, or NaN where that is not known.
    """

    flexural_rigidity: Floats
    rigid_ends: Floats
    hinges: Springs
    positions: Floats = field(default_factory=lambda: np.array([0.0, 1.0]))
    absent: Truths | None = None
    pins: Truths | None = None
    span_strength: Floats | None = None

    @property
    def present(self) -> Truths:
        return np.ones(self.flexural_rigidity.shape, bool) if self.absent is None else ~self.absent

    @property
    def pinned(self) -> Truths:
        return np.zeros(self.rigid_ends.shape, bool) if self.pins is None else self.pins

    def pinned_springs(self) -> Truths:
        """In the shape of `hinges`."""
        pinned = np.zeros(self.hinges.shape, bool)
        pinned[..., [0, -1]] = self.pinned
        return pinned

    def of_present(self, values: Any) -> Any:
        """From an array with the grid's two axes, the entries of the members that exist, in order."""
        return values.reshape(-1, *values.shape[2:]) if self.absent is None else values[~self.absent]

    def end_strengths(self, strengths: Floats | None = None) -> Floats:
        """The moment that each end can carry, (storeys, across, 2 ends, 2 signs): zero at a pin, or with no member.

        If the springs have come down to `strengths`, an end keeps the share that the weakest spring near it keeps.
        """
        initial = self.hinges.strengths
        kept = np.ones_like(initial) if strengths is None else strengths / initial
        ends = []
        for end in (0, 1):
            distance = np.abs(self.positions - end)
            ends.append(initial[:, :, distance == 0].min(axis=2) * kept[:, :, distance <= 0.25].min(axis=2))
        return np.stack(ends, axis=2) * (self.present[..., None] & ~self.pinned)[..., None]


@dataclass(frozen=True, kw_only=True)
class SpreadMembers(Members):
    """Members with springs all along them, in series with an elastic part that need not be uniform.

    That part's end rotations are `flexibility` (…, 2, 2) times the end moments, plus `load_rotations` (…, 2) times
    the uniform load.
    """

    flexibility: Floats
    load_rotations: Floats


def shear_spans(clear: Floats, pinned: Truths) -> Floats:
    """From a hinge to the point of zero moment: half the clear length, or all of it if an end is pinned."""
    return np.where(pinned.any(axis=-1), clear, clear / 2)
