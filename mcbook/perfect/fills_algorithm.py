"""Fill's algorithm: an exact sampler whose output is independent of its running time.

Fill (1998). Section 14.3 of the course.
"""

from functools import partial

import numpy as np

from mcbook._support import checks
from mcbook._support.compiling import compiled
from mcbook._support.laws import running_sums
from mcbook.markov.chain import MarkovChain, require_ergodic
from mcbook.perfect.result import ANY_SEED, BUDGET, PerfectSample, collect_states
from mcbook.typing import Floats, Integers, Seed


@compiled
def attempt(
    forward: Floats, backward: Floats, rng: np.random.Generator, path: Integers, upper: Integers
) -> bool:
    """Fill ``path`` forwards from the bottom, and ``upper`` backwards from the top.

    The matrices hold the running sums of the chain's rows and of its time reversal's.
    """
    length = len(path) - 1
    path[0], upper[length] = 0, len(forward) - 1
    for k in range(length):
        path[k + 1] = np.searchsorted(forward[path[k]], rng.random(), side="right")
    for k in range(length, 0, -1):
        # Among the uniforms that make the reversed chain take this very step, choose one.
        sums, reached = backward[path[k]], path[k - 1]
        low = sums[reached - 1] if reached > 0 else 0.0
        u = min(low + (sums[reached] - low) * rng.random(), 1 - 2.0**-53)
        upper[k - 1] = np.searchsorted(backward[upper[k]], u, side="right")
    return bool(upper[0] == 0)


@compiled
def _attempts(
    forward: Floats,
    backward: Floats,
    fixed: int,
    rng: np.random.Generator,
    samples: Integers,
    times: Integers,
    max_steps: int,
) -> int:
    done, spent = 0, 0
    while done < len(samples) and spent < BUDGET:
        # Attempts of length 1, 2, ..., t / 2 have taken 2 (t - 1) updates.
        length = fixed if fixed else times[done] // 2 + 1
        if times[done] + 2 * length > max_steps:
            return -1
        times[done] += 2 * length
        spent += 2 * length
        path, upper = np.empty(length + 1, np.int64), np.empty(length + 1, np.int64)
        if attempt(forward, backward, rng, path, upper):
            samples[done] = path[length]
            done += 1
    return done


def _monotone_sums(reversal: MarkovChain) -> Floats:
    sums = running_sums(reversal.matrix)
    rising = np.diff(sums, axis=0) > 1e-12
    if rising.any():
        x, z = np.argwhere(rising)[0]
        lower, higher, level = (repr(reversal.states[k]) for k in (x, x + 1, z))
        raise ValueError(
            "fill needs a chain whose time reversal is monotone in the order of the states, "
            f"but that is likelier to go to {level} or below from {higher} than from {lower}; "
            "put the states in another order, or use cftp"
        )
    return np.minimum.accumulate(sums, axis=0)


def fill(
    chain: MarkovChain,
    size: int,
    *,
    length: int | None = None,
    max_steps: int = 5 * 10**7,
    rng: Seed = None,
) -> PerfectSample:
    """Exact draws from a chain whose time reversal is monotone in the order of its states.

    An attempt runs t steps from the first state, carries the last state back along that path, and
    accepts the path's end if the two meet. It takes 2t updates, and memory for the path. By default
    t doubles from 1; ``length`` fixes it. A sample is independent of its time, so those that met a
    deadline are still exact.

    >>> walk = MarkovChain([[1 / 2, 1 / 2, 0], [1 / 2, 0, 1 / 2], [0, 1 / 2, 1 / 2]])
    >>> run = fill(walk, 9000, rng=1)
    >>> quick = run.samples[run.times <= 6]
    >>> (np.bincount(quick) / len(quick)).round(1)
    array([0.3, 0.3, 0.3])
    """
    require_ergodic(chain, "fill")
    fixed = 0 if length is None else checks.count("length", length, 1)
    checks.fits_in_memory("length", fixed, 16)
    forward, backward = running_sums(chain.matrix), _monotone_sums(chain.reversed())
    resume = partial(_attempts, forward, backward, fixed, np.random.default_rng(rng))
    longer = "; or raise length, which may be too short ever to succeed" if fixed else ""
    return collect_states(chain, size, max_steps, resume, ANY_SEED + longer)


def fill_attempts(
    chain: MarkovChain, size: int, *, length: int, rng: Seed = None
) -> tuple[Integers, Integers]:
    """Both paths of independent attempts by :func:`fill`, accepted or not, as indices of states.

    Each has the shape (size, length + 1). The first runs forwards from the bottom, and its end is
    the proposal. The second is carried backwards from the top: it succeeds if it begins with 0.

    >>> coin = MarkovChain([[1 / 2, 1 / 2], [1 / 2, 1 / 2]])
    >>> paths, uppers = fill_attempts(coin, 3, length=4, rng=1)
    >>> uppers[:, 0], uppers[:, -1]
    (array([0, 0, 0]), array([1, 1, 1]))
    """
    require_ergodic(chain, "fill")
    size, length = checks.count("size", size), checks.count("length", length, 1)
    checks.fits_in_memory("size", size * (length + 1), 16)
    forward, backward = running_sums(chain.matrix), _monotone_sums(chain.reversed())
    (paths, uppers), generator = (
        np.empty((2, size, length + 1), np.int64),
        np.random.default_rng(rng),
    )
    for path, upper in zip(paths, uppers, strict=True):
        attempt(forward, backward, generator, path, upper)
    return paths, uppers
