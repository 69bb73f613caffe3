"""A study from its cases to its files."""

import itertools
import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from os import PathLike
from pathlib import Path
from typing import Any

from seisrel.engine.evidence import JudgedCase
from seisrel.engine.findings import Findings
from seisrel.engine.judge import Judge
from seisrel.engine.outputs import REPORT_NAME, RESULTS_NAME, RUNS_NAME, jsonable, replacing
from seisrel.engine.plan import Planner, tasks_by_sample
from seisrel.engine.pool import Pool, WorkerPool
from seisrel.engine.provenance import versions
from seisrel.engine.published import compare_published
from seisrel.engine.result import StudyResult
from seisrel.engine.runs_table import RunsWriter
from seisrel.engine.sampling import plan_case, record_pilots, sampler_bias, weight_warning
from seisrel.engine.simulator import Simulator
from seisrel.engine.stopping import sample_to_precision
from seisrel.engine.store import Store, open_store
from seisrel.errors import InputError, SeisrelError
from seisrel.estimates.weights import effective_size
from seisrel.interfaces.analysis import Finding
from seisrel.interfaces.plugin import Plugin
from seisrel.report.case_exhibits import demand_exhibits, input_exhibits, response_exhibits, weight_exhibits
from seisrel.report.content import CaseContent, Exhibit, ReportContent, Section, dump_content, load_content
from seisrel.report.motion_exhibits import motion_exhibits
from seisrel.report.page import render_page
from seisrel.report.status import exhibits_with_status, warnings_with_status
from seisrel.stages import stage, take_stages
from seisrel.study.case import Study
from seisrel.study.loader import StudySource, load_study
from seisrel.study.references import NO_CRITERION
from seisrel_schemas.results import CaseResults, Results


def run_study(
    study: Study | StudySource,
    out: str | PathLike[str],
    *,
    overrides: Mapping[str, Any] | Sequence[str] = (),
    plugins: Iterable[type[Plugin]] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    retry_errors: bool = False,
    progress: bool = True,
) -> StudyResult:
    """Run or resume a study in the folder `out`, on all local cores unless `workers` or a Dask `scheduler` is given.

    `overrides` and `plugins` go to `load_study`. With `retry_errors`, stored runs of status `error` are redone.
    """
    if not isinstance(study, Study):
        study = load_study(study, overrides, plugins=plugins)
    elif overrides or plugins:
        raise InputError("The study is already loaded.", "Give overrides and plugins to load_study.")
    folder = Path(out).absolute()
    take_stages()
    with (
        stage("planning and storing"),
        closing(_pool(study, workers, scheduler)) as pool,
        open_store(folder, create=True) as store,
    ):
        if retry_errors:
            store.forget_errors()
        simulator = Simulator(store, pool, show_progress=progress)
        results, content = _carry_out(study, folder, store, simulator)
        with stage("report"):
            store.put_document("report", dump_content(content))
            with replacing(folder / RESULTS_NAME) as file:
                json.dump(results, file, indent=1, allow_nan=False)
            _write_page(content, folder)
    return StudyResult(folder, results, simulator.simulated, take_stages(), content)


def _pool(study: Study, workers: int | None, scheduler: str | None) -> Pool:
    if workers is not None and workers < 1:
        raise InputError(f"There cannot be {workers} workers.", "Ask for one or more.")
    if scheduler is None:
        return WorkerPool(workers, study.plugin_files)
    if workers is not None:
        raise InputError("With a scheduler, the cluster decides how many workers there are.", "Leave out workers.")
    from seisrel.engine.cluster import ClusterPool

    return ClusterPool(scheduler, study.plugin_files)


def write_report(out: str | PathLike[str]) -> Path:
    """Draw the report of the last finished study again, from its folder alone. Returns the report's path."""
    with open_store(Path(out)) as store:
        stored = store.document("report")
    if stored is None:
        raise SeisrelError(f"The study in {out} has not finished. Run it again to resume it.")
    return _write_page(load_content(stored), Path(out))


def _write_page(content: ReportContent, folder: Path) -> Path:
    page = render_page(content)
    with replacing(folder / REPORT_NAME) as file:
        file.write(page)
    return folder / REPORT_NAME


