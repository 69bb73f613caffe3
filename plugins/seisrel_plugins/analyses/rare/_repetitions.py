"""How well one method does, from its results under several seeds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisrel.api import FEWEST_CLUSTERS, Floats


@dataclass(frozen=True)
class Repetition:
    """One seed's result. `pf` is NaN if there is none. `fixed_analyses` do not grow with the sample."""

    status: str
    pf: float
    interval: tuple[float, float] | None
    analyses: int
    fixed_analyses: int


@dataclass(frozen=True)
class Reference:
    """`cov` is its own coefficient of variation, known with so many degrees of `freedom`."""

    pf: float
    cov: float = 0.0
    freedom: float = math.inf

    @classmethod
    def mean_of(cls, repetitions: Sequence[Repetition]) -> "Reference":
        estimates = _estimates(repetitions)
        if len(estimates) < 2 or not estimates.any():
            return cls(math.nan, math.nan)
        mean = float(estimates.mean())
        return cls(mean, float(estimates.std(ddof=1)) / mean / math.sqrt(len(estimates)), len(estimates) - 1)


def _estimates(repetitions: Sequence[Repetition]) -> Floats:
    return np.array([one.pf for one in repetitions if math.isfinite(one.pf)])


def performance(
    repetitions: Sequence[Repetition], reference: Reference | None, target_cov: float, confidence: float
) -> dict[str, Any]:
    """Flagged estimates count too, since leaving them out would bias the rest. The reference itself has None."""
    estimates = _estimates(repetitions)
    mean = float(estimates.mean()) if len(estimates) else math.nan
    cov = float(estimates.std(ddof=1)) / mean if len(estimates) > 1 and mean > 0 else math.nan
    analyses = float(np.mean([one.analyses for one in repetitions]))
    fixed = float(np.mean([one.fixed_analyses for one in repetitions]))

    bias, bias_interval, coverage, clear_bias = math.nan, None, math.nan, 0.0
    stated = [one.interval for one in repetitions if one.status == "ok" and one.interval is not None]
    if reference is not None and reference.pf > 0:
        bias = mean / reference.pf - 1
        if stated:
            coverage = float(np.mean([low <= reference.pf <= high for low, high in stated]))
        if len(estimates) >= FEWEST_CLUSTERS and mean > 0:
            factor = _error_factor(cov, len(estimates), reference, confidence)
            bias_interval = (1 + bias) / factor - 1, (1 + bias) * factor - 1
            clear_bias = max(bias_interval[0], -bias_interval[1], 0.0)
    return {
        "seeds": len(repetitions),
        "flagged": sum(one.status != "ok" for one in repetitions),
        "without_estimate": len(repetitions) - len(estimates),
        "pf": mean,
        "bias": bias,
        "bias_interval": bias_interval,
        "cov": cov,
        "intervals": len(stated),
        "coverage": coverage,
        "analyses": analyses,
        "analyses_needed": _analyses_needed(analyses, fixed, cov, clear_bias, target_cov),
        "too_biased": clear_bias >= target_cov,
        "estimates": [one.pf for one in repetitions],
    }


def _error_factor(cov: float, count: int, reference: Reference, confidence: float) -> float:
    """Of the ratio of the mean to the reference, by Student's t with Welch's (1947) degrees of freedom."""
    from scipy.special import stdtrit

    own, other = cov**2 / count, reference.cov**2
    if own + other < 1e-24:
        return 1.0
    freedom = (own + other) ** 2 / (own**2 / (count - 1) + other**2 / min(reference.freedom, 1e9))
    return math.exp(float(stdtrit(freedom, (1 + confidence) / 2)) * math.sqrt(own + other))


def _analyses_needed(analyses: float, fixed: float, cov: float, clear_bias: float, target_cov: float) -> float:
    """The variance falls with the size of the sample. The bias does not, and it uses up a part of the error allowed."""
    if clear_bias >= target_cov or not math.isfinite(cov):
        return math.nan
    if cov < 1e-3 * target_cov:
        # A search gives the same answer every time.
        return analyses
    return fixed + (analyses - fixed) * cov**2 / (target_cov**2 - clear_bias**2)
