"""Coupling from the past and its plausible wrong versions, on many samples at once.

Here a chain is given by a few equally likely maps: ``maps[j, x]`` is where the j-th sends x.
"""

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook.perfect.retrying import same_draws_on_retry
from mcbook.typing import Integers, Seed

__all__ = ["TWO_STATES", "WALK", "coalesce"]

WALK = np.array([[0, 0, 1], [1, 2, 2]])
TWO_STATES = np.array([[0, 0], [1, 0]])


@same_draws_on_retry
def coalesce(
    maps: ArrayLike, size: int, method: str, *, max_steps: int = 10_000, rng: Seed = None
) -> tuple[Integers, Integers]:
    """Samples, and the number of steps in the composition that gave each.

    ``method`` is "past", which is right; "future", which stops when the paths meet going forwards;
    or "fresh", which doubles the look-back, but forgets the randomness of the earlier attempts.
    """
    given = checks.finite("maps", maps)
    if given.ndim != 2 or given.size == 0:
        raise ValueError(f"maps must have one row for each map, not the shape {given.shape}")
    checks.entries("maps", given, np.isin(given, range(given.shape[1])), "the index of a state")
    checks.choice("method", method, ("past", "future", "fresh"))
    size, max_steps = checks.count("size", size), checks.count("max_steps", max_steps, 1)
    checks.fits_in_memory("size", size * given.shape[1], 32)
    maps, rng = given.astype(np.int64), np.random.default_rng(rng)
    identity = np.arange(maps.shape[1])
    samples, lengths = np.zeros((2, size), dtype=np.int64)
    waiting, composed, length = np.arange(size), np.tile(identity, (size, 1)), 0
    while len(waiting):
        goal = length + 1 if method == "future" else max(1, 2 * length)
        if goal > max_steps:
            raise RuntimeError(f"the paths have not met within max_steps={max_steps:,}; raise it")
        if method == "fresh":
            composed[:], length = identity, 0
        for _ in range(goal - length):
            new = maps[rng.integers(len(maps), size=len(waiting))]
            outer, inner = (new, composed) if method == "future" else (composed, new)
            composed = np.take_along_axis(outer, inner, axis=1)
        met, length = (composed == composed[:, :1]).all(axis=1), goal
        samples[waiting[met]], lengths[waiting[met]] = composed[met, 0], length
        waiting, composed = waiting[~met], composed[~met]
    return samples, lengths
