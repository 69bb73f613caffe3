import math
from typing import Any, ClassVar

from pydantic import Field

from seisrel.api import Axis, Cell, Evidence, Finding, InputError, Outcomes, Table, suggest
from seisrel_plugins.analyses._common import FEW_EFFECTIVE, by_level, joint_status, level_axis, remark, span_cell
from seisrel_plugins.analyses.reliability._cornell import WHY_DOUBTED, MarginForm, UsesCornell, cornell
from seisrel_plugins.analyses.reliability._paired import beta_interval, probability_difference, why_no_interval


class Differences(UsesCornell):
    """Differences between cases in the probability of failure and in Cornell's β.

    Each case is set against the first that differs from it only `along` one compared path. What two cases share, their
    samples or their motions, is taken out of the intervals. Runs without an answer make the status `bounded`: they
    widen the range of ΔPf, and are left out of Δβ, which then has no interval.
    """

    name: ClassVar[str] = "differences"
    version: ClassVar[int] = 2
    whole_study: ClassVar[bool] = True

    along: str | None = Field(None, description="A key of compare, or cases; by default the last")

    def analyse(self, evidence: Evidence) -> Finding:
        along = self.along or next(reversed(list(evidence.choices)), "")
        if along not in evidence.choices:
            raise InputError(f"Nothing is compared along '{along}'.", suggest(along, evidence.choices))
        definition = self.definition(evidence)
        baselines, found, warnings = dict[str, Evidence](), list[dict[str, Any]](), [definition.reason]
        for case in evidence.cases():
            baseline = baselines.setdefault(repr({k: v for k, v in case.choices.items() if k != along}), case)
            if baseline is case:
                continue
            theirs, form = dict(by_level(baseline)), self.definition(case).form
            if form != self.definition(baseline).form:
                raise InputError(
                    f"{case.case_id} and {baseline.case_id} define Cornell's β differently.", "Give them one margin."
                )
            for level, ours in by_level(case):
                if level in theirs:
                    pair = {"case": case.case_id, "baseline": baseline.case_id, "intensity": level}
                    found.append(pair | self._between(ours, theirs[level], form, warnings))
                else:
                    warnings.append(f"{case.case_id} and {baseline.case_id} do not share all their levels.")
        rows: list[list[Cell]] = [
            [
                one["case"],
                one["baseline"],
                one["intensity"] or "all",
                span_cell(one["pf_bounds"]),
                span_cell(one["pf_interval"]),
                one["cornell_beta"],
                span_cell(one["cornell_beta_interval"]),
                remark(one["status"]),
            ]
            for one in found
        ]
        columns = [
            Axis("Case"),
            Axis("Less"),
            level_axis(evidence.setup),
            *map(Axis, ("ΔPf", self.interval_label, "Δβ", self.interval_label, "Remarks")),
        ]
        return Finding(
            status=joint_status(one["status"] for one in found) if found else "no_pairs",
            values={"differences": found, "margin": definition.form},
            exhibits=[Table("Paired differences", columns, rows, definition.note, headline=True)],
            warnings=list(filter(None, dict.fromkeys(warnings))),
        )

    def _between(self, ours: Outcomes, theirs: Outcomes, form: MarginForm, warnings: list[str]) -> dict[str, Any]:
        """It adds its doubts to `warnings`."""
        states, lost = (
            (self.state_index(ours), self.state_index(theirs)),
            ours.unanswered.any() or theirs.unanswered.any(),
        )
        own, other = ours.reached[:, states[0]], theirs.reached[:, states[1]]
        least = most = probability_difference(ours, theirs, (own, other | theirs.unanswered), states, self.confidence)
        if lost:
            most = probability_difference(ours, theirs, (own | ours.unanswered, other), states, self.confidence)
        first, second = cornell(ours, states[0], form), cornell(theirs, states[1], form)
        warnings += [WHY_DOUBTED.get(one.status, "") for one in (first, second)]
        status, refusal = "bounded" if lost else "ok", why_no_interval(ours, theirs)
        if least.dominated:
            status = FEW_EFFECTIVE
            warnings.append("Too few runs, by their weights, decide a difference. It has no confidence interval.")
        warnings.append(refusal or "")
        beta_ends = None if refusal or lost else beta_interval(first, second, ours, theirs, self.confidence)
        return {
            "status": status,
            "pf": math.nan if lost else least.value,
            "pf_bounds": (least.value, most.value),
            "pf_interval": None if refusal or least.dominated else (least.interval[0], most.interval[1]),
            "cornell_beta": first.beta - second.beta,
            "cornell_beta_interval": beta_ends,
        }
