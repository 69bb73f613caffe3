"""The interface of accelerogram file formats."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import InputError
from seisrel.interfaces.plugin import Plugin

COUNTS = "counts"


class NotAnAccelerogram(InputError):
    """A sound file that holds another `quantity`, such as velocity. A set of records leaves it out, and lists it."""

    def __init__(self, quantity: str, cause: str = "") -> None:
        cause = cause or f"it holds {quantity}, not an accelerogram."
        super().__init__(cause, "Use the file of acceleration against time.")
        self.quantity = quantity


@dataclass(frozen=True, kw_only=True, eq=False)
class Channel:
    """One component as its file gives it. The unit, the step [s] and `vertical` are None if it does not say.

    A digitiser's raw samples have the unit `counts`, and a `sensitivity` [counts per m/s²] if the format finds one.
    """

    name: str
    samples: Floats
    unit: str | None = None
    time_step: float | None = None
    vertical: bool | None = None
    warnings: tuple[str, ...] = ()
    sensitivity: float | None = None


class RecordFormat(Plugin):
    """Reads the lines of a file, already decoded."""

    kind: ClassVar[str] = "record_format"
    fallback: ClassVar[bool] = False
    """Whether it is tried only when no other format recognises the file."""

    @abstractmethod
    def recognises(self, lines: Sequence[str]) -> bool: ...

    @abstractmethod
    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        """Raise `InputError`, naming the line, if the file is damaged; and `NotAnAccelerogram` for another quantity."""


class BinaryRecordFormat(RecordFormat):
    """Reads the bytes of a file. These formats are tried before the file is decoded as text."""

    @abstractmethod
    def recognises_bytes(self, content: bytes) -> bool: ...

    @abstractmethod
    def read_bytes(self, content: bytes, stations: Mapping[str, bytes]) -> Sequence[Channel]:
        """`stations` holds, by name, the StationXML files that were given or that lie among the records."""

    def recognises(self, lines: Sequence[str]) -> bool:
        return False

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        raise InputError(f"{self.name} is a binary format, and this is text.", "Choose another format.")
