"""Propp and Wilson's algorithm for spins: coupling from the past with the heat bath.

Propp and Wilson, "Exact sampling with coupled Markov chains and applications to statistical
mechanics" (1996). Section 16.1 of the course. ``perfect/doubling.py`` doubles the look-back.
"""

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key
from mcbook.ising.model import Graph, Spins
from mcbook.ising.random_site import site_of, threshold, update
from mcbook.typing import Floats


@compiled
def attempt(graph: Graph, fields: Floats, key: Key, look_back: int) -> tuple[Spins, bool]:
    """Run the two extreme lattices from ``look_back`` steps ago. If they meet, so has every other.

    A step's site and uniform depend only on the key and on how long ago it was. So a longer attempt
    uses the same ones again, as it must. ``level`` is that uniform on the scale of the local field:
    the spin becomes +1 if its field is above it.
    """
    low, high = np.full(len(fields), -1, np.int8), np.full(len(fields), 1, np.int8)
    for ago in range(look_back, 0, -1):
        site, level = site_of(key, ago, len(fields)), threshold(key, ago)
        update(graph, fields, low, site, level)
        update(graph, fields, high, site, level)
    return low, bool((low == high).all())
