"""Moves that flip whole clusters, for models without a field.

A bond that its two spins satisfy is open with probability 1 - exp(-2 |J| / T), and any other is
closed.
"""

from typing import NamedTuple

import numpy as np

from mcbook._compile import inlined
from mcbook._splitmix import Key, index, new_keys, word
from mcbook._types import Integers
from mcbook.ising.model import Graph, Indices, Spins


class Bonds(NamedTuple):
    """A graph with those probabilities, and room to lift its spins.

    The ``chances`` are out of 2⁶², and have their couplings' signs.

    A neighbour is given by its ``offset`` from the site. Along a row of a lattice all sites then
    have the same list, and each reads that of the first one ``like`` it. So a large lattice stays
    in the processor's cache, which makes its clusters three times as quick to grow.
    """

    like: Indices
    starts: Indices
    offsets: Integers
    chances: Integers
    sites: Indices
    signs: Spins


def bond_chances(graph: Graph) -> Bonds:
    """Prepare a graph for cluster moves."""
    starts, others, couplings = graph
    sites, degrees = np.arange(len(starts) - 1), np.diff(starts).astype(np.int64)
    own = np.repeat(sites, degrees)
    offsets, before = others - own, np.arange(len(own)) - degrees[own]
    differs = degrees != np.roll(degrees, 1)
    differs[own[(offsets != offsets[before]) | (couplings != couplings[before])]] = True
    like = np.maximum.accumulate(sites * differs).astype(np.uint32)
    chances = np.copysign(2**62 * np.expm1(-2 * np.abs(couplings)), couplings).astype(np.int64)
    return Bonds(like, starts, offsets, chances, np.empty_like(starts), np.empty_like(starts, "i1"))


@inlined
def lift(bonds: Bonds, spins: Spins, seed: int, turn: int, first: int, key: Key) -> int:
    """Move the seed's cluster, times ``turn``, into the two lists from place ``first`` on.

    Returns where it ends. A lifted spin leaves a 0 behind, so that no bond is tried twice.
    """
    like, starts, offsets, chances, sites, signs = bonds
    sites[first], signs[first], spins[seed] = seed, turn * spins[seed], 0
    visited, end = np.uint64(first), np.uint64(first + 1)
    tried = first * (len(offsets) + 1)  # Each cluster reads its own stretch of the stream.
    while visited < end:
        site, sign = sites[visited], turn * signs[visited]
        for k in range(starts[like[site]], starts[like[site] + 1]):
            other = np.uint32(site + offsets[k])
            spin, u = spins[other], np.int64(word(key, tried) >> np.uint64(2))
            tried += 1
            # Writing in any case spares a branch, which the processor could not predict.
            joins = u < chances[k] * (sign * spin)
            sites[end], signs[end], spins[other] = other, turn * spin, spin & (joins - 1)
            end += np.uint64(joins)
        visited += np.uint64(1)
    return int(np.int64(end))


@inlined
def wolff(bonds: Bonds, clusters: int, spins: Spins, key: Key) -> int:
    """Flip that many clusters, each grown from a uniform site. Returns their total size."""
    flipped = 0
    for cluster in range(clusters):
        own = word(key, cluster)
        size = lift(bonds, spins, index(own, -1, len(spins)), -1, 0, own)
        for k in range(size):
            spins[bonds.sites[k]] = bonds.signs[k]
        flipped += size
    return flipped


@inlined
def swendsen_wang(bonds: Bonds, spins: Spins, key: Key) -> None:
    """Cut the whole graph into clusters, and flip each by a coin."""
    end = 0
    for seed in range(len(spins)):
        if spins[seed]:
            coin = 2 * index(key, -1 - seed, 2) - 1
            end = lift(bonds, spins, seed, coin, end, key)
    for k in range(len(spins)):
        spins[bonds.sites[k]] = bonds.signs[k]


def clusters_in_a_sweep(bonds: Bonds, rng: np.random.Generator) -> int:
    """How many of Wolff's clusters flip about one spin a site, from a trial run on other spins."""
    sites = len(bonds.starts) - 1
    spins = np.ones(sites, dtype=np.int8)
    for _stage in ("burn-in", "measurement"):
        clusters = flipped = 0
        while flipped < 4 * sites:
            # A few small clusters say little about the next, so the batches grow slowly.
            batch = 1 + clusters // 4
            flipped += wolff(bonds, batch, spins, new_keys(rng, 1)[0])
            clusters += batch
    return max(1, sites * clusters // flipped)
