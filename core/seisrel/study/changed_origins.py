"""Where the entries of a study were written, after one of them has been replaced."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from seisrel.interfaces.errors import KeyPath
from seisrel.study.diagnostics import Origin


@dataclass(frozen=True, eq=False)
class ChangedOrigins(Mapping[KeyPath, Origin]):
    """`earlier`, with `inside` in place of all under `path`. The change has added the `new_keys` on its way there.

    It is worked out only when it is asked for, since most of a study's cases have no problem to locate.
    """

    earlier: Mapping[KeyPath, Origin]
    path: KeyPath
    inside: Mapping[KeyPath, Origin]
    new_keys: Sequence[KeyPath]

    @cached_property
    def _origins(self) -> dict[KeyPath, Origin]:
        changes = [self]
        while isinstance(changes[-1].earlier, ChangedOrigins):
            changes.append(changes[-1].earlier)
        origins = dict(changes[-1].earlier)
        for change in reversed(changes):
            origins.update(dict.fromkeys(change.new_keys, change.inside[()]))
            origins = {path: origin for path, origin in origins.items() if path[: len(change.path)] != change.path}
            origins.update({(*change.path, *path): origin for path, origin in change.inside.items()})
        return origins

    def __getitem__(self, path: KeyPath) -> Origin:
        return self._origins[path]

    def __iter__(self) -> Iterator[KeyPath]:
        return iter(self._origins)

    def __len__(self) -> int:
        return len(self._origins)
