"""Running a loop that can be paused, until it has made all the samples."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mcbook._support import checks
from mcbook._support.compiling import compiled, is_plain
from mcbook._support.parallel import Job, Task, cores, side_by_side
from mcbook._support.running import Progress
from mcbook._support.splitmix import Keys
from mcbook.perfect.result import PerfectSample, out_of_steps
from mcbook.typing import Integers

#: The updates that compiled code makes before it lets Python look for an interrupt.
BUDGET = 2**16


#: ``resume(samples, times, max_steps)`` works for a short while, and returns the number of samples
#: that it has finished, or -1 at the limit. The first unfinished time says where to go on from.
Resume: TypeAlias = Callable[[Any, Integers, int], int]


#: The same, with the keys of the samples' random streams first.
KeyedResume: TypeAlias = Callable[[Keys, Any, Integers, int], int]


def plain_or_fast(
    plain: Callable[[int], Iterator[tuple[Any, int]]],
    fast: Callable[[], PerfectSample],
    max_steps: Any,
) -> PerfectSample:
    """The samples, by the code that ``is_plain`` asks for. ``plain`` yields each with its time."""
    if is_plain() and (found := list(plain(checks.count("max_steps", max_steps, 1)))):
        samples, times = map(np.array, zip(*found, strict=True))
        return PerfectSample(samples=samples, times=times)
    return fast()


@compiled
def attempt_under_way(updates: int) -> tuple[int, int]:
    """Its length and its updates so far, when attempts of length t = 1, 2, 4, ... take 2t each."""
    length = 1
    while updates >= 2 * length:
        updates -= 2 * length
        length *= 2
    return length, updates


def collect(samples: NDArray[Any], max_steps: Any, resume: Resume, advice: str) -> PerfectSample:
    """Fill ``samples`` by calling ``resume`` on what is left. ``advice`` is given at the limit."""
    max_steps = checks.count("max_steps", max_steps, 1)
    times, done = np.zeros(len(samples), dtype=np.int64), 0
    with Progress(len(samples), "samples") as progress:
        while done < len(samples):
            finished = resume(samples[done:], times[done:], min(max_steps, 2**62))
            if finished < 0:
                raise out_of_steps(max_steps, advice)
            done += finished
            progress.advance(finished)
    return PerfectSample(samples=samples, times=times)


def collect_side_by_side(
    samples: NDArray[Any],
    max_steps: Any,
    begin: Callable[[], KeyedResume],
    advice: str,
    keys: Keys,
) -> PerfectSample:
    """The same on all cores, for a sampler that draws each sample from a key of its own.

    ``begin()`` makes a ``resume``, with its own scratch space, for one share of the samples.
    """
    max_steps = checks.count("max_steps", max_steps, 1)
    times = np.zeros(len(samples), dtype=np.int64)

    def job(done: int, stop: int) -> Job:
        resume = begin()
        while done < stop:
            left = slice(done, stop)
            finished = resume(keys[left], samples[left], times[left], min(max_steps, 2**62))
            if finished < 0:
                raise out_of_steps(max_steps, advice)
            done += finished
            yield finished

    cuts = np.linspace(0, len(samples), min(len(samples), 4 * cores()) + 1).astype(int)
    tasks = [Task(job, share) for share in itertools.pairwise(cuts.tolist())]
    side_by_side(tasks, len(samples), "samples")
    return PerfectSample(samples=samples, times=times)
