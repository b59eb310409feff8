"""The time that some code takes, as it would be on a machine with nothing else to do."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

#: The least time between two readings. Over less, a process that sleeps cannot be told apart.
POLL_SECONDS = 0.25


def family(pid: int) -> list[Any]:
    """A process and its descendants."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    return []


def end(processes: Callable[[], list[Any]]) -> None:
    """Kill these processes, until none is left: one may start another in the meantime."""
    for _ in range(500):
        alive = False
        for process in processes():
            with suppress(psutil.Error):
                if process.status() != psutil.STATUS_ZOMBIE:
                    process.kill()
                    alive = True
        if not alive:
            return
        time.sleep(0.01)


def _queueing(processes: list[Any]) -> float:
    """Seconds spent waiting for a processor. Linux counts them; elsewhere, when none was idle."""
    if sys.platform != "linux":
        return time.monotonic() - 2 * float(psutil.cpu_times().idle)
    nanoseconds = 0
    for process in processes:
        with suppress(OSError, ValueError, IndexError):
            for path in Path(f"/proc/{process.pid}/task").glob("*/schedstat"):
                nanoseconds += int(path.read_bytes().split()[1])
    return nanoseconds / 1e9


class _Reading(NamedTuple):
    wall: float
    computing: float
    queueing: float


def _reading(pid: int) -> _Reading:
    computing, processes = 0.0, family(pid)
    for process in processes:
        with suppress(psutil.Error):
            computing += sum(process.cpu_times()[:4])
    return _Reading(time.monotonic(), computing, _queueing(processes))


class Stopwatch:
    """Counts the seconds that a process and its descendants spend computing or asleep.

    Waiting for a busy processor does not count, and nor does a laptop's closed lid. ``clock`` gives
    the processor time to count, if it is not that of all the processes. Ask for ``seconds`` often.
    """

    def __init__(self, pid: int, clock: Callable[[], float] | None = None) -> None:
        self._pid, self._clock = pid, clock
        self._began = clock() if clock else 0.0
        self._computing = self._asleep = 0.0
        self._last: _Reading | None = None
        self._read_at = time.monotonic()

    def seconds(self) -> float:
        """The time so far. What the processes did before the first reading is not seen."""
        if time.monotonic() - self._read_at >= POLL_SECONDS:
            before, self._last = self._last, _reading(self._pid)
            self._read_at = self._last.wall
            if before:
                wall, computing, queueing = map(float.__sub__, self._last, before)
                self._computing += max(computing, 0)
                if max(computing, queueing) < wall / 5:
                    self._asleep += min(wall, 2 * POLL_SECONDS)
        return self._asleep + (self._clock() - self._began if self._clock else self._computing)
