"""What a perfect sampler returns, and what the samplers share on the way there."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mcbook._support import checks, labels
from mcbook._support.compiling import compiled
from mcbook._support.parallel import Job, cores, side_by_side
from mcbook._support.running import Progress
from mcbook._support.splitmix import Keys
from mcbook.markov.chain import MarkovChain
from mcbook.typing import Integers

#: The updates that compiled code makes before it lets Python look for an interrupt.
BUDGET = 2**16

#: ``resume(samples, times, max_steps)`` works for a short while, and returns the number of samples
#: that it has finished, or -1 at the limit. The first unfinished time says where to go on from.
Resume: TypeAlias = Callable[[Any, Integers, int], int]
#: The same, with the keys of the samples' random streams first.
KeyedResume: TypeAlias = Callable[[Keys, Any, Integers, int], int]

KEEP_THE_SEED = (
    "Raise max_steps and keep the seed: starting again with a new one would favour the quick "
    "samples, which biases coupling from the past. Pass an integer as rng, since a used generator "
    "is a new seed. If no limit is enough, the paths may never meet"
)
ANY_SEED = (
    "Raise max_steps, and keep the seed or not, as it makes no difference to Fill's algorithm"
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PerfectSample:
    """Independent exact ``samples``, and in ``times`` the updates that each took on all paths."""

    samples: NDArray[Any]
    times: Integers

    def __repr__(self) -> str:
        cost = f", {self.times.mean():,.1f} updates each" if len(self.times) else ""
        return f"PerfectSample({len(self.samples):,} samples{cost})"


def out_of_steps(max_steps: int, advice: str) -> RuntimeError:
    """The error for a sample that is not finished within its limit."""
    return RuntimeError(
        f"a sample was not finished after max_steps={max_steps:,} updates. {advice}"
    )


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
    jobs = [job(first, stop) for first, stop in itertools.pairwise(cuts.tolist())]
    side_by_side(jobs, len(samples), "samples", threads=True)
    return PerfectSample(samples=samples, times=times)


def collect_states(
    chain: MarkovChain, size: Any, max_steps: Any, resume: Resume, advice: str
) -> PerfectSample:
    """The same for a finite chain: ``resume`` writes indices, and the result has labels."""
    size = checks.count("size", size)
    checks.fits_in_memory("size", size, 16)
    run = collect(np.zeros(size, dtype=np.int64), max_steps, resume, advice)
    return replace(run, samples=labels.as_array(chain.states)[run.samples])
