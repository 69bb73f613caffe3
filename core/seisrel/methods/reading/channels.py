"""Which way a channel points, and which channels of a file a study takes."""

import re
from collections.abc import Sequence

from seisrel.interfaces.errors import InputError, suggest
from seisrel.interfaces.record_format import Channel

# The last alternative of each is a SEED code, such as HNZ.
_VERTICAL = re.compile(r"V|Z|Z?UP|VT|UD\d?|DOWN|DWN|DN|VER|VRT|VERT\w*|ARRIBA|[A-Z][NLGH]Z")
_HORIZONTAL = re.compile(
    r"[NSEW]|(NS|SN|EW|WE|EO|OE)\d?|[NS]\d+[EWO]|\d{3}|\d+DEG|H[12]|FN|FP|[LT]|LONG\w*|TRAN\w*|NORTH|SOUTH|EAST|WEST"
    r"|NORTE|SUR|ESTE|OESTE|[A-Z][NLGH][NE12]"
)
_QUANTITY_BEFORE_DIRECTION = re.compile(r"^(?:AC+(?:EL(?:ERATION|ERACI.N)?)?|AG?|UG?)(?=(?:[ZV]|UD|UP|VERT?|NS|EW)$)")
# A single letter tells only at the end of a file's name. The other words tell anywhere in it.
_VERTICAL_FILE = re.compile(
    r"(?:[-_. ](?:V|Z|VER)|DWN)(?:\.\w+)?$"
    r"|(?<![A-Z])(?:UP|U-?D\d?|DWN|VERT(?:ICAL)?|[BEHS][NLG]Z|AC+(?:EL)?[ZV])(?![A-Z])"
    # PEER joins the component to the station's code.
    r"|(?:^RSN\d+_.*(?:UP|VER|VRT|UD)|(?-i:[A-Z\d][BH][NL]Z|\w{3}(?<!SET)(?<!GRO)(?<!ACK)U[PD]|[a-z\d][VZ]))(?:\.\w+)?$",
    re.IGNORECASE,
)
_ANY_VERTICAL = "VERTICAL"


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.upper())


def is_vertical(name: str) -> bool | None:
    """Whether a channel of this name is vertical; None if the name does not tell."""
    orientation = name.rpartition(":")[2].upper()
    words = [_plain(orientation), *re.findall(r"[A-Z\d]+", orientation.replace("-", "")), *orientation.split("-")]
    words += [_QUANTITY_BEFORE_DIRECTION.sub("", word) for word in words]
    if words[0] == "U" or any(map(_VERTICAL.fullmatch, words)):
        return True
    return False if any(map(_HORIZONTAL.fullmatch, words)) else None


def is_named_as_vertical(file_name: str) -> bool:
    return _VERTICAL_FILE.search(file_name) is not None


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


def choose_channels(channels: Sequence[Channel], file: str, wanted: Sequence[str]) -> tuple[list[Channel], list[str]]:
    """Those named or, by default, the horizontal ones; and warnings. A vertical one is never taken unasked."""
    names = [channel.name for channel in channels]
    named = [channel for channel in channels if any(channel in matching(channels, name) for name in wanted)]
    if named:
        by_name = [channel for channel in named if any(matching([channel], name) for name in wanted)]
        return named, [
            f"{file}: the channel chosen by its position, {channel.name}, is vertical."
            for channel in named
            if channel.vertical and channel not in by_name
        ]
    if len(channels) == 1:
        (only,) = channels
        if only.vertical:
            return [], []
        if wanted and only.vertical is not None:
            return [only], [f"{file} is taken although its only channel is {only.name}."]
        return [only], []
    if wanted:
        raise InputError(f"{file} has no channel '{wanted[0]}'.", suggest(wanted[0], names))
    triaxial = len(channels) == 3 and [channel.vertical for channel in channels].count(True) == 1
    if any(channel.vertical is None for channel in channels) and not triaxial:
        raise InputError(
            f"{file} has {len(names)} channels, and does not say which are horizontal: {', '.join(names)}.",
            "Look them up where the file came from, since the vertical may be any of them. Then list the horizontal "
            "ones under `channel`, by name or position.",
        )
    return [channel for channel in channels if not channel.vertical], []
