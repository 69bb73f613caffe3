"""The loop of a worker process."""

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Sequence
from multiprocessing.connection import Connection

from seisrel.engine.store import Packed
from seisrel.engine.task import keep_few_models
from seisrel.interfaces.errors import describe_exception
from seisrel.methods.stages import stage, take_stages
from seisrel.study.local_plugins import PluginFile


def serve(connection: Connection, plugin_files: Sequence[PluginFile], parent: int) -> None:
    """Answer each batch with None once it is unpacked, or with why it cannot be; then with a response a task."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    # Standard output is for results, and solvers print.
    os.dup2(2, 1)
    waiting = list(plugin_files)
    keep_few_models()
    try:
        while True:
            message = connection.recv_bytes()
            try:
                while waiting:
                    waiting.pop(0).execute()
                with stage("planning and storing"):
                    batch = pickle.loads(message)
            except Exception as error:
                connection.send(describe_exception(error))
                continue
            connection.send(None)
            for task in batch:
                with stage("planning and storing"):
                    response = Packed.of(task.run())
                sys.stdout.flush()
                connection.send((response, take_stages()))
    except (EOFError, OSError):
        # Leave at once: exit handlers of native libraries print, or hang.
        os._exit(0)


def _end_with(parent: int) -> None:
    """A parent that is killed cannot stop its workers, so they watch it."""
    while os.getppid() == parent or os.name != "posix":
        time.sleep(0.25)
    os._exit(0)
