import math
from collections.abc import Iterable
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from seisrel.api import Problem, Setup
from seisrel_plugins._held_numbers import dimension_count
from seisrel_plugins.analyses.rare._limit_state import LimitState
from seisrel_plugins.analyses.rare._regions import MOST_SEARCHES
from seisrel_plugins.analyses.rare._search import DesignPoint
from seisrel_plugins.analyses.rare.form import Form

_MOST_DIMENSIONS = 100


class Sorm(Form):
    """The second-order method: Pf = Φ(−β) Π(1 + ψκᵢ)^−½, with κ the principal curvatures at each design point.

    ψ is φ(β)/Φ(−β) after Hohenbichler and Rackwitz (1988), or β after Breitung (1984). The curvatures cost about n²
    analyses.
    """

    name: ClassVar[str] = "sorm"
    version: ClassVar[int] = 2

    formula: Literal["hohenbichler", "breitung"] = Field("hohenbichler", description="Which ψ")

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        yield from super().check_setup(setup)
        if dimension_count(setup) > _MOST_DIMENSIONS:
            yield Problem(
                f"Curvatures in more than {_MOST_DIMENSIONS} dimensions cost more than sampling.",
                "Use subset_simulation.",
            )

    def estimate_range(self, setup: Setup) -> tuple[int, int]:
        (fewest, most), size, modes = super().estimate_range(setup), self.size(setup), self.mode_count(setup)
        for_curvatures = modes + size * (size - 1) + 1
        return fewest + for_curvatures, most + modes * MOST_SEARCHES * for_curvatures

    def index_of(self, limit_state: LimitState, found: DesignPoint, sign: float) -> float:
        from scipy.special import log_ndtr, ndtri_exp

        # In a system, the mode that is zero at this point.
        mode = min(limit_state.modes().values(), key=lambda one: abs(one(found.point[None])[0]))
        tangents, step = np.linalg.svd(found.alpha[None])[2][1:], 0.5 if limit_state.is_simulated else 0.01
        first, second = np.triu_indices(len(tangents))
        shifts = step * (tangents[first] + tangents[second] * (first != second)[:, None])
        margins = sign * mode(found.point + np.vstack([shifts, -shifts, 0 * found.point]))
        bends = np.zeros((len(tangents),) * 2)
        bends[first, second] = bends[second, first] = (
            margins[: len(first)] + margins[len(first) : -1] - 2 * margins[-1]
        ) / step**2
        own = np.diag(bends)
        hessian = np.where(np.eye(len(own), dtype=bool), bends, (bends - own - own[:, None]) / 2)
        if not np.isfinite(hessian).all():
            return math.nan
        tail = float(log_ndtr(-found.beta))
        psi = (
            found.beta if self.formula == "breitung" else math.exp(-(found.beta**2) / 2 - tail) / math.sqrt(2 * math.pi)
        )
        factors = 1 + psi * np.linalg.eigvalsh(hessian) / np.linalg.norm(found.gradient)
        return float(-ndtri_exp(tail - np.log(factors).sum() / 2)) if (factors > 0.01).all() else math.nan
