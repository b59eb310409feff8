"""Wolff's algorithm: grow one cluster, and flip it.

Wolff, "Collective Monte Carlo updating for spin systems" (1989). Section 15.4 of the course.
Couplings come divided by the temperature. ``uniform(key, n)`` is the n-th of a random stream.
"""

import math
from collections.abc import Callable

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, index, new_keys, uniform, word
from mcbook.ising.model import Graph, Spins


@compiled
def grow(graph: Graph, spins: Spins, seed: int, key: Key) -> list[int]:
    """The cluster of one site. Each member in turn invites the neighbours that agree with it."""
    starts, others, couplings = graph
    cluster, is_inside = [seed], np.arange(len(spins)) == seed
    visited = tosses = 0
    while visited < len(cluster):
        site = cluster[visited]
        for k in range(starts[site], starts[site + 1]):
            neighbour, chance = others[k], -math.expm1(-2 * abs(couplings[k]))
            agrees = couplings[k] * spins[site] * spins[neighbour] > 0
            if agrees and not is_inside[neighbour] and uniform(key, tosses) < chance:
                cluster.append(neighbour)
                is_inside[neighbour] = True
            tosses += 1
        visited += 1
    return cluster


@compiled
def wolff(graph: Graph, moves: int, spins: Spins, key: Key) -> int:
    """In each move, flip the cluster of a uniform site. Returns the number of spins flipped."""
    flipped = 0
    for move in range(moves):
        own_key = word(key, move)  # Its number -1 picks the site, and 0, 1, ... are the tosses.
        for site in grow(graph, spins, index(own_key, -1, len(spins)), own_key):
            spins[site] = -spins[site]
            flipped += 1
    return flipped


def moves_in_a_sweep(
    run: Callable[[int, Spins, Key], int], sites: int, rng: np.random.Generator
) -> int:
    """How many moves flip about one spin a site, from a trial of ``run`` on other spins."""
    spins = np.ones(sites, dtype=np.int8)
    for _stage in ("burn-in", "measurement"):
        moves = flipped = 0
        while flipped < 4 * sites:
            # A few small clusters say little about the next, so the batches grow slowly.
            batch = 1 + moves // 4
            flipped += run(batch, spins, new_keys(rng, 1)[0])
            moves += batch
    return max(1, sites * moves // flipped)
