"""``follow`` of ``paths.py``, with a table that says where each step's search may begin."""

import numpy as np
from numpy.typing import NDArray

from mcbook._support.compiling import compiled
from mcbook._support.running import chunks
from mcbook.typing import Floats, Integers


def follow(cumulative: Floats, steps: int, start: int, rng: np.random.Generator) -> Integers:
    """The indices of the states visited, the start first. A step takes constant mean time."""
    # A power of two, so that a uniform's cell is found without rounding.
    guide = _guide(cumulative, 2 << len(cumulative).bit_length())
    path = np.full(steps + 1, start, dtype=np.int64)
    for chunk in chunks(steps, "steps"):
        ahead = path[1:][chunk]
        _follow(cumulative, guide, path[chunk.start], rng.random(len(ahead)), ahead)
    return path


@compiled
def _guide(cumulative: Floats, cells: int) -> NDArray[np.uint32]:
    """For each row and each of ``cells`` equal parts of [0, 1), where the search may begin."""
    guide = np.empty((len(cumulative), cells), np.uint32)
    for state in range(len(cumulative)):
        found = 0
        for cell in range(cells):
            while cumulative[state, found] <= cell / cells:
                found += 1
            guide[state, cell] = found
    return guide


@compiled
def _follow(
    cumulative: Floats, guide: NDArray[np.uint32], state: int, uniforms: Floats, path: Integers
) -> None:
    for step, u in enumerate(uniforms):
        found = guide[state, int(u * guide.shape[1])]
        while cumulative[state, found] <= u:
            found += 1
        path[step] = state = found
