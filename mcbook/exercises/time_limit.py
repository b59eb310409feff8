"""Stopping an answer that does not end, and saying where in the student's code it was."""

import ctypes
import os
import sys
import sysconfig
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from mcbook._support.stopwatch import POLL_SECONDS, Stopwatch
from mcbook.exercises import pacing
from mcbook.exercises.verdict import Verdict

SECONDS_ALLOWED: float = 30
_INSTALLED = (
    *(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")),
    *(str(Path(__file__).parents[2] / name) + os.sep for name in ("mcbook", "course")),
    "<frozen",
)
_WHY_SLOW = (
    "The usual cause is a call of scipy.stats in a loop, and above all making a frozen law there: "
    "each takes as long as hundreds of numpy's."
)
SLOW = " Your function is slow, so it was judged on 1/{:.0f} of the usual draws. " + _WHY_SLOW


class OutOfTime(BaseException):
    """Not an Exception, so that an answer's own ``except Exception`` lets it through."""


def _thread_clock() -> Callable[[], float]:
    """This thread's processor time, in a form that another thread can read."""
    if sys.platform == "linux":
        return partial(time.clock_gettime, time.pthread_getcpuclockid(threading.get_ident()))
    return time.process_time


@contextmanager
def limited() -> Iterator[None]:
    """End an endless loop. Signals would not do: Windows has no alarm, and threads get none."""
    thread, done = ctypes.c_ulong(threading.get_ident()), threading.Event()
    stopwatch, pace = Stopwatch(os.getpid(), _thread_clock()), pacing.current()

    def watch() -> None:
        while pace.spent <= SECONDS_ALLOWED and not done.wait(POLL_SECONDS):
            pace.note(stopwatch.seconds())
        # A bare `except` in the student's loop may swallow it, so it is raised again and again.
        for _ in range(100):
            if done.is_set():
                return
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(OutOfTime))
            done.wait(POLL_SECONDS)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


def is_students(file: str) -> bool:
    """Whether code is a student's: a cell, or a module outside the course and its packages."""
    return not (file.startswith(_INSTALLED) or "site-packages" in file)


def students_frames(error: BaseException) -> list[traceback.FrameSummary]:
    """The lines of the student's code in a traceback, the innermost last."""
    frames = traceback.extract_tb(error.__traceback__)
    return [frame for frame in frames if is_students(frame.filename) and frame.line]


def students_line(error: BaseException) -> str:
    """The innermost of those, with its function; or nothing."""
    if not (own := students_frames(error)):
        return ""
    function = "" if own[-1].name.startswith("<") else f" of {own[-1].name}"
    return f"at the line “{own[-1].line}”{function}"


def stopped(pace: pacing.Pace, where: str) -> Verdict:
    """The verdict on an answer that has run out of time."""
    limit, task = f"{SECONDS_ALLOWED:g} seconds", pace.task and f" It was working on {pace.task}."
    message = (
        f"Your function was stopped after {limit}, {where or 'in a call that had not returned'}."
        f"{task} Can it be that one of its loops never ends? If not, it needs to be faster."
    )
    if pace.calls and pace.spent - pace.last_returned < SECONDS_ALLOWED / 3:
        message = (
            f"Your function does return, but is too slow to judge: {pace.calls:,} calls took "
            f"{limit}. It may well be right. {_WHY_SLOW}"
        )
    return Verdict(False, message, error=OutOfTime.__name__)


def interrupted(where: str) -> KeyboardInterrupt:
    """An interrupt that a notebook shows as one sentence, in the place of the checker's frames."""
    error = KeyboardInterrupt(f"The check was interrupted{where and ' '}{where}.")
    # IPython's documented hook for an exception that writes its own traceback.
    vars(error)["_render_traceback_"] = lambda: [f"KeyboardInterrupt: {error}"]
    return error
