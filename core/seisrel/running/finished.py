"""Opens the folder of a finished study. Nothing is simulated."""

import json
import warnings
from dataclasses import replace
from os import PathLike
from pathlib import Path

from seisrel.engine.store import STORE_NAME, Store, open_store
from seisrel.interfaces.errors import InputError, SeisrelError
from seisrel.report.content import ReportContent, load_content
from seisrel.report.page import render_page
from seisrel.running.folder import is_sealed, sealed, writing
from seisrel.running.outputs import REPORT_NAME, replacing
from seisrel.running.result import OutdatedResultsWarning, StudyResult
from seisrel.running.results_file import stored_results

_UNFINISHED = (
    "A later run in this folder did not finish. These results are from the run before it, and the study may have "
    "changed since. Run the study again to bring them up to date."
)


def open_result(out: str | PathLike[str]) -> StudyResult:
    """The result of the last study that finished in the folder `out`, which may be read-only."""
    folder = Path(out).absolute()
    with open_store(folder, "read") as store:
        content = _content(store, folder)
        proofs = json.loads(store.document("accepted") or "null")
        return StudyResult(folder, stored_results(folder), 0, {}, content, _proofs=proofs)


def write_report(out: str | PathLike[str], file: str | PathLike[str] | None = None) -> Path:
    """Draw the report of the last finished study again, from its folder alone. Returns the report's path.

    By default that is `report.html` in the folder. For a folder that is read-only, name another `file`.
    """
    folder = Path(out)
    if file is None or Path(file).absolute() == (folder / REPORT_NAME).absolute():
        with open_store(folder, "write") as store, writing(folder, store, (REPORT_NAME,)) as drafts:
            drafts[REPORT_NAME].write(render_page(_content(store, folder)))
        return folder / REPORT_NAME
    target = Path(file)
    if target.exists() and not is_sealed(target):
        cause = f"{target} exists, and was not written by `seisrel report --out`, or was edited since."
        raise InputError(cause, "Move it, or choose another name.")
    with open_store(folder, "read") as store, replacing(target) as draft:
        draft.write(sealed(render_page(_content(store, folder))))
    return target


def _content(store: Store, folder: Path) -> ReportContent:
    stored = store.document("report")
    if stored is None:
        raise SeisrelError(f"The study in {folder} has not finished. Run it again to resume it.")
    content = load_content(stored)
    if store.document("unfinished"):
        warnings.warn(_UNFINISHED, OutdatedResultsWarning, stacklevel=3)
        return replace(content, notice=_UNFINISHED)
    return content


def warn_if_outdated(folder: Path) -> None:
    """For those who read `results.json` alone. They need no store, so one that cannot be opened does not stop them."""
    if (folder / STORE_NAME).is_file():
        try:
            with open_store(folder, "read") as store:
                message = _UNFINISHED if store.document("unfinished") else ""
        except SeisrelError as error:
            message = f"It is not known whether these are the folder's latest results: {error}"
        if message:
            warnings.warn(message, OutdatedResultsWarning, stacklevel=3)
