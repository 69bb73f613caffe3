"""Studies whose every estimate has an exact answer, though they go through the whole engine.

    drift = 0.02 (PGA/g) exp(scatter × ε) × 0.2 / yield coefficient

ε is a standard normal of the motion, and the yield coefficient is lognormal. A limit L is thus reached at a lognormal
PGA, whose median is L/0.02 g for a median coefficient of 0.2.
"""

from typing import ClassVar

import numpy as np
from pydantic import Field

import seisrel
from seisrel.api import GRAVITY, Accelerogram, MotionSimulator, Response, Sampler, Status
from support import run

SHAPE = np.array([0.0, 1.0, 0.0, -1.0, 0.0])
STRENGTH_DISPERSION = 0.35


class Pulse(MotionSimulator):
    """One cycle, whose unscaled PGA is lognormal."""

    name: ClassVar[str] = "pulse"
    attributes: ClassVar[tuple[str, ...]] = ("epsilon",)
    median_in_g: float = 0.45
    dispersion: float = 0.5

    def simulate(self, request):
        epsilon, size = request.rng.standard_normal(2)
        peak = GRAVITY * self.median_in_g * np.exp(self.dispersion * size)
        return Accelerogram("pulse", 0.1, peak * SHAPE, attributes={"epsilon": float(epsilon)})


class Formula(seisrel.installed_plugins().get("solver", "native")):
    """The formula above in place of a time history. Pushovers are real."""

    name: ClassVar[str] = "formula"
    provides: ClassVar[frozenset[str]] = frozenset({"peak_drift"})
    scatter: float = 0.2
    collapses_above: float = 1e9
    diverges_above: float = 1e9

    def solve(self, job):
        coefficient = job.model.all_springs().positive_strength[0] / (GRAVITY * job.model.floor_masses[0])
        pga = np.abs(job.motion.acceleration).max() / GRAVITY
        drift = 0.02 * pga * np.exp(self.scatter * job.motion.attributes["epsilon"]) * 0.2 / coefficient
        if drift > self.diverges_above:
            return Response(Status.NOT_CONVERGED, message="diverged")
        if drift > self.collapses_above:
            return Response(Status.COLLAPSED, message="collapsed")
        return Response(Status.COMPLETED, {"peak_drift": np.array([[drift, drift]])})


class Shifted(Sampler):
    """Importance sampling from a unit normal whose mean is `shift` in every dimension."""

    name: ClassVar[str] = "shifted"
    extensible: ClassVar[bool] = True
    shift: float = Field(-0.8, description="In standard deviations")

    def points(self, dimensions, streams):
        normals = np.column_stack([streams.generator(name).standard_normal(self.samples) for name in dimensions])
        return normals + self.shift

    def weights(self, points):
        return np.exp(self.shift**2 / 2 - self.shift * points).prod(axis=1)


PLUGINS = [Pulse, Formula, Shifted]


def strength(median=0.2):
    return {"distribution": "lognormal", "median": median, "dispersion": STRENGTH_DISPERSION}


def formula_study(**changes):
    """A change of None removes the key."""
    study = {
        "version": 1,
        "structure": {
            "use": "oscillator",
            "period": "0.5 s",
            "height": "3 m",
            "yield_coefficient": strength(),
            "p_delta": True,
        },
        "solver": {"use": "formula"},
        "ground_motion": {"use": "pulse"},
        "intensity": {"measure": "pga", "levels": ["0.3 g", "0.45 g", "0.7 g", "1.1 g"]},
        "sampler": {"samples": 120},
        "criteria": {"drift": {"use": "drift", "limits": {"lesser": "1 %", "greater": "1.4 %"}}},
    }
    return {key: value for key, value in (study | changes).items() if value is not None}


def run_formula(folder, *, plugins=(), **changes):
    return run(formula_study(**changes), folder, plugins=[*PLUGINS, *plugins])
