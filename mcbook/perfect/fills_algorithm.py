"""Fill's algorithm: an exact sampler whose output is independent of its running time.

Fill (1998). Section 14.3 of the course.
"""

import numpy as np

from mcbook._support.compiling import compiled
from mcbook.perfect.doubling import doubling
from mcbook.typing import Floats, Integers


@compiled
def attempt(
    forward: Floats, backward: Floats, rng: np.random.Generator, path: Integers, upper: Integers
) -> bool:
    """Fill ``path`` forwards from the bottom, and ``upper`` backwards from the top.

    The path's end is accepted if the upper path has come down to the bottom, which is state 0.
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


def until_accepted(
    forward: Floats,
    backward: Floats,
    fixed: int,
    rng: np.random.Generator,
    max_steps: int,
    advice: str,
) -> tuple[int, int]:
    """One sample and its updates, from fresh attempts whose length doubles, or is ``fixed``."""

    def proposal(length: int) -> tuple[int, bool]:
        path, upper = np.empty((2, length + 1), np.int64)
        is_accepted = attempt(forward, backward, rng, path, upper)
        return path[-1], is_accepted

    return doubling(proposal, max_steps, advice, fixed=fixed)
