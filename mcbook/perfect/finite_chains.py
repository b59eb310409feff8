"""The perfect samplers that take a ``MarkovChain``: their arguments, checks and results."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mcbook._support import checks, labels
from mcbook._support.laws import running_sums
from mcbook.markov.chain import MarkovChain, require_ergodic
from mcbook.perfect._fast import loops
from mcbook.perfect._fast.collecting import Resume, collect, plain_or_fast
from mcbook.perfect.coupling_from_the_past import from_the_past
from mcbook.perfect.fills_algorithm import attempt, until_accepted
from mcbook.perfect.read_once_coupling import read_forwards
from mcbook.perfect.result import ANY_SEED, KEEP_THE_SEED, PerfectSample
from mcbook.perfect.retrying import same_draws_on_retry
from mcbook.typing import Floats, Integers, Seed


@same_draws_on_retry
def cftp(
    chain: MarkovChain, size: int, *, max_steps: int = 10**8, rng: Seed = None
) -> PerfectSample:
    """Exact draws from the stationary law of an irreducible aperiodic chain, by Propp and Wilson.

    At each time, every state moves by a uniform of its own, since with one shared uniform the
    paths may never meet. Knowing where each state leads, we can put an earlier step in front
    without a restart: looking back T steps costs T updates for each state, and no memory.

    >>> chain = MarkovChain([[1 / 2, 1 / 2], [1, 0]], ["a", "b"])
    >>> round(float(np.mean(cftp(chain, 100_000, rng=1).samples == "a")), 2)
    0.67
    """
    require_ergodic(chain, "cftp")
    cumulative, generator = running_sums(chain.matrix), np.random.default_rng(rng)

    def plain(limit: int) -> Iterator[tuple[int, int]]:
        while True:
            yield from_the_past(cumulative, generator, limit)

    fast = partial(loops.from_the_past, cumulative, np.arange(len(cumulative)), generator)
    return _states(chain, size, plain, fast, max_steps, KEEP_THE_SEED)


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
    generator = np.random.default_rng(rng)
    advice = ANY_SEED + (
        "; or raise length, which may be too short ever to succeed" if fixed else ""
    )

    def plain(limit: int) -> Iterator[tuple[int, int]]:
        while True:
            yield until_accepted(forward, backward, fixed, generator, limit, advice)

    fast = partial(loops.fill, forward, backward, fixed, generator)
    return _states(chain, size, plain, fast, max_steps, advice)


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


@same_draws_on_retry
def read_once(
    chain: MarkovChain, size: int, *, max_steps: int = 10**8, rng: Seed = None
) -> PerfectSample:
    """Independent exact draws from an irreducible aperiodic chain's stationary law, by Wilson.

    Time is cut into blocks, and each state moves by its own uniform. From the first block that
    coalesces on, one path is followed. Its state just before each later such block is a sample.
    The blocks' length comes from a pilot, and lets about two in three of them coalesce.

    >>> chain = MarkovChain([[1 / 2, 1 / 2], [1, 0]], ["a", "b"])
    >>> round(float(np.mean(read_once(chain, 100_000, rng=1).samples == "a")), 2)
    0.67
    """
    require_ergodic(chain, "read_once")
    cumulative, generator = running_sums(chain.matrix), np.random.default_rng(rng)
    pilot = cftp(chain, 14, max_steps=max_steps, rng=generator).times // len(cumulative)
    length, block = int(np.sort(pilot)[9]), np.arange(len(cumulative))
    plain = partial(read_forwards, cumulative, length, generator)
    fast = partial(loops.read_once, cumulative, length, block, np.array([-1]), generator)
    return _states(chain, size, plain, fast, max_steps, KEEP_THE_SEED)


def _states(
    chain: MarkovChain,
    size: Any,
    plain: Callable[[int], Iterator[tuple[int, int]]],
    fast: Resume,
    max_steps: Any,
    advice: str,
) -> PerfectSample:
    """Both versions give the indices of states. The result has their labels."""
    size = checks.count("size", size)
    checks.fits_in_memory("size", size, 16)
    run = plain_or_fast(
        lambda limit: itertools.islice(plain(limit), size),
        lambda: collect(np.zeros(size, np.int64), max_steps, fast, advice),
        max_steps,
    )
    return replace(run, samples=labels.as_array(chain.states)[run.samples])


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
