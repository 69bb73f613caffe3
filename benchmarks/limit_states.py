"""Reliability benchmarks, most with the definitions and reference probabilities of OpenTURNS' otbenchmark.

The references for the axial bar, RP8 and RP53 are by quadrature; RP38's is known to about 1 %.
"""

import math

from scipy import stats


def normal(mean: float, std: float) -> dict:
    return {"distribution": "normal", "mean": mean, "std": std}


def lognormal(mean: float, std: float) -> dict:
    return {"distribution": "lognormal", "mean": mean, "std": std}


_STANDARD = [normal(0, 1)] * 2
# The margin, the laws of x1, x2, …, and the probability of failure.
PROBLEMS = {
    "R-S": ("x1 - x2", [normal(4, 1), normal(2, 1)], 7.86496e-2),
    "Axial bar": ("x1 - x2 / (100 * pi)", [lognormal(300, 30), normal(75000, 5000)], 2.919819e-2),
    "RP8": (
        "x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6",
        [*[lognormal(120, 12)] * 4, lognormal(50, 10), lognormal(40, 8)],
        7.8979e-4,
    ),
    "RP14": (
        "x1 - 32 / (pi * x2^3) * sqrt(x3^2 * x4^2 / 16 + x5^2)",
        [
            {"distribution": "uniform", "lower": 70, "upper": 80},
            normal(39, 0.1),
            {"distribution": "gumbel", "mean": 1500, "std": 350},
            normal(400, 0.1),
            normal(250000, 35000),
        ],
        7.7285e-4,
    ),
    "RP22": ("2.5 - (x1 + x2) / sqrt(2) + 0.1 * (x1 - x2)^2", _STANDARD, 4.207306e-3),
    "RP38": (
        "155900 - x1*x2^3 / (2*x3^3) * (x4^2 - 4*x5*x6*x7^2 + x4*(x6 + 4*x5 + 2*x6*x7)) / (x4*x5*(x4 + x6 + 2*x6*x7))",
        [normal(mean, mean / 10) for mean in (350, 50.8, 3.81, 173, 9.38, 33.1, 0.036)],
        8.1e-3,
    ),
    "RP53": ("sin(2.5 * x1) + 2 - (x1^2 + 4) * (x2 - 1) / 20", [normal(1.5, 1), normal(2.5, 1)], 3.132049e-2),
    "Four-branch": (
        "min(3 + 0.1*(x1 - x2)^2 - abs(x1 + x2) / sqrt(2), 7 / sqrt(2) - abs(x1 - x2))",
        _STANDARD,
        2.222795e-3,
    ),
}


def _beyond(variable: str, at: float, before: str, after: str) -> str:
    return f"((1 + sign({at} - {variable}))/2*({before}) + (1 - sign({at} - {variable}))/2*({after}))"


def _either(first: float, second: float) -> float:
    return first + second - first * second


_SUM = f"({' + '.join(f'x{number}' for number in range(1, 13))})/{math.sqrt(12)!r}"
# Each is the sum or the difference of two variables, over √2, so the ten are independent and standard normal.
_TURNED = [f"(x{at} {sign} x{at + 1})/{math.sqrt(2)!r}" for at in range(1, 11, 2) for sign in "+-"]
# The margin leads downhill to an unlikely region, or to one of many. All but the first are ours.
HIDDEN = {
    "RP110": (
        f"min({_beyond('x1', 3.5, '0.85 - 0.1*x1', '4 - x1')}, {_beyond('x2', 2, '2.3 - x2', '0.5 - 0.1*x2')})",
        _STANDARD,
        _either(stats.norm.sf(4), stats.norm.sf(5)),
    ),
    "Steep mode, 20 variables": (
        f"min(5.5 - x20, 40*(4.2 + {_SUM}))",
        [normal(0, 1)] * 20,
        _either(stats.norm.sf(5.5), stats.norm.sf(4.2)),
    ),
    "Island": (
        "min(5.2 - x1, 20*(sqrt((x1 + 3)^2 + (x2 - 3.2)^2) - 0.8))",
        _STANDARD,
        stats.norm.sf(5.2) + stats.ncx2.cdf(0.8**2, 2, 3**2 + 3.2**2),
    ),
    "Twelve modes in series": (
        f"4.5 - max({', '.join(f'x{number}' for number in range(1, 13))})",
        [normal(0, 1)] * 12,
        1 - stats.norm.cdf(4.5) ** 12,
    ),
    "Ten steep modes behind a gentle one": (
        f"min(4 - x11, {', '.join(f'100*(4 - {mode})' for mode in _TURNED)})",
        [normal(0, 1)] * 11,
        1 - stats.norm.cdf(4) ** 11,
    ),
}
# FORM is 7, 56 and 2,650 times too high on these. RP54 is exact, by the gamma distribution.
CURVED = {
    "RP31": ("2 - x2 + 256 * x1^4", _STANDARD, 3.2267e-3),
    "RP54": (
        f"{' + '.join(f'x{number}' for number in range(1, 21))} - 8.951",
        [{"distribution": "gamma", "mean": 1, "std": 1}] * 20,
        stats.gamma.cdf(8.951, 20),
    ),
    "RP63": (
        f"0.1 * ({' + '.join(f'x{number}^2' for number in range(2, 101))}) - x1 - 4.5",
        [normal(0, 1)] * 100,
        3.79e-4,
    ),
}


def formula_study(margin: str, laws: list[dict], analyses: dict, seeds: int = 1) -> dict:
    return {
        "version": 1,
        "variables": {f"x{number}": law for number, law in enumerate(laws, 1)},
        "criteria": {"g": {"use": "expression", "margin": margin}},
        "analyses": analyses,
    } | ({"compare": {"seed": list(range(seeds))}} if seeds > 1 else {})
