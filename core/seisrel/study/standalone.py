"""Plugins and records outside a study, written as a study would write them."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from seisrel.interfaces.errors import InputError, format_path, suggest
from seisrel.interfaces.motion import Accelerogram, IntensityMeasure
from seisrel.methods.reading.channels import matching
from seisrel.methods.reading.record_options import RecordOptions
from seisrel.methods.registry import Registry, installed_plugins
from seisrel.study import shapes
from seisrel.study.binder import Binder
from seisrel.study.diagnostics import StudyError
from seisrel.study.document import from_python, parse_yaml
from seisrel.study.files import find_files
from seisrel.study.local_plugins import new_workspace


class Reader:
    """Makes the plugins of a registry, by default the installed ones."""

    def __init__(self, registry: Registry | None = None) -> None:
        self.registry = registry or installed_plugins()

    def _bound(self, shape: shapes.Shape, written: Any) -> Any:
        binder = Binder(self.registry, Path.cwd(), {})
        template = binder.bind(shape, from_python(written, "the parameters").data, ())
        if errors := [problem for problem in binder.problems if not problem.warning]:
            lines = (f"{format_path(p.path)}: {p.cause} {p.remedy}".removeprefix(": ") for p in errors)
            raise InputError("\n".join(lines))
        if template.is_random:
            raise InputError("A value can be random only in a study.", "Give fixed values.")
        return template.nominal

    def plugin(self, kind: str, written: Any) -> Any:
        return self._bound(shapes.Choice(kind), written)

    def group(self, model: type[BaseModel], /, **written: Any) -> Any:
        """Any model of parameters; None is a key left out."""
        return self._bound(shapes.Group(model), {key: value for key, value in written.items() if value is not None})

    def record_options(self, **written: Any) -> RecordOptions:
        return self.group(RecordOptions, **written)

    def measures(self, further: Iterable[Any]) -> dict[str, IntensityMeasure]:
        """By name, all that need no parameters; then, by label, the `further` ones."""
        found = {}
        for name in [
            n for n, kind in self.registry.of_kind("intensity_measure").items() if getattr(kind, "instrumental", True)
        ]:
            try:
                found[name] = self.plugin("intensity_measure", name)
            except InputError:
                continue
        chosen = [self.plugin("intensity_measure", written) for written in further]
        return found | {measure.label: measure for measure in chosen}


@contextmanager
def with_plugin_files(files: Iterable[str | PathLike[str]], registry: Registry | None = None) -> Iterator[Reader]:
    """Adds the plugins of these files to `registry`. Within the block they can import their own modules."""
    reader, workspace = Reader(registry), new_workspace(Path.cwd(), installed_plugins())
    with workspace.active():
        for written in files:
            (path,) = find_files(str(written), Path.cwd(), wildcards=False)
            reader.registry.load(workspace.load_plugin_file(path))
        yield reader


def parse_option(option: str, text: str | None) -> Any:
    """A command's option whose value is YAML."""
    if text is None:
        return None
    document, diagnostics = parse_yaml(text, option, with_lines=False)
    if diagnostics:
        raise StudyError(diagnostics)
    return document.data


def make_plugin(kind: str, written: str | Mapping[str, Any] | None = None) -> Any:
    """An installed plugin from its name, or from `{"use": name, ...}` with units; by default the kind's default."""
    return Reader().plugin(kind, written)


def read_any_channels(path: Path, options: RecordOptions) -> tuple[list[Accelerogram], list[str]]:
    """The records of the channels asked for or, by default, of all; and warnings."""
    channels = options.channels(path)
    for wanted in options.channel:
        if not matching(channels, wanted) and (wanted, len(channels)) != ("1", 1):
            raise InputError(f"{path.name} has no channel '{wanted}'.", suggest(wanted, [c.name for c in channels]))
    chosen = [c for c in channels if any(c in matching(channels, wanted) for wanted in options.channel)] or channels
    records, found = options.prepare(path, chosen)
    return [replace(record, channel=channel.name) for record, channel in zip(records, chosen, strict=True)], found


def read_record(path: str | PathLike[str], **options: Any) -> list[Accelerogram]:
    """Every channel of a file, vertical ones too, in SI. `options` are those of `use: records`, with units."""
    records, found = read_any_channels(Path(path), Reader().record_options(**options))
    for warning in found:
        warnings.warn(warning, stacklevel=2)
    return records
