"""The interface of accelerogram file formats."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.plugin import Plugin


@dataclass(frozen=True, kw_only=True, eq=False)
class Channel:
    """One component as its file gives it. The unit, the step [s] and `vertical` are None if it does not say."""

    name: str
    samples: Floats
    unit: str | None = None
    time_step: float | None = None
    vertical: bool | None = None
    warnings: tuple[str, ...] = ()


class RecordFormat(Plugin):
    """Reads the lines of a file, already decoded."""

    kind: ClassVar[str] = "record_format"
    fallback: ClassVar[bool] = False
    """Whether it is tried only when no other format recognises the file."""

    @abstractmethod
    def recognises(self, lines: Sequence[str]) -> bool: ...

    @abstractmethod
    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        """Raise `InputError`, naming the line, if the file is damaged or holds no acceleration."""
