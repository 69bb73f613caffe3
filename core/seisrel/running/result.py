"""What `run_study` returns."""

import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from markupsafe import escape

from seisrel.engine.store import open_store
from seisrel.interfaces.errors import InputError
from seisrel.interfaces.response import Response
from seisrel.report.content import ReportContent
from seisrel.report.page import render_page
from seisrel.report.terminal import summary_text, warnings_text
from seisrel.running.outputs import REPORT_NAME
from seisrel.running.snapshot import Snapshot


class FailureWarning(UserWarning):
    """A study finished, but a part of it has no result. In the terminal, this is the exit status 1."""


class OutdatedResultsWarning(UserWarning):
    """Another study was started in the folder after the one that these results are from."""


@dataclass(frozen=True, repr=False)
class StudyResult:
    """`results` is the content of `results.json`, and `simulated` how many analyses this call had to run.

    `seconds` is the processor time of all processes, by stage.

    `reasons_for_redoing` say why stored runs could not be reused, such as "rule.py changed".

    Printing it gives the summary table and the warnings; a notebook shows the whole report.
    """

    folder: Path
    results: dict[str, Any]
    simulated: int
    seconds: Mapping[str, float]
    _content: ReportContent
    reasons_for_redoing: Sequence[str] = ()
    _proofs: Collection[str] | None = None
    _snapshot: Snapshot = field(init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_snapshot", Snapshot(self.folder))

    @property
    def failures(self) -> list[str]:
        """A sentence for each analysis that failed, and one if every run ended in an error."""
        found = []
        cases = self.results["cases"]
        by_owner = {f"the case {case['id']}": case["analyses"] for case in cases}
        by_owner["the whole study"] = self.results.get("comparisons", {})
        for owner, analyses in by_owner.items():
            for name, by_criterion in analyses.items():
                causes = [one.get("message", "") for one in by_criterion.values() if one["status"] == "error"]
                found += [f"The analysis {name} failed for {owner}: {cause}" for cause in dict.fromkeys(causes)]
        errors = sum(case["statuses"]["error"] for case in cases)
        if errors and errors == sum(sum(case["statuses"].values()) for case in cases):
            found.insert(0, "Every run ended in an error.")
        return found

    @property
    def report(self) -> Path:
        path = self.folder / REPORT_NAME
        if not self._snapshot.is_current():
            message = f"The folder's results have changed since this one was made, so {path} may show another study."
            warnings.warn(message, OutdatedResultsWarning, stacklevel=2)
        return path

    def runs(self) -> list[dict[str, Any]]:
        """The rows of `runs.csv` as this study wrote it; `pandas.DataFrame` takes them as they are."""
        return self._snapshot.runs()

    def response(self, run: Mapping[str, Any]) -> Response:
        """All that the solver found for one row of `runs()`."""
        key = run["response"] or ""
        with open_store(self.folder, "read") as store:
            # Runs from before proofs were kept have none.
            proofs = [""] if self._proofs is None else [p for p in store.proofs_of(key) if p in self._proofs]
            response = store.response(key, proofs[0]) if proofs else None
        if response is None:
            raise InputError("This run has no stored response.", run["message"])
        return response

    def summary(self) -> str:
        """The tables that the terminal shows."""
        return summary_text(self._content)

    def __str__(self) -> str:
        return self.summary() + warnings_text(self._content)

    def __repr__(self) -> str:
        failed = ", with failures" if self.failures else ""
        return f"<StudyResult {self._content.name!r} in {self.folder}{failed}>"

    def _repr_html_(self) -> str:
        page = self.report.read_text(encoding="utf-8") if self._snapshot.is_current() else render_page(self._content)
        # A frame keeps the report's style out of the notebook's.
        return f'<iframe sandbox srcdoc="{escape(page)}" style="width:100%;height:44em;border:0"></iframe>'


def warn_of_failures(result: StudyResult) -> None:
    if result.failures:
        message = "\n".join([*result.failures, "The other results are written."])
        # With no registry Python shows it every time, and not only the first time that this line is reached.
        warnings.warn_explicit(message, FailureWarning, str(result.folder), 0, module="seisrel")
