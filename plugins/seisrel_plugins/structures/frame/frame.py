from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.api import Floats, InputError, KeyPath, Members, OneOrMany, PlaneFrame, Problem, Setup, Truths
from seisrel_plugins.structures._frame_checks import named
from seisrel_plugins.structures._given_frame import GivenFrame
from seisrel_plugins.structures._layout import GROUPS, FrameLayout
from seisrel_plugins.structures.frame import _backbones
from seisrel_plugins.structures.frame._keys import Beam, Column, JointRow, MemberRow
from seisrel_plugins.structures.frame._tables import rows_of
from seisrel_plugins.structures.frame._values import GroupValues


class Frame(GivenFrame):
    """A plane frame with rigid floors, from its members' stiffnesses and strengths.

    Each member is elastic, with a rotational spring at each end (Giberson's one-component model). A spring's
    elastic stiffness is `hinge_stiffness_ratio` × 6EI/L and its post-yield stiffness p/(1 − p) × 6EI/L, where p
    is `hardening_ratio` and L the length between the joint zones. A rule that follows a cap, such as `imk`, hardens to
    that cap instead. P-delta acts on the gravity loads and the leaning loads if any are given, and otherwise on the
    floors' weights. Strengths do not depend on axial force.

    The members are given by storey under `beams` and `columns`, or one by one in the table `members`, or both. A table
    is a list of rows, or a file (CSV, text or xlsx) whose headings are the rows' keys, with units in brackets.
    """

    name: ClassVar[str] = "frame"
    version: ClassVar[int] = 1
    span_remedy: ClassVar[str] = (
        "If the span is stronger than the ends, give span_yield_moment. To model a hinge in the span, use spread_frame."
    )

    beams: OneOrMany[Beam] | None = Field(None, description="One entry for each storey, or one for all")
    columns: OneOrMany[Column] | None = Field(None, description="One entry for each storey, or one for all")
    members: Path | tuple[MemberRow, ...] = Field(
        (), description="A table. Its rows prevail over the entries; without entries, it lists every member there is"
    )
    joints: Path | tuple[JointRow, ...] = Field((), description="A table of the joints' sizes, stiffnesses and loads")
    hinge_stiffness_ratio: float = Field(1e4, gt=0, le=1e8, description="The default is practically rigid")

    @model_validator(mode="after")
    def _has_members(self) -> Self:
        for group in GROUPS:
            if getattr(self, group) is None and not self.members:
                raise ValueError(f"The key '{group}' of frame is missing. Add it, or a table under members.")
        return self

    def member_count(self, path: KeyPath) -> int | None:
        if path[0] != "members" or isinstance(self.members, Path):
            return super().member_count(path)
        return _Resolved.of(self).values[self.members[int(path[1])].member + "s"].count(int(path[1]))

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        yield from super().check_setup(setup)
        if not isinstance(setup.model, PlaneFrame):
            return
        for key, model, heading in (("members", MemberRow, "member"), ("joints", JointRow, "floor")):
            for warning in rows_of(key, getattr(self, key), model, heading).warnings:
                yield Problem(warning, path=(key,), warning=True)
        values = _Resolved.of(self).values
        for group, members in zip(GROUPS, (setup.model.beams, setup.model.columns), strict=True):
            yield from _backbones.doubts(values[group], members.hinges, self.hinge_failure)
        columns = setup.model.columns.present
        if (gaps := columns[:, :-1] & columns[:, 1:] & ~setup.model.beams.present).any():
            cause = f"The table has no row for {named(gaps, 'beams')}. The rigid floor still ties the columns there."
            yield Problem(cause, "Add the rows, unless the frame has no such beams.", ("members",), warning=True)

    def build(self) -> PlaneFrame:
        return _Resolved.of(self).model()


