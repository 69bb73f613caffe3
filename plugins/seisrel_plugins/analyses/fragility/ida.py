from collections.abc import Iterable
from typing import ClassVar

from pydantic import Field

from seisrel.api import Evidence, Finding, Inherited, Problem, Ratio, Setup
from seisrel_plugins.analyses._common import measure_of
from seisrel_plugins.analyses.fragility._hunting import Hunt, hunt_finding
from seisrel_plugins.analyses.fragility._route import Route
from seisrel_plugins.structures._building import Positive


class Ida(Route):
    """Incremental dynamic analysis by hunt and fill (Vamvatsikos and Cornell 2002), with percentile curves.

    Each sample's intensity rises in growing steps until the last state is reached, or a run has no answer. Further runs
    narrow the bracket of each state to the `resolution`. The rest look below it, where the record came nearest to the
    state. A capacity is the first intensity that reaches the state, and the fragility is their lognormal
    distribution. The study gives the measure, and needs no levels.
    """

    name: ClassVar[str] = "ida"
    version: ClassVar[int] = 2
    uses_weights: ClassVar[bool] = True
    needs_samples: ClassVar[bool] = False
    scales_motions: ClassVar[bool] = True

    step: Positive[Inherited] = Field(description="The first intensity, and the first step")
    growth: Ratio = Field(0.5, ge=0, description="Each step is longer than the last by this share of the first")
    runs: int = Field(15, ge=3, le=200, description="For each sample")
    resolution: Ratio = Field(0.05, gt=0, lt=1, description="Of a capacity")

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        if setup.measure is None or setup.measure.degree == 0:
            yield Problem(
                "An IDA needs motions, and a measure to which they can be scaled.", "Add intensity: {measure: pga}."
            )

    def run_range(self, setup: Setup, samples: int) -> tuple[int, int]:
        return samples * self.runs, samples * self.runs

    def analyse(self, evidence: Evidence) -> Finding:
        hunt = Hunt(step=self.step, growth=self.growth, runs=self.runs, resolution=self.resolution)
        traces, first = hunt.run(evidence)
        return hunt_finding(self, evidence, traces, first, measure_of(evidence.setup))
