"""Runs whose every estimate has an exact answer, made in memory so that thousands of studies take minutes.

The analyses are the product's own, read from a study. Only the running is replaced. The ratio of demand to capacity is

    Q = (IM / median) exp(between × ε + within × u)

with ε a standard normal of the motion, and u one of the sample. A state's fragility is thus lognormal.
"""

import json
import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

import seisrel
from seisrel.api import Accelerogram, Outcomes, RandomStreams
from seisrel.engine.plan import Planner
from seisrel.engine.task import capacity_curves

DISPERSION = 0.4
_MOTION = Accelerogram("pulse", 0.02, np.sin(np.linspace(0, 20, 100)))
_STUDY = {
    "version": 1,
    "structure": {
        "use": "oscillator",
        "period": "0.5 s",
        "height": "3 m",
        "yield_coefficient": 0.2,
        "p_delta": True,
    },
    "ground_motion": {"use": "kanai_tajimi", "ground_frequency": "2 Hz", "rms_acceleration": "1 m/s^2"},
    "sampler": {"samples": 10},
    "criteria": {"limit": {"use": "drift", "limits": {"lesser": "1 %", "greater": "1.5 %"}}},
}
MEDIANS = np.array([2 / 3, 1.0])


@dataclass(frozen=True)
class Model:
    """`share` of the variance is between motions. Without `levels`, each motion has a lognormal intensity."""

    samples_per_motion: int = 1
    share: float = 1.0
    levels: tuple[float, ...] = tuple(np.geomspace(0.3, 2.4, 8).round(3).tolist())
    strength: float = 1.0
    collapse_ratio: float = math.inf
    shift: float = 0.0
    likeness: float = 1.0
    """The correlation of a motion's ε here with its ε in the first case."""
    more_motions: int = 0
    """With any, it has a suite of its own."""


@cache
def _case(levels: tuple[float, ...], analyses: str):
    intensity = {"measure": "pga"} | ({"levels": [f"{level} m/s^2" for level in levels]} if levels else {})
    study = _STUDY | {"intensity": intensity, "analyses": json.loads(analyses)}
    return seisrel.load_study(study).cases[0]


@cache
def _pushover(case, request):
    return capacity_curves(Planner(case, []).mean_pushover(request).run())


class ExactEvidence:
    """One case of one study. `analyses` is the study's entry, as JSON."""

    criterion, pilot_count = "limit", 0

    def __init__(self, model: Model, motions: int, seed: int, analyses: str, name: str = "base") -> None:
        self._case, self.model, self.case_id, self.choices = _case(model.levels, analyses), model, name, {"cases": name}
        self.streams, self.study, self._found = RandomStreams(seed), [self], {}
        self.sample_count, count = motions * model.samples_per_motion, motions + model.more_motions
        self.setup = replace(self._case.setup, motion_count=count, is_weighted=bool(model.shift))

        def normals(stream: str, size: int):
            return self.streams.generator(stream).standard_normal(size)

        likeness = 0.0 if model.more_motions else model.likeness
        order = self.streams.generator("order")
        self.motion = np.concatenate([order.permutation(count) for _ in range(model.samples_per_motion)])
        self.motion = self.motion[: self.sample_count]
        self.epsilon = likeness * normals("ε", count) + math.sqrt(1 - likeness**2) * normals(f"ε {name}", count)
        self.own_intensity = np.exp(0.7 * normals("IM", count) - 0.1)
        self.u = normals("u", self.sample_count) + model.shift
        self.weight = np.exp(model.shift**2 / 2 - model.shift * self.u)

    def rerun(self, samples, intensities) -> Outcomes:
        sample, intensity, model = np.asarray(samples), np.asarray(intensities, dtype=float), self.model
        epsilon, u = self.epsilon[self.motion[sample]], self.u[sample]
        scatter = DISPERSION * (math.sqrt(model.share) * epsilon + math.sqrt(1 - model.share) * u)
        demand = intensity / model.strength * np.exp(scatter)
        collapsed = demand > model.collapse_ratio
        blank = np.where(collapsed, np.nan, 1.0)[:, None]
        return Outcomes(
            states=("lesser", "greater"),
            sample=sample,
            motion=self.motion[sample],
            intensity=intensity,
            collapsed=collapsed,
            demand=blank * demand[:, None] * np.ones(2),
            capacity=blank * MEDIANS,
            weight=self.weight[sample],
            columns={"motion.epsilon": epsilon, "variables.u": u},
        )

    def sampled(self) -> Outcomes:
        samples, levels = np.arange(self.sample_count), self.model.levels
        if not levels:
            return self.rerun(samples, self.own_intensity[self.motion])
        return self.rerun(samples.repeat(len(levels)), np.tile(levels, len(samples)))

    def sample_weights(self):
        return self.weight

    def unscaled_motions(self):
        return ((int(number), _MOTION) for number in self.motion)

    def pushover(self, request):
        return _pushover(self._case, request)

    def sampled_pushovers(self, request):
        """Each sample's displacements are those of the mean structure times exp(0.4 u)."""
        curves = self.pushover(request)
        for u in self.u:
            stretched = replace(curves, floor_displacements=curves.floor_displacements * math.exp(DISPERSION * u))
            yield self.setup.model, stretched

    def finding(self, name: str):
        if name not in self._found:
            self._found[name] = self.setup.analyses[name].analyse(self)
        return self._found[name]

    def cases(self):
        return self.study

    all_cases = cases

    def under(self, criterion: str):
        return self

    def once(self, key: str, make):
        return make()


def study_of(models: list[Model], motions: int, seed: int, analyses: str) -> ExactEvidence:
    """The first of its cases."""
    cases = [ExactEvidence(model, motions, seed, analyses, f"case {at}") for at, model in enumerate(models)]
    for case in cases:
        case.study = cases
    return cases[0]
