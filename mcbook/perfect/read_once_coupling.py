"""Read-once coupling from the past: runs that go only forwards, and use each random number once.

Wilson (2000). Section 20.2 of the course.
"""

from collections.abc import Iterator

import numpy as np

from mcbook.perfect.coupling_from_the_past import random_map
from mcbook.perfect.result import KEEP_THE_SEED, out_of_steps
from mcbook.typing import Floats


def read_forwards(
    cumulative: Floats, length: int, rng: np.random.Generator, max_steps: int
) -> Iterator[tuple[int, int]]:
    """Independent samples, each with the updates that it took, from blocks of ``length`` steps."""
    states, x, updates = len(cumulative), None, 0
    while (updates := updates + length * states) <= max_steps:
        block = np.arange(states)
        for _ in range(length):
            block = random_map(cumulative, rng)[block]
        if block.min() == block.max():  # The block has coalesced.
            if x is not None:
                yield x, updates  # The sample is the state before this block, and not after it.
                updates = 0
            x = block[0]
        elif x is not None:
            x = block[x]
    raise out_of_steps(max_steps, KEEP_THE_SEED)
