"""What a header says in free text, in English or Spanish: the step, the count, the unit and the direction."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from seisrel.api import is_vertical
from seisrel_plugins.record_formats._headers import UNIT, other_quantity, tidy_unit

LONGEST_STEP = 0.25
_VALUE = r"(?P<value>(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:e[-+]?\d+)?)"
_TIME_UNIT = r"(?:ms(?:ec|eg)?|mill?ise\w+|s|se[cg]s?|seconds?|segundos?)"


def _key_then_value(keys: str) -> re.Pattern[str]:
    """Such as `Time step (s): 0.01`, `dt = 10 ms` or `spacing of 0.02 sec`."""
    return re.compile(
        rf"(?<![^\W_])(?:{keys})(?![^\W\d_])"
        rf"(?:[ _]*(?P<before>[(\[][^()\[\]]{{1,25}}[)\]]|(?:in|en)? ?{_TIME_UNIT}\b|hz\b))?"
        rf"""[\s"'.]*?(?:(?:[:=,;|]|of|is|de|es)[\s"',;|]*|\s+){_VALUE}(?:\s*(?P<after>[a-z]+))?""",
        re.IGNORECASE,
    )


_STEPS = (
    _key_then_value(
        r"d_?t|delta(?:[ _-]?t(?:ime)?)?|[δ∆]t|time[ _-]?(?:step|increment|interval|spacing)(?: size)?|step(?: size)?"
        r"|(?:sampl\w+|data)[ _-]?(?:interval|period|step|time)|spacing|spaced at|intervals?"
        r"|(?:intervalo|paso|incremento|per[ií]odo)(?: (?:de |del )?(?:muestreo|tiempo|temporal))|intervalo|paso|cada"
    ),
    re.compile(
        rf"(?<![\d.,]){_VALUE}\s*(?P<after>{_TIME_UNIT})\.?\s+(?P<before>intervals?|(?:time )?steps?)\b", re.IGNORECASE
    ),
)
_RATES = (
    _key_then_value(
        r"sampl\w*[ _-]?(?:rate|freq\w*)|(?:frecuencia|frec\.?|tasa|velocidad|vel\.?)(?: de)? muestreo"
        r"|^\W*(?:muestreo|sampling)|(?:re)?sampled (?:at|to)|(?:re)?muestread[oa] a"
        r"|(?:samples?|points|muestras|puntos)[ _]?(?:per|por|/)[ _]?s\w*"
        r"|(?:fs|sps|mps)(?=\s*[:=(\[])"
    ),
    re.compile(
        rf"(?<![\d.,]){_VALUE}\s*(?P<after>sps|mps"
        r"|(?:samples|pts|points|muestras|puntos)\s*(?:/|per|por)\s*s)(?P<before>)",
        re.IGNORECASE,
    ),
)
_COUNTS = (
    re.compile(
        r"(?<![^\W_])(?:npts?|ndata|ndatos|n_?(?:points|samples)"
        r"|(?:number|no\.?|num\.?|n[uú]mero|nro\.?|n[°º]|cantidad|total)"
        r"(?: total)?(?:[ _](?:of|de))?[ _](?:data points|data|points|samples|values|datos|muestras|puntos)"
        r"""|^\W*(?:data points|points|samples|muestras|puntos)(?=\s*[:=]))[\s"'.]*[:=,;|\s][\s"',;|]*"""
        r"(?P<value>\d{1,9})(?!\d|[.,]\d*[1-9]|[.,]000\b)",
        re.IGNORECASE,
    ),
    re.compile(
        r"(?<![\d.,])(?P<value>\d{2,9}) (?:points|samples|puntos|muestras) (?:at|a cada|of acc\w*)\b", re.IGNORECASE
    ),
    re.compile(r"^\s*(?P<value>\d{2,9})[\s,;]+[\d.]+\W+NPTS\b", re.IGNORECASE),
)
_AFTER_UNIT = r"(?![\w/^])"
_UNITS_LINE = re.compile(r"(?:\b|(?<=amplitude)|_)(?:units?|unidad(?:es)?)\b(?P<rest>.*)", re.IGNORECASE)
_ANY_UNIT = re.compile(rf"(?<![\w/^])(?P<unit>{UNIT}){_AFTER_UNIT}", re.IGNORECASE)
_FRACTION_OF_G = re.compile(
    r"(?<![\w/])(?:g\s*/\s*(?P<over>10+)\b|1\s*/\s*(?P<under>10+)\s*g\b|(?P<percent>%)\s*(?:of |de )?g\b"
    r"|(?P<times>0?\.0*1|1(?:\.0*)?e-0?[1-6])\s*\*?\s*g\b)",
    re.IGNORECASE,
)
_POWER_OF_TEN = re.compile(r"[x*×]\s*10|10\s*(?:\^|\*\*)", re.IGNORECASE)
_UNIT_OF_ACCELERATION = re.compile(
    rf"(?:\b(?:ac\w+|data|datos|values|valores|amplitud\w*)"
    rf"(?:[ _][^\W\d]+){{0,3}}?\s*(?:\b(?:in|en)\b\s*[(\[]?|[(\[:]))\s*"
    rf"(?P<unit>{UNIT}){_AFTER_UNIT}",
    re.IGNORECASE,
)
_PEAK = re.compile(r"\b(?:peak|pga|m[aá]x\w*|pico|min\w*|rms)\b", re.IGNORECASE)
_OTHER_THAN_SAMPLES = re.compile(r"escala m|full.?scale|range|rango|sensi|trigger|umbral|resol", re.IGNORECASE)
_OTHER_SUBJECT = re.compile(r"(?!.*\bac).*(?:depth|dist|elev|alti|prof|coord).*", re.IGNORECASE)
_DIRECTION_WORD = r"comp(?:onente?)?|orientation|orientaci[oó]n|direction|direcci[oó]n|dir|channel|canal|axis|eje"
_STATED_DIRECTION = re.compile(rf"""\b(?:{_DIRECTION_WORD})\b\.?[\s:=,;"'|]+([^\s,;"'|]+)""", re.IGNORECASE)
_MENTIONED_DIRECTION = re.compile(
    rf"(\S+)\s+(?:{_DIRECTION_WORD})\b|\b(vertical)\b(?!\s+array)|[(,]\s*(up|dwn|ud|u-d|vert)\s*\)?\s*$", re.IGNORECASE
)
_SUPERSEDED = re.compile(r"\borigina\w*", re.IGNORECASE)
_CONVERTED = re.compile(r"(?:convert|scal|transform)\w*\s(?:.{0,40}?\s)?(?:into|to|a)\b(.*)", re.IGNORECASE)
_QUANTITIES = {"velocity": r"veloci\w+", "displacement": r"displacements?|desplazamientos?"}
_SCALE = _key_then_value(r"scal(?:e|ing)[ _]factor|factor de (?:escala|conversi[oó]n)|multiplier")


