"""Independent jobs in plain Python on all cores, which takes processes.

A process needs a second to start, so the jobs begin here, and are shared out only when their pace
shows that it will pay.
"""

import os
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from typing import Any, NamedTuple

from numpy.typing import NDArray

from mcbook._support.parallel import Job, cores
from mcbook._support.running import Progress, without_progress

_SECONDS_TO_JUDGE, _SECONDS_WORTH_SHARING = 0.2, 4.0


class Task(NamedTuple):
    """``job(*arrays)`` fills those arrays, and has no other effect that matters."""

    job: Callable[..., Job]
    arrays: tuple[NDArray[Any], ...]


def _filled(task: Task) -> tuple[NDArray[Any], ...]:
    with without_progress():
        for _ in task.job(*task.arrays):
            pass
    return task.arrays


def _end_with(parent: int) -> None:
    """Make a worker end when its parent has, even if that was killed and could not say so."""
    import psutil

    def watch(process: Any) -> None:
        with suppress(psutil.Error):
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, args=[psutil.Process(parent)], daemon=True).start()


def _send(tasks: Sequence[Task], first: int, stack: ExitStack) -> dict[int, Any]:
    """Futures for the tasks after ``first``, but for this process's own share."""
    import loky

    workers = min(cores(), len(tasks) - first)
    pool = loky.ProcessPoolExecutor(
        workers - 1, initializer=_end_with, initargs=(os.getpid(),), env={"MCBOOK_CORES": "1"}
    )
    stack.callback(pool.shutdown, kill_workers=True)
    others = (k for k in range(first, len(tasks)) if (k - first) % workers)
    return {k: pool.submit(_filled, tasks[k]) for k in others}


def shared_out(tasks: Sequence[Task], each: int, unit: str) -> None:
    """Run tasks of ``each`` units of work to their ends. An interrupt or an error stops them all.

    A task that fails elsewhere, or cannot be sent there, is run here after all.
    """
    sent: dict[int, Any] = {}
    began, done, total = time.monotonic(), 0, each * len(tasks)
    with Progress(total, unit) as progress, ExitStack() as stack:

        def run_here(k: int) -> None:
            nonlocal done
            with without_progress(), closing(tasks[k].job(*tasks[k].arrays)) as job:
                for amount in job:
                    progress.advance(amount)
                    done, spent = done + amount, time.monotonic() - began
                    is_long = spent * (total - done) > _SECONDS_WORTH_SHARING * done
                    may_share = not sent and min(cores(), len(tasks) - k) > 1
                    if may_share and is_long and spent > _SECONDS_TO_JUDGE:
                        sent.update(_send(tasks, k, stack))

        for k in range(len(tasks)):
            if k not in sent:
                run_here(k)
        for k, future in sent.items():
            if future.exception():
                run_here(k)
            else:
                for array, filled in zip(tasks[k].arrays, future.result(), strict=True):
                    array[...] = filled
                progress.advance(each)
