"""From a file of any known format to its channels."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from seisrel.interfaces.errors import InputError
from seisrel.interfaces.record_format import BinaryRecordFormat, Channel, NotAnAccelerogram, RecordFormat
from seisrel.methods.reading.channels import is_named_as_vertical
from seisrel.methods.reading.text import NotText, lines_of, read_content
from seisrel.methods.sources.facts import stamp_of

Stations = tuple[tuple[str, bytes], ...]

_NAMED_QUANTITIES = {
    "velocity": re.compile(r"\.vt2$|(?<![a-z])vel(?:ocity|ocidad)?(?![a-z])", re.IGNORECASE),
    "displacement": re.compile(r"\.dt2$|(?<![a-z])(?:dis(?:p|pl|placement)?|dsp|desp\w*)(?![a-z])", re.IGNORECASE),
}
_NUMBERS_ALONE = re.compile(r"""[-+\d.,;|\s"'eEdD]*\d[\s,;|"']*""")
_FEWEST_NUMBERS = 50


class NotARecord(InputError):
    """Such as the notes and the pictures that lie in a folder of records."""


@dataclass(frozen=True)
class RecordFile:
    """`format` names the plugin that read it. `named_quantity` is what its name alone says it holds, if it is not
    acceleration."""

    name: str
    format: str
    channels: Sequence[Channel]
    named_quantity: str | None = None


def read_file(path: Path, formats: Sequence[RecordFormat], stations: Stations) -> RecordFile:
    return _read_once(path, stamp_of(path), tuple(formats), stations)


@lru_cache(maxsize=1024)
def _read_once(path: Path, stamp: tuple[int, ...], formats: Sequence[RecordFormat], stations: Stations) -> RecordFile:
    return read_bytes(path.name, read_content(path), formats, dict(stations))


def read_bytes(name: str, content: bytes, formats: Sequence[RecordFormat], stations: Mapping[str, bytes]) -> RecordFile:
    """By the first of `formats` that recognises the content."""
    lines: list[str] = []
    binary = (one for one in formats if isinstance(one, BinaryRecordFormat) and one.recognises_bytes(content))
    reader: RecordFormat | None = next(binary, None)
    if reader is None:
        lines = _lines(name, content)
        reader = _text_format(name, lines, formats)
    try:
        channels = (
            reader.read_bytes(content, stations) if isinstance(reader, BinaryRecordFormat) else reader.read(lines)
        )
    except NotAnAccelerogram as error:
        raise NotAnAccelerogram(error.quantity, f"{name}: {error.cause}") from None
    except InputError as error:
        is_prose = reader.fallback and not _is_mostly_numbers(lines)
        raise (NotARecord if is_prose else InputError)(f"{name}: {error.cause}", error.remedy) from None
    if not channels:
        raise InputError(f"{name} looks like {reader.name}, but has no channel.", "Check that it was copied whole.")
    if len(channels) == 1 and is_named_as_vertical(name) and (channels[0].vertical is None or reader.fallback):
        channels = [replace(channels[0], vertical=True)]
    states_no_unit = all(channel.unit is None for channel in channels)
    return RecordFile(name, reader.name, channels, _named_quantity(name) if states_no_unit else None)


def _lines(name: str, content: bytes) -> list[str]:
    try:
        lines = lines_of(name, content)
    except NotText as error:
        raise NotARecord(error.cause, error.remedy) from None
    if not any(line.strip() for line in lines):
        raise InputError(f"{name} is empty.", "Check that it was copied whole.")
    return lines


def _text_format(name: str, lines: Sequence[str], formats: Sequence[RecordFormat]) -> RecordFormat:
    for reader in sorted(formats, key=lambda reader: reader.fallback):
        if reader.recognises(lines):
            return reader
    names = ", ".join(reader.name for reader in formats)
    raise NotARecord(f"{name} is not recognised as any of: {names}.", "Save it as columns of time and acceleration.")


def _is_mostly_numbers(lines: Sequence[str]) -> bool:
    numeric = [line for line in lines[:2000] if _NUMBERS_ALONE.fullmatch(line[:500])]
    return sum(len(re.findall(r"[^\s,;|]+", line)) for line in numeric) >= _FEWEST_NUMBERS


def _named_quantity(name: str) -> str | None:
    if re.search(r"(?<![a-z])ac+(?:el\w*)?(?![a-z])|\.at2$", name, re.IGNORECASE):
        return None
    return next((quantity for quantity, pattern in _NAMED_QUANTITIES.items() if pattern.search(name)), None)


def is_station_file(content: bytes) -> bool:
    return b"FDSNStationXML" in content[:5000].replace(b"\0", b"")
