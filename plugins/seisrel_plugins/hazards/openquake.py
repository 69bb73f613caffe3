import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar
from xml.etree.ElementTree import Element

import numpy as np
from pydantic import Field

from seisrel.api import GRAVITY, Floats, InputError, IntensityMeasure, parse_xml, read_lines, read_sheet, units
from seisrel_plugins.hazards._points import (
    PointCurve,
    Points,
    checked_points,
    chosen_site,
    named_measure,
    row_of_values,
    site_row,
)

_STATED = re.compile(r"(investigation_time|imt)=\W{0,2}?([\w.()]+)", re.IGNORECASE)
# Releases before 2.5 put the measure in place of "poe".
_LEVEL = re.compile(r"(?P<imt>poe|PG[AVD]|SA\([\d.]+\))[-~](?P<level>\d*\.?\d+(?:e[-+]?\d+)?)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class _Curve:
    """As the file gives it."""

    imt: str
    years: str
    levels: Floats
    probabilities: Floats
    places: Sequence[str]
    warnings: Sequence[str]


class OpenQuakeCurve(PointCurve):
    """A hazard curve as the OpenQuake engine exports it, in CSV or in NRML's XML: probabilities in its investigation
    time, for one site or several."""

    name: ClassVar[str] = "openquake"
    version: ClassVar[int] = 2

    file: Path = Field(description="Such as hazard_curve-mean-PGA.csv, or .xml")
    site: str | None = Field(None, description="Its id or, if no site has that id, its position from 1")
    measure: IntensityMeasure | None = Field(
        None, description="Chooses among a file's measures, or names one that has no equal here, such as AvgSA"
    )

    def read(self) -> Points:
        is_xml = "".join(read_lines(self.file)[:20]).lstrip().startswith("<")
        curve = self._from_xml() if is_xml else self._from_csv()
        if not re.fullmatch(r"\d{0,9}\.?\d+(e[-+]?\d\d?)?|\d{1,9}\.", curve.years, re.I) or float(curve.years) == 0:
            raise InputError(f"{self.file.name} has '{curve.years}' as its investigation time.", "Export it again.")
        known = named_measure(curve.imt)
        if known is None and (self.measure is None or self.measure.dimension != units.ACCELERATION):
            cause = f"{self.file.name} is in {curve.imt}, which is not known here."
            raise InputError(cause, "Name its equal under `measure`.")
        if known and self.measure and known[0].label != self.measure.label:
            cause = f"{self.file.name} is in {known[0].label}, not {self.measure.label}."
            raise InputError(cause, "Choose another file.")
        measure, factor = known or (self.measure, GRAVITY)
        assert measure is not None
        levels = factor * curve.levels
        return checked_points(measure, levels, curve.probabilities, float(curve.years), curve.places, curve.warnings)

    def _chosen_measure(self, imts: Sequence[str]) -> str:
        different = list(dict.fromkeys(imts))
        for imt in different:
            known = named_measure(imt)
            if len(different) == 1 or (known and self.measure and known[0].label == self.measure.label):
                return imt
        raise InputError(f"{self.file.name} has curves in: {', '.join(different)}.", "Choose one with `measure`.")

    def _from_csv(self) -> _Curve:
        table = read_sheet(self.file, keep_totals=True)
        stated = {key.lower(): value for key, value in _STATED.findall(" ".join(table.titles))}
        headings = {at: match for at, name in enumerate(table.names, 1) if (match := _LEVEL.fullmatch(name))}
        imts = {at: stated.get("imt") if one["imt"].lower() == "poe" else one["imt"] for at, one in headings.items()}
        if not headings:
            raise InputError(f"{table.file} has no columns of levels, such as poe-0.1.", "Read it with use: table.")
        if "investigation_time" not in stated or None in imts.values():
            cause = f"{table.file} lacks the investigation_time or the imt of an OpenQuake hazard curve."
            raise InputError(cause, "Keep its first line, or read it with use: table.")
        imt = self._chosen_measure([one for one in imts.values() if one])
        columns = [at for at in headings if imts[at] == imt]
        row, warnings = site_row(table, self.site)
        return _Curve(
            imt,
            stated["investigation_time"],
            levels=np.array([float(headings[at]["level"]) for at in columns]),
            probabilities=row_of_values(table, row, columns),
            places=[f"{table.file}, {table.places[row]}, {table.heading(at)}" for at in columns],
            warnings=[*table.warnings, *warnings],
        )

    def _from_xml(self) -> _Curve:
        name = self.file.name
        root = parse_xml(name, self.file.read_bytes())
        groups = list(root.iter("hazardCurves"))
        if not groups and root.find(".//hazardCurveField") is not None:
            raise InputError(f"{name} is in NRML 0.3, and only 0.4 and later are read.", "Save the curve as a table.")
        if not groups:
            held = root[0].tag if len(root) else root.tag
            raise InputError(f"{name} holds {held}, and no hazardCurves.", "Export the hazard curves.")
        imt = self._chosen_measure([_imt_of(group) for group in groups])
        group, *others = [group for group in groups if _imt_of(group) == imt]
        if others:
            raise InputError(f"{name} has {len(others) + 1} sets of curves in {imt}.", "Export the mean curves alone.")
        if float(_numbers(name, group.get("saDamping", "5"), "saDamping")[0]) != 5:
            raise InputError(f"{name} is for {group.get('saDamping')} % damping, not 5 %.", "Choose another file.")
        sites = group.findall("hazardCurve")
        positions = [" ".join(site.findtext(".//pos", "").split()) for site in sites]
        at, warnings = chosen_site(name, positions, len(sites), self.site)
        levels = _numbers(name, group.findtext("IMLs", ""), "IMLs")
        probabilities = _numbers(name, sites[at].findtext("poEs", ""), f"poEs of site {at + 1}")
        if len(levels) != len(probabilities):
            cause = f"{name} has {len(levels)} levels, but {len(probabilities)} probabilities for site {at + 1}."
            raise InputError(cause, "Export it again.")
        places = [f"{name}, site {at + 1}, level {level:g}" for level in levels]
        return _Curve(imt, group.get("investigationTime", ""), levels, probabilities, places, warnings)


def _imt_of(group: Element) -> str:
    """The period of a spectral acceleration is an attribute of its own."""
    imt = group.get("IMT", "an unnamed measure")
    return f"SA({group.get('saPeriod')})" if imt.upper() == "SA" else imt


def _numbers(file: str, text: str, what: str) -> Floats:
    try:
        return np.array([float(word) for word in text.split() or ["nothing"]])
    except ValueError as error:
        found = str(error).rpartition(": ")[2]
        raise InputError(
            f"{file} has {found} among its {what}, where a number should be.", "Export it again."
        ) from None
