"""The fragility curves of a finished study."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from seisrel.interfaces.errors import InputError, suggest
from seisrel.interfaces.fragility import FragilityCurves
from seisrel.running.finished import warn_if_outdated
from seisrel.running.results_file import stored_results


def _entries(results: Mapping[str, Any]) -> Iterator[tuple[tuple[str, str, str], Mapping[str, Any]]]:
    for case, analyses in [
        *((case["id"], case["analyses"]) for case in results["cases"]),
        ("", results["comparisons"]),
    ]:
        for analysis, by_criterion in analyses.items():
            for criterion, values in by_criterion.items():
                for entry in values.get("classes", [values]):
                    if "measure_details" in entry:
                        yield (case or entry.get("name", "study"), analysis, criterion), entry


def _with_status(entry: Mapping[str, Any]) -> FragilityCurves:
    """An analysis may doubt more than its curves do, as where its sampler is biased."""
    fragility, status = FragilityCurves.from_values(entry), entry.get("status", "ok")
    if fragility.status != "ok":
        return fragility
    return replace(fragility, curves=[replace(curve, status=status) for curve in fragility.curves])


def read_fragilities(
    folder: str | PathLike[str],
    *,
    cases: Sequence[str] = (),
    analyses: Sequence[str] = (),
    criteria: Sequence[str] = (),
) -> dict[str, FragilityCurves]:
    """All the fragilities in a study's folder, or some, under as much of their case, analysis and criterion as tells
    them apart."""
    try:
        found = {key: _with_status(entry) for key, entry in _entries(stored_results(folder))}
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"The results in {folder} are damaged: {error!r}.", "Move results.json away, and run again."
        ) from None
    warn_if_outdated(Path(folder).parent if Path(folder).is_file() else Path(folder))
    if not found:
        raise InputError(f"The study in {folder} has no fragility.", "Add an analysis that gives one.")
    for part, wanted in enumerate((cases, analyses, criteria)):
        known = dict.fromkeys(key[part] for key in found)
        for name in [name for name in wanted if name not in known]:
            raise InputError(f"There is no fragility under '{name}'.", suggest(name, known))
        found = {key: one for key, one in found.items() if not wanted or key[part] in wanted}
    telling = [part for part in range(3) if len({key[part] for key in found}) > 1] or [1]
    return {" ".join(key[part] for part in telling): one for key, one in found.items()}
