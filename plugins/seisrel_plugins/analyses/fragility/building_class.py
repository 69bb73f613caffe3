from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import (
    Analysis,
    Axis,
    Cell,
    Chart,
    Evidence,
    Finding,
    Floats,
    FragilityCurves,
    InputError,
    OneOrMany,
    Ratio,
    Series,
    Setup,
    Table,
    curve_series,
    fragility_finding,
    suggest,
)
from seisrel_plugins.analyses._common import fragility_of, fragility_status, joint_status, remark, span_cell
from seisrel_plugins.analyses.fragility._mixing import mix, scatter_between
from seisrel_plugins.analyses.fragility.overlay import overlaid
from seisrel_plugins.structures._building import Positive

_NOTE = (
    "A class's curve is the mean of its buildings' curves, by their shares, and is not lognormal. Its dispersion is "
    "the standard deviation of ln IM at failure. Intervals take these buildings as the whole class."
)


class BuildingClass(Analysis):
    """The fragility of a class of buildings, which are the named `cases` of one `group`: P = Σ share × P(building).

    Each building counts by its share, whatever its runs and levels. The median is where the mixture passes a half.
    The dispersion adds the scatter between the buildings' medians to their own, in quadrature. A class is no surer
    than its least sure building: it has that one's status, and no curve or no interval if any building has none.
    """

    name: ClassVar[str] = "building_class"
    version: ClassVar[int] = 2
    needs_criterion: ClassVar[bool] = False
    needs_samples: ClassVar[bool] = False
    whole_study: ClassVar[bool] = True

    of: str = Field("fragility", description="The name of an analysis that gives each building's fragility")
    shares: dict[str, Positive[Ratio]] = Field(
        {}, description="By case, how common each building is, as a share or a count. By default all are equal"
    )
    beside: OneOrMany[str] | None = Field(
        None, description="Other fragilities to draw with each group's, from its first case"
    )

    def references(self) -> Sequence[str]:
        return (self.of, *(self.beside or ()))

    def run_range(self, setup: Setup, samples: int) -> tuple[int, int]:
        return 0, 0

    def analyse(self, evidence: Evidence) -> Finding:
        classes: dict[str, list[Evidence]] = {}
        for case in evidence.cases():
            compared = case.case_id.removeprefix(_building(case))
            classes.setdefault((case.setup.group or "class") + compared, []).append(case)
        buildings = dict.fromkeys(map(_building, evidence.cases()))
        for name in self.shares:
            if name not in buildings:
                raise InputError(f"There is a share for '{name}', which is no case.", suggest(name, buildings))
        found, rows, charts, warnings = [], dict[Axis, list[list[Cell]]](), list[Chart](), list[str]()
        by_case: dict[str, FragilityCurves] = {}
        drawn: dict[str, dict[str, FragilityCurves]] = {}
        for name, members in classes.items():
            own = [self._curves_of(member) for member in members]
            if len({(one.measure.label, *one.states) for one in own}) > 1:
                raise InputError(
                    f"The buildings of '{name}' differ in their measure or their states.", "Give them the same."
                )
            shares = self._shares(members)
            between = [scatter_between(curves, shares) for curves in zip(*(one.curves for one in own), strict=True)]
            finding = fragility_finding(mix(own, shares))
            assert finding.fragility is not None
            found.append(
                {
                    "name": name,
                    "status": finding.status,
                    **finding.values,
                    "between_buildings": between,
                    "buildings": [member.case_id for member in members],
                    "shares": shares,
                }
            )
            by_case |= dict.fromkeys([member.case_id for member in members], finding.fragility)
            warnings += [f"{name}: {warning}" for warning in [*finding.warnings, *_least_sure(members, own)]]
            rows.setdefault(finding.fragility.measure.axis, []).extend(
                _rows(name, finding.fragility, len(own), between)
            )
            group = drawn.setdefault(members[0].setup.group, {})
            group |= {name: finding.fragility} | {other: fragility_of(members[0], other) for other in self.beside or ()}
            charts.append(_scatter_chart(name, finding.fragility, own))
        together = [
            replace(chart, title=f"{group}: {chart.title}".removeprefix(": "))
            for group, curves in drawn.items()
            for chart in overlaid(curves)
        ]
        statuses = {str(one["status"]) for one in found}
        return Finding(
            status=statuses.pop() if len(statuses) == 1 else "partial",
            values={"classes": found},
            exhibits=[*(_table(measure, listed) for measure, listed in rows.items()), *together, *charts],
            warnings=warnings,
            fragility_by_case=by_case,
        )

    def _curves_of(self, member: Evidence) -> FragilityCurves:
        """With any doubt of their analysis as a whole."""
        fragility, status = fragility_of(member, self.of), fragility_status(member, self.of)
        if status == fragility.status:
            return fragility
        curves = [replace(c, status=joint_status([c.status, status])) if c.fitted else c for c in fragility.curves]
        return replace(fragility, curves=curves)

    def _shares(self, members: Sequence[Evidence]) -> Floats:
        names = [_building(member) for member in members]
        missing = [name for name in names if name not in self.shares]
        if missing and len(missing) < len(names):
            raise InputError(f"'{missing[0]}' has no share, and others of its class have.", "Give one for each.")
        shares = np.array([self.shares.get(name, 1.0) for name in names])
        return shares / shares.sum()


