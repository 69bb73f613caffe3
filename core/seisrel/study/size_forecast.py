"""Finds that a study is too large after reading a few of its cases.

Cases that differ only in their seed, or in numbers such as a period or a strength, need equally many runs. So one
case that has been read speaks for all that are like it.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from seisrel.interfaces.errors import KeyPath, Problem
from seisrel.study.case import Case
from seisrel.study.overrides import Override, Variant
from seisrel.study.size_limits import TIME_STEPS, Size, size_of, study_problem

_SAMPLES = ("sampler", "samples")
# A number with its unit, and not a file such as 1985.txt or 1985/*.
_QUANTITY = re.compile(r"[-+.\d]+([eE][-+]?\d+)?( [\w%/*^ ]+|[a-z%]*)")


class SizeForecast:
    """The least that the whole study needs, from the cases that have been read so far."""

    def __init__(self, variants: Sequence[Variant]) -> None:
        self._samples = [_written_samples(variant) for variant in variants]
        self._equal_in_runs = _groups(variants, same_steps=False)
        self._equal_in_steps = _groups(variants, same_steps=True)
        self._sizes: dict[int, Size] = {}
        self._total = Size()
        self._runs_known: set[int] = set()
        self._steps_known: set[int] = set()

    def reading_order(self) -> list[int]:
        """First one case of each kind, from the kind with the most samples down; then the others."""
        order: list[int] = []
        for groups in (self._equal_in_runs, self._equal_in_steps):
            kinds = [group for index, group in enumerate(groups) if index == group[0]]
            kinds.sort(key=lambda group: -sum(self._samples[index] or 1 for index in group))
            order += [max(group, key=lambda index: self._samples[index] or 1) for group in kinds]
        return list(dict.fromkeys([*order, *range(len(self._samples))]))

    def add(self, index: int, case: Case, size: Size) -> Problem | None:
        """Takes in a case that has been read, and says whether the study is now known to be too large."""
        if index not in self._runs_known:
            self._runs_known.update(self._equal_in_runs[index])
            if len(self._equal_in_runs[index]) > len(self._equal_in_steps[index]):
                self._speak_for(self._equal_in_runs[index], case, with_steps=False)
        if index not in self._steps_known:
            self._steps_known.update(self._equal_in_steps[index])
            self._speak_for(self._equal_in_steps[index], case, with_steps=True)
        self._set(index, size)
        return study_problem(self._total, len(self._samples))

    def _speak_for(self, group: Sequence[int], case: Case, *, with_steps: bool) -> None:
        if len(group) == 1:
            return
        by_samples: dict[int | None, Size] = {}
        for index in group:
            samples = self._samples[index]
            if samples is None and case.data.get("sampler"):
                continue
            if samples not in by_samples:
                size = size_of(replace(case, samples=samples or case.samples))
                by_samples[samples] = Size({key: size[key] for key in size if with_steps or key[0] is not TIME_STEPS})
            self._set(index, by_samples[samples])

    def _set(self, index: int, size: Size) -> None:
        self._total.subtract(self._sizes.get(index, ()))
        self._total.update(size)
        self._sizes[index] = size


def _written_samples(variant: Variant) -> int | None:
    sampler = variant.document.data.get("sampler")
    written = sampler.get("samples") if isinstance(sampler, Mapping) else None
    return int(written) if isinstance(written, int | float) and 1 <= written < 2**63 else None


def _groups(variants: Sequence[Variant], *, same_steps: bool) -> list[list[int]]:
    """For each variant, the indices of all that are like it."""
    outlines: dict[int, Hashable] = {}

    def outline_of(change: Override) -> Hashable:
        # Thousands of cases share each compared value.
        if id(change) not in outlines:
            outlines[id(change)] = change.path, _outline(change.value.data, change.path, same_steps)
        return outlines[id(change)]

    groups: dict[Hashable, list[int]] = defaultdict(list)
    keys = [tuple(map(outline_of, variant.changes)) for variant in variants]
    for index, key in enumerate(keys):
        groups[key].append(index)
    return [groups[key] for key in keys]


def _outline(value: Any, path: KeyPath, same_steps: bool) -> Hashable:
    """The value, with None in place of each number that cannot change the count."""
    if isinstance(value, Mapping):
        return tuple((key, _outline(item, (*path, key), same_steps)) for key, item in value.items())
    if isinstance(value, list):
        return tuple(_outline(item, (*path, index), same_steps) for index, item in enumerate(value))
    is_number = type(value) in (int, float) or (isinstance(value, str) and bool(_QUANTITY.fullmatch(value)))
    return None if is_number and not _may_count(value, path, same_steps) else repr(value)


def _may_count(number: Any, path: KeyPath, same_steps: bool) -> bool:
    if path[0] in ("sampler", "analyses"):
        return path != _SAMPLES
    if path[0] in ("ground_motion", "solver"):
        is_whole = not isinstance(number, str) and number % 1 == 0
        return same_steps or is_whole or path[-1] == "count"
    return False
