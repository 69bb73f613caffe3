"""The command that validates a study."""

import typer

import seisrel
from seisrel.cli.common import SetOption, StudyArgument, counted, exit_statuses, warn


def check(study_file: StudyArgument, overrides: SetOption = None) -> None:
    """Validate a study, and say how many analyses it needs."""
    with exit_statuses():
        study = seisrel.load_study(study_file, overrides or ())
        warn(study.warnings)
        runs, cases = counted(study.run_count, "analysis", "analyses"), counted(len(study.cases), "case", "cases")
        typer.echo(f"{study.name} is valid: {runs} in {cases}.")
        for case in study.cases:
            samples, levels = counted(case.samples, "sample", "samples"), counted(len(case.levels), "level", "levels")
            typer.echo(f"  {case.id}: {samples} at {levels}")
