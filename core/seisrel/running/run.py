"""A study from its cases to its files."""

import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from os import PathLike
from pathlib import Path
from typing import Any

from seisrel.engine.pool import Pool, WorkerPool
from seisrel.engine.runs_table import RunsWriter
from seisrel.engine.simulator import Simulator
from seisrel.engine.store import open_store
from seisrel.interfaces.errors import InputError, SeisrelError
from seisrel.interfaces.plugin import Plugin
from seisrel.methods.stages import stage, take_stages
from seisrel.report.content import ReportContent, dump_content, load_content
from seisrel.report.page import render_page
from seisrel.running.outputs import REPORT_NAME, RESULTS_NAME, RUNS_NAME, replacing
from seisrel.running.result import StudyResult
from seisrel.running.steps import analyse_cases, judge_samples, plan_study, simulate_samples
from seisrel.running.summary import summarise
from seisrel.study.case import Study
from seisrel.study.loader import StudySource, load_study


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
        plan = plan_study(study, simulator)
        simulate_samples(plan.planners, simulator)
        with replacing(folder / RUNS_NAME) as file, stage("analyses"):
            cases = judge_samples(plan, simulator, RunsWriter(file, study).write)
            findings = analyse_cases(cases, simulator)
        with stage("report"):
            results, content = summarise(study, findings, plan.warnings, simulator)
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
