"""The loop of a local worker process."""

import importlib
import os
import pickle
import signal
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection

from seisrel.engine.processes import is_running, kill_descendants
from seisrel.engine.shipment import Shipment
from seisrel.engine.task import keep_few_models
from seisrel.engine.witness import Witness
from seisrel.interfaces.errors import describe_exception
from seisrel.methods.stages import stage, take_stages

_STANDARD_OUTPUT, _STANDARD_ERROR = 1, 2


def serve(connection: Connection, shipment: Shipment, parent: int) -> None:
    """Answers each batch with None once it is unpacked, or with why it cannot be; then with a message for each task."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    redirect_output()
    keep_few_models()
    workspace = shipment.workspace()
    with workspace.active():
        try:
            _answer_batches(connection, Witness(workspace), shipment)
        except (EOFError, OSError):
            _leave()


def _answer_batches(connection: Connection, witness: Witness, shipment: Shipment) -> None:
    last_used = None
    while True:
        message = connection.recv_bytes()
        try:
            for name in shipment.plugin_modules:
                importlib.import_module(name)
            with stage("planning and storing"):
                batch = pickle.loads(message)
        except Exception as error:
            connection.send(describe_exception(error))
            continue
        connection.send(None)
        for task in batch:
            with stage("planning and storing"):
                answer = witness.run(task)
            with suppress(OSError, ValueError):
                sys.stdout.flush()
            # Most runs use just what the one before used, and None says so.
            connection.send((answer.response, None if answer.used is last_used else answer.used, take_stages()))
            last_used = answer.used


def redirect_output() -> None:
    """Standard output is for results, and solvers print. A program with no console has no such streams at all."""
    if sys.stdout is not None and sys.stderr is not None:
        with suppress(OSError):
            os.dup2(_STANDARD_ERROR, _STANDARD_OUTPUT)
            return
    sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: PTH123, SIM115


def _end_with(parent: int) -> None:
    """A parent that is killed cannot stop its workers, so they watch it."""
    parent_runs = is_running(parent)
    while parent_runs():
        time.sleep(0.25)
    _leave()


def _leave() -> None:
    """At once: the exit handlers of native libraries print, or hang."""
    kill_descendants(os.getpid())
    os._exit(0)
