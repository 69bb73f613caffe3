"""The SQLite file that holds responses, their proofs, and the documents that describe the last finished study.

A response is filed under "KEY/PROOF". One that an earlier version stored, with no proof, is under its key alone.
"""

import json
import math
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from seisrel.interfaces.errors import InputError, SeisrelError
from seisrel.interfaces.response import Response, Status

STORE_VERSION = 1
STORE_NAME = "store.sqlite"
_APPLICATION_ID = int.from_bytes(b"SREL")
_SCHEMA = f"""
BEGIN;
CREATE TABLE responses (key TEXT PRIMARY KEY, status TEXT, message TEXT, shapes TEXT, outputs BLOB);
CREATE TABLE documents (name TEXT PRIMARY KEY, body TEXT);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {STORE_VERSION};
COMMIT;
"""


class Packed(NamedTuple):
    """A response as it travels and is stored: `shapes` is a JSON object of each output's shape, and `numbers` holds
    the outputs in turn as little-endian doubles."""

    status: str
    message: str
    shapes: str = "{}"
    numbers: bytes = b""

    @classmethod
    def of(cls, response: Response) -> "Packed":
        arrays = {name: np.asarray(values, "<f8") for name, values in response.outputs.items()}
        shapes = _as_json(tuple((name, values.shape) for name, values in arrays.items()))
        return cls(response.status.value, response.message, shapes, b"".join([v.tobytes() for v in arrays.values()]))


@lru_cache(maxsize=256)
def _as_json(shapes: tuple[tuple[str, tuple[int, ...]], ...]) -> str:
    return json.dumps(dict(shapes), separators=(",", ":"))


@lru_cache(maxsize=256)
def _layout(shapes: str) -> list[tuple[str, slice, tuple[int, ...]]]:
    parts, start = [], 0
    for name, shape in json.loads(shapes).items():
        parts.append((name, slice(start, start := start + math.prod(shape)), tuple(shape)))
    return parts


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def _one(self, query: str, *arguments: Any) -> Any:
        return self._connection.execute(query, arguments).fetchone()

    def proofs_of(self, key: str) -> list[str]:
        """Of the responses that are stored for this key, from the latest."""
        # "0" is the character after "/".
        query = "SELECT rowid, key FROM responses WHERE key > ? AND key < ?"
        rows = self._connection.execute(query, (key + "/", key + "0")).fetchall()
        return [filed.rpartition("/")[2] for _, filed in sorted(rows, reverse=True)]

    def count_without_proof(self) -> int:
        return self._one("SELECT count(*) FROM responses WHERE instr(key, '/') = 0")[0]

    def response(self, key: str, proof: str) -> Response | None:
        filed = f"{key}/{proof}" if proof else key
        row = self._one("SELECT status, message, shapes, outputs FROM responses WHERE key = ?", filed)
        if row is None:
            return None
        try:
            numbers = np.frombuffer(row[3], "<f8")
            outputs = {name: numbers[part].reshape(shape) for name, part, shape in _layout(row[2])}
            return Response(Status(row[0]), outputs, row[1])
        except (ValueError, TypeError, AttributeError) as error:
            raise sqlite3.DatabaseError(f"the response {key} cannot be read") from error

    def add(self, responses: Iterable[tuple[str, str, Packed]]) -> None:
        """Each has its key and its proof. Once this returns, the responses survive the death of the process."""
        rows = [(f"{key}/{proof}", *response) for key, proof, response in responses]
        with self._connection:
            self._connection.executemany("INSERT OR REPLACE INTO responses VALUES (?, ?, ?, ?, ?)", rows)

    def forget_errors(self) -> None:
        with self._connection:
            self._connection.execute(
                "DELETE FROM responses WHERE status = ? AND instr(key, '/')", (Status.ERROR.value,)
            )

    def document(self, name: str) -> str | None:
        row = self._one("SELECT body FROM documents WHERE name = ?", name)
        return row and row[0]

    def put_document(self, name: str, body: str) -> None:
        self.put_documents({name: body})

    def put_documents(self, bodies: Mapping[str, str]) -> None:
        """All of them or none."""
        with self._connection:
            self._connection.executemany("INSERT OR REPLACE INTO documents VALUES (?, ?)", bodies.items())

    def check_format(self, path: Path) -> None:
        version, owner = self._one("PRAGMA user_version")[0], self._one("PRAGMA application_id")[0]
        if not self._is_empty() and owner != _APPLICATION_ID:
            raise InputError(f"{path} is not a seisrel store.", "Choose another output folder.")
        if version > STORE_VERSION:
            cause = f"{path} is a store of version {version}, and this seisrel reads version {STORE_VERSION}."
            raise InputError(cause, "Upgrade seisrel, or choose another output folder.")

    def prepare_for_writing(self) -> None:
        self._connection.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;")
        if self._is_empty():
            self._connection.executescript(_SCHEMA)

    def _is_empty(self) -> bool:
        return self._one("SELECT 1 FROM sqlite_master") is None


@contextmanager
def open_store(folder: Path, mode: Literal["create", "write", "read"] = "write") -> Iterator[Store]:
    """The store of an output folder. SQLite's errors, here or in the block, come out in plain words."""
    path = folder / STORE_NAME
    if mode == "create":
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"The folder {folder} cannot be made: {error.strerror}.", "Choose another.") from None
    elif not path.is_file():
        raise InputError(f"{folder} holds no {STORE_NAME}.", "Name the folder that `seisrel run --out` wrote.")
    is_writable = all(os.access(one, os.W_OK) for one in (folder, path) if one.exists())
    if mode != "read" and not is_writable:
        raise SeisrelError(
            f"{folder} is read-only. Check that the folder can be written to, or write elsewhere with --out."
        )
    try:
        with ExitStack() as stack:
            connection = stack.enter_context(closing(_connect(path) if is_writable else _connect_to_read(path, stack)))
            store = Store(connection)
            store.check_format(path)
            if mode != "read":
                store.prepare_for_writing()
            yield store
    except sqlite3.Error as error:
        raise SeisrelError(f"{path} cannot be used: {error}. {_remedy(error)}") from None


def _connect(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=2.0)
    try:
        # An exclusive lock keeps a second process out, and lets the log work on network file systems too.
        connection.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT;")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _connect_to_read(path: Path, stack: ExitStack) -> sqlite3.Connection:
    """SQLite must write to replay the log that a killed process left, so such a store is read from a copy."""
    log = path.with_name(path.name + "-wal")
    if not log.is_file():
        return sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro&immutable=1", uri=True)
    copies = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="seisrel-")))
    try:
        for file in (path, log):
            shutil.copyfile(file, copies / file.name)
    except OSError as error:
        raise SeisrelError(f"{path} cannot be copied to be read: {error.strerror}.") from None
    return _connect(copies / path.name)


def _remedy(error: sqlite3.Error) -> str:
    code = getattr(error, "sqlite_errorname", "")
    if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return "Another process is using this folder; wait for it, or choose another."
    if code.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        return "The disk may be full. Finished runs are kept: make room and run again."
    if code.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_PERM")):
        return "Check that the folder can be written to."
    return "It is damaged, and has been left as it is. Restore a copy, or move it away to start afresh."