class _Resolved(Frame):
    """A frame with its tables read. It lives for one build, so that a plugin which is sent to a worker stays small."""

    @classmethod
    def of(cls, frame: Frame) -> "_Resolved":
        return cls.model_construct(**vars(frame))

    @cached_property
    def values(self) -> dict[str, GroupValues]:
        table = rows_of("members", self.members, MemberRow, "member")
        return {group: GroupValues(self, group, table, FrameLayout.present(self, group)) for group in GROUPS}

    def present(self, group: str) -> Truths:
        return self.values[group].present

    def given_pins(self, group: str) -> Truths:
        return self.values[group].by_end("pinned", 0.0) > 0

    def beam_loads(self) -> Floats | None:
        # The entries must agree on whether they have a load; a row need not.
        super().beam_loads()
        beams = self.values["beams"]
        return beams.by_member("gravity_load", 0.0) if beams.has("gravity_load") else None

    @cached_property
    def _joints(self) -> dict[str, Floats]:
        """Of each key that the table of joints has, a value for each level and line, or NaN."""
        table, found = rows_of("joints", self.joints, JointRow, "floor"), dict[str, Floats]()
        present = self.present("columns")
        exists = np.vstack([present[:1], present])
        for index, row in enumerate(table.rows):
            lines = row.line or range(1, exists.shape[1] + 1)
            at = np.ix_(row.floor, np.array(lines) - 1)
            if max(row.floor) >= len(exists) or max(lines) > exists.shape[1] or not exists[at].any():
                raise table.refuse(index, "The frame has no such joint.", "Check its floor and its line.")
            for key in ("width", "depth", "stiffness", "load"):
                if getattr(row, key) is not None:
                    found.setdefault(key, np.full(exists.shape, np.nan))[at] = getattr(row, key)
        return found

    def _joint_values(self, key: str, default: Any, levels: Any = np.s_[1:]) -> Any:
        given = self._joints[key][levels] if key in self._joints else np.array(np.nan)
        if np.isnan(given).all():
            return default
        return np.where(np.isnan(given), np.inf if default is None else default, given)

    def joint_sizes(self, beam_depths: Floats, column_depths: Floats) -> tuple[Floats, Floats]:
        width, depth = super().joint_sizes(beam_depths, column_depths)
        return self._joint_values("width", width), self._joint_values("depth", depth)

    def joint_zones(self) -> tuple[Floats, Floats]:
        beams, columns = self.values.values()
        if self.rigid_joint_zones:
            reason = ", but rigid_joint_zones needs it"
            return self.rigid_ends(beams.required("depth", reason)[..., 0], columns.required("depth", reason)[..., 0])
        if self.joints:
            return self.rigid_ends(np.zeros(beams.present.shape), np.zeros(columns.present.shape))
        return np.zeros((*beams.present.shape, 2)), np.zeros((*columns.present.shape, 2))

    def model(self) -> PlaneFrame:
        if self.members:
            self._refuse_loose_members()
        zones, releases = self.joint_zones(), self.releases()
        joint_loads = self._joint_values("load", 0.0) * self.present("columns") if "load" in self._joints else None
        fields = self.frame_fields(zones[0], joint_loads)
        fields["column_axial_rigidity"] = self.values["columns"].by_member("EA", np.inf)
        fields["panel_stiffness"] = self._joint_values("stiffness", fields["panel_stiffness"])
        fields["base_stiffness"] = self._joint_values("stiffness", fields["base_stiffness"], 0)
        if self.base == "pinned" and fields["base_stiffness"] is not None:
            raise InputError("A pinned base has no stiffness.", "Remove the footings, or write base: fixed.", ("base",))
        beams, columns = (
            self._members(group, ends, releases[group]) for group, ends in zip(GROUPS, zones, strict=True)
        )
        return PlaneFrame(**fields, beams=beams, columns=columns)

    def _refuse_loose_members(self) -> None:
        beams, columns = self.present("beams"), self.present("columns")
        for group, present in zip(GROUPS, (beams, columns), strict=True):
            if not present.any(axis=1).all():
                cause = f"The table has no {group} in storey {present.any(axis=1).argmin() + 1}."
                raise InputError(cause, "Add their rows, or check storey_heights.", ("members",))
        unsupported = np.zeros_like(columns)
        unsupported[1:] = ~columns[:-1]
        remedy = "Add the row of the column that carries it."
        self.values["columns"].refuse(unsupported[..., None], "", "stands on no column.", remedy)
        overhangs = ~(columns[:, :-1] & columns[:, 1:])
        self.values["beams"].refuse(overhangs[..., None], "", "has no column under one of its ends.", remedy)

    def _members(self, group: str, rigid_ends: Floats, releases: dict[str, Any]) -> Members:
        values = self.values[group]
        rigidity = values.required("EI")
        sway_stiffness = 6 * rigidity / self.clear_lengths(group, rigid_ends)[..., None]
        hinges = _backbones.hinges(values, sway_stiffness, self.hinge_stiffness_ratio, self.hardening_ratio)
        span = values.by_member("span_yield_moment") if values.has("span_yield_moment") else None
        return Members(
            flexural_rigidity=rigidity[..., 0], rigid_ends=rigid_ends, hinges=hinges, span_strength=span, **releases
        )
