"""Spectra of yielding oscillators, for any hysteresis rule."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import InputError, SeisrelError
from seisrel.interfaces.hysteresis import HysteresisRule, Springs
from seisrel.interfaces.motion import Accelerogram
from seisrel.interfaces.response import Status
from seisrel.interfaces.solver import Job, Solver
from seisrel.interfaces.structure import Damping, ShearBuilding
from seisrel.methods.registry import installed_plugins
from seisrel.methods.spectra.elastic import spectral_acceleration

# The strength is lowered by this factor at a time, down to a thousandth of the elastic demand.
_DESCENT, _WEAKEST = 0.95, 1e-3


@dataclass(frozen=True, eq=False)
class InelasticSpectrum:
    """At each period [s]: the yield force over the mass [m/s²], the peak displacement [m] and the ductility.

    They are NaN where an analysis found no answer, or no strength gives the ductility.
    """

    periods: Floats
    yield_acceleration: Floats
    displacement: Floats
    ductility: Floats


@dataclass(frozen=True)
class _Oscillators:
    motion: Accelerogram
    rule: HysteresisRule
    damping: float
    hardening_ratio: float
    solver: Solver

    def ductility(self, period: float, strength: float) -> float:
        stiffness, one = (2 * math.pi / period) ** 2, np.ones(1)
        springs = Springs(
            stiffness=stiffness * one,
            post_yield_stiffness=self.hardening_ratio * stiffness * one,
            positive_strength=strength * one,
            negative_strength=strength * one,
        )
        model = ShearBuilding(
            storey_heights=one,
            floor_masses=one,
            p_delta_loads=0 * one,
            damping=Damping(ratio=self.damping),
            collapse_drift=math.inf,
            springs=springs,
        )
        response = self.solver.solve(Job(model=model, rule=self.rule, motion=self.motion))
        if response.status is not Status.COMPLETED:
            return math.nan
        return float(response["peak_displacement"].max()) * stiffness / strength

    def strength_for(self, period: float, target: float, elastic: float) -> float:
        """Ductility need not rise steadily as strength falls; by convention the largest such strength counts."""
        from scipy.optimize import brentq

        strong = 1.02 * elastic
        while (weak := _DESCENT * strong) > _WEAKEST * elastic:
            reached = self.ductility(period, weak)
            if math.isnan(reached):
                break
            if reached >= target:
                try:
                    return float(brentq(lambda s: self.ductility(period, s) - target, weak, strong, rtol=1e-5))
                except ValueError:
                    break
            strong = weak
        return math.nan


def inelastic_spectrum(
    motion: Accelerogram,
    periods: ArrayLike,
    rule: HysteresisRule,
    *,
    ductility: float | None = None,
    yield_acceleration: ArrayLike | None = None,
    damping: float = 0.05,
    hardening_ratio: float = 0.0,
) -> InelasticSpectrum:
    """At a constant `ductility`, or at a given strength: one `yield_acceleration` [m/s²], or one for each period."""
    periods = np.atleast_1d(np.asarray(periods, dtype=float))
    elastic = spectral_acceleration(motion, periods, damping)
    if (ductility is None) == (yield_acceleration is None):
        raise InputError("An inelastic spectrum holds one thing constant.", "Give a ductility or a strength.")
    if not (periods > 0).all():
        raise InputError("An inelastic spectrum has no ordinate at a period of zero.", "Give positive periods.")
    if not 0 <= hardening_ratio < 1:
        raise InputError(f"A hardening ratio cannot be {hardening_ratio:g}.", "Give one from 0 to below 1.")
    solver = installed_plugins().default("solver")
    if solver is None or not issubclass(solver, Solver):
        raise SeisrelError("No default solver is installed.")
    oscillators = _Oscillators(motion, rule, damping, hardening_ratio, solver())

    if ductility is not None:
        if not 1 <= ductility < math.inf:
            raise InputError(f"A ductility cannot be {ductility:g}.", "Give one of 1 or more.")
        strengths = np.array(
            [oscillators.strength_for(t, ductility, sa) for t, sa in zip(periods, elastic, strict=True)]
        )
    else:
        strengths = np.broadcast_to(np.asarray(yield_acceleration, dtype=float), periods.shape)
        if not ((strengths > 0) & np.isfinite(strengths)).all():
            raise InputError("A strength is not a positive number.", "Give the yield force over the weight.")
    reached = np.array(
        [oscillators.ductility(t, s) if s > 0 else math.nan for t, s in zip(periods, strengths, strict=True)]
    )
    return InelasticSpectrum(periods, strengths, reached * strengths * (periods / (2 * np.pi)) ** 2, reached)