def _carry_out(study: Study, folder: Path, store: Store, simulator: Simulator) -> tuple[dict[str, Any], ReportContent]:
    def simulate(planners: Sequence[Planner]) -> None:
        simulator.ensure(
            tasks_by_sample(planners), sum(planner.case.run_count * planner.tasks_per_run for planner in planners)
        )

    dimensions = sorted(set(itertools.chain(*(case.space.dimensions for case in study.cases))))
    planners = [plan_case(case, dimensions, store, simulator) for case in study.cases]
    planners, short = sample_to_precision(planners, store, simulate)
    biases = [sampler_bias(planner) for planner in planners]
    simulate([planner for planner in planners if planner.case.simulation])

    warnings, shown_motions = [*study.warnings, *short], dict[str, list[Exhibit]]()
    with replacing(folder / RUNS_NAME) as file, stage("analyses"):
        write_row, cases = RunsWriter(file, study).write, []
        warned: dict[str, list[str]] = {}
        for planner, bias in zip(planners, biases, strict=True):
            judge = Judge(planner.case, store, write_row)
            cases.append(JudgedCase(planner, judge, judge.judge(planner.sampled()), bias))
            record_pilots(planner, judge)
            for warning in filter(None, [bias, weight_warning(planner)]):
                warned.setdefault(f"sampler: {warning}", []).append(planner.case.id)
        findings = Findings(cases, simulator)
        by_case = [_sorted_out(findings.of_case(case), [case.planner.case.id], warned) for case in cases]
        comparisons, leading = _sorted_out(findings.of_study(), [], warned)
        warnings += [_of_cases(ids, len(cases)) + warning for warning, ids in warned.items()]
    with stage("report"):
        concluded = [
            _conclude(case, *found, store, warnings, shown_motions) for case, found in zip(cases, by_case, strict=True)
        ]

    results = Results(
        name=study.name,
        versions=versions(study),
        warnings=[],
        cases=[case for case, _ in concluded],
        comparisons=comparisons,
    ).model_dump()
    results["published"], beside = compare_published(study.published, results, warnings)
    results["warnings"] = warnings
    return results, ReportContent(
        name=study.name,
        description=study.description,
        text=study.text,
        overrides=study.overrides,
        seeds=sorted({case.streams.seed for case in study.cases}),
        versions=results["versions"],
        units=list(study.units.items()),
        warnings=warnings,
        cases=[case for _, case in concluded],
        comparisons=[*leading, *beside],
    )


def _sorted_out(
    found: Iterable[tuple[str, str, Finding]], case_ids: list[str], warned: dict[str, list[str]]
) -> tuple[dict[str, dict[str, dict[str, Any]]], list[Section]]:
    """The part for `results.json`, and that for the report. `warned` gains the cases of each warning."""
    values, sections = dict[str, dict[str, dict[str, Any]]](), []
    for name, criterion, finding in found:
        title = name if criterion == NO_CRITERION else f"{name}, by {criterion}"
        values.setdefault(name, {})[criterion] = {"status": finding.status, **jsonable(finding.values)}
        for warning in dict.fromkeys(warnings_with_status(finding)):
            warned.setdefault(f"{title}: {warning}", []).extend(case_ids)
        sections.append(Section(title, exhibits_with_status(finding)))
    return values, sections


def _of_cases(ids: Sequence[str], count: int) -> str:
    if len(ids) == count > 1:
        return "Every case, "
    return "; ".join(ids) + ", " * bool(ids)


def _conclude(
    judged: JudgedCase,
    analyses: dict[str, dict[str, dict[str, Any]]],
    sections: list[Section],
    store: Store,
    warnings: list[str],
    shown_motions: dict[str, list[Exhibit]],
) -> tuple[CaseResults, CaseContent]:
    case, judge = judged.planner.case, judged.judge
    if missing := judge.statuses["not_converged"] + judge.statuses["error"] + judge.unjudged:
        warnings.append(
            f"{case.id}: {missing} of {judge.statuses.total()} runs have no answer. " + " | ".join(judge.reasons)
        )
    warnings += [
        f"{case.id}, in {count} of {judge.statuses.total()} runs: {doubt}" for doubt, count in judge.doubts.items()
    ]
    weights = judged.planner.sample_weights() if case.setup.is_weighted else None
    results = CaseResults(
        id=case.id,
        choices=jsonable(case.choices),
        statuses=judge.statuses,
        effective_sample_size=float(case.samples) if weights is None else effective_size(weights),
        analyses=analyses,
    )
    content = CaseContent(
        id=case.id,
        statuses=dict(judge.statuses),
        findings=sections,
        responses=[
            *response_exhibits(case, judged.judged),
            *weight_exhibits(weights),
            *demand_exhibits(case, judged.judged),
        ],
        inputs=input_exhibits(case),
        motions=motion_exhibits(judged.planner, store, shown_motions),
    )
    return results, content
