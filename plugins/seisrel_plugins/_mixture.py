"""The density of importance sampling: normals on the failure regions, and a wide one that keeps every weight
bounded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisrel.api import Floats

_WIDE_SHARE = 0.1
# Below a variance of a half the weights could have none.
_VARIANCES = (0.7, 5.0)
_MOST_SHAPED = 12


@dataclass(frozen=True, eq=False)
class Mixture:
    """The last component is the wide one. `roots` are symmetric square roots of the covariances, or numbers."""

    shares: Floats
    means: Floats
    roots: Sequence[Any]

    @classmethod
    def around(cls, centres: Floats) -> "Mixture":
        from scipy.special import log_ndtr, softmax

        distances = np.linalg.norm(centres, axis=1)
        width = math.sqrt(1 + distances.min() ** 2 / centres.shape[1])
        return cls(
            _with_wide(softmax(log_ndtr(-distances))),
            np.vstack([centres, 0 * centres[0]]),
            [*[1.0] * len(centres), width],
        )

    @classmethod
    def with_origin(cls, centres: Floats, shares: Floats, origin_share: float) -> "Mixture":
        """The wide component is the standard normal itself, so that no weight exceeds 1 over its share."""
        return cls(
            np.append((1 - origin_share) * shares / shares.sum(), origin_share),
            np.vstack([centres, 0 * centres[0]]),
            [1.0] * (len(centres) + 1),
        )

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        points, chosen = (
            rng.standard_normal((count, self.means.shape[1])),
            rng.choice(len(self.shares), count, p=self.shares),
        )
        for component, root in enumerate(self.roots):
            points[chosen == component] = self.means[component] + np.dot(points[chosen == component], root)
        return points

    def _log_ratios(self, points: Floats) -> Floats:
        """Of each component's share of the density to the standard normal's."""
        columns = []
        for share, mean, root in zip(self.shares, self.means, self.roots, strict=True):
            scaled = np.linalg.solve(root, (points - mean).T).T if np.ndim(root) else (points - mean) / root
            volume = np.linalg.slogdet(root)[1] if np.ndim(root) else len(mean) * math.log(root)
            columns.append(math.log(share) - volume + ((points**2).sum(axis=1) - (scaled**2).sum(axis=1)) / 2)
        return np.column_stack(columns)

    def weights(self, points: Floats) -> Floats:
        from scipy.special import logsumexp

        return np.exp(-logsumexp(self._log_ratios(points), axis=1))

    def adapted(self, failures: Floats, weights: Floats) -> "Mixture":
        """Toward the mean and covariance of the failures (Bucher 1988), as far as their number warrants."""
        from scipy.special import softmax

        mixture, size = self, failures.shape[1]
        # A heavy failure that only the wide component could have drawn marks a region of its own.
        orphans = weights * (softmax(self._log_ratios(failures), axis=1)[:, -1] > 0.9)
        if orphans.max() > 0.05 * weights.sum() and size <= _MOST_SHAPED:
            shares = _with_wide(np.append(self.shares[:-1], 0.2))
            mixture = Mixture(
                shares,
                np.insert(self.means, -1, failures[orphans.argmax()], axis=0),
                [*self.roots[:-1], 1.0, self.roots[-1]],
            )
        owned = weights[:, None] * softmax(mixture._log_ratios(failures)[:, :-1], axis=1) + 1e-300
        means, roots = mixture.means.copy(), list(mixture.roots)
        for component, own in enumerate((owned / owned.sum(axis=0)).T):
            effective, mean = 1 / (own @ own), own @ failures
            means[component] += (mean - means[component]) * effective / (effective + 2 * size)
            if size <= _MOST_SHAPED:
                trust = effective / (effective + 2 * size**2)
                variances, axes = np.linalg.eigh(
                    trust * (own * (failures - mean).T) @ (failures - mean) + (1 - trust) * np.eye(size)
                )
                roots[component] = axes * np.sqrt(np.clip(variances, *_VARIANCES)) @ axes.T
        return Mixture(_with_wide(owned.sum(axis=0)), means, roots)


def _with_wide(shares: Floats) -> Floats:
    shares = np.maximum(shares / shares.sum(), 0.1 / len(shares))
    return np.append((1 - _WIDE_SHARE) * shares / shares.sum(), _WIDE_SHARE)
