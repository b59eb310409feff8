"""Sweeps that change one spin at a time, by Metropolis's rule or by the heat bath.

Metropolis, the Rosenbluths and the Tellers (1953). Section 15.2 of the course.
Couplings and fields come divided by the temperature.
"""

import math

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, uniform
from mcbook.ising.model import Graph, Spins
from mcbook.typing import Floats

#: Visiting the sites in a fixed order, Metropolis is reducible on some graphs, and when hot it just
#: flips every spin. Skipping a site now and then cures both.
_SKIP = 1 / 8


@compiled(inner=True)
def sweep(graph: Graph, fields: Floats, heat_bath: bool, spins: Spins, key: Key) -> None:
    """Offer each spin in turn a flip, which costs 2 s h."""
    for site in range(len(spins)):
        cost = 2 * spins[site] * local_field(graph, fields, spins, site)
        spins[site] *= 1 - 2 * (uniform(key, site) < flip_chance(cost, heat_bath))


@compiled(inner=True)
def local_field(graph: Graph, fields: Floats, spins: Spins, site: int) -> float:
    """The field that one spin feels: its own, and the pull of its neighbours."""
    starts, others, couplings = graph
    total = fields[site]
    for k in range(starts[site], starts[site + 1]):
        total += couplings[k] * spins[others[k]]
    return float(total)


@compiled(inner=True)
def flip_chance(cost: float, heat_bath: bool) -> float:
    """The probability of a flip that raises the energy by ``cost`` times the temperature."""
    if heat_bath:
        return 1 / (1 + math.exp(cost))
    return (1 - _SKIP) * math.exp(-max(cost, 0.0))
