"""What a sampler's weights add to the time of analysing 100,000 stored runs.

python benchmarks/weights.py
"""

import tempfile
import time
from typing import ClassVar

import numpy as np

import seisrel
from seisrel_plugins.samplers.monte_carlo import MonteCarlo


class Weighted(MonteCarlo):
    """Monte Carlo's points, so that both studies read the same runs, with weights that differ a little from 1."""

    name: ClassVar[str] = "weighted"

    def weights(self, points):
        return np.exp(0.001 * points[:, 0])


STUDY = {
    "version": 1,
    "structure": {
        "use": "oscillator",
        "period": "0.5 s",
        "height": "3 m",
        "yield_coefficient": {"distribution": "lognormal", "mean": 0.2, "cov": 0.3},
    },
    "ground_motion": {"use": "kanai_tajimi", "ground_frequency": "2 Hz", "duration": "3 s", "count": 44},
    "intensity": {"levels": ["0.2 g", "0.35 g", "0.5 g", "0.8 g", "1.2 g"]},
    "criteria": {"drift": {"use": "drift", "limits": {"slight": "0.5 %", "severe": "1.5 %"}}},
    "analyses": {name: name for name in ("reliability", "fragility", "regression", "sensitivity")},
}


def seconds(sampler: str, folder: str) -> tuple[float, float]:
    """Of the whole study, and of its analyses alone."""
    study, start = STUDY | {"sampler": {"use": sampler, "samples": 20_000}}, time.perf_counter()
    result = seisrel.run_study(study, folder, plugins=[Weighted], progress=False)
    return time.perf_counter() - start, result.seconds["analyses"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        seconds("monte_carlo", folder)
        times = np.array([[seconds(sampler, folder) for sampler in ("monte_carlo", "weighted")] for _ in range(3)])
    for label, (plain, weighted) in zip(("Whole study", "Analyses"), times.min(axis=0).T, strict=True):
        print(f"{label}: {plain:.1f} s without weights and {weighted:.1f} s with them, {weighted / plain - 1:+.1%}.")
