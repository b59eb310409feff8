"""Finding clusters on a grid, 64 sites at a time.

The grid is cut into tiles of 8 × 8 sites, and a set of sites has one word for each tile, with its
bits in reading order. A set of bonds has two: for the bonds that lead right from those sites, and
for those that lead down. A cluster then spreads through a tile by a few shifts.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcbook._support.compiling import compiled
from mcbook.ising._fast.packed import Words
from mcbook.ising.model import Indices

RIGHT, DOWN, LEFT, UP = range(4)
ONE = np.uint64(1)
_SEVEN, _ROW, _SEVEN_ROWS = np.uint64(7), np.uint64(8), np.uint64(56)
_FIRST_COLUMN, _LAST_COLUMN = np.uint64(0x0101010101010101), np.uint64(0x8080808080808080)


class Flood(NamedTuple):
    """The sites ``reached`` so far, and a queue of ``tiles`` with the sites where it ``enters``.

    ``beside`` gives each tile's four neighbours, on a torus.
    """

    beside: Indices
    reached: Words
    tiles: Indices
    enters: Words


def fits(shape: tuple[int, ...]) -> bool:
    """Whether it is the shape of a grid of whole tiles."""
    return len(shape) == 2 and shape[0] % 8 == shape[1] % 8 == 0


def pack(grid: NDArray[np.bool_]) -> Words:
    """The set of a grid's true sites."""
    rows = np.packbits(grid, axis=1, bitorder="little").reshape(len(grid) // 8, 8, -1)
    return np.ascontiguousarray(rows.swapaxes(1, 2)).view("<u8").ravel()


def unpack(words: Words, shape: tuple[int, ...]) -> NDArray[np.uint8]:
    """The grid again, as 0s and 1s."""
    rows = words.view(np.uint8).reshape(shape[0] // 8, -1, 8).swapaxes(1, 2)
    return np.unpackbits(rows.reshape(shape[0], -1), axis=1, bitorder="little")


def new_flood(shape: tuple[int, ...]) -> Flood:
    """Room for a flood. Each of a tile's 32 edge bonds can add to its queue once."""
    tiles = np.arange(shape[0] * shape[1] // 64, dtype=np.uint32).reshape(shape[0] // 8, -1)
    around = [np.roll(tiles, by, axis).ravel() for by in (-1, 1) for axis in (1, 0)]
    room = 32 * tiles.size + 2
    queue = np.empty(room, np.uint32), np.empty(room, np.uint64)
    return Flood(np.column_stack(around), np.zeros(tiles.size, np.uint64), *queue)


@compiled(inner=True)
def differing(beside: Indices, sites: Words, tile: int) -> tuple[np.uint64, np.uint64]:
    """A tile's bonds that have just one end in the set: those leading right, and down."""
    own, right, below = sites[tile], sites[beside[tile, RIGHT]], sites[beside[tile, DOWN]]
    on_the_right = own >> ONE & ~_LAST_COLUMN | right << _SEVEN & _LAST_COLUMN
    return own ^ on_the_right, own ^ (own >> _ROW | below << _SEVEN_ROWS)


@compiled(inner=True)
def _spread(sites: np.uint64, right: np.uint64, down: np.uint64) -> np.uint64:
    """All that these sites are joined to within their tile."""
    right, before = right & ~_LAST_COLUMN, np.uint64(0)
    while sites != before:
        before = sites
        sites |= (sites & right) + right ^ right  # The carry runs along a whole row of bonds.
        sites |= (sites & down) << _ROW | sites >> _ROW & down | sites >> ONE & right
    return sites


@compiled(inner=True)
def enter(flood: Flood, queued: int, tile: int, sites: np.uint64) -> int:
    """Queue those of a tile's sites that are new, if any. Returns the queue's length."""
    end, new = np.uint64(queued), sites & ~flood.reached[tile]
    flood.tiles[end], flood.enters[end] = tile, new
    return queued + int(new != 0)


@compiled(inner=True)
def advance(flood: Flood, bonds: Words, k: int, queued: int) -> tuple[int, np.uint64, int]:
    """Serve the queue's k-th entry. Returns its tile, the sites gained, and the queue's length."""
    tile, beside = flood.tiles[np.uint64(k)], flood.beside
    right, down = bonds[tile, RIGHT], bonds[tile, DOWN]
    new = _spread(flood.enters[np.uint64(k)] & ~flood.reached[tile], right, down)
    flood.reached[tile] |= new
    left, up = beside[tile, LEFT], beside[tile, UP]
    queued = enter(flood, queued, beside[tile, RIGHT], (new & right & _LAST_COLUMN) >> _SEVEN)
    queued = enter(flood, queued, left, (new & _FIRST_COLUMN) << _SEVEN & bonds[left, RIGHT])
    queued = enter(flood, queued, beside[tile, DOWN], (new & down) >> _SEVEN_ROWS)
    queued = enter(flood, queued, up, new << _SEVEN_ROWS & bonds[up, DOWN])
    return tile, new, queued
