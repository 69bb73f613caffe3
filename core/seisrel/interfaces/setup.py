"""A case as plugins see it before anything runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from seisrel.errors import KeyPath
from seisrel.interfaces.hysteresis import HysteresisRule, Springs
from seisrel.interfaces.judging import Criterion, DamageIndex
from seisrel.interfaces.motion import GroundMotionModel, IntensityMeasure
from seisrel.interfaces.plugin import Plugin
from seisrel.interfaces.solver import Solver
from seisrel.interfaces.structure import StructuralModel, Structure
from seisrel_schemas.distributions import Distribution
from seisrel_schemas.units import Dimension

if TYPE_CHECKING:
    from seisrel.interfaces.analysis import Analysis


@dataclass(frozen=True)
class RandomVariable:
    """`axes` are its dimensions of standard normal space: several, if members are drawn apart."""

    distribution: Distribution
    dimension: Dimension
    axes: Sequence[str]
    named: bool


@dataclass(frozen=True, kw_only=True)
class Setup:
    """The plugins of one case, with every random parameter at its mean.

    A study of variables alone has no `model`, `rule`, `solver` or `ground_motion`, and one of pushovers no motion.
    Unscaled motions have no `levels`; `measure` then only describes them. `motion_count` is None if there is no end to
    the motions.
    """

    model: StructuralModel | None
    rule: HysteresisRule | None
    solver: Solver | None
    ground_motion: GroundMotionModel | None
    measure: IntensityMeasure | None
    levels: tuple[float, ...]
    random_levels: bool
    damage_indices: Mapping[str, DamageIndex]
    criteria: Mapping[str, Criterion]
    structure: Structure | None = None
    analyses: Mapping[str, "Analysis"] = field(default_factory=dict)
    variables: Mapping[str, RandomVariable] = field(default_factory=dict)
    motion_count: int | None = 1
    group: str = ""
    random_paths: Sequence[KeyPath] = ()
    """Where the study has a distribution or a variable in place of a number."""
    is_weighted: bool = False
    """Whether the sampler gives its points weights."""

    def springs_of(self, rule: HysteresisRule) -> Springs | None:
        """The springs that follow this rule, in the runs or in a pushover. None if there is no structure."""
        if self.model is None:
            return None
        springs = self.model.all_springs()
        plugins: list[Plugin] = [*self.analyses.values(), *self.criteria.values(), *self.damage_indices.values()]
        whole_rules = [self.rule, *(request.hysteresis for plugin in plugins for request in plugin.pushovers(self))]
        parts = [part for whole in whole_rules if whole is not None for part in whole.assignments(springs)]
        own = [indices for part, indices in parts if part == rule]
        return springs.select(np.unique(np.concatenate(own))) if own else springs
