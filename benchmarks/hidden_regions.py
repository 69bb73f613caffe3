"""How often each method for rare failures is wrong without saying so, and how often it raises a false alarm.

python benchmarks/hidden_regions.py [--seeds 60] [--methods subset,form]
"""

import argparse
import tempfile

import numpy as np

import seisrel
from limit_states import CURVED, HIDDEN, PROBLEMS, formula_study

METHODS = {
    "subset": {"analyses": {"m": "subset_simulation"}},
    "importance": {"analyses": {"m": {"use": "adaptive_importance_sampling", "max_samples": 20_000}}},
    "cross_entropy": {"analyses": {"m": "reliability"}, "sampler": {"use": "cross_entropy", "samples": 1500}},
    "form": {"analyses": {"m": "form"}},
}


def findings(margin: str, laws: list[dict], method: str, seeds: int) -> list[dict]:
    with tempfile.TemporaryDirectory() as folder:
        study = formula_study(margin, laws, {}, seeds) | METHODS[method]
        cases = seisrel.run_study(study, folder, workers=1, progress=False).results["cases"]
    return [case["analyses"]["m"]["g"] for case in cases]


def summary(found: list[dict], reference: float) -> str:
    flagged = np.array([one["status"] != "ok" for one in found])
    wrong = np.array([not reference / 3 < (one["pf"] or 0) < 3 * reference for one in found])
    return f"{(wrong & ~flagged).sum()}; {flagged.sum()}; {np.median([one['analyses'] for one in found]):,.0f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=60)
    parser.add_argument("--methods", default=",".join(METHODS))
    arguments = parser.parse_args()
    methods = arguments.methods.split(",")
    print(f"Of {arguments.seeds} seeds: unflagged and wrong by over a factor of three; flagged; median analyses.\n")
    print(f"| Problem | {' | '.join(methods)} |\n" + "|---" * (len(methods) + 1) + "|")
    for name, (margin, laws, reference) in (HIDDEN | CURVED | PROBLEMS).items():
        cells = [summary(findings(margin, laws, method, arguments.seeds), reference) for method in methods]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
