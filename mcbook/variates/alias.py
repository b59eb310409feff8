"""The alias method: pour the weights into equal columns, so that a draw takes one look.

Walker (1977), with the set-up of Vose (1991). Section 2.5 of the course.
"""

from collections.abc import Iterator

import numpy as np

from mcbook._support.compiling import compiled
from mcbook.typing import Floats, Integers
from mcbook.variates.tables import Table


def level(heights: list[float]) -> Iterator[tuple[int, int]]:
    """Level columns of mean height 1, in place. Yields each short column and its donor.

    A short column keeps its height in the list: that is the share of it that stays its own.
    """
    short = [index for index, height in enumerate(heights) if height < 1]
    tall = [index for index, height in enumerate(heights) if height >= 1]
    while short and tall:
        column, donor = short.pop(), tall[-1]
        heights[donor] = (heights[donor] + heights[column]) - 1
        if heights[donor] < 1:
            short.append(tall.pop())
        yield column, donor


@compiled
def look_up(uniforms: Floats, threshold: Floats, outcomes: Integers) -> Integers:
    """One draw for each uniform. Row k of ``outcomes`` is k and its alias, the column's donor."""
    draws = np.empty(len(uniforms), np.int64)
    for k, u in enumerate(uniforms):
        # One uniform serves twice: its whole part is the column, and its fraction the height.
        position = u * len(threshold)
        column = int(position)
        draws[k] = outcomes[column, int(position - column >= threshold[column])]
    return draws


class AliasTable(Table):
    """Walker's method: m equally likely columns, each shared by at most two outcomes.

    The set-up takes time m, and a draw a time that does not depend on m.

    >>> table = AliasTable([0.5, 0.1, 0.2, 0.2])
    >>> table.threshold.round(2), table.alias
    (array([1. , 0.4, 0.8, 0.8]), array([0, 0, 0, 0]))
    """

    def _prepare(self) -> None:
        size = len(self._law)
        heights = (self._law * size).tolist()
        # A column that is never topped up is full, to within rounding.
        # A column's two outcomes are itself, below its threshold, and its alias, above it.
        self._threshold, self._outcomes = np.ones(size), np.arange(size).repeat(2).reshape(-1, 2)
        for column, donor in level(heights):
            self._threshold[column], self._outcomes[column, 1] = heights[column], donor

    @property
    def threshold(self) -> Floats:
        """For each column, the probability that it gives its own index."""
        return self._threshold.copy()

    @property
    def alias(self) -> Integers:
        """For each column, the index that it gives otherwise."""
        return self._outcomes[:, 1].copy()

    @property
    def pourings(self) -> list[tuple[int, int]]:
        """How the table was made: in order, each short column and the one that topped it up."""
        return list(level((self._law * len(self._law)).tolist()))

    def _draw(self, count: int, rng: np.random.Generator) -> Integers:
        return look_up(rng.random(count), self._threshold, self._outcomes)
