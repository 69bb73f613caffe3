"""What happens when a file is edited after its study was loaded."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from seisrel.engine.class_code import code_of, outdated_modules, values_that_runs_miss
from seisrel.engine.ledger import Ledger
from seisrel.running.provenance import plugin_classes
from seisrel.study.case import Study


def with_current_data(study: Study, tell: Callable[[str], None]) -> Study:
    """The study's plugins may hold a data file's old content, while its workers would read the new."""
    edited = [path for path in study.workspace.edited_data() if path not in study.plugin_files]
    if not edited or study.load_again is None:
        return study
    tell(f"The study is loaded again, since {_names(edited)} changed after it was loaded.")
    return study.load_again()


def edit_warnings(study: Study, ledger: Ledger) -> Iterator[str]:
    workspace = study.workspace
    if ledger.doubts:
        yield (
            f"The runs did not all use the files and libraries that the study has: {'; '.join(ledger.doubts)}, while "
            "it ran or on a worker's machine. The results may mix old and new. Run the study again. If your model "
            "writes such a file itself, give each run a temporary folder for it."
        )
    if ledger.unwatched:
        yield (
            f"Stored runs are reused that used {' and '.join(sorted(ledger.unwatched))}. seisrel cannot see which "
            "other files were read there. If you have changed one, run the study with --fresh."
        )
    if edited := workspace.edited_modules():
        yield (
            f"{_names(edited)} changed after the study was loaded. These results come from the earlier text. "
            "Load and run the study again to use the new one."
        )
    modules = frozenset(module for plugin in plugin_classes(study) for module in code_of(plugin).modules)
    if outdated := outdated_modules(modules, workspace):
        yield (
            f"{_names(outdated)} changed after this Python process imported it. The workers simulate with the new "
            "text, but defaults, criteria and analyses still use the old one. Reload it, or restart Python."
        )
    if values := values_that_runs_miss(ledger.classes, workspace):
        yield (
            f"{', '.join(values)}: this Python process holds another value than the module's file does. The runs use "
            "the file's value. To vary a value, make it a parameter of the plugin."
        )


def _names(paths: Iterable[Path]) -> str:
    return ", ".join(sorted({_name(path) for path in paths}))


def _name(path: Path) -> str:
    return f"the list of files {path.parent.name}/{path.name}" if "*" in path.name else path.name
