"""The heat bath of ``random_cluster`` on a grid of whole tiles: the same moves, searched faster."""

from typing import Any, NamedTuple

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, uniform
from mcbook.ising._fast.packed import Words, ones
from mcbook.ising._fast.tiles import DOWN, ONE, RIGHT, Flood, advance, enter, new_flood
from mcbook.ising.bonds import Bonds
from mcbook.ising.model import Indices, Spins


class Tiling(NamedTuple):
    """For each bond, the place of its ``first`` and ``second`` end, as 64 × tile + bit, and the
    ``way`` that it leads. Then room for both states, and for a flood from each end."""

    first: Indices
    second: Indices
    way: Spins
    low: Words
    high: Words
    here: Flood
    there: Flood


def tiling_of(bonds: Bonds, shape: tuple[int, ...]) -> Tiling:
    """Lay out the bonds of a grid, with or without periodic edges."""
    rows, cols = shape
    row, col = np.indices(shape, np.uint32).reshape(2, -1)
    place = 64 * (row // 8 * (cols // 8) + col // 8) + row % 8 * 8 + col % 8
    lower, higher = bonds.ends.T
    wraps = (higher - lower == cols - 1) | (higher - lower == (rows - 1) * cols)
    ends = place[np.where(wraps, higher, lower)], place[np.where(wraps, lower, higher)]
    low, high = np.zeros((2, rows * cols // 64, 2), np.uint64)
    way = (higher - lower >= cols).astype(np.int8)
    return Tiling(*ends, way, low, high, new_flood(shape), new_flood(shape))


@compiled(inner=True)
def _split(place: int) -> tuple[Any, np.uint64]:
    return np.uint64(place) >> np.uint64(6), ONE << np.uint64(place & 63)


@compiled(inner=True)
def _set(tiling: Tiling, state: Words, bond: int, is_open: bool) -> None:
    (tile, bit), way = _split(tiling.first[bond]), np.uint8(tiling.way[bond])
    state[tile, way] = state[tile, way] & ~bit | bit * np.uint64(is_open)


@compiled(inner=True)
def _connected(tiling: Tiling, state: Words, bond: int) -> bool:
    """Flood from both ends of a closed bond in turn, until they meet or one is exhausted."""
    here, there = tiling.here, tiling.there
    ours_queued = enter(here, 0, *_split(tiling.first[bond]))
    theirs_queued = enter(there, 0, *_split(tiling.second[bond]))
    served, met = 0, np.uint64(0)
    while served < min(ours_queued, theirs_queued) and not met:
        tile, new, ours_queued = advance(here, state, served, ours_queued)
        met = new & (there.reached[tile] | there.enters[0] * np.uint64(tile == there.tiles[0]))
        if met or served + 1 == ours_queued:
            here.reached[tile] = 0
            break
        tile, new, theirs_queued = advance(there, state, served, theirs_queued)
        served, met = served + 1, new & here.reached[tile]
    for k in range(served):
        here.reached[here.tiles[k]] = there.reached[there.tiles[k]] = 0
    return bool(met)


@compiled(inner=True)
def begin(tiling: Tiling) -> None:
    """Put the two states at the extremes."""
    for bond in range(len(tiling.way)):
        _set(tiling, tiling.low, bond, False)
        _set(tiling, tiling.high, bond, True)


@compiled(inner=True)
def squeeze(
    bonds: Bonds, tiling: Tiling, low: Spins, high: Spins, key: Key, first: int, last: int
) -> None:
    """As ``bond_search.squeeze``. The tiling must hold the same two states, and goes on to."""
    apart, p = 0, bonds.chance[0]
    for tile in range(len(tiling.low)):
        for way in (RIGHT, DOWN):
            apart += ones(tiling.low[tile, way] ^ tiling.high[tile, way])
    for step in range(first, last, -1):
        bond, u = step % len(low), uniform(key, step)
        apart -= low[bond] != high[bond]
        in_low = in_high = u < p / (2 - p)
        _set(tiling, tiling.low, bond, in_low)
        _set(tiling, tiling.high, bond, in_high)
        if in_low != (u < p):
            in_low = _connected(tiling, tiling.low, bond)
            in_high = in_low or (apart > 0 and _connected(tiling, tiling.high, bond))
            _set(tiling, tiling.low, bond, in_low)
            _set(tiling, tiling.high, bond, in_high)
        low[bond], high[bond] = 2 * in_low - 1, 2 * in_high - 1
        apart += in_low != in_high
