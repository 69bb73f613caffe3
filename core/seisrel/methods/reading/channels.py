"""Which way a channel points, and which channels of a file a study takes."""

import re
from collections.abc import Sequence
from pathlib import Path

from seisrel.interfaces.errors import InputError, suggest
from seisrel.interfaces.record_format import Channel

# The last alternative of each is a SEED code, such as HNZ.
_VERTICAL = re.compile(r"V|Z|UP|UD\d?|DOWN|DWN|DN|VER|VRT|VERT\w*|[A-Z][NLGH]Z")
_HORIZONTAL = re.compile(
    r"[NSEW]|(NS|SN|EW|WE|EO|OE)\d?|[NS]\d+[EWO]|\d{3}|\d+DEG|H[12]|FN|FP|[LT]|LONG\w*|TRAN\w*|NORTH|SOUTH|EAST|WEST"
    r"|[A-Z][NLGH][NE12]"
)
_VERTICAL_FILE = re.compile(r"(?:[-_. ](?:UP|UD\d?|V|Z|VERT\w*|[A-Z][NL]Z)|DWN)(?:\.\w+)?$", re.IGNORECASE)
_ANY_VERTICAL = "VERTICAL"


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.upper())


def is_vertical(name: str) -> bool | None:
    """Whether a channel of this name is vertical; None if the name does not tell."""
    orientation = name.rpartition(":")[2].upper()
    words = [_plain(orientation), *re.findall(r"[A-Z\d]+", orientation.replace("-", ""))]
    words += [word.removeprefix("A") for word in words if re.fullmatch(r"A[ZV]", word)]
    if any(map(_VERTICAL.fullmatch, words)):
        return True
    return False if any(map(_HORIZONTAL.fullmatch, words)) else None


def matching(channels: Sequence[Channel], wanted: str) -> list[Channel]:
    """By the whole name, by either part of one like `CHAN 1: 90 DEG`, or else by position from 1."""
    word = _plain(wanted)
    spellings = {word, word + "DEG"}
    found = [
        channel
        for channel in channels
        if spellings & set(map(_plain, [channel.name, *channel.name.split(":")]))
        or (word == _ANY_VERTICAL and channel.vertical)
    ]
    by_position = word.isdecimal() and 1 <= int(word) <= len(channels) and len(channels) > 1
    return [channels[int(word) - 1]] if by_position and not found else found


def choose_channels(channels: Sequence[Channel], path: Path, wanted: Sequence[str]) -> tuple[list[Channel], list[str]]:
    """Those named or, by default, the horizontal ones; and warnings. A vertical one is never taken unasked."""
    names = [channel.name for channel in channels]
    named = [channel for channel in channels if any(channel in matching(channels, name) for name in wanted)]
    if named:
        return named, []
    if len(channels) == 1:
        (only,) = channels
        if only.vertical or (only.vertical is None and _VERTICAL_FILE.search(path.name)):
            if only.vertical is None and _ANY_VERTICAL in map(_plain, wanted):
                return [only], []
            return [], [f"{path.name} is left out: it is a vertical component. To take it, write channel: vertical."]
        unlike = wanted and only.vertical is not None
        return [only], [f"{path.name} is taken although its only channel is {only.name}."] if unlike else []
    if wanted:
        raise InputError(f"{path.name} has no channel '{wanted[0]}'.", suggest(wanted[0], names))
    triaxial = len(channels) == 3 and [channel.vertical for channel in channels].count(True) == 1
    if any(channel.vertical is None for channel in channels) and not triaxial:
        raise InputError(
            f"{path.name} has {len(names)} channels, and does not say which are horizontal: {', '.join(names)}.",
            "Choose by name or position, as in channel: 1 or channel: [1, 2].",
        )
    return [channel for channel in channels if not channel.vertical], []
