"""Exact draws from runs that go only forwards, and read each random number once."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.compiling import compiled
from mcbook._support.copies import independent
from mcbook._support.laws import Source, running_sums
from mcbook._support.running import Progress
from mcbook.markov.chain import MarkovChain, require_ergodic
from mcbook.perfect.coupling_from_the_past import cftp
from mcbook.perfect.result import BUDGET, KEEP_THE_SEED, PerfectSample, collect_states, out_of_steps
from mcbook.typing import Floats, Integers, Law, Seed


@compiled
def _read(
    cumulative: Floats,
    length: int,
    block: Integers,
    held: Integers,
    rng: np.random.Generator,
    samples: Integers,
    times: Integers,
    max_steps: int,
) -> int:
    """``block`` is the present block's map so far. ``held[0]`` is the state before it, or -1."""
    states, step, done, spent = len(block), np.empty_like(block), 0, 0
    while done < len(samples) and spent < BUDGET:
        if times[done] + states > max_steps:
            return -1
        for x in range(states):
            step[x] = np.searchsorted(cumulative[x], rng.random(), side="right")
        for x in range(states):
            block[x] = step[block[x]]
        times[done] += states
        spent += states
        if times[done] % (length * states) == 0:
            coalesced = block.min() == block.max()
            if coalesced and held[0] >= 0:
                samples[done] = held[0]  # The state before this block, and not after it.
                done += 1
            if coalesced or held[0] >= 0:
                held[0] = block[max(held[0], 0)]
            for x in range(states):
                block[x] = x
    return done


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
    block, held = np.arange(len(cumulative)), np.array([-1])
    resume = partial(_read, cumulative, int(np.sort(pilot)[9]), block, held, generator)
    return collect_states(chain, size, max_steps, resume, KEEP_THE_SEED)


def minorisation(
    common: Law,
    share: float,
    residual: Callable[[Any, np.random.Generator], Any],
    size: int,
    *,
    max_steps: int = 10**7,
    rng: Seed = None,
) -> PerfectSample:
    """Exact draws for the kernel P(x, ·) = ``share`` × ``common`` + (1 - share) × R(x, ·).

    ``common`` is a law, and ``residual(x, rng)`` draws from R(x, ·). The last step that came from
    the common part lies a geometric time back, and all the steps since are R's. This is Murdoch and
    Green's multigamma coupler. A sample takes 1 / share steps on average.

    >>> from scipy import stats
    >>> halving = minorisation(stats.uniform(), 0.5, lambda x, rng: x / 2, 40_000, rng=1)
    >>> round(float(halving.samples.mean()), 2)
    0.33
    """
    checks.function("residual", residual)
    if not 0 < checks.number("share", share) <= 1:
        raise ValueError(f"share must be above 0 and at most 1, not {share}")
    source, generator = Source("common", common), np.random.default_rng(rng)
    size, max_steps = checks.count("size", size), checks.count("max_steps", max_steps, 1)
    checks.fits_in_memory("size", size * (source.width + 1))
    times = generator.geometric(share, size)
    if times.max(initial=0) > max_steps:
        raise out_of_steps(max_steps, KEEP_THE_SEED)

    samples = list(source.draw(size, generator))
    with Progress(size, "samples") as progress:
        for k, steps in enumerate(times):
            for _ in range(steps - 1):
                samples[k] = independent(residual(samples[k], generator))
                if samples[k] is None:
                    raise TypeError("residual returned None; it must return the new state")
            progress.advance(1)
    checks.finite("the states that residual gave", samples)
    return PerfectSample(samples=np.array(samples).reshape(size, *source.shape), times=times)
