import math
import re
import xml.etree.ElementTree as ET
from collections.abc import Mapping
from typing import ClassVar, Literal

from pydantic import Field

from seisrel.api import GRAVITY, Exporter, FragilityCurves, InputError, Measure
from seisrel_plugins.exporters._common import as_acceleration, fine_grid, identifiers, require_curves

# OpenQuake's name of a measure, and what turns SI into its unit there.
_OTHERS = {
    "pgv": ("PGV", 100.0),
    "pgd": ("PGD", 100.0),
    "arias": ("IA", 1.0),
    "cav": ("CAV", 1 / GRAVITY),
    "mmi": ("MMI", 1.0),
}
_MARK = "<!-- Written by seisrel -->"


class Nrml(Exporter):
    """OpenQuake's NRML 0.5 fragility model.

    A lognormal curve is written by the arithmetic moments of its intensity: mean = m exp(β²/2) and
    stddev = mean √(exp(β²) − 1). Other curves are written as points. Sd is turned into SA at its period.
    """

    name: ClassVar[str] = "nrml"
    version: ClassVar[int] = 1

    loss_category: Literal["structural", "nonstructural", "contents", "business_interruption"] = Field(
        "structural", description="Of the model"
    )

    def recognises(self, existing: str) -> bool:
        return _MARK in existing

    def render(self, title: str, fragilities: Mapping[str, FragilityCurves]) -> str:
        if len(sets := {tuple(one.states) for one in fragilities.values()}) > 1:
            raise InputError(
                "The curves of one NRML file must all have the same states.",
                "Choose some with --analysis and --criterion.",
            )
        states, root = identifiers(sets.pop()), ET.Element("nrml", xmlns="http://openquake.org/xmlns/nrml/0.5")
        model = ET.SubElement(
            root,
            "fragilityModel",
            id=identifiers([title])[0],
            assetCategory="buildings",
            lossCategory=self.loss_category,
        )
        ET.SubElement(model, "description").text = re.sub(r"[^ -~]", "?", title) or "Fragility"
        ET.SubElement(model, "limitStates").text = " ".join(states)
        for identifier, (label, fragility) in zip(identifiers(fragilities), fragilities.items(), strict=True):
            require_curves(label, fragility)
            (imt, factor), grid = _named(fragility.measure), fine_grid(fragility)
            if all(curve.lognormal for curve in fragility.curves):
                function = ET.SubElement(
                    model, "fragilityFunction", id=identifier, format="continuous", shape="logncdf"
                )
                # OpenQuake clamps intensities to this range, so it must hold the whole of every curve.
                ET.SubElement(
                    function, "imls", imt=imt, minIML=f"{factor * grid[0] / 10:.6g}", maxIML=f"{factor * grid[-1]:.6g}"
                )
                for state, curve in zip(states, fragility.curves, strict=True):
                    mean = factor * curve.median * math.exp(curve.dispersion**2 / 2)
                    ET.SubElement(
                        function,
                        "params",
                        ls=state,
                        mean=f"{mean:.8g}",
                        stddev=f"{mean * math.sqrt(math.expm1(curve.dispersion**2)):.8g}",
                    )
            else:
                function = ET.SubElement(model, "fragilityFunction", id=identifier, format="discrete")
                limit = f"{0.999 * factor * grid[0]:.8g}"
                ET.SubElement(function, "imls", imt=imt, noDamageLimit=limit).text = " ".join(
                    f"{x:.8g}" for x in factor * grid
                )
                for state, row in zip(states, fragility.exceedance(grid), strict=True):
                    ET.SubElement(function, "poes", ls=state).text = " ".join(f"{p:.6g}" for p in row)
        ET.indent(root)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{_MARK}\n{ET.tostring(root, encoding="unicode")}\n'


def _named(measure: Measure) -> tuple[str, float]:
    if found := as_acceleration(measure):
        return f"SA({float(found[0])})" if found[0] else "PGA", found[1]
    if measure.name not in _OTHERS:
        raise InputError(
            f"OpenQuake has no equal of the measure {measure.label}.", "Use PGA or Sa, or export plain CSV."
        )
    return _OTHERS[measure.name]
