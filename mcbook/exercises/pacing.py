"""Judging a slow answer on as many calls as fit in the time.

The number is chosen from a pilot whose results are thrown away, and before any draw that counts.
Stopping by the clock instead would favour the quick outcomes, and could refuse a right answer.
"""

import io
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from dataclasses import dataclass

#: The seconds of computing that a check's trials share, at their first look.
SECONDS_FOR_TRIALS = 8.0
FEWEST = 100


@dataclass
class Pace:
    """One check's ``seconds`` for each trial, the least ``share`` of a trial run, and its calls.

    ``task`` says what the answer is working on, in case it never returns.
    """

    seconds: float = SECONDS_FOR_TRIALS
    share: float = 1.0
    calls: int = 0
    task: str = ""
    spent: float = 0.0
    last_returned: float = 0.0
    _calls_noted: int = 0

    def note(self, spent: float) -> None:
        """Record the seconds spent so far, and whether a call has returned since the last note."""
        if self.calls > self._calls_noted:
            # The first note can come late, so the calls before it count as made at the start.
            self.last_returned, self._calls_noted = spent if self.spent else 0.0, self.calls
        self.spent = spent


_pace = ContextVar[Pace | None]("pace", default=None)


def current() -> Pace:
    """The pace of the check that is under way."""
    return _pace.get() or Pace()


@contextmanager
def paced() -> Iterator[Pace]:
    """Keep the account of one check."""
    token = _pace.set(pace := Pace())
    try:
        yield pace
    finally:
        _pace.reset(token)


def seconds_of(work: Callable[[], object]) -> float:
    """Processor time, which a busy machine does not stretch. What is printed is dropped."""
    began = time.thread_time()
    with redirect_stdout(io.StringIO()):
        work()
    return time.thread_time() - began


def affordable(wanted: int, seconds_each: float) -> int:
    """As many as are wanted, halved until they fit in one trial's time."""
    pace, count = current(), wanted
    while count * seconds_each > pace.seconds and count >= 2 * FEWEST:
        count //= 2
    pace.share = min(pace.share, count / max(wanted, 1))
    return count
