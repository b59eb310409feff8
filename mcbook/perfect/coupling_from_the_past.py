"""Coupling from the past for any finite chain, by following every state.

Propp and Wilson (1996). Section 13.3 of the course.
"""

from functools import partial

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.laws import running_sums
from mcbook.markov.chain import MarkovChain, require_ergodic
from mcbook.perfect.result import (
    BUDGET,
    KEEP_THE_SEED,
    PerfectSample,
    collect_states,
)
from mcbook.typing import Floats, Integers, Seed


@compiled
def _look_back(
    cumulative: Floats,
    fate: Integers,
    rng: np.random.Generator,
    samples: Integers,
    times: Integers,
    max_steps: int,
) -> int:
    """``fate[x]`` is the state at time 0 of the path that is at x at the earliest time so far."""
    states, earlier, done, spent = len(fate), np.empty_like(fate), 0, 0
    while done < len(samples) and spent < BUDGET:
        if times[done] + states > max_steps:
            return -1
        for x in range(states):
            earlier[x] = fate[np.searchsorted(cumulative[x], rng.random(), side="right")]
        times[done] += states
        spent += states
        coalesced = earlier.min() == earlier.max()
        for x in range(states):
            fate[x] = x if coalesced else earlier[x]
        if coalesced:
            samples[done] = earlier[0]
            done += 1
    return done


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
    fate = np.arange(len(cumulative))
    resume = partial(_look_back, cumulative, fate, generator)
    return collect_states(chain, size, max_steps, resume, KEEP_THE_SEED)
