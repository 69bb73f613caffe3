"""Gathers the warnings of a finished study, each once, with the cases that it concerns."""

from collections.abc import Iterator, Sequence

from seisrel.engine.judged_study import JudgedCase
from seisrel.engine.sampling import weight_warning
from seisrel.report.status import warnings_with_status
from seisrel.running.steps import StudyFindings


def gather_warnings(findings: StudyFindings) -> list[str]:
    cases = list(findings.by_case)
    case_ids: dict[str, list[str]] = {}
    for case in cases:
        for warning in (case.sampler_bias, weight_warning(case.planner)):
            if warning:
                case_ids.setdefault(f"sampler: {warning}", []).append(case.id)
    for case, found in findings.by_case.items():
        for named in found:
            for warning in dict.fromkeys(warnings_with_status(named.finding)):
                case_ids.setdefault(f"{named.title}: {warning}", []).append(case.id)
    for named in findings.of_whole_study:
        for warning in warnings_with_status(named.finding):
            case_ids.setdefault(f"{named.title}: {warning}", [])
    warnings = [_with_cases(warning, ids, len(cases)) for warning, ids in case_ids.items()]
    for case in cases:
        warnings += _warnings_of_runs(case)
    return warnings


def _with_cases(warning: str, ids: Sequence[str], case_count: int) -> str:
    if not ids:
        return warning
    if case_count > 1 and len(ids) == case_count:
        return f"Every case, {warning}"
    return f"{'; '.join(ids)}, {warning}"


def _warnings_of_runs(case: JudgedCase) -> Iterator[str]:
    judge = case.judge
    total = judge.statuses.total()
    missing = judge.statuses["not_converged"] + judge.statuses["error"] + judge.unjudged
    if missing:
        yield f"{case.id}: {missing} of {total} runs have no answer. " + " | ".join(judge.reasons)
    for doubt, count in judge.doubts.items():
        yield f"{case.id}, in {count} of {total} runs: {doubt}"
