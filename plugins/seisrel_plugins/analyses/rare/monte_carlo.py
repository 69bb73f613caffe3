import math
from dataclasses import replace
from typing import ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import Axis, Cell, Interval, Ratio, Setup, Table
from seisrel_plugins.analyses.rare._limit_state import LimitState, Union, least
from seisrel_plugins.analyses.rare._method import Estimate, Method, exact_interval


class CrudeMonteCarlo(Method):
    """Independent runs, counted: the referee of the other methods. The interval is Clopper and Pearson's.

    A formula is evaluated for many points at once. With `union`, the same runs also give each criterion's own
    probability.
    """

    name: ClassVar[str] = "monte_carlo"
    version: ClassVar[int] = 1

    samples: int = Field(ge=1, le=10**10, description="With a target, the most. Raising it keeps the earlier runs")
    target_cov: Ratio | None = Field(None, gt=0, lt=1, description="Stop at this CoV")

    def estimate_range(self, setup: Setup) -> tuple[int, int]:
        if self.target_cov is None:
            return self.samples, self.samples
        # A probability below a half needs more than 1/CoV² runs.
        return int(min(1 / self.target_cov / self.target_cov, self.samples)), self.samples

    def estimate(self, limit_state: LimitState, rng: np.random.Generator) -> Estimate:
        for_motions, names = rng.spawn(1)[0], list(limit_state.modes())
        count, batch, failures, lost = 0, 1000, np.zeros(len(names) + 1, int), np.zeros(len(names) + 1, int)
        while count < self.samples and not (
            self.target_cov
            and min(failures[-1], count - failures[-1]) > 0
            and 1 / failures[-1] - 1 / count <= self.target_cov**2
        ):
            points = rng.standard_normal((min(batch, self.samples - count), limit_state.size))
            motions = limit_state.draw_motions(len(points), for_motions)
            margins = (
                limit_state.by_mode(points, motions)
                if isinstance(limit_state, Union)
                else limit_state(points, motions)[:, None]
            )
            margins = np.column_stack([margins, least(margins)])
            count, failures, lost = (
                count + len(points),
                failures + (margins <= 0).sum(axis=0),
                lost + np.isnan(margins).sum(axis=0),
            )
            batch = min(max(batch, count // 4), 2000 if limit_state.is_simulated else 200_000)
        *modes, whole = (
            self._counted(int(hits), int(missing), count) for hits, missing in zip(failures, lost, strict=True)
        )
        if not self.union:
            return whole
        found = {name: {"pf": mode.pf, "pf_interval": mode.interval} for name, mode in zip(names, modes, strict=True)}
        rows: list[list[Cell]] = [
            [name, one.pf, Interval(*one.interval or (None, None))] for name, one in zip(names, modes, strict=True)
        ]
        table = Table(
            "Each criterion, from the same runs",
            [Axis("Criterion"), Axis("Pf"), Axis(self.interval_label)],
            rows,
            headline=True,
        )
        return replace(whole, values={"modes": found}, exhibits=[table])

    def _counted(self, failures: int, lost: int, count: int) -> Estimate:
        ends, most = exact_interval(failures, lost, count, self.confidence), failures + lost
        if lost:
            return Estimate(status="bounded", bounds=(failures / count, most / count), interval=ends)
        if not failures:
            return Estimate(status="no_failure_region", interval=ends)
        return Estimate(pf=failures / count, cov=math.sqrt(1 / failures - 1 / count), interval=ends)
