"""A graph's bonds, laid out so that cluster moves can try them quickly."""

from typing import Any, NamedTuple

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, word
from mcbook.ising.model import Graph, Indices, Site
from mcbook.typing import Integers


class BondTable(NamedTuple):
    """Each site's bonds, with their ``chances`` of opening: out of 2⁶², signed as the couplings.

    A neighbour is given by its offset from the site. Along a row of a lattice all sites then
    have the same list, and each reads that of the first one ``like`` it. So a large lattice stays
    in the processor's cache, which makes its clusters three times as quick to grow.
    """

    like: Indices
    starts: Indices
    offsets: Integers
    chances: Integers


def bond_table(graph: Graph) -> BondTable:
    """Prepare a graph for cluster moves."""
    starts, others, couplings = graph
    sites, degrees = np.arange(len(starts) - 1), np.diff(starts).astype(np.int64)
    own = np.repeat(sites, degrees)
    offsets, before = others - own, np.arange(len(own)) - degrees[own]
    differs = degrees != np.roll(degrees, 1)
    differs[own[(offsets != offsets[before]) | (couplings != couplings[before])]] = True
    like = np.maximum.accumulate(sites * differs).astype(np.uint32)
    chances = np.copysign(2**62 * np.expm1(-2 * np.abs(couplings)), couplings).astype(np.int64)
    return BondTable(like, starts, offsets, chances)


@compiled(inner=True)
def bonds_at(table: BondTable, site: Site) -> range:
    """A site's bonds, as rows of the table."""
    return range(table.starts[table.like[site]], table.starts[table.like[site] + 1])


@compiled(inner=True)
def far_end(table: BondTable, site: Site, bond: int) -> Site:
    """The neighbour that one of a site's bonds leads to."""
    return np.uint32(site + table.offsets[bond])


@compiled(inner=True)
def opens(table: BondTable, bond: int, product: Any, key: Key, place: int) -> bool:
    """Toss for a bond whose spins have that product. It never opens unless they satisfy it."""
    return bool(np.int64(word(key, place) >> np.uint64(2)) < table.chances[bond] * product)
