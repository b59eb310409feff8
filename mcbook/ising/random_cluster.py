"""Coupling from the past on the bonds of the random-cluster model, and the spins that they give.

Fortuin and Kasteleyn (1972), and Propp and Wilson (1996). Section 16.5 of the course.
A state has one entry for each bond, which is +1 if the bond is open and -1 if it is closed.
"""

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, uniform
from mcbook.ising.bonds import Bonds
from mcbook.ising.model import Spins


@compiled
def attempt(bonds: Bonds, key: Key, look_back: int) -> tuple[Spins, bool]:
    """Run all-closed and all-open from ``look_back`` steps ago. If they meet, give them spins."""
    count, spins = len(bonds.chance), np.zeros(len(bonds.starts) - 1, np.int8)
    low, high = np.full(count, -1, np.int8), np.full(count, 1, np.int8)
    for ago in range(look_back if count else 0, 0, -1):
        update(bonds, low, ago % count, uniform(key, ago))
        update(bonds, high, ago % count, uniform(key, ago))
    colour(bonds, low, key, spins)
    return spins, bool((low == high).all())


@compiled
def update(bonds: Bonds, state: Spins, bond: int, u: float) -> None:
    """Open a bond with chance p if its ends are otherwise connected, and p / (2 - p) if not."""
    state[bond], p = -1, bonds.chance[bond]
    reached = np.zeros(len(bonds.starts) - 1, np.int8)
    paint(bonds, state, bonds.ends[bond, 0], 1, reached)
    state[bond] = 1 if u < (p if reached[bonds.ends[bond, 1]] else p / (2 - p)) else -1


@compiled(inner=True)
def colour(bonds: Bonds, state: Spins, key: Key, spins: Spins) -> None:
    """Give each cluster a fair sign in ``spins``, which must be all 0.

    The coins come from the places 0, -1, -2, ... of the stream, which no update has read.
    """
    for seed in range(len(spins)):
        if spins[seed] == 0:
            paint(bonds, state, seed, 1 if uniform(key, -seed) < 0.5 else -1, spins)


@compiled(inner=True)
def paint(bonds: Bonds, state: Spins, seed: int, sign: int, spins: Spins) -> None:
    """Give that sign to the seed's whole cluster, whose ``spins`` must be 0."""
    _, _, starts, others, through, _, queue, _ = bonds
    spins[seed], queue[0], waiting = sign, seed, 1
    while waiting:
        waiting -= 1
        site = queue[waiting]
        for k in range(starts[site], starts[site + 1]):
            if state[through[k]] > 0 and spins[others[k]] == 0:
                spins[others[k]], queue[waiting] = sign, others[k]
                waiting += 1
