"""Propp and Wilson's algorithm for spins: coupling from the past with the heat bath.

Propp and Wilson, "Exact sampling with coupled Markov chains and applications to statistical
mechanics" (1996). Section 16.1 of the course.

The couplings and the fields come divided by the temperature. A ``key`` names a stream of random
numbers that can be read at any place, so the past needs no memory.
"""

import math

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, index, uniform
from mcbook.ising.model import Graph, Spins
from mcbook.typing import Floats


def from_the_past(
    graph: Graph, fields: Floats, key: Key, max_steps: int
) -> tuple[Spins | None, int]:
    """One exact sample, or None if ``max_steps`` updates are not enough; and the updates made."""
    look_back, updates = 1, 0
    while updates + 2 * look_back <= max_steps:
        low, high = attempt(graph, fields, key, look_back)
        updates += 2 * look_back
        if np.array_equal(low, high):  # Every other lattice lies between them, and has met them.
            return low, updates
        look_back *= 2
    return None, updates


@compiled
def attempt(graph: Graph, fields: Floats, key: Key, look_back: int) -> tuple[Spins, Spins]:
    """Where the lattices of all -1 and of all +1 are now, if they began ``look_back`` steps ago.

    A step's site and uniform depend only on the key and on how long ago it was. So a longer attempt
    uses the same ones again, as it must.
    """
    low, high = np.full(len(fields), -1, np.int8), np.full(len(fields), 1, np.int8)
    for ago in range(look_back, 0, -1):
        site, u = index(key, 2 * ago, len(fields)), uniform(key, 2 * ago + 1)
        low[site] = heat_bath(graph, fields, low, site, u)
        high[site] = heat_bath(graph, fields, high, site, u)
    return low, high


@compiled(inner=True)
def heat_bath(graph: Graph, fields: Floats, spins: Spins, site: int, u: float) -> int:
    """The site's new spin: +1 with probability (1 + tanh h) / 2, where h is its local field.

    With no negative coupling, a higher lattice has a higher h, and so the same u keeps their order.
    """
    starts, neighbours, couplings = graph
    h = fields[site]
    for k in range(starts[site], starts[site + 1]):
        h += couplings[k] * spins[neighbours[k]]
    return 1 if u < (1 + math.tanh(h)) / 2 else -1
