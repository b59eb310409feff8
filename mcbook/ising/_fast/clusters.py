"""The moves of ``wolff.py`` and ``swendsen_wang.py``, with no branch on a coin and no new array."""

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, index, word
from mcbook.ising._fast.bond_table import BondTable, bonds_at, far_end, opens
from mcbook.ising._fast.bookkeeping import Cluster, add_if, member, merge_if, new_root
from mcbook.ising.model import Indices, Spins


@compiled(inner=True)
def wolff(table: BondTable, cluster: Cluster, moves: int, spins: Spins, key: Key) -> int:
    """In each move, grow a cluster from a uniform site and flip it. Returns the spins flipped."""
    flipped = 0
    for move in range(moves):
        own_key = word(key, move)
        seed = index(own_key, -1, len(spins))
        size = grow(table, cluster, spins, seed, own_key)
        for k in range(size):
            site, sign = member(cluster, k)
            spins[site] = -sign
        flipped += size
    return flipped


@compiled(inner=True)
def grow(table: BondTable, cluster: Cluster, spins: Spins, seed: int, key: Key) -> int:
    """Let each member in turn invite its neighbours, until none is left. Returns the size.

    A spin that joins leaves a 0 on the lattice, so it cannot be invited again.
    """
    size = add_if(True, cluster, 0, spins, seed)
    visited = tosses = 0
    while visited < size:
        site, sign = member(cluster, visited)
        for bond in bonds_at(table, site):
            neighbour = far_end(table, site, bond)
            joins = opens(table, bond, sign * spins[neighbour], key, tosses)
            size = add_if(joins, cluster, size, spins, neighbour)
            tosses += 1
        visited += 1
    return size


@compiled(inner=True)
def swendsen_wang(table: BondTable, parent: Indices, coins: Spins, spins: Spins, key: Key) -> None:
    """Cut the whole graph into clusters, and flip each by a coin."""
    tosses = 0
    for site in range(len(spins)):
        root = new_root(parent, site)
        for bond in bonds_at(table, site):
            if table.offsets[bond] < 0:  # Each bond is tried once, from its later end.
                neighbour = far_end(table, site, bond)
                joins = opens(table, bond, spins[site] * spins[neighbour], key, tosses)
                root = merge_if(joins, parent, root, neighbour)
                tosses += 1
        parent[site] = root
    for site in range(len(spins)):
        # Every site tosses a coin, but only a root keeps its own. Parents have had their turn.
        coins[site] = 2 * index(key, -1 - site, 2) - 1
        coins[site] = coins[parent[site]]
        spins[site] *= coins[site]
