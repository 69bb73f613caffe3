"""Counts the strong runs of softening frames that have no answer, and tries half the time step on collapse medians.

    python benchmarks/softening.py [--runs 10000] [--rule FILE] [--study STUDY]

FILE is a plugin file with a softening rule of your own, which then takes half of the runs in place of the tests' rule.
"""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import ClassVar

import numpy as np
from loky import get_reusable_executor

import seisrel
from seisrel.api import GRAVITY, Job, spectral_acceleration
from seisrel.methods.registry import Registry
from seisrel.study.standalone import with_plugin_files
from seisrel_plugins.ground_motions.fema_p695 import FemaP695
from seisrel_plugins.hysteresis.imk import Imk
from seisrel_plugins.solvers._step_size import Step
from seisrel_plugins.solvers.native.solver import Native
from seisrel_plugins.structures.frame import Frame

ROOT = Path(__file__).parent.parent
RUNS_A_FRAME = 10


def own_rule(path: Path):
    with with_plugin_files([path], Registry()) as own:
        return next(iter(own.registry.of_kind("hysteresis").values()))()


def statuses_of(seeds: range, rule_file: Path) -> Counter:
    """Each frame takes far-field records at 0.5 to 4 g of Sa(T1), falling as 1/T1 beyond 0.6 s."""
    sys.path.append(str(ROOT / "tests/mechanics"))
    from softening_frames import softening_frame

    pinched = Imk(deterioration="all", pinching={"force_ratio": 0.4, "deformation_ratio": 0.4})
    stranger, counts = own_rule(rule_file), Counter()
    for seed in seeds:
        model, rng = Frame(**softening_frame(seed)).build(), np.random.default_rng([seed, 1])
        period, rule = Native().natural_periods(model)[0], [Imk(), stranger, pinched, stranger][seed % 4]
        for _ in range(RUNS_A_FRAME):
            record, level = FemaP695().record(rng.integers(44)), rng.uniform(0.5, 4) * GRAVITY * min(1, 0.6 / period)
            motion = record.scaled(level / spectral_acceleration(record, period, 0.05)[0])
            response = Native().solve(Job(model=model, rule=rule, motion=motion))
            counts[rule.name, response.status.value] += 1
            if not response.status.answered:
                print(f"frame {seed}, {record.name}: {response.message}", flush=True)
    return counts


class HalfStep(Native):
    """The native solver at half of the step that it would choose."""

    name: ClassVar[str] = "half_step"

    def step_for(self, job, periods, shapes):
        return Step(2 * super().step_for(job, periods, shapes).substeps)


def changes_of_the_medians(study: Path) -> list[float]:
    """Of each case's first analysis, under its criterion `collapse`."""
    medians = []
    for solver in ("native", "half_step"):
        with tempfile.TemporaryDirectory() as out:
            result = seisrel.run_study(study, out, overrides={"solver": solver}, plugins=[HalfStep], progress=False)
        firsts = [next(iter(case["analyses"].values())) for case in result.results["cases"]]
        medians.append([first["collapse"]["states"][0]["median"] for first in firsts])
    return [halved / usual - 1 for usual, halved in zip(*medians, strict=True)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10_000)
    parser.add_argument("--rule", type=Path, default=ROOT / "tests/mechanics/falling_rule.py")
    parser.add_argument("--study", type=Path, default=ROOT / "examples/collapse.yaml", help="for the time step")
    options = parser.parse_args()
    frames = options.runs // RUNS_A_FRAME
    batches = [range(start, min(start + 20, frames)) for start in range(0, frames, 20)]
    found = get_reusable_executor().map(statuses_of, batches, [options.rule.absolute()] * len(batches))
    for (rule, status), count in sorted(sum(found, Counter()).items()):
        print(f"{rule}: {count} {status}")
    changes = changes_of_the_medians(options.study)
    print("Half the time step moves the collapse medians by " + ", ".join(f"{change:+.2%}" for change in changes))
