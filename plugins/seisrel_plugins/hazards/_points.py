"""Hazard curves through points."""

import re
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seisrel.api import GRAVITY, Floats, HazardCurve, InputError, IntensityMeasure, Problem, Sheet, suggest
from seisrel_plugins.intensity_measures.arias import Arias
from seisrel_plugins.intensity_measures.pga import Pga
from seisrel_plugins.intensity_measures.pgd import Pgd
from seisrel_plugins.intensity_measures.pgv import Pgv
from seisrel_plugins.intensity_measures.sa import Sa

_SITE_HEADING = re.compile(
    r"(custom[ _])?(site|station)?[ _]?(id|name|code)|site|sid|station|city|location", re.IGNORECASE
)
_PLACE_OR_LEVEL = re.compile(r"$|l[ao][nt]|[xy]$|depth|poe|pg[avd]|sa\(|[\d.]", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Points:
    measure: IntensityMeasure
    intensities: Floats
    rates: Floats
    doubts: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    """What was left out of the file, or assumed about it."""


def checked_points(
    measure: IntensityMeasure,
    intensities: Floats,
    values: Floats,
    years: float | None,
    places: Sequence[str],
    warnings: Sequence[str] = (),
) -> Points:
    """`values` are probabilities in so many `years` or, with None, annual rates: ν = −ln(1 − P)/years."""
    order = np.argsort(intensities, kind="stable")
    intensities, values, places = intensities[order], values[order], [places[at] for at in order]
    for faulty, cause, remedy in (
        (~np.isfinite(intensities + values), "a value is missing or infinite", "Give it, or remove that point."),
        ((intensities < 0) | (values < 0), "a value is negative", "Correct it."),
        (values > (1 if years else np.inf), "a probability is above 1", "Give fractions, or say that they are rates."),
        (np.diff(intensities, prepend=-1.0) == 0, "an intensity is repeated", "Give each once."),
        (
            np.diff(values, prepend=np.inf) > 1e-6 * values,
            "the curve rises with the intensity",
            "Check the columns, and what they hold.",
        ),
    ):
        for at in np.flatnonzero(faulty):
            raise InputError(f"{places[at]}: {cause}.", remedy)
    with np.errstate(divide="ignore"):
        rates = np.minimum.accumulate(values if years is None else -np.log1p(-values) / years)
    usable = np.flatnonzero(np.isfinite(rates) & (rates > 0) & (intensities > 0))
    if not len(usable) or len(intensities) < 2:
        raise InputError(
            f"{places[0]}: a hazard curve needs two points, and one with a finite, positive rate.", "Add some."
        )
    doubts = [
        "The hazard curve starts with probabilities of 1, whose rate is unknown; those intensities are left out."
    ] * bool(np.isinf(rates).any())
    doubts += ["The hazard curve ends in zeros; anything rarer than its last positive rate is left out."] * bool(
        rates[-1] == 0
    )
    kept = slice(usable[0], usable[-1] + 2)
    return Points(measure, intensities[kept], rates[kept], tuple(doubts), tuple(warnings))


def named_measure(name: str) -> tuple[IntensityMeasure, float] | None:
    """A measure as OpenQuake or the USGS names it, and its unit there in SI."""
    if match := re.fullmatch(r"SA\((\d{1,3}\.?\d*|\.\d+)\)|SA(\d{1,3}P\d+)", name.strip().upper()):
        period = float(match[1] or match[2].replace("P", "."))
        return Sa(period=period) if period > 0 else Pga(), GRAVITY
    known: dict[str, tuple[IntensityMeasure, float]] = {
        "PGA": (Pga(), GRAVITY),
        "PGV": (Pgv(), 0.01),
        "PGD": (Pgd(), 0.01),
        "IA": (Arias(), 1.0),
    }
    return known.get(name.strip().upper())


def site_row(table: Sheet, site: str | None) -> tuple[int, list[str]]:
    """The row of the site with this id or name, or else at this position from 1; and warnings."""
    headed = [at for at, name in enumerate(table.names, 1) if _SITE_HEADING.fullmatch(name)]
    if not headed and not _PLACE_OR_LEVEL.match(table.names[0]):
        headed = [1]
    by_heading = [table.texts(at) for at in headed]
    # OpenQuake may write both its own count, site_id, and the user's custom_site_id.
    ids = next((ids for at, ids in zip(headed, by_heading, strict=True) if "custom" in table.heading(at)), None)
    return chosen_site(table.file, ids or (by_heading[0] if by_heading else []), len(table.rows), site)


def chosen_site(file: str, ids: Sequence[str], count: int, site: str | None) -> tuple[int, list[str]]:
    if site is None and count == 1:
        return 0, []
    with_id = [at for at, one in enumerate(ids) if site is not None and _same_id(one, site)]
    if len(with_id) > 1:
        raise InputError(f"{file} has {len(with_id)} curves for the site '{site}'.", "Keep one of them.")
    if with_id:
        return with_id[0], []
    if site is not None and site.isdecimal() and 1 <= int(site) <= count:
        if not any(map(str.isdecimal, ids)):
            return int(site) - 1, []
        taken = f"its site in position {site}, whose id is {ids[int(site) - 1]}, is taken"
        return int(site) - 1, [f"{file} has no site with the id {site}, so {taken}."]
    cause = f"{file} has {count} sites." if site is None else f"{file} has no site '{site}'."
    choices = list(ids[:20]) or [str(position) for position in range(1, min(count, 20) + 1)]
    raise InputError(cause, f"Choose one with `site`. {suggest(site or '', choices)}")


def _same_id(written: str, wanted: str) -> bool:
    if written.isdecimal() and wanted.isdecimal():
        return int(written) == int(wanted)
    return written.casefold() == wanted.casefold()


def row_of_values(table: Sheet, row: int, columns: Sequence[int]) -> Floats:
    """One site's values in these columns, counted from 1. A fault in another site's row does not matter."""
    site = replace(table, rows=table.rows[row : row + 1], places=table.places[row : row + 1])
    return np.array([site.numbers(column)[0] for column in columns])


class PointCurve(HazardCurve):
    """Straight between its points on logarithmic axes; to a last point of zero, straight in the rate."""

    @abstractmethod
    def read(self) -> Points: ...

    @cached_property
    def points(self) -> Points:
        return self.read()

    def check(self) -> Iterable[Problem]:
        return [Problem(warning, warning=True) for warning in self.points.warnings]

    def intensity_measure(self) -> IntensityMeasure:
        return self.points.measure

    def doubts(self) -> Sequence[str]:
        return self.points.doubts

    def span(self) -> tuple[float, float]:
        return float(self.points.intensities[0]), float(self.points.intensities[-1])

    def rate(self, intensities: Floats) -> Floats:
        x, logs, positive = np.log(self.points.intensities), np.log(intensities), self.points.rates > 0
        rates = np.exp(np.interp(logs, x[positive], np.log(self.points.rates[positive])))
        return rates if positive[-1] else rates * np.interp(logs, x[-2:], [1.0, 0.0])
