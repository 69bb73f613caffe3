"""Makes each analysis once, in whatever order they ask for each other."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from seisrel.engine.evidence import CaseEvidence, JudgedCase
from seisrel.engine.sampling import rare_and_not_followed
from seisrel.engine.simulator import Simulator
from seisrel.errors import InputError, SeisrelError, describe_exception
from seisrel.interfaces.analysis import Analysis, Finding
from seisrel.study.references import NO_CRITERION, criteria_of, split_reference


def _with_status(finding: Finding, status: str) -> Finding:
    """No level or state of the result stays `ok`."""

    def in_mapping(values: Mapping[str, object]) -> dict[str, object]:
        changed = {key: in_value(value) for key, value in values.items()}
        if isinstance(changed.get("status"), str) and changed["status"] == "ok":
            changed["status"] = status
        return changed

    def in_value(value: object) -> object:
        if isinstance(value, Mapping):
            return in_mapping(value)
        if isinstance(value, list):
            return [in_value(item) for item in value]
        return value

    return replace(finding, status=status, values=in_mapping(finding.values))


def _with_doubts_of_sampler(finding: Finding, analysis: Analysis, criterion: str, read: list[JudgedCase]) -> Finding:
    """`read` are the cases whose samples the analysis has read."""
    if any(case.sampler_bias for case in read):
        return _with_status(finding, "biased_sampler")
    used = analysis.criteria if criterion == NO_CRITERION else [criterion]
    for case in read:
        for name in case.planner.case.criteria:
            if used and name not in used:
                continue
            if rare_and_not_followed(case.planner.case, case.judged, name):
                warning = (
                    f"The sampler followed another criterion, and may have missed where '{name}' fails. The result "
                    f"may be far too low. Add a case in which the sampler has criterion: {name}."
                )
                return replace(_with_status(finding, "not_followed"), warnings=[*finding.warnings, warning])
    return finding


class Findings:
    """`readers` holds each analysis that has read a case's samples, and `shared` what analyses made once for all."""

    def __init__(self, cases: Sequence[JudgedCase], simulator: Simulator) -> None:
        self.cases, self._simulator = cases, simulator
        self.readers: set[tuple[str, JudgedCase]] = set()
        self.shared: dict[str, Any] = {}
        self._made: dict[tuple[JudgedCase, str, str], Finding] = {}

    def analysis_named(self, name: str, case: JudgedCase) -> Analysis:
        """This case's or, if it has none of that name, the first other case's."""
        setups = (one.planner.case.setup for one in itertools.chain([case], self.cases))
        return next(setup.analyses[name] for setup in setups if name in setup.analyses)

    def cases_with(self, analysis: str, criterion: str) -> list[JudgedCase]:
        setups = [(case, case.planner.case.setup) for case in self.cases]
        return [
            case for case, setup in setups if analysis in setup.analyses and criterion in criteria_of(analysis, setup)
        ]

    def of_case(self, case: JudgedCase) -> Iterator[tuple[str, str, Finding]]:
        """Each analysis's name, criterion and finding."""
        setup = case.planner.case.setup
        for name in [name for name, analysis in setup.analyses.items() if not analysis.whole_study]:
            yield from ((name, criterion, self._make(case, name, criterion)) for criterion in criteria_of(name, setup))

    def of_study(self) -> Iterator[tuple[str, str, Finding]]:
        setups = [case.planner.case.setup for case in self.cases]
        wanted = [(n, c) for s in setups for n, one in s.analyses.items() if one.whole_study for c in criteria_of(n, s)]
        for name, criterion in dict.fromkeys(wanted):
            yield name, criterion, self._make(self.cases[0], name, criterion, whole=True)

    def referred(self, case: JudgedCase, reference: str, criterion: str) -> Finding:
        setup = case.planner.case.setup
        name, named = split_reference(reference, setup)
        made_for = criteria_of(name, setup)
        criterion = NO_CRITERION if made_for == [NO_CRITERION] else named or criterion
        if criterion not in made_for:
            raise InputError(f"'{name}' is not made under the criterion '{criterion}'.", f"Name {name}.{made_for[0]}.")
        finding = self._make(case, name, criterion, whole=setup.analyses[name].whole_study)
        if finding.status == "error":
            raise InputError(f"It builds on '{name}', which failed.")
        return finding

    def _make(self, case: JudgedCase, name: str, criterion: str, *, whole: bool = False) -> Finding:
        case = self.cases_with(name, criterion)[0] if whole else case
        if (case, name, criterion) not in self._made:
            evidence = CaseEvidence(
                criterion=criterion, analysis=name, case=case, simulator=self._simulator, findings=self
            )
            try:
                finding = evidence.setup.analyses[name].analyse(evidence)
            except Exception as error:
                # Trouble with the store or the workers ends the study; an analysis's own trouble ends only itself.
                if type(error) is SeisrelError or type(error).__module__ == "sqlite3":
                    raise
                reason = describe_exception(error)
                finding = Finding(
                    status="error", values={"message": reason}, warnings=[f"The analysis failed: {reason}"]
                )
            if finding.status == "ok":
                read = [one for one in (self.cases if whole else [case]) if (name, one) in self.readers]
                finding = _with_doubts_of_sampler(finding, evidence.setup.analyses[name], criterion, read)
            self._made[case, name, criterion] = finding
        return self._made[case, name, criterion]
