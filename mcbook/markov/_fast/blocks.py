"""``without_states`` of ``elimination.py``, with most of the work in products of matrices."""

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.running import Progress
from mcbook.typing import Floats

_BLOCK = 48


def without_states(matrix: Floats) -> tuple[Floats, Floats]:
    """Remove all states but the first, a block at a time."""
    watched = matrix.copy()
    size = len(watched)
    leaving = np.ones(size)
    with Progress(size, "states") as progress:
        for stop in range(size, 1, -_BLOCK):
            first = max(1, stop - _BLOCK)
            _remove_states(watched, leaving, first, stop)
            # The detours through a whole block reach the remaining states in one matrix product.
            watched[:first, :first] += watched[:first, first:stop] @ watched[first:stop, :first]
            progress.advance(stop - first)
    return watched, leaving


@compiled
def _remove_states(watched: Floats, leaving: Floats, first: int, stop: int) -> None:
    """Remove states stop - 1, ..., first, updating only their own rows and columns."""
    for last in range(stop - 1, first - 1, -1):
        exits = watched[last, :last]
        leaving[last] = exits.sum()
        if leaving[last] > 0:
            exits /= leaving[last]
        for x in range(last):
            skipped = first if x < first else 0
            row, onward, entering = watched[x, skipped:last], exits[skipped:], watched[x, last]
            for y in range(len(row)):
                row[y] += entering * onward[y]
