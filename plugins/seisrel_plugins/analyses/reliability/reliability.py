import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from seisrel.api import (
    FEWEST_CLUSTERS,
    Axis,
    Cell,
    Chart,
    Evidence,
    Finding,
    Outcomes,
    Series,
    Setup,
    Table,
    counted_probability,
    effective_size,
    reliability_index,
    too_few_motions,
)
from seisrel_plugins.analyses._common import FEW_EFFECTIVE, by_level, joint_status, level_axis, remark, span_cell
from seisrel_plugins.analyses.reliability._cornell import (
    MANY_CLUSTERS,
    WHY_DOUBTED,
    Definition,
    MarginForm,
    UsesCornell,
    cornell,
)

_FEWEST_ADAPTED = 10
_FEW_MOTIONS = (
    f"There is no confidence interval: fewer than {FEWEST_CLUSTERS} motions cannot show how much others would differ."
)
_FEW_WEIGHTS = (
    "Too few runs, by their weights, decide the probability. It may be far off, and has no confidence interval. "
    "The sampler's points must gather where failure is likeliest, at this level and under this criterion."
)


class Reliability(UsesCornell):
    """The counted probability of failure, and Cornell's (1969) β = mean(Z)/std(Z) with Z = ln(capacity/demand), by
    level.

    `beta` is −Φ⁻¹ of the count. `cornell_beta` also exists where nothing fails, but stands for a probability only if
    Z is normal. A collapse is taken as a Z below all the others. If any run of the study lacks that logarithm, Z is
    capacity − demand in all of them. Intervals allow for weights, for runs that share a motion, and for the sampler's
    design. With runs that have no answer the status is `bounded`, and there are bounds instead of `pf`.
    """

    name: ClassVar[str] = "reliability"
    version: ClassVar[int] = 2

    def _at_level(self, level: float | None, outcomes: Outcomes, form: MarginForm, adapted: bool) -> dict[str, Any]:
        state, lost = self.state_index(outcomes), int(outcomes.unanswered.sum())
        counted, index = counted_probability(outcomes, state, self.confidence), cornell(outcomes, state, form)
        beta_interval, beta_bounds = index.interval(outcomes, self.confidence), None
        if lost:
            ends = [cornell(outcomes, state, form, "collapsed").beta, cornell(outcomes, state, form, "mildest").beta]
            beta_bounds = min(index.beta, *ends), max(index.beta, *ends)
        if beta_interval and beta_bounds:
            beta_interval = (
                beta_interval[0] - index.beta + beta_bounds[0],
                beta_interval[1] - index.beta + beta_bounds[1],
            )
        effective_failures = effective_size(outcomes.weight[outcomes.reached[:, state]])
        # An adaptive sampler that still meets few failures has not found where they lie.
        search_failed = adapted and effective_failures < _FEWEST_ADAPTED and counted.bounds[0] < 0.5
        status = "ok"
        if lost == len(outcomes.sample):
            status = "no_answer"
        elif counted.dominated or search_failed:
            status = FEW_EFFECTIVE
        elif lost:
            status = "bounded"
        return {
            "status": status,
            "intensity": level,
            "runs": len(outcomes.sample),
            "failures": int(outcomes.reached[:, state].sum()),
            "effective_runs": effective_size(outcomes.weight),
            "effective_failures": effective_failures,
            "collapses": int(outcomes.collapsed.sum()),
            "unanswered": lost,
            "pf": counted.value,
            "pf_bounds": counted.bounds,
            "pf_interval": None if status == FEW_EFFECTIVE or too_few_motions(outcomes) else counted.interval,
            "cov": counted.error / counted.value if counted.value > 0 else math.nan,
            "beta": reliability_index(counted.value),
            "cornell_beta": index.beta,
            "cornell_beta_status": index.status,
            "cornell_beta_bounds": beta_bounds,
            "cornell_beta_interval": beta_interval,
            "margin": form,
        }

    def analyse(self, evidence: Evidence) -> Finding:
        definition, runs = self.definition(evidence), by_level(evidence)
        adapted = evidence.pilot_count > 0
        levels = [self._at_level(level, outcomes, definition.form, adapted) for level, outcomes in runs]
        axis = level_axis(evidence.setup)
        exhibits: list[Table | Chart] = [self._table(levels, evidence.setup, definition)]
        if len(levels) > 1:
            ordered = sorted(levels, key=lambda found: found["intensity"])
            for title, key in (("Cornell's β", "cornell_beta"), ("Counted probability of failure", "pf")):
                x, y = [found["intensity"] for found in ordered], [found[key] for found in ordered]
                exhibits.append(
                    Chart(title, axis, Axis(title), [Series("", x, y), Series("", x, y, "points")], headline=True)
                )
        statuses = {found["status"] for found in levels}
        status = "bounded" if "no_answer" in statuses and len(statuses) > 1 else joint_status(statuses)
        warnings = [definition.reason, *(WHY_DOUBTED.get(found["cornell_beta_status"], "") for found in levels)]
        if FEW_EFFECTIVE in statuses:
            warnings.append(_FEW_WEIGHTS)
        if too_few_motions(runs[0][1]):
            warnings.append(_FEW_MOTIONS)
        values = {key: value for key, value in levels[0].items() if key != "status"} if len(levels) == 1 else {}
        analyses = evidence.pilot_count + sum(found["runs"] for found in levels)
        values |= {"analyses": analyses, "fixed_analyses": evidence.pilot_count}
        values |= {"margin": definition.form, "confidence": self.confidence, "levels": levels}
        return Finding(status=status, values=values, exhibits=exhibits, warnings=list(filter(None, warnings)))

    def _table(self, levels: Sequence[Mapping[str, Any]], setup: Setup, definition: Definition) -> Table:
        rows: list[list[Cell]] = [
            [
                found["intensity"] or "all",
                found["runs"],
                found["failures"],
                found["effective_runs"] if setup.is_weighted else "",
                found["effective_failures"] if setup.is_weighted else "",
                found["unanswered"] or "",
                span_cell(found["pf_bounds"]),
                span_cell(found["pf_interval"]),
                span_cell(found["cornell_beta_bounds"] or (found["cornell_beta"],) * 2),
                span_cell(found["cornell_beta_interval"]),
                _remarks(found),
            ]
            for found in levels
        ]
        labels = ["Runs", "Failed", "Effective runs", "Effective failures", "No answer", "Pf", self.interval_label]
        labels += ["Cornell's β", self.interval_label, "Remarks"]
        note = "Intervals allow for shared motions and for the sampler's design."
        if setup.ground_motion and setup.motion_count == 1:
            note = "There is one motion, and the intervals hold for it alone."
        if 1 < (setup.motion_count or 0) < MANY_CLUSTERS:
            note += " The interval of β takes the margins as normal, and is too narrow if they are skewed."
        if setup.is_weighted:
            note += " Intervals leave out any failure region that the sampler's points never reach."
        first = level_axis(setup) if levels[0]["intensity"] else Axis("Motions")
        return Table("Reliability", [first, *map(Axis, labels)], rows, f"{definition.note} {note}", headline=True)


def _remarks(found: Mapping[str, Any]) -> str:
    remarks = [remark(found["status"])]
    if found["cornell_beta_status"] in WHY_DOUBTED and found["cornell_beta_status"] != found["status"]:
        remarks.append(f"β: {remark(found['cornell_beta_status'])}")
    return "; ".join(filter(None, remarks))
