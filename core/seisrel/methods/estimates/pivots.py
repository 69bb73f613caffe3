"""The true means and standard deviations that may lie behind those of a few records.

For n normal values these are known exactly: σ = s √((n − 1)/χ²) and μ = m + σ Z/√n. Their percentiles are exact
confidence limits, and those of any function of them very nearly so (Weerahandi 1993). A bootstrap of a few records is
far too narrow, since they seldom show their own tails.

Here the same pivots serve any estimator, through the shift that each cluster of runs gives to it.
"""

from dataclasses import dataclass

import numpy as np

from seisrel.interfaces.arrays import Floats

_MOST_MULTIPLIERS = 3_000_000
# Chosen so that dispersions fitted to a curve's lower tail keep their coverage in benchmarks/coverage.py.
_TAIL_ALLOWANCE = 0.8


@dataclass(frozen=True, eq=False)
class Pivots:
    """Draws for estimates from so many `clusters`. Estimates that use the same ones keep their correlation.

    Shifts have a row for each cluster, and the sum of their squares is the estimate's variance. `multipliers` holds
    standard normals, shaped (rows, 3, draws). With `line_fit`, each cluster is one point of a regression.
    """

    clusters: int
    multipliers: Floats
    line_fit: bool

    @classmethod
    def draw(
        cls, clusters: int, rows: int, count: int, rng: np.random.Generator, *, line_fit: bool = False
    ) -> "Pivots":
        return cls(clusters, rng.standard_normal((rows, 3, min(count, _MOST_MULTIPLIERS // rows))), line_fit)

    def _normals(self, shifts: Floats, which: int) -> Floats:
        """Evenly spread standard normals, in the order of Σ multiplier × shift."""
        from scipy.special import ndtri

        sums = (shifts if shifts.any() else np.ones(len(shifts))) @ self.multipliers[:, which]
        return ndtri((sums.argsort().argsort() + 0.5) / len(sums))

    def _factors(self, shifts: Floats, which: int, freedom: float) -> Floats:
        """True standard deviations over one that was estimated with these degrees of freedom."""
        from scipy.special import chdtri, ndtr

        grid = np.linspace(-4.5, 4.5, 61)
        logs = np.log(freedom / chdtri(freedom, ndtr(grid))) / 2
        return np.exp(np.interp(self._normals(shifts, which), grid, logs))

    def errors(self, shifts: Floats) -> Floats:
        """Student's t times the standard error, for shifts with a column for each estimate."""
        factors = self._factors(np.ones(len(shifts)), 1, self.clusters - 1)
        return factors[:, None] * (self.multipliers[:, 0].T @ shifts)

    def normal_parameters(
        self, mean: float, deviation: float, mean_shifts: Floats, deviation_shifts: Floats, *, unbiased: bool
    ) -> tuple[Floats, Floats]:
        """A mean and a standard deviation for each draw. Unless it is `unbiased`, the variance divides by n."""
        freedom = self.clusters - (2 if self.line_fit else 1)
        relative = deviation_shifts / deviation
        observed = float(relative @ relative)

        # The fractile whose error is unrelated to the deviation's. It is far from the mean if that is extrapolated.
        expected = min(self.clusters * float(mean_shifts @ mean_shifts) / deviation**2, 1.0) ** 2 / (2 * freedom)
        score = -float(mean_shifts @ relative) / (deviation * max(observed, expected, 1e-300))
        fractile_shifts = mean_shifts + score * deviation_shifts
        fractile_error = float(np.linalg.norm(fractile_shifts))
        if self.line_fit:
            # No point of the line can be known better than a plain mean would be.
            fractile_error = max(fractile_error, deviation / np.sqrt(self.clusters if unbiased else freedom))

        # Of the whole variance this share lies between the clusters, and is known as poorly as they are few.
        between = min(self.clusters * (fractile_error / deviation) ** 2, 1.0)
        factors = self._factors(relative, 1, freedom)
        centre = deviation if unbiased else deviation * np.sqrt(1 + between * (self.clusters - freedom) / freedom)
        deviations = centre * np.sqrt(1 - between + between * factors**2)

        # The rest of its error is from the scatter within clusters, coarse levels, or tails heavier than the normal.
        explained = between**2 / (2 * freedom)
        rest = max(observed - explained, 0.0) * _student(freedom)
        # Where the runs lie in one tail, a few records decide the deviation, and a suite that lacks them looks surer.
        rest += _TAIL_ALLOWANCE * min(score**2, 1.0) * max(observed, explained)
        if rest > 1e-8:
            deviations = deviations * self._factors(relative, 2, max(1 / (2 * rest), 1.0))
        fractiles = mean + score * deviation + fractile_error * factors * self._normals(fractile_shifts, 0)
        return fractiles - score * deviations, deviations


def _student(freedom: int) -> float:
    """By how much Student's t widens a variance at the usual confidence."""
    from scipy.special import ndtri, stdtrit

    return float(stdtrit(freedom, 0.975) / ndtri(0.975)) ** 2


def percentile_limits(draws: Floats, confidence: float) -> tuple[float, float]:
    low, high = np.quantile(draws, [(1 - confidence) / 2, (1 + confidence) / 2], method="hazen")
    return float(low), float(high)
