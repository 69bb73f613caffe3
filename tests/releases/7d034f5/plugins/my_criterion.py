from collections.abc import Sequence
from typing import ClassVar

from pydantic import Field

from seisrel.api import Criterion, Drift, Margin, Run


class MyCriterion(Criterion):
    """The roof's displacement reaches a share of the building's height. Put your method and its source here."""

    name: ClassVar[str] = "my_criterion"
    requires: ClassVar[frozenset[str]] = frozenset({"peak_displacement"})

    limit: Drift = Field(0.01, gt=0, description="Of the roof's drift ratio; a study may make it random")

    def margins(self, run: Run) -> Sequence[Margin]:
        """One for each state. Failure is a demand that reaches its capacity."""
        roof = run.response["peak_displacement"][-1].max()
        return [Margin(demand=roof / run.model.storey_heights.sum(), capacity=self.limit, location="roof")]
