"""The library's one way to use several cores: ``side_by_side``.

The calling thread works through a list of tasks from the front, and helper threads from the back.
Each task must have its own generator: the results then do not depend on the number of cores.
"""

import os
import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from mcbook._support.running import Progress, without_progress
from mcbook._support.worker import Worker

#: Yields, every fraction of a second, how much more of its work it has done.
Job: TypeAlias = Generator[int, None, None]
_SECONDS_TO_JUDGE, _SECONDS_WORTH_SHARING = 0.2, 4.0


class Task(NamedTuple):
    """``job(*arguments)`` does the work. In another process, these must be arrays that it fills."""

    job: Callable[..., Job]
    arguments: tuple[Any, ...]


def cores() -> int:
    """The number of cores to use: MCBOOK_CORES if that is set, or all that this process may."""
    if named := os.environ.get("MCBOOK_CORES"):
        if not named.isdecimal() or int(named) < 1:
            raise ValueError(f"MCBOOK_CORES must be a whole number, 1 or more, not {named!r}")
        return int(named)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def side_by_side(
    tasks: Sequence[Task],
    total: int,
    unit: str,
    *,
    most: int | None = None,
    is_python: bool = False,
) -> None:
    """Run the tasks, ``most`` at a time. An interrupt or an error stops them all.

    Threads gain nothing for work that ``is_python``, so each helper then passes its tasks to a
    process. That is slow to start, and is done only once the pace shows that it will pay.
    Nothing is left running.
    """
    helpers, began, done = _Helpers(tasks, is_python), time.monotonic(), 0
    count = min(cores() if most is None else most, len(tasks)) - 1
    try:
        with Progress(total, unit) as progress:

            def report(amount: int) -> None:
                nonlocal done
                progress.advance(amount := amount + helpers.reported())
                done, spent = done + amount, time.monotonic() - began
                is_long = spent * (total - done) > _SECONDS_WORTH_SHARING * done
                if not is_python or (is_long and spent > _SECONDS_TO_JUDGE):
                    helpers.start(count)

            report(0)
            while helpers.work_on(report):
                pass
            progress.advance(helpers.reported())
    finally:
        helpers.stop_all()
    if helpers.errors:
        raise helpers.errors[min(helpers.errors)]


class _Helpers:
    """The helper threads, and the tasks that nobody has taken yet."""

    def __init__(self, tasks: Sequence[Task], is_python: bool) -> None:
        self._waiting, self._is_python = deque(enumerate(tasks)), is_python
        self._reports, self._stop = queue.SimpleQueue[int](), threading.Event()
        self._threads, self._workers = list[threading.Thread](), list[Worker]()
        self.errors: dict[int, Exception] = {}

    def start(self, count: int) -> None:
        """Set the helpers to work, if they are not at it already."""
        for _ in range(0 if self._threads else min(count, len(self._waiting))):
            self._workers += [Worker()] if self._is_python else []
            self._threads.append(threading.Thread(target=self._help, args=self._workers[-1:]))
            self._threads[-1].start()

    def reported(self) -> int:
        """The work that the helpers have done since this was last asked."""
        return sum(self._reports.get() for _ in range(self._reports.qsize()))

    def work_on(self, report: Callable[[int], None]) -> bool:
        """Do the first task, or wait a moment for a helper. False if there is no more to do."""
        busy = [thread for thread in self._threads if thread.is_alive()]
        if taken := self._take(self._waiting.popleft):
            self._run(*taken, report)
        elif busy:
            busy[0].join(0.1)  # On Windows, Ctrl+C is not noticed during a wait that has no end.
            report(0)
        return bool(taken or busy) and not self._stop.is_set()

    def stop_all(self) -> None:
        """Stop the helpers, and wait until they have gone."""
        self._stop.set()
        for worker in self._workers:
            worker.close()
        for thread in self._threads:
            if thread.is_alive():
                thread.join()

    def _take(self, pop: Callable[[], tuple[int, Task]]) -> tuple[int, Task] | None:
        with suppress(IndexError):
            return None if self._stop.is_set() else pop()
        return None

    def _run(self, number: int, task: Task, report: Callable[[int], None]) -> None:
        try:
            with without_progress(), closing(task.job(*task.arguments)) as job:
                while not self._stop.is_set() and (amount := next(job, None)) is not None:
                    report(amount)
        except Exception as error:
            self.errors[number] = error
            self._stop.set()

    def _help(self, worker: Worker | None = None) -> None:
        while taken := self._take(self._waiting.pop):
            if worker is None:
                self._run(*taken, self._reports.put)
                continue
            try:
                amount, arrays = worker.call(partial(_completed, taken[1]))
            except Exception:  # It failed there, or could not be sent. The caller will run it.
                self._waiting.append(taken)
                return
            for array, filled in zip(taken[1].arguments, arrays, strict=True):
                array[...] = filled
            self._reports.put(amount)


def _completed(task: Task) -> tuple[int, tuple[Any, ...]]:
    with without_progress():
        return sum(task.job(*task.arguments)), task.arguments
