"""How often each 95 % confidence interval holds the exact answer, and how wide it is.

python benchmarks/coverage.py [--seeds 400] [--motions 11,20,44] [--only TEXT]

A cell gives the coverage in per cent, and the median width: upper over lower end for a positive quantity, and upper
less lower for the others. If some seeds gave no interval, their share follows in brackets.
"""

import argparse
import os

if __name__ == "coverage":
    # numba tries to import the package of this name, and would find this file from any script in this folder.
    raise ImportError("this is a benchmark, and not the package coverage")

os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

import numpy as np
from loky import get_reusable_executor

from coverage_trials import WITH_MOTIONS, WITHOUT_MOTIONS

LEAST, MOST = 92, 99
# Counts of a few failures cover nearly 99 %, and it takes five times the seeds to tell on which side they lie.
COUNTS = ("`reliability`", "`differences`")


def cell(trials: list[tuple[tuple[float, float] | None, float]], *, by_ratio: bool) -> tuple[str, bool]:
    """The text, and whether the coverage is as it should be."""
    stated = [(*ends, exact) for ends, exact in trials if ends is not None]
    if not stated:
        return "none", True
    low, high, exact = np.array(stated, dtype=float).T
    coverage = 100 * np.mean((low <= exact) & (exact <= high))
    with np.errstate(divide="ignore", invalid="ignore"):
        width = f"×{np.median(high / low):.3g}" if by_ratio else f"{np.median(high - low):.2g}"
    missing = 100 * (1 - len(stated) / len(trials))
    text = f"{coverage:.1f}; {width}" + (f" ({missing:.0f} %)" if missing >= 0.5 else "")
    return text, LEAST <= coverage <= MOST


def run_trials(name: str, motions: int | None, seeds: int) -> dict[str, tuple[str, bool]]:
    if name.startswith(COUNTS):
        seeds *= 5
    if motions is None:
        found = WITHOUT_MOTIONS[name](seeds)
    else:
        found = [WITH_MOTIONS[name](motions, seed) for seed in range(seeds)]
    return {
        quantity: cell(
            [one[quantity] for one in found], by_ratio=quantity in ("median", "dispersion", "rate", "loss", "small Pf")
        )
        for quantity in found[0]
    }


def print_table(names: list[str], counts: list[int | None], seeds: int) -> int:
    """Gives the number of cells that are out of range."""
    pool, misses = get_reusable_executor(), 0
    futures = {name: [pool.submit(run_trials, name, count, seeds) for count in counts] for name in names}
    headings = [f"{count} motions" if count else "Coverage; width" for count in counts]
    print(f"| Analysis and problem | Of | {' | '.join(headings)} |\n" + "|---" * (len(counts) + 2) + "|")
    for name, waiting in futures.items():
        columns = [future.result() for future in waiting]
        for row, quantity in enumerate(columns[0]):
            cells = [column[quantity] for column in columns]
            misses += sum(not good for _, good in cells)
            texts = [text if good else f"**{text}**" for text, good in cells]
            print(f"| {'' if row else name} | {quantity} | {' | '.join(texts)} |", flush=True)
    return misses


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=400)
    parser.add_argument("--motions", default="11,20,44")
    parser.add_argument("--only", action="append", help="Only the rows whose name holds this; it repeats")
    arguments, misses = parser.parse_args(), 0
    for trials, counts in ((WITH_MOTIONS, list(map(int, arguments.motions.split(",")))), (WITHOUT_MOTIONS, [None])):
        if names := [name for name in trials if any(text in name for text in arguments.only or [""])]:
            misses += print_table(names, counts, arguments.seeds)
            print()
    print(f"{misses} cells are outside {LEAST} to {MOST} %.")
