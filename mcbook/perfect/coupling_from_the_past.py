"""Coupling from the past for any finite chain, by following every state.

Propp and Wilson (1996). Section 13.3 of the course.
``cumulative`` holds the running sums of the rows of the transition matrix.
"""

import numpy as np

from mcbook.perfect.result import KEEP_THE_SEED, out_of_steps
from mcbook.typing import Floats, Integers


def from_the_past(cumulative: Floats, rng: np.random.Generator, max_steps: int) -> tuple[int, int]:
    """One sample, and the updates that it took.

    ``fate[x]`` is the state at time 0 of the path that is at x at the earliest time so far.
    """
    states = len(cumulative)
    fate = np.arange(states)
    for updates in range(states, max_steps + 1, states):
        fate = fate[random_map(cumulative, rng)]  # The new step comes before all the others.
        if fate.min() == fate.max():
            return fate[0], updates
    raise out_of_steps(max_steps, KEEP_THE_SEED)


def random_map(cumulative: Floats, rng: np.random.Generator) -> Integers:
    """Where one step takes each state, by inversion with a uniform of its own."""
    return np.array([np.searchsorted(row, rng.random(), side="right") for row in cumulative])
