"""Counts what a case will ask for, before anything runs."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from seisrel.interfaces.errors import InputError, KeyPath, describe_exception
from seisrel.interfaces.judging import Criterion
from seisrel.interfaces.sampler import AdaptiveSampler
from seisrel.study.case import Case
from seisrel.study.references import NO_CRITERION, criteria_of


@dataclass(frozen=True)
class Count:
    """`fewest` are needed if nothing goes wrong. `most` is infinite if a plugin does not say."""

    fewest: int = 0
    most: float = 0

    def __add__(self, other: "Count") -> "Count":
        return Count(self.fewest + other.fewest, self.most + other.most)

    def times(self, factor: int) -> "Count":
        return Count(self.fewest * factor, self.most * factor) if factor else Count()


@dataclass(frozen=True)
class Work:
    """What one entry of a case asks for. `evaluations` are of a formula, for many points at once."""

    label: str
    path: KeyPath
    runs: Count = Count()
    pushovers: Count = Count()
    evaluations: Count = Count()


def total(counts: Iterable[Count]) -> Count:
    return sum(counts, Count())


def work_of(case: Case, *, whole_study: bool = True) -> list[Work]:
    """The sampled runs come first. An analysis of the whole study is counted only if `whole_study` is true."""
    samples = _samples(case)
    path = ("sampler", "samples") if case.data.get("sampler") else ("ground_motion",)
    work = [Work("sampled runs", path, samples.times(len(case.levels) * case.runs_samples))]
    if isinstance(case.sampler, AdaptiveSampler) and case.setup.is_weighted:
        pilots = _declared(partial(case.sampler.pilot_range, case.setup), ("sampler",))
        work.append(Work("pilot runs", ("sampler",), pilots, _pushovers_of_draws(case, pilots)))
    if case.pushovers:
        fixed = len(case.pushovers) - _random_pushovers(case)
        pushovers = _pushovers_of_draws(case, samples) + Count(fixed, fixed)
        work.append(Work("criteria and damage indices", path, pushovers=pushovers))
    for name, analysis in case.setup.analyses.items():
        if whole_study or not analysis.whole_study:
            work.append(_work_of_analysis(case, name, samples))
    return work


def work_by_case(cases: Iterable[Case]) -> Iterator[tuple[Case, list[Work]]]:
    for number, case in enumerate(cases):
        yield case, work_of(case, whole_study=number == 0)


def _samples(case: Case) -> Count:
    """A sampler with a target precision may stop early."""
    sampler, fewest = case.sampler, float(case.samples)
    if sampler is not None and case.runs_samples:
        if sampler.target_cov:
            # A probability below a half needs more than 1/CoV² samples.
            fewest = min(fewest, 1 / sampler.target_cov / sampler.target_cov)
        if sampler.target_error:
            # Even with no failure, the confidence interval narrows only as one over the samples.
            fewest = min(fewest, 1 / sampler.target_error)
    return Count(int(fewest), case.samples)


def _work_of_analysis(case: Case, name: str, samples: Count) -> Work:
    setup, analysis, path = case.setup, case.setup.analyses[name], ("analyses", name)
    with_fewest = _declared(partial(analysis.run_range, setup, samples.fewest), path)
    with_most = _declared(partial(analysis.run_range, setup, int(samples.most)), path)
    each = Count(with_fewest.fewest, with_most.most)
    runs, evaluations = Count(), Count()
    for criterion in criteria_of(name, setup):
        judged_by = (analysis.criteria or case.criteria) if criterion == NO_CRITERION else [criterion]
        if analysis.uses_surrogate or (analysis.needs_criterion and _are_formulas(case, judged_by)):
            evaluations += each
        else:
            runs += each
    # A pushover does not depend on the criterion, so it is made once.
    pushovers = Count(analysis.pushover_count(setup, samples.fewest), analysis.pushover_count(setup, int(samples.most)))
    if analysis.needs_criterion and not analysis.reads_samples:
        pushovers += _pushovers_of_draws(case, runs)
    return Work(name, path, runs, pushovers, evaluations)


def _declared(ask: Callable[[], tuple[int, int] | None], path: KeyPath) -> Count:
    try:
        declared = ask()
        if declared is None:
            return Count(0, math.inf)
        fewest, most = map(int, declared)
    except Exception as error:
        raise InputError(f"The plugin failed to count its runs: {describe_exception(error)}", "", path) from None
    if not 0 <= fewest <= most:
        raise InputError(f"The plugin says that it makes from {fewest} to {most} runs.", "Mend the plugin.", path)
    return Count(fewest, most)


def _are_formulas(case: Case, criteria: Iterable[str]) -> bool:
    """Whether these criteria are evaluated for many points at once, with no run."""
    if case.simulation is not None or case.damage_indices:
        return False
    templates = [case.criteria[name] for name in criteria]
    return all(not one.is_random and type(one.nominal).margins_at is not Criterion.margins_at for one in templates)


def _random_pushovers(case: Case) -> int:
    """How many of the pushovers that criteria and damage indices ask for change from one draw to the next."""
    simulation = case.simulation
    if simulation is None or not case.pushovers:
        return 0
    if simulation.structure.is_random or simulation.solver.is_random:
        return len(case.pushovers)
    return sum(request.hysteresis is None for request in case.pushovers) if simulation.rule.is_random else 0


def _pushovers_of_draws(case: Case, draws: Count) -> Count:
    return draws.times(_random_pushovers(case))
