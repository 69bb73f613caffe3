"""The command that validates a study."""

import typer

import seisrel
from seisrel.cli.common import SetOption, StudyArgument, exit_statuses, warn


def check(study_file: StudyArgument, overrides: SetOption = None) -> None:
    """Validate a study, and say how many analyses it needs."""
    with exit_statuses():
        from seisrel.cli.study_size import describe_size

        study = seisrel.load_study(study_file, overrides or ())
        warn(study.warnings)
        typer.echo("\n".join(describe_size(study)))