@dataclass(frozen=True)
class StatedUnit:
    """The samples times `factor` are in `unit`."""

    unit: str
    factor: float = 1.0


def _numbers(patterns: Sequence[re.Pattern[str]], titles: Sequence[str]) -> list[tuple[float, str]]:
    """Each value that is stated, with the words that may give its unit."""
    matches = [match for title in titles for pattern in patterns for match in pattern.finditer(title[:500])]
    return [(float(one["value"].replace(",", ".")), f"{one['before']} {one['after']}".lower()) for one in matches]


def stated_steps(titles: Sequence[str]) -> list[float]:
    """The different steps [s] that the titles give, as such or as a rate."""
    steps = []
    titles = [title for title in titles if not _SUPERSEDED.search(title)]
    for rate, unit in _numbers(_RATES, titles):
        # Some headers call the step a rate.
        steps += [1 / rate] if rate >= 1 / LONGEST_STEP and not re.search(r"\b(ms|khz)", unit) else []
        steps += [1e-3 / rate] if rate > 0 and "khz" in unit else []
        steps += [rate] if rate <= LONGEST_STEP and "hz" not in unit else []
        steps += [1e-3 * rate] if re.search(r"\bms", unit) else []
    for step, unit in _numbers(_STEPS, titles):
        steps += [step * (1e-3 if re.search(r"\bms|mill?is", unit) else 1.0)] if "hz" not in unit else []
    different: list[float] = []
    for step in steps:
        # A printed step is rounded, so the rate, which comes first here, prevails.
        if 0 < step <= LONGEST_STEP and not any(abs(step - known) <= 0.03 * known for known in different):
            different.append(step)
    return different


def stated_count(titles: Sequence[str]) -> int | None:
    """If the titles give several, the last is that of the samples below it."""
    counts = [int(match["value"]) for title in titles for pattern in _COUNTS if (match := pattern.search(title[:500]))]
    return counts[-1] if counts else None


def fraction_of_g(text: str) -> StatedUnit | None:
    """Such as G/10, 0.001 g or % g."""
    match = _FRACTION_OF_G.search(text)
    if match is None:
        return None
    if match["times"]:
        return StatedUnit("g", float(match["times"]))
    return StatedUnit("g", 0.01 if match["percent"] else 1 / float(match["over"] or match["under"]))


