"""Writes an exported file, over no file of the user's."""

import json
import os
from contextlib import suppress
from pathlib import Path

from seisrel.engine.store import open_store
from seisrel.interfaces.errors import InputError, SeisrelError
from seisrel.methods.sources.facts import digest_of, file_digest
from seisrel.running.folder import OUTPUT_NAMES
from seisrel.running.outputs import keep_copy, replacing


def write_export(target: Path, text: str, folder: Path, *, looks_exported: bool, force: bool) -> None:
    """`folder` is the study's, whose store remembers what was exported from it, and under which name."""
    exported: dict[str, str] = {}
    with suppress(SeisrelError), open_store(folder, "read") as store:
        exported = json.loads(store.document("exported") or "{}")
    names = _names_of(target, folder)
    known_digests = {exported[name] for name in names if name in exported}
    if target.exists() and not force:
        present = file_digest(target)
        loses_nothing = present in (digest_of(text), digest_of(""))
        is_ours = present in known_digests if known_digests else looks_exported
        if target.name in OUTPUT_NAMES or not (is_ours or loses_nothing):
            raise InputError(
                f"{target} exists, and is not an export of seisrel's, or was edited since.",
                "Choose another name, or add --force to overwrite it.",
            )
        if not known_digests and not loses_nothing:
            keep_copy(target)
    with replacing(target) as draft:
        draft.write(text)
    # The export is done even if the folder is read-only.
    with suppress(SeisrelError), open_store(folder, "write") as store:
        store.put_document("exported", json.dumps(exported | dict.fromkeys(names, file_digest(target))))


def _names_of(target: Path, folder: Path) -> list[str]:
    """Its whole path, and its path from the folder, which holds when both are moved. The store keeps only digests."""
    paths = [str(target.resolve())]
    with suppress(ValueError):  # they are on different drives
        paths.append(os.path.relpath(target.resolve(), folder.resolve()))
    return [digest_of(path) for path in paths]
