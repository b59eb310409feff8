"""The moves of ``clusters`` on a ferromagnetic torus of whole tiles, without a field.

Both toss for every bond of the lattice first. For Wolff's move that is no change of law, since a
cluster never looks at a bond twice. It pays where clusters are large.
"""

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, Keys, index, word
from mcbook.ising._fast.packed import Words, ones
from mcbook.ising._fast.tiles import DOWN, ONE, RIGHT, Flood, advance, differing, enter
from mcbook.typing import Floats


@compiled(inner=True)
def _toss(flood: Flood, digits: Words, up: Words, bonds: Words, key: Key) -> None:
    """Open each satisfied bond with the chance that has these binary digits."""
    place = 0
    for tile in range(len(up)):
        flood.reached[tile], broken = 0, differing(flood.beside, up, tile)
        for way in (RIGHT, DOWN):
            # Compare each bond's uniform with the chance, until they differ in some digit.
            undecided, opened, k = ~broken[way], np.uint64(0), 0
            while undecided and k < 64:
                for _ in range(8):  # Asking less often whether to stop is quicker.
                    differs = undecided & (word(key, place) ^ digits[k])
                    opened |= differs & digits[k]
                    undecided, k, place = undecided ^ differs, k + 1, place + 1
            bonds[tile, way] = opened


@compiled(inner=True)
def _cluster(flood: Flood, up: Words, bonds: Words, tile: int, seed: np.uint64, flip: int) -> int:
    """Flood the cluster of one site, and flip it if ``flip`` is 1. Returns its size."""
    served, queued, size = 0, enter(flood, 0, tile, seed), 0
    while served < queued:
        where, new, queued = advance(flood, bonds, served, queued)
        up[where] ^= new * np.uint64(flip)
        served, size = served + 1, size + ones(new)
    return size


@compiled(inner=True)
def wolff(flood: Flood, digits: Words, up: Words, bonds: Words, moves: int, key: Key) -> int:
    """In each move, flip the cluster of a uniform site. Returns the spins flipped."""
    flipped = 0
    for move in range(moves):
        own_key = word(key, move)
        _toss(flood, digits, up, bonds, own_key)
        tile, bit = divmod(index(own_key, -1, 64 * len(up)), 64)
        flipped += _cluster(flood, up, bonds, tile, ONE << np.uint64(bit), 1)
    return flipped


@compiled(inner=True)
def swendsen_wang(flood: Flood, digits: Words, up: Words, bonds: Words, key: Key) -> None:
    """Flip each cluster by the coin of its first site."""
    _toss(flood, digits, up, bonds, key)
    for tile in range(len(up)):
        coins = word(key, -1 - tile)
        for _ in range(64):
            first = ~flood.reached[tile] & flood.reached[tile] + ONE
            if not first:
                break
            _cluster(flood, up, bonds, tile, first, int(coins & first != 0))


@compiled(inner=True)
def run(
    flood: Flood,
    digits: Words,
    up: Words,
    bonds: Words,
    moves: int,
    keys: Keys,
    broken: Floats,
    ups: Floats,
) -> None:
    """One sweep for each key: ``moves`` of Wolff's or one more, or Swendsen and Wang's if none.

    After each, count the bonds whose spins differ, and the spins up.
    """
    for sweep, key in enumerate(keys):
        if moves:
            wolff(flood, digits, up, bonds, moves + index(key, -1, 2), key)
        else:
            swendsen_wang(flood, digits, up, bonds, key)
        broken[sweep] = ups[sweep] = 0
        for tile in range(len(up)):
            right, down = differing(flood.beside, up, tile)
            broken[sweep] += ones(right) + ones(down)
            ups[sweep] += ones(up[tile])
