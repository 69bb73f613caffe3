"""The limits on the size of one run and of a whole study. docs/size-limits.md gives their reasons."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from seisrel.interfaces.errors import KeyPath, Problem
from seisrel.interfaces.motion import MotionSimulator
from seisrel.interfaces.plugin import Plugin
from seisrel.study.case import Case
from seisrel.study.run_counts import work_of

_MOST_STEPS_IN_A_RUN = 10**9
_MOST_SHUFFLED_MOTIONS = 10**7


@dataclass(frozen=True)
class Limit:
    """On the sum over all cases."""

    most: int
    what: str
    remedy: str


RUNS = Limit(10**8, "runs", "Ask for fewer samples, levels or cases. For a small probability, use importance sampling.")
EVALUATIONS = Limit(10**11, "evaluations of a formula", "Ask for fewer samples or cases, or use importance sampling.")
TIME_STEPS = Limit(10**13, "time steps", "Ask for fewer runs or substeps, a longer time step, or shorter motions.")

# How much each entry of a study needs, of what each limit counts.
Size = Counter[tuple[Limit, KeyPath]]


def size_of(case: Case) -> Size:
    """The least that a case needs, so that no study which could finish is refused."""
    steps = _steps_by_motion(case)
    steps_in_a_run = sum(steps) // max(len(steps), 1)
    steps_in_a_pushover = min((count for _, count in _steps_by_pushover(case)), default=0)
    size = Size()
    for work in work_of(case, whole_study=False):
        size[RUNS, work.path] += work.runs.fewest + work.pushovers.fewest
        size[EVALUATIONS, work.path] += work.evaluations.fewest
        size[TIME_STEPS, work.path] += work.runs.fewest * steps_in_a_run + work.pushovers.fewest * steps_in_a_pushover
    return size


def study_problem(size: Size, case_count: int) -> Problem | None:
    """The first limit that is exceeded, at the entry that needs the most."""
    for limit in (RUNS, EVALUATIONS, TIME_STEPS):
        by_path = {path: count for (counted, path), count in size.items() if counted is limit}
        if (needed := sum(by_path.values())) > limit.most:
            where = f" in its {case_count:,} cases" if case_count > 1 else ""
            cause = f"The study needs at least {needed:,} {limit.what}{where}, and the limit is {limit.most:,}."
            return Problem(cause, limit.remedy, max(by_path, key=by_path.__getitem__))
    return None


def case_problems(case: Case) -> Iterator[Problem]:
    """What is too large in one case, however few its runs are."""
    limit = f"and the limit for one run is {_MOST_STEPS_IN_A_RUN:,}"
    if (steps := max(_steps_by_motion(case), default=0)) > _MOST_STEPS_IN_A_RUN:
        yield Problem(
            f"A run needs {steps:,} time steps, {limit}.",
            "Ask for fewer substeps, a longer time step, or a shorter motion or free vibration.",
            ("solver",) if case.data.get("solver") else ("ground_motion",),
        )
    for path, steps in _steps_by_pushover(case):
        if steps > _MOST_STEPS_IN_A_RUN:
            remedy = "Raise base_acceleration, or leave it out to push by forces."
            yield Problem(f"A pushover needs about {steps:,} time steps, {limit}.", remedy, path)
    motions = case.setup.ground_motion
    if isinstance(motions, MotionSimulator) and motions.count and case.shuffle_motions:
        most = max(_MOST_SHUFFLED_MOTIONS, case.samples)
        if motions.count > most:
            yield Problem(
                f"The sampler would shuffle a family of {motions.count:,} motions, and the limit is {most:,}.",
                "Leave out count, and every sample has a motion of its own.",
                ("ground_motion", "count"),
            )


def _steps_by_motion(case: Case) -> Sequence[int]:
    solver, motions = case.setup.solver, case.setup.ground_motion
    if solver is None or motions is None:
        return []
    return [solver.time_steps(points, time_step) for points, time_step in motions.motion_lengths()]


def _steps_by_pushover(case: Case) -> Iterator[tuple[KeyPath, int]]:
    setup = case.setup
    if setup.solver is None or setup.model is None:
        return
    askers: dict[KeyPath, Plugin] = {("analyses", name): one for name, one in setup.analyses.items()}
    if case.pushovers:
        askers |= {("criteria", name): one for name, one in setup.criteria.items()}
        askers |= {("damage_indices", name): one for name, one in setup.damage_indices.items()}
    for path, plugin in askers.items():
        for request in plugin.pushovers(setup):
            yield path, setup.solver.pushover_steps(setup.model, request)
