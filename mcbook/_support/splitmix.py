"""Random numbers for compiled loops: the n-th number of the stream that a key names.

This is the SplitMix64 generator of Steele, Lea and Flood. Its state is only a counter, so a stream
can be read again from any place, and a few inlined instructions replace a call into numpy.
"""

import numpy as np
from numpy.typing import NDArray

from mcbook._support.compiling import IS_COMPILING, compiled

Key = np.uint64
Keys = NDArray[np.uint64]


def new_keys(rng: np.random.Generator, count: int) -> Keys:
    """The names of that many streams."""
    return rng.integers(2**64, size=count, dtype=np.uint64)


@compiled(inner=True)
def word(key: Key, place: int) -> np.uint64:
    """Sixty-four fair bits."""
    bits = key + np.uint64(np.int64(place)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ bits >> np.uint64(31)


if not IS_COMPILING:  # The products are meant to wrap round, which numpy would warn of.
    word = np.errstate(over="ignore")(word)


@compiled(inner=True)
def uniform(key: Key, place: int) -> float:
    """A uniform number in [0, 1)."""
    return float(np.int64(word(key, place) >> np.uint64(11))) * 2.0**-53


@compiled(inner=True)
def index(key: Key, place: int, count: int) -> int:
    """One of 0, ..., count - 1."""
    return int(uniform(key, place) * count)
