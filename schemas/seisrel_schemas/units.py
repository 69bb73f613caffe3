"""Physical dimensions, and the reading of units as engineers write them."""

import itertools
import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic_core import core_schema

GRAVITY = 9.80665


class UnitError(ValueError):
    """A quantity that cannot be read, with advice on how to write it."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(f"{cause} {remedy}")
        self.cause, self.remedy = cause, remedy


@dataclass(frozen=True)
class Dimension:
    """What a number measures. As `Annotated` metadata, it lets a float field take text with a unit."""

    name: str
    si_unit: str
    usual_unit: str

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        def to_si(value: Any) -> Any:
            return read_quantity(value, self).value if isinstance(value, str) else value

        return core_schema.no_info_before_validator_function(to_si, handler(source))


NUMBER = Dimension("a plain number", "", "")
RATIO = Dimension("a ratio", "", "")
DRIFT = Dimension("a drift ratio", "", "%")
LENGTH = Dimension("a length", "m", "m")
DISPLACEMENT = Dimension("a displacement", "m", "m")
SIZE = Dimension("a size", "m", "cm")
AREA = Dimension("an area", "m^2", "cm^2")
CURVATURE = Dimension("a curvature", "1/m", "1/m")
ROTATION = Dimension("a rotation", "", "rad")
AREA_LOAD = Dimension("a load per area", "Pa", "kN/m^2")
UNIT_WEIGHT = Dimension("a weight per volume", "N/m^3", "kN/m^3")
MASS = Dimension("a mass", "kg", "t")
TIME = Dimension("a time", "s", "s")
FREQUENCY = Dimension("a frequency", "Hz", "Hz")
RATE = Dimension("a rate", "1/s", "1/s")
VELOCITY = Dimension("a velocity", "m/s", "m/s")
ACCELERATION = Dimension("an acceleration", "m/s^2", "g")
FORCE = Dimension("a force", "N", "kN")
MOMENT = Dimension("a moment", "N*m", "kN*m")
STRESS = Dimension("a stress", "Pa", "MPa")
STIFFNESS = Dimension("a stiffness", "N/m", "kN/m")
ROTATIONAL_STIFFNESS = Dimension("a moment per radian", "N*m", "kN*m")
LINE_LOAD = Dimension("a load per length", "N/m", "kN/m")
FLEXURAL_RIGIDITY = Dimension("a flexural rigidity", "N*m^2", "kN*m^2")


@dataclass(frozen=True)
class Quantity:
    """A value in SI, and the unit in which it was written."""

    value: float
    unit: str


_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_WORD = re.compile(r"[^\W\d]+")
_UNIT = re.compile(r"(?:[^\W\d]+(?:\^-?\d)?|\)\^-?\d|1(?=/)|[%*/() ])*")
_SPELLING = str.maketrans({"²": "2", "³": "3", "⁴": "4", "⁻": "-", "¹": "1", "·": "*", "⋅": "*", "×": "*"})

# Symbols with several meanings in structural engineering; the field's dimension picks one.
_READINGS = {
    "g": ("standard_gravity", "gram"),
    "G": ("standard_gravity",),
    "mg": ("millistandard_gravity", "milligram"),
    "t": ("metric_ton", "force_metric_ton"),
    "tonne": ("metric_ton", "force_metric_ton"),
    "tf": ("force_metric_ton",),
    "tonf": ("force_metric_ton",),
    "kg": ("kilogram", "force_kilogram"),
    "lb": ("pound", "force_pound"),
    "gal": ("galileo",),
    "GAL": ("galileo",),
    "kNm": ("(kN*m)",),
    "Nm": ("(N*m)",),
}


# By SI unit, the commonest others. Starting pint takes most of a second, which a study in these need not wait for.
COMMON_UNITS = {
    "m": {"cm": 0.01, "mm": 0.001},
    "m^2": {"cm^2": 1e-4, "mm^2": 1e-6},
    "kg": {"t": 1e3},
    "m/s^2": {"g": GRAVITY, "cm/s^2": 0.01},
    "N": {"kN": 1e3},
    "N/m": {"kN/m": 1e3},
    "N*m": {"kN*m": 1e3},
    "N*m^2": {"kN*m^2": 1e3},
    "Pa": {"kPa": 1e3, "kN/m^2": 1e3, "MPa": 1e6, "GPa": 1e9},
}


@cache
def _pint() -> Any:
    import pint

    return pint.UnitRegistry()


def read_quantity(written: str | float, dimension: Dimension) -> Quantity:
    """Convert `3.2 m` or `2 %` to SI. A bare number is accepted only where no unit is needed."""
    number, unit = split_quantity(written, dimension)
    if not unit and dimension.si_unit:
        raise UnitError(
            f"{written} has no unit, and {dimension.name} needs one.",
            f"Write the unit after it, as in '{written} {dimension.usual_unit}'.",
        )
    # Fifteen digits drop the conversion's rounding, so that 320 cm and 3.2 m are one input.
    value = float(f"{number * unit_factor(unit, dimension):.15g}") if unit else number
    if not math.isfinite(value):
        raise UnitError(f"{written} is not a finite number.", "Give a finite value.")
    return Quantity(value, unit)


def split_quantity(written: str | float, dimension: Dimension) -> tuple[float, str]:
    match = _QUANTITY.fullmatch(str(written))
    if match is None or re.match(r"[,.]\d|\d+(?![\d/])", match[2]):
        example = f"2.5 {dimension.usual_unit}".strip()
        raise UnitError(
            f"Expected {dimension.name}; got {written!r}.",
            f"Write one number, with a decimal point and no thousands separator, as in '{example}'.",
        )
    return float(match[1]), match[2]


@cache
def unit_factor(unit: str, dimension: Dimension) -> float:
    """The SI value of one `unit`, read as `dimension`."""
    if unit in ("", "%") and not dimension.si_unit:
        return 0.01 if unit else 1.0
    if unit == dimension.si_unit:
        return 1.0
    return COMMON_UNITS.get(dimension.si_unit, {}).get(unit) or converted(unit, dimension)


def converted(unit: str, dimension: Dimension) -> float:
    target = _pint().Quantity(1.0, dimension.si_unit.replace("^", "**"))
    for reading in _readings(unit):
        if reading.dimensionality == target.dimensionality:
            cycles = _cycles(unit, reading) if dimension == FREQUENCY else 1.0
            return float(reading.to(target.units).magnitude) * cycles
    if dimension.si_unit:
        remedy = f"Use a unit such as {dimension.usual_unit}."
    else:
        remedy = "Write a plain number such as 0.02, or a percentage such as 2 %."
    raise UnitError(f"'{unit}' is not a unit of {dimension.name}.", remedy)


def natural_dimension(unit: str) -> Dimension:
    """The dimension of a unit that no field constrains: `g` is gravity, and `t` and `kg` are masses."""
    if unit in ("", "%"):
        return NUMBER
    base = _readings(unit)[0].to_base_units()
    si_unit = "" if base.dimensionless else format(base.units, "~C").replace("**", "^")
    return Dimension(f"a quantity in {unit}", si_unit, unit)


def _cycles(unit: str, reading: Any) -> float:
    """pint takes a radian as 1, which would read 15 rad/s as 15 Hz."""
    if "radian" in str(reading.to_root_units().units):
        return 1.0 / (2.0 * math.pi)
    if "hertz" not in str(reading.units):
        raise UnitError(f"'{unit}' may mean cycles or radians.", "Write Hz or rad/s.")
    return 1.0


def _readings(unit: str) -> list[Any]:
    text = unit.translate(_SPELLING).replace("**", "^")
    text = re.sub(r"(?<=[^\W\d])[-.](?=[^\W\d])", "*", text)
    text = re.sub(r"(?<=[^\W\d])(-?\d)", r"^\1", text)
    words = sorted(set(_WORD.findall(text)))
    if any(word.lower() in ("ton", "tons") for word in words):
        raise UnitError(
            "'ton' is ambiguous: it may be 1,000 kg or 2,000 lb, a mass or a force.",
            "Write tf for a tonne-force, or t for a tonne.",
        )
    unknown = UnitError(f"'{unit}' is not a known unit.", "Check its spelling and case: kN, MPa, m/s^2, kN*m.")
    if len(text) > 40 or not _UNIT.fullmatch(text):
        raise unknown
    readings = []
    for chosen in itertools.product(*(_READINGS.get(word, (word,)) for word in words)):
        meaning = dict(zip(words, chosen, strict=True))
        spelt = "".join(str(meaning.get(part, part)) for part in re.split(f"({_WORD.pattern})", text))
        try:
            readings.append(_pint().Quantity(1.0, spelt.replace("^", "**")))
        except Exception:  # pint reports bad syntax with several unrelated exception types
            raise unknown from None
    return readings
