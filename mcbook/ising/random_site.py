"""The heat bath at random sites: alone, and as a monotone coupling of two lattices.

Step t takes its site from place 2t of a key's stream, and its uniform from place 2t + 1.
"""

import math

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, index, uniform
from mcbook.ising.local import local_field
from mcbook.ising.model import Graph, Spins
from mcbook.typing import Floats


@compiled(inner=True)
def site_of(key: Key, step: int, sites: int) -> int:
    """The site that a step updates."""
    return index(key, 2 * step, sites)


@compiled(inner=True)
def threshold(key: Key, step: int) -> float:
    """The local field h above which a step gives +1: u < 1 / (1 + exp(-2h)), solved for h."""
    u = uniform(key, 2 * step + 1)
    return math.log(u / (1 - u)) / 2


@compiled(inner=True)
def update(graph: Graph, fields: Floats, spins: Spins, site: int, level: float) -> None:
    """Redraw one spin. With no negative coupling, a higher state gives a higher result."""
    spins[site] = 1 if local_field(graph, fields, spins, site) > level else -1


@compiled(inner=True)
def squeeze(
    graph: Graph, fields: Floats, low: Spins, high: Spins, key: Key, first: int, last: int
) -> None:
    """Move both lattices from time ``-first`` to time ``-last``, by the same updates."""
    for step in range(first, last, -1):
        site, level = site_of(key, step, len(low)), threshold(key, step)
        update(graph, fields, low, site, level)
        update(graph, fields, high, site, level)


@compiled(inner=True)
def run(graph: Graph, fields: Floats, spins: Spins, key: Key, steps: int) -> None:
    """The plain chain."""
    for step in range(steps):
        update(graph, fields, spins, site_of(key, step, len(spins)), threshold(key, step))
