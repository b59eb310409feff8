"""The moves of ``ising/random_cluster.py``, with as little searching as can be."""

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, uniform
from mcbook.ising.bonds import Bonds
from mcbook.ising.model import Spins


@compiled(inner=True)
def connected(bonds: Bonds, state: Spins, bond: int) -> bool:
    """Whether open bonds join the two ends of a closed one.

    Searching from both ends at once stops as soon as the smaller cluster is exhausted. The ghost
    has too many neighbours to visit. An end that reaches it waits for the other to do so.
    """
    ends, _, starts, others, through, side, queue, ghost = bonds
    queue[0], queue[1] = ends[bond, 0], ends[bond, 1]
    side[queue[0]], side[queue[1]] = 1, -1
    # Of the sites still waiting, those of one end outnumber the other's by ``lead``.
    visited, found, lead, met = 0, 2, 0, False
    while abs(lead + side[ghost]) < found - visited + abs(side[ghost]) and not met:
        site = queue[visited]
        visited, mine = visited + 1, side[site]
        lead -= mine
        if site == ghost:
            continue
        for k in range(starts[site], starts[site + 1]):
            # Arithmetic in the place of branches, which the processor could not predict.
            other, is_open = others[k], state[through[k]] > 0
            met |= is_open & (side[other] == -mine)
            new = is_open & (side[other] == 0)
            side[other] += new * mine
            queue[found] = other
            found, lead = found + new, lead + new * mine
    for k in range(found):
        side[queue[k]] = 0
    return met


@compiled(inner=True)
def squeeze(bonds: Bonds, low: Spins, high: Spins, key: Key, first: int, last: int) -> None:
    """Move both states from time ``-first`` to time ``-last``, taking the bonds in turn.

    A bond opens with probability p if its ends are otherwise connected, and p / (2 - p) if not.
    Only a uniform between the two needs a search.
    """
    apart = 0
    for bond in range(len(low)):
        apart += low[bond] != high[bond]
    for step in range(first, last, -1):
        bond, u = step % len(low), uniform(key, step)
        p = bonds.chance[bond]
        apart -= low[bond] != high[bond]
        low[bond] = high[bond] = 1 if u < p / (2 - p) else -1
        if p / (2 - p) <= u < p:
            if connected(bonds, low, bond):
                low[bond] = high[bond] = 1
            elif apart and connected(bonds, high, bond):
                high[bond] = 1
                apart += 1
