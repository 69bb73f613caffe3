"""How analyses name criteria and each other."""

from collections.abc import Iterator

from seisrel.interfaces.analysis import Setup
from seisrel.interfaces.errors import Problem, suggest

NO_CRITERION = "all"


def split_reference(reference: str, setup: Setup) -> tuple[str, str]:
    """An analysis's name, and the criterion after it, if there is one."""
    name, _, criterion = (reference, "", "") if reference in setup.analyses else reference.partition(".")
    return name, criterion


def criteria_of(name: str, setup: Setup) -> list[str]:
    analysis = setup.analyses[name]
    return list(analysis.criteria or setup.criteria) if analysis.is_by_criterion(setup) else [NO_CRITERION]


def _is_circular(name: str, setup: Setup, trail: tuple[str, ...] = ()) -> bool:
    if name in trail:
        return True
    others = setup.analyses[name].references() if name in setup.analyses else ()
    return any(_is_circular(split_reference(other, setup)[0], setup, (*trail, name)) for other in others)


def reference_problems(setup: Setup) -> Iterator[Problem]:
    for name, analysis in setup.analyses.items():
        path = ("analyses", name)
        pairs = [split_reference(reference, setup) for reference in analysis.references()]
        for other in [other for other, _ in pairs if other not in setup.analyses]:
            yield Problem(f"There is no analysis '{other}'.", suggest(other, setup.analyses.keys() - {name}), path)
        for criterion in [*(analysis.criteria or ()), *(criterion for _, criterion in pairs if criterion)]:
            if criterion not in setup.criteria:
                yield Problem(f"There is no criterion '{criterion}'.", suggest(criterion, setup.criteria), path)
        if _is_circular(name, setup):
            yield Problem("This analysis builds on itself.", "Break the circle.", path)
        elif analysis.needs_criterion and not setup.criteria:
            yield Problem("An analysis needs a criterion to judge the runs.", "Add one under criteria.", path)