def stated_units(titles: Sequence[str], peaks: Sequence[float]) -> list[StatedUnit]:
    """The different units that the titles give. That of a stated peak counts only if the samples have that peak."""
    about_samples = [title[:500] for title in titles if not _OTHER_THAN_SAMPLES.search(title)]
    converted = [f"units: {match[1]}" for title in about_samples if (match := _CONVERTED.search(title))]
    about_samples = [title for title in converted if _ANY_UNIT.search(title)] or about_samples
    about_samples = [title for title in about_samples if not _SUPERSEDED.search(title)]
    if any(_POWER_OF_TEN.search(title) and _ANY_UNIT.search(title) for title in about_samples):
        return []  # It does not say whether the samples were multiplied by it, or must be.
    found = [unit for title in about_samples if (unit := _after_the_word_units(title))]
    for title in [] if found else about_samples:
        match = None if _PEAK.search(title) else _UNIT_OF_ACCELERATION.search(title)
        if match and other_quantity("", tidy_unit(match["unit"])) is None:
            found.append(StatedUnit(tidy_unit(match["unit"])))
    for title in [] if found else about_samples:
        found += _unit_of_peak(title, peaks) if _PEAK.search(title) else []
    accelerations = [one for one in found if other_quantity("", one.unit) is None]
    return list(
        dict.fromkeys(StatedUnit(one.unit.replace("gal", "cm/s^2"), one.factor) for one in accelerations or found)
    )


def _after_the_word_units(title: str) -> StatedUnit | None:
    line = _UNITS_LINE.search(title)
    if line is None or _OTHER_SUBJECT.fullmatch(title[: line.start()]):
        return None
    # The line may go on with the peak and its own unit.
    rest = _PEAK.split(line["rest"])[0]
    units = [tidy_unit(match["unit"]) for match in _ANY_UNIT.finditer(rest)]
    unit = next((unit for unit in units if other_quantity("", unit) is None), units[0] if units else None)
    if fraction := fraction_of_g(rest):
        return fraction
    multiple = re.match(rf"\W*(?:of\s|de\s)?\s*(\d*\.?\d+(?:e[-+]?\d+)?)\s*\*?\s*{UNIT}{_AFTER_UNIT}", rest, re.I)
    return StatedUnit(unit, float(multiple[1]) if multiple else 1.0) if unit else None


def _unit_of_peak(title: str, peaks: Sequence[float]) -> list[StatedUnit]:
    units = {tidy_unit(match["unit"]) for match in _ANY_UNIT.finditer(title)}
    units = {unit for unit in units if other_quantity("", unit) is None}
    values = [float(number) for number in re.findall(r"\d*\.?\d+(?:[eE][-+]?\d+)?", title)]
    agrees = any(abs(value - peak) <= 0.02 * peak for value in values for peak in peaks if peak > 0)
    return [StatedUnit(units.pop())] if len(units) == 1 and agrees else []


def is_stated_as_vertical(titles: Sequence[str]) -> bool | None:
    """Of a file's only channel. None if the titles do not say, or do not agree."""
    stated = [name for title in titles for name in _STATED_DIRECTION.findall(title[:500])]
    mentioned = ["".join(names) for title in titles for names in _MENTIONED_DIRECTION.findall(title[:500])]
    if any(re.search(r"\bhorizontal\b", title, re.IGNORECASE) for title in titles):
        mentioned = []
    for written in (stated, mentioned):
        names = [name.strip("()[].") for name in written]
        # An azimuth is horizontal, with however few digits.
        directions = {False if name.isdecimal() and int(name[:9]) > 3 else is_vertical(name) for name in names} - {None}
        if directions:
            return directions.pop() if len(directions) == 1 else None
    return None


def stated_quantity(titles: Sequence[str]) -> str | None:
    """Velocity or displacement, if the title nearest to the samples that names their quantity names one of these."""
    for title in reversed(titles):
        if _PEAK.search(title) or re.search(r"shear|corte|vs.?30|muestreo|puls[eo]|ini[tc]ial", title, re.IGNORECASE):
            continue
        for quantity, word in {"": r"ac+elera\w+", **_QUANTITIES}.items():
            # The word stands at an end of the title, or before its unit or a word for a series. Elsewhere it is prose.
            as_subject = (
                rf"^\W*(?:{word})(?![\w-])|\b(?:{word})\s*(?:$|[(\[,]|(?:time|hist|seri|record|data|in\b|en\b))"
            )
            if re.search(as_subject, title[:500], re.IGNORECASE):
                return quantity or None
    return None


def unapplied_factor(titles: Sequence[str]) -> tuple[str, ...]:
    """A header's scale factor may have been applied already, or not. The user must know."""
    factors = [value for value, _ in _numbers([_SCALE], titles) if value not in (0, 1)]
    return tuple(f"its header gives a scale factor of {value:g}, which is not applied here." for value in factors[:1])