def _building(case: Evidence) -> str:
    return str(case.choices.get("cases", case.case_id))


def _least_sure(members: Sequence[Evidence], own: Sequence[FragilityCurves]) -> list[str]:
    """Names the buildings from which the class has a status, or the lack of an interval."""
    named: dict[str, list[str]] = {}
    some_have_intervals = any(curve.replicates for one in own for curve in one.curves)
    for member, fragility in zip(members, own, strict=True):
        for curve in fragility.curves:
            if curve.status != "ok":
                named.setdefault(f"'{curve.name}' has the status {curve.status}", []).append(_building(member))
            elif some_have_intervals and not curve.replicates:
                named.setdefault(f"'{curve.name}' has no confidence interval", []).append(_building(member))
    return [f"{doubt} in {', '.join(names)}, and so the class is no surer." for doubt, names in named.items()]


def _rows(name: str, fragility: FragilityCurves, buildings: int, between: Sequence[float]) -> list[list[Cell]]:
    return [
        [
            name,
            curve.name,
            buildings,
            span_cell(curve.median_range) if curve.median_range else curve.median,
            span_cell(curve.median_interval),
            curve.dispersion,
            scatter,
            remark(curve.status),
        ]
        for curve, scatter in zip(fragility.curves, between, strict=True)
    ]


def _table(measure: Axis, rows: list[list[Cell]]) -> Table:
    columns = [
        *map(Axis, ("Class", "State", "Buildings")),
        Axis(f"Median {measure.label}", measure.dimension),
        Axis("Interval", measure.dimension),
        *map(Axis, ("Dispersion", "Of it, between buildings", "Remarks")),
    ]
    return Table(f"Classes, in {measure.label}", columns, rows, _NOTE, headline=True)


def _scatter_chart(name: str, whole: FragilityCurves, own: Sequence[FragilityCurves]) -> Chart:
    end = whole.extent()[1]
    x = np.geomspace(end / 300, end, 100)
    each = [np.append(curve.at(x), np.nan) for one in own for curve in one.curves if curve.fitted]
    series = [
        Series("each building", np.tile(np.append(x, np.nan), len(each)).tolist(), np.ravel(each).tolist(), "faint")
    ]
    series += [one for curve in whole.curves for one in curve_series(curve.name, curve, whole.span, end)]
    return Chart(
        name, whole.measure.axis, Axis("Probability of exceedance"), series, gallery="Each class, over its buildings"
    )
