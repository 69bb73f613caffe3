"""What `run_study` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from markupsafe import escape

from seisrel.engine.runs_table import read_runs
from seisrel.engine.store import open_store
from seisrel.interfaces.errors import InputError
from seisrel.interfaces.response import Response
from seisrel.report.content import ReportContent
from seisrel.report.terminal import summary_text
from seisrel.running.outputs import REPORT_NAME, RUNS_NAME


@dataclass(frozen=True, repr=False)
class StudyResult:
    """`results` is the content of `results.json`, and `simulated` how many analyses this call had to run.

    `seconds` is the processor time of all processes, by stage.

    Printing it gives the summary table; a notebook shows the whole report.
    """

    folder: Path
    results: dict[str, Any]
    simulated: int
    seconds: Mapping[str, float]
    _content: ReportContent

    @property
    def report(self) -> Path:
        return self.folder / REPORT_NAME

    def runs(self) -> list[dict[str, Any]]:
        """The rows of `runs.csv`; `pandas.DataFrame` takes them as they are."""
        return list(read_runs(self.folder / RUNS_NAME))

    def response(self, run: Mapping[str, Any]) -> Response:
        """All that the solver found for one row of `runs()`."""
        with open_store(self.folder) as store:
            response = store.response(run["response"])
        if response is None:
            raise InputError("This run has no stored response.", run["message"])
        return response

    def __str__(self) -> str:
        return summary_text(self._content)

    def __repr__(self) -> str:
        return f"<StudyResult {self._content.name!r} in {self.folder}>"

    def _repr_html_(self) -> str:
        # A frame keeps the report's style out of the notebook's.
        page = escape(self.report.read_text(encoding="utf-8"))
        return f'<iframe sandbox srcdoc="{page}" style="width:100%;height:44em;border:0"></iframe>'
