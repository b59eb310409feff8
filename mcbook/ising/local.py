"""Sweeps that change one spin at a time. Couplings and fields come divided by the temperature."""

import math

import numpy as np

from mcbook._compile import compiled, inlined
from mcbook._types import Floats
from mcbook.ising.model import Graph, Spins

#: Visiting the sites in a fixed order, Metropolis is reducible on some graphs, and when hot it just
#: flips every spin. Skipping a site now and then cures both.
_SKIP = 1 / 8


@inlined
def local_field(graph: Graph, fields: Floats, spins: Spins, site: int) -> float:
    """The field that one spin feels: its own, and the pull of its neighbours."""
    starts, others, couplings = graph
    total = fields[site]
    for k in range(starts[site], starts[site + 1]):
        total += couplings[k] * spins[others[k]]
    return float(total)


@compiled
def metropolis(graph: Graph, fields: Floats, spins: Spins, rng: np.random.Generator) -> None:
    """Offer each spin a flip, which costs 2 s h."""
    for site in range(len(spins)):
        cost = 2 * spins[site] * local_field(graph, fields, spins, site)
        if rng.random() < (1 - _SKIP) * math.exp(-max(cost, 0.0)):
            spins[site] = -spins[site]


@compiled
def heat_bath(graph: Graph, fields: Floats, spins: Spins, rng: np.random.Generator) -> None:
    """Redraw each spin given its neighbours: +1 with probability 1 / (1 + exp(-2h))."""
    for site in range(len(spins)):
        field = local_field(graph, fields, spins, site)
        spins[site] = 1 if rng.random() * (1 + math.exp(-2 * field)) < 1 else -1
