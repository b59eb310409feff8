"""Simulating a finite chain: each step inverts the distribution function of the current row.

Section 7.2 of the course.
"""

import numpy as np

from mcbook._support.compiling import is_plain
from mcbook._support.laws import running_sums
from mcbook.markov._fast import guide_table
from mcbook.typing import Floats, Integers

_FEW_STEPS = 100


def follow(cumulative: Floats, steps: int, start: int, rng: np.random.Generator) -> Integers:
    """The indices of the states visited, the start first, given the running sums of the rows."""
    path = np.full(steps + 1, start, dtype=np.int64)
    for step in range(steps):
        path[step + 1] = np.searchsorted(cumulative[path[step]], rng.random(), side="right")
    return path


def simulate(matrix: Floats, steps: int, start: int, rng: np.random.Generator) -> Integers:
    """The same from the matrix. In a long path, a step takes constant mean time."""
    walk = guide_table.follow if steps > _FEW_STEPS and not is_plain() else follow
    return walk(running_sums(matrix), steps, start, rng)
