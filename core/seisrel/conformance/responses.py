"""What solvers, damage indices and criteria must do, on a one-storey structure."""

from dataclasses import replace
from typing import Any

import numpy as np

from seisrel.conformance.general import Checks
from seisrel.conformance.motions import trial_motion
from seisrel.interfaces.capacity_curves import CapacityCurves
from seisrel.interfaces.hysteresis import Springs
from seisrel.interfaces.judging import Criterion, DamageIndex, Run
from seisrel.interfaces.pushover import Pushover, PushoverJob
from seisrel.interfaces.response import Response, Status
from seisrel.interfaces.solver import Job, Solver
from seisrel.interfaces.structure import Damping, ShearBuilding
from seisrel.methods.spectra.elastic import spectral_displacement
from seisrel.study.standalone import make_plugin

_PERIOD, _HEIGHT, _MASS = 0.6, 3.0, 2e4
# Peak ground accelerations that leave it elastic, and that take it well into yield.
_WEAK, _STRONG = 0.2, 6.0


def _model() -> ShearBuilding:
    one = np.ones(1)
    stiffness, strength = _MASS * (2 * np.pi / _PERIOD) ** 2 * one, 2.5 * _MASS * one
    springs = Springs(
        stiffness=stiffness,
        post_yield_stiffness=0.03 * stiffness,
        positive_strength=strength,
        negative_strength=strength,
        positive_ultimate=0.25,
        negative_ultimate=0.25,
        cracking_strength=strength / 3,
    )
    return ShearBuilding(
        storey_heights=_HEIGHT * one,
        floor_masses=_MASS * one,
        p_delta_loads=0 * one,
        damping=Damping(),
        collapse_drift=0.1,
        springs=springs,
    )


def _solve(solver: Solver, peak: float) -> Response:
    return solver.solve(Job(model=_model(), rule=make_plugin("hysteresis"), motion=trial_motion(peak)))


def _run(judge: Criterion | DamageIndex, peak: float) -> Run:
    solver = make_plugin("solver")

    def push(request: Pushover) -> CapacityCurves:
        model = replace(_model(), hinge_failure=bool(request.hinge_failure))
        return CapacityCurves.of(
            solver.push(PushoverJob(model=model, rule=make_plugin("hysteresis"), pushover=request))
        )

    response = _solve(solver, peak)
    # Only what it says it needs, since another solver may give no more.
    outputs = {name: response[name] for name in judge.requires or response.outputs if name in response}
    names = judge.variables_read() if isinstance(judge, Criterion) else ()
    variables = {name: 1.0 for name in names if name not in response and name != "max_drift"}
    return Run(
        response=replace(response, outputs=outputs), variables=variables, build_model=_model, fetch_pushover=push
    )


def gives_what_it_provides(solver: Solver) -> str | None:
    response = _solve(solver, _WEAK)
    if response.status != Status.COMPLETED:
        return f"a weak motion ends as {response.status}: {response.message}"
    missing = [
        name for name in sorted(solver.provides) if name not in response or not np.isfinite(response[name]).all()
    ]
    return f"it gives no finite {', '.join(missing)}" if missing else None


def repeats_itself(solver: Solver) -> str | None:
    first, _, again = (_solve(solver, peak) for peak in (_WEAK, _STRONG, _WEAK))
    same = all(np.array_equal(first[name], again[name]) for name in solver.provides)
    return None if same else "the same job gives another result after a different one"


def elastic_response_is_the_spectrum(solver: Solver) -> str | None:
    response, exact = _solve(solver, _WEAK), float(spectral_displacement(trial_motion(_WEAK), _PERIOD)[0])
    for name, expected in (("periods", _PERIOD), ("peak_displacement", exact), ("peak_drift", exact / _HEIGHT)):
        # A time step of a sixtieth of the period errs by up to about 2 %.
        if not solver.brings_model and name in solver.provides and abs(response[name].max() / expected - 1) > 0.03:
            return f"{name} of an elastic oscillator is {response[name].max():.4g}, and not {expected:.4g}"
    return None


def _evaluated(judge: Any, peak: float) -> Any:
    try:
        run = _run(judge, peak)
        if isinstance(judge, Criterion):
            return np.array([-margin.value for margin in judge.margins(run)], dtype=float)
        return np.atleast_1d(np.asarray(judge.evaluate(run), dtype=float))
    except KeyError as error:
        raise KeyError(f"it reads {error}, which is not in its `requires`, or which the default solver lacks") from None


def gives_numbers(judge: Criterion | DamageIndex) -> str | None:
    for peak in (0.0, _WEAK, _STRONG):
        values = _evaluated(judge, peak)
        if np.isnan(values).any() or not values.size:
            return f"it gives no number under a peak ground acceleration of {peak:g} m/s²"
        if isinstance(judge, Criterion) and len(values) != len(judge.states()):
            return f"it gives {len(values)} margins for {len(judge.states())} states"
    return None if np.array_equal(values, _evaluated(judge, _STRONG)) else "it judges one run in two ways"


def worsens_with_the_shaking(judge: Criterion | DamageIndex) -> str | None:
    worse = _evaluated(judge, _STRONG).max() > _evaluated(judge, _WEAK).max()
    return None if worse else "a run well into yield comes out no worse than an elastic one"


CHECKS: dict[str, Checks] = {
    "solver": (gives_what_it_provides, repeats_itself, elastic_response_is_the_spectrum),
    "damage_index": (gives_numbers, worsens_with_the_shaking),
    "criterion": (gives_numbers, worsens_with_the_shaking),
}
