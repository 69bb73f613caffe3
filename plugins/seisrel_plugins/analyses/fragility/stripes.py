from collections.abc import Iterable
from dataclasses import replace
from typing import ClassVar

from pydantic import Field

from seisrel.api import (
    Bootstrap,
    Evidence,
    Finding,
    FragilityCurves,
    FragilityFit,
    Problem,
    Setup,
    Stripes,
    fit_stripes,
    fragility_finding,
)
from seisrel_plugins.analyses._common import interval_generator, measure_of, require_stripes
from seisrel_plugins.analyses.fragility._doubts import few_weights, weights_by_sample, with_doubts
from seisrel_plugins.analyses.fragility._route import Route
from seisrel_plugins.fragility_fits.maximum_likelihood import MaximumLikelihood


class Fragility(Route):
    """Fragility curves from the counts at the study's levels (stripes), and the damage probability matrix.

    Intervals come from the scatter between whole motions, since a motion's runs are alike at every level. Counts
    that fix no curve get a named status instead of one. If runs have no answer the status is `bounded`: the
    ranges count them as survivals and as failures, and the single values count each as half of either.
    """

    name: ClassVar[str] = "fragility"
    version: ClassVar[int] = 2
    uses_weights: ClassVar[bool] = True

    fit: FragilityFit = Field(MaximumLikelihood(), description="How a curve is fitted to the counts")

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        return require_stripes(setup)

    def analyse(self, evidence: Evidence) -> Finding:
        outcomes = evidence.sampled()
        stripes, dominated = Stripes.of(outcomes), few_weights(weights_by_sample(outcomes))
        curves, warnings = with_doubts(fit_stripes(self.fit, outcomes.states, stripes), lambda *_: dominated)
        if outcomes.is_weighted:
            # Weighted runs are no counts, so they have no deviance.
            curves = [replace(c, fit={k: v for k, v in c.fit.items() if k != "deviance_p_value"}) for c in curves]
        fragility = FragilityCurves(
            measure=measure_of(evidence.setup),
            curves=curves,
            span=(float(stripes.levels[0]), float(stripes.levels[-1])),
            confidence=self.confidence,
        )
        resampled = (
            False if dominated else Bootstrap.of_stripes(outcomes, self.fit, self.bootstrap, interval_generator())
        )
        return fragility_finding(fragility, stripes=stripes, resampled=resampled, at=self.at or (), warnings=warnings)
