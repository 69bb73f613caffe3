"""The limit on the numbers that a method holds in memory at one time."""

from collections.abc import Iterator

from seisrel.api import Problem, Setup

# They take 1.6 GB, and a method works on a few copies.
MOST_NUMBERS = 200_000_000


def dimension_count(setup: Setup) -> int:
    return sum(len(variable.axes) for variable in setup.variables.values())


def too_many_points(points: int, dimensions: int, key: str) -> Iterator[Problem]:
    """`key` is the parameter that asks for these points."""
    if (numbers := points * max(dimensions, 1)) > MOST_NUMBERS:
        yield Problem(
            f"These {points:,} points are held together. That is {numbers:,} numbers, and the limit is "
            f"{MOST_NUMBERS:,}.",
            f"Lower {key} to {MOST_NUMBERS // max(dimensions, 1):,} or less.",
            (key,),
        )
