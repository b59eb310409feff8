"""Swendsen and Wang's algorithm: cut the whole graph into clusters, and flip each by a coin.

Swendsen and Wang, "Nonuniversal critical dynamics in Monte Carlo simulations" (1987). Section 15.4
of the course. Couplings come divided by the temperature.
"""

import math

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, index, uniform
from mcbook.ising.model import Graph, Spins


@compiled
def swendsen_wang(graph: Graph, spins: Spins, key: Key) -> None:
    """Open each bond whose spins agree with probability 1 - exp(-2 |J|). Then toss the coins."""
    starts, others, couplings = graph
    cluster, tosses = np.arange(len(spins)), 0  # A cluster is named after its first site.
    for site in range(len(spins)):
        for k in range(starts[site], starts[site + 1]):
            neighbour = others[k]
            if neighbour < site:  # Each bond is tried once, from its later end.
                agrees = couplings[k] * spins[site] * spins[neighbour] > 0
                if agrees and uniform(key, tosses) < -math.expm1(-2 * abs(couplings[k])):
                    here, there = cluster[site], cluster[neighbour]
                    cluster = np.where(cluster == max(here, there), min(here, there), cluster)
                tosses += 1
    for site in range(len(spins)):  # The coin depends on the cluster's name, so its sites share it.
        spins[site] *= 2 * index(key, -1 - cluster[site], 2) - 1
