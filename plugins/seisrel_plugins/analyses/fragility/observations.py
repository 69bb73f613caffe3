from collections.abc import Iterable
from typing import ClassVar

from pydantic import Field

from seisrel.api import Evidence, Finding, FragilityFit, Measure, Observations, Problem, read_sheet
from seisrel_plugins.analyses.fragility._elsewhere import FromElsewhere
from seisrel_plugins.fragility_fits.maximum_likelihood import MaximumLikelihood


class ObservedFragility(FromElsewhere, Observations):
    """Fragility from field observations or experiments (Bonett 2003, ch. 4): counts, or a row for each building.

    Intervals take the cases as independent, and their intensities as exact. `seisrel fit` does the same with no study.
    """

    name: ClassVar[str] = "observations"
    version: ClassVar[int] = 2

    unit: str | None = Field(None, description="Of the file's intensities, if their heading does not say")
    fit: FragilityFit = Field(MaximumLikelihood(), description="ordinal gives curves that cannot cross")

    def _factor(self) -> float:
        return self.factor(self.unit or read_sheet(self.file, sheet=self.sheet).unit(self.im), self.file)

    def check(self) -> Iterable[Problem]:
        self.counts(self.table())
        self._factor()
        return ()

    def analyse(self, evidence: Evidence) -> Finding:
        rng = evidence.streams.generator("fragility/bootstrap")
        return self.finding(self.fit, Measure.of(self.measure), self._factor(), rng, self.at or ())
