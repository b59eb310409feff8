"""Another Python process, which calls what it is sent. It cannot outlive the one that started it.

The pools of multiprocessing and concurrent.futures leave a resource tracker running.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import cloudpickle

from mcbook._support.stopwatch import end, family


class Worker:
    """The process, which needs about a second to start. A ``with`` block ends it."""

    def __init__(self) -> None:
        paths = os.pathsep.join(str(Path(each).absolute()) for each in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as worker; worker.serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"MCBOOK_CORES": "1", "PYTHONPATH": paths},
        )
        self.pid = self._process.pid
        self._pipes: Any = self._process.stdin, self._process.stdout

    def call(self, function: Callable[[], Any]) -> Any:
        """The function's result. Any failure there ends the process, and is an exception here."""
        requests, results = self._pipes
        requests.write(cloudpickle.dumps(function))
        requests.flush()
        return pickle.load(results)

    def close(self) -> None:
        """End the process, with any that it has started. A call that is waiting then fails."""
        end(lambda: family(self.pid) if self._process.poll() is None else [])
        self._process.wait()
        for pipe in self._pipes:
            with suppress(OSError):
                pipe.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def serve() -> None:
    """The other process. Its input ends when its parent does, even if that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, results = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):  # The user's function may print.
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    waiting = queue.SimpleQueue[Callable[[], Any]]()

    def listen() -> None:
        try:
            while True:
                waiting.put(pickle.load(requests))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            pickle.dump(waiting.get()(), results)
            results.flush()
    finally:
        os._exit(1)
