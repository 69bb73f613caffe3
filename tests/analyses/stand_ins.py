"""Runs and evidence made up, so that an analysis is tested apart from any solver."""

from types import SimpleNamespace

import numpy as np

from seisrel.api import GRAVITY, Outcomes, RandomStreams
from seisrel_plugins.intensity_measures.pga import Pga
from support import run


def outcomes(intensity, demand, motion=None, **others):
    """`demand` is (runs, states), against a capacity of 1. Infinity is a collapse, and NaN no answer."""
    demand = np.asarray(demand, dtype=float).reshape(len(intensity), -1)
    sample = others.pop("sample", np.arange(len(demand)))
    return Outcomes(
        states=tuple(f"s{index}" for index in range(demand.shape[1])),
        sample=sample,
        motion=sample if motion is None else motion,
        intensity=np.asarray(intensity, dtype=float),
        collapsed=np.isinf(demand).any(axis=1),
        demand=np.where(np.isinf(demand), np.nan, demand),
        capacity=np.ones(demand.shape),
        **others,
    )


def evidence_of(runs):
    setup = SimpleNamespace(measure=Pga(), levels=(), random_levels=False, ground_motion=None, motion_count=None)
    vars(setup).update(analyses={}, is_weighted=runs.is_weighted)
    shared = {"once": lambda key, make: make(), "all_cases": list, "pilot_count": 0}
    return SimpleNamespace(sampled=lambda: runs, setup=setup, streams=RandomStreams(0), **shared)


def findings(folder, **study):
    """The analyses of a study's first case."""
    return run({"version": 1} | study, folder).results["cases"][0]["analyses"]


def given(*curves, **others):
    """Lognormal curves in PGA, from their medians in g and their dispersions."""
    states = {f"s{at}": {"median": f"{median} g", "dispersion": beta} for at, (median, beta) in enumerate(curves)}
    return {"use": "given_fragility", "measure": "pga", "states": states} | others


def shapes(finding, unit=GRAVITY):
    return np.array([[state["median"] / unit, state["dispersion"]] for state in finding["states"]])


def normal(mean=0, std=1):
    return {"distribution": "normal", "mean": mean, "std": std}
