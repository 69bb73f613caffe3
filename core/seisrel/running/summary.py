"""Turns a study's findings into finished values: those of `results.json`, and those that the report shows."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from seisrel.engine.findings import NamedFinding
from seisrel.engine.judged_study import JudgedCase
from seisrel.engine.simulator import Simulator
from seisrel.interfaces.arrays import Floats
from seisrel.methods.estimates.weights import effective_size
from seisrel.report.case_exhibits import (
    SampledRuns,
    demand_exhibits,
    input_exhibits,
    response_exhibits,
    weight_exhibits,
)
from seisrel.report.content import CaseContent, ReportContent, Section
from seisrel.report.status import exhibits_with_status
from seisrel.running.outputs import jsonable
from seisrel.running.provenance import versions
from seisrel.running.published import compare_published
from seisrel.running.shown_motions import ShownMotions
from seisrel.running.steps import StudyFindings
from seisrel.running.study_warnings import gather_warnings
from seisrel.study.case import Study
from seisrel_schemas.results import CaseResults, Results


class Summary(NamedTuple):
    results: dict[str, Any]
    content: ReportContent


def summarise(study: Study, findings: StudyFindings, earlier_warnings: Sequence[str], simulator: Simulator) -> Summary:
    warnings = [*study.warnings, *earlier_warnings, *gather_warnings(findings)]
    results = Results(
        name=study.name,
        versions=versions(study),
        warnings=[],
        cases=[_case_results(case, found) for case, found in findings.by_case.items()],
        comparisons=_values(findings.of_whole_study),
    ).model_dump()
    results["published"], beside_published = compare_published(study.published, results, warnings)
    results["warnings"] = warnings
    motions = ShownMotions(simulator)
    content = ReportContent(
        name=study.name,
        description=study.description,
        text=study.text,
        overrides=study.overrides,
        seeds=sorted({case.streams.seed for case in study.cases}),
        versions=results["versions"],
        units=list(study.units.items()),
        warnings=warnings,
        cases=[_case_content(case, found, motions) for case, found in findings.by_case.items()],
        comparisons=[*_sections(findings.of_whole_study), *beside_published],
    )
    return Summary(results, content)


def _values(found: Iterable[NamedFinding]) -> dict[str, dict[str, dict[str, Any]]]:
    """By analysis, and then by criterion."""
    values: dict[str, dict[str, dict[str, Any]]] = {}
    for analysis, criterion, finding in found:
        values.setdefault(analysis, {})[criterion] = {"status": finding.status, **jsonable(finding.values)}
    return values


def _sections(found: Iterable[NamedFinding]) -> list[Section]:
    return [Section(named.title, exhibits_with_status(named.finding)) for named in found]


def _weights(judged: JudgedCase) -> Floats | None:
    return judged.planner.sample_weights() if judged.setup.is_weighted else None


def _case_results(judged: JudgedCase, found: Iterable[NamedFinding]) -> CaseResults:
    case, weights = judged.planner.case, _weights(judged)
    return CaseResults(
        id=case.id,
        choices=jsonable(case.choices),
        statuses=judged.judge.statuses,
        effective_sample_size=float(case.samples) if weights is None else effective_size(weights),
        analyses=_values(found),
    )


def _case_content(judged: JudgedCase, found: Iterable[NamedFinding], motions: ShownMotions) -> CaseContent:
    case, table = judged.planner.case, judged.judged
    runs = SampledRuns(
        intensity=table.column("intensity"),
        collapsed=table.column("collapsed"),
        weight=table.column("weight"),
        period=table.column("period"),
        max_drift=table.column("max_drift"),
        peak_roof_displacement=table.column("peak_roof_displacement"),
        outcomes={name: table.outcomes(name) for name in case.criteria},
    )
    return CaseContent(
        id=case.id,
        statuses=dict(judged.judge.statuses),
        findings=_sections(found),
        responses=[*response_exhibits(case, runs), *weight_exhibits(_weights(judged)), *demand_exhibits(case, runs)],
        inputs=input_exhibits(case),
        motions=motions.of(judged.planner),
    )
