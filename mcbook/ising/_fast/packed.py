"""The local chains on a plain torus without a field, with up to 64 spins in a machine word.

A row is cut into ``width`` equal stretches, and its word j holds the j-th spin of each. No two
spins of a word are neighbours, so they can be updated at once. Each has its own uniform number:
the k-th random word gives the k-th binary digit of all of them.
"""

import numpy as np
from numpy.typing import NDArray

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, Keys, word
from mcbook.ising.model import Spins
from mcbook.typing import Floats

Words = NDArray[np.uint64]


def spins_in_a_word(cols: int) -> int:
    """The most that a row allows, given that it needs at least two words."""
    return max((width for width in range(1, min(65, cols)) if cols % width == 0), default=1)


def pack(spins: Spins, width: int) -> Words:
    """A grid as words, with 1 for up."""
    up = (spins > 0).reshape(len(spins), width, -1).astype(np.uint64)
    return np.asarray((up << np.arange(width, dtype=np.uint64)[:, None]).sum(axis=1))


def unpack(words: Words, width: int) -> Spins:
    """The grid again."""
    up = words[:, None] >> np.arange(width, dtype=np.uint64)[:, None] & 1
    return np.asarray(2 * up.astype(np.int8) - 1).reshape(len(words), -1)


def binary_digits(chances: list[float]) -> Words:
    """Row k has, for each probability, a word of copies of its k-th binary digit."""
    scaled = [min(int(chance * 2**64), 2**64 - 1) for chance in chances]
    return np.array([[-(n >> 63 - k & 1) for n in scaled] for k in range(64)]).astype(np.uint64)


@compiled(inner=True)
def ones(bits: np.uint64) -> int:
    """How many bits are set. The compiler knows this pattern, and makes it one instruction."""
    count = 0
    while bits:
        bits, count = bits & bits - np.uint64(1), count + 1
    return count


@compiled(inner=True)
def _beside(words: Words, row: int, j: int, width: int, full: np.uint64) -> np.uint64:
    """Word j of a row. Beyond either end, that is the other end's word, turned by one place."""
    last = words.shape[1] - 1
    if 0 <= j <= last:
        return np.uint64(words[row, j])
    bits, turn = (words[row, last], 1) if j < 0 else (words[row, 0], width - 1)
    return np.uint64((bits << np.uint64(turn) | bits >> np.uint64(width - turn)) & full)


@compiled(inner=True)
def _sweep(words: Words, width: int, full: np.uint64, digits: Words, key: Key) -> None:
    rows, place = len(words), 0
    for row in range(rows):
        for j in range(words.shape[1]):
            own = words[row, j]
            a, b = own ^ words[row - 1, j], own ^ words[row + 1 - rows, j]
            c = own ^ _beside(words, row, j - 1, width, full)
            d = own ^ _beside(words, row, j + 1, width, full)
            # For each spin, the number of neighbours that disagree with it, in binary.
            one, two, four = a ^ b ^ c ^ d, (a & b ^ c & d) | ((a ^ b) & (c ^ d)), a & b & c & d
            classes = ~(one | two | four), one & ~two, two & ~one, one & two, four
            # Compare each uniform with its spin's chance, until they differ in some digit.
            undecided, k = full, 0
            while undecided and k < 64:
                chance = np.uint64(0)
                for disagreeing in range(5):
                    chance |= classes[disagreeing] & digits[k, disagreeing]
                differs = undecided & (word(key, place) ^ chance)
                own ^= differs & chance
                undecided, k, place = undecided ^ differs, k + 1, place + 1
            words[row, j] = own


@compiled(inner=True)
def run(words: Words, width: int, digits: Words, keys: Keys, broken: Floats, up: Floats) -> None:
    """One sweep for each key. After each, count the bonds whose spins differ, and the spins up.

    ``digits`` gives a spin's chance of flipping when 0, 1, 2, 3 or 4 neighbours disagree with it.
    """
    full = ~np.uint64(0) >> np.uint64(64 - width)
    for sweep in range(len(keys)):
        _sweep(words, width, full, digits, keys[sweep])
        bonds = spins = 0
        for row in range(len(words)):
            for j in range(words.shape[1]):
                own, left = words[row, j], _beside(words, row, j - 1, width, full)
                bonds += ones(own ^ words[row - 1, j]) + ones(own ^ left)
                spins += ones(own)
        broken[sweep], up[sweep] = bonds, spins
