"""Rejection for a list of weights.

Krauth (2006). Section 2.5 of the course.
"""

import numpy as np

from mcbook._support.running import streams
from mcbook.typing import Integers
from mcbook.variates.tables import Table


class RejectionTable(Table):
    """Pick an index uniformly, and keep it with probability weight / largest weight.

    A draw takes m × (the largest probability) trials on average.
    """

    def _prepare(self) -> None:
        self._chance = self._law / self._law.max()

    def _draw(self, count: int, rng: np.random.Generator) -> Integers:
        indices, heights = streams(rng, 2)
        kept, missing = [], count
        while missing > 0:
            tried = indices.integers(len(self._law), size=max(count, 1024))
            kept.append(tried[heights.random(len(tried)) < self._chance[tried]])
            missing -= len(kept[-1])
        return np.concatenate(kept)[:count]
