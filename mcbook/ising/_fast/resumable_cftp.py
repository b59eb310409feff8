"""The attempts of ``propp_wilson.py`` and ``random_cluster.py``, in a loop that can be paused.

The count of a sample's updates so far says which attempt is under way, and how far it has got.
A sample's whole past is the stream of one key, so looking further back takes no memory.
"""

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Keys
from mcbook.ising import random_cluster, random_site
from mcbook.ising._fast import bond_search, tiled_bonds
from mcbook.ising._fast.tiled_bonds import Tiling
from mcbook.ising.bonds import Bonds
from mcbook.ising.model import Graph, Spins
from mcbook.perfect._fast.collecting import BUDGET, attempt_under_way
from mcbook.typing import Floats, Integers


@compiled(inner=True)
def same(low: Spins, high: Spins) -> bool:
    """Whether two states are equal."""
    k = 0
    while k < len(low) and low[k] == high[k]:
        k += 1
    return k == len(low)


@compiled
def resume(
    graph: Graph,
    fields: Floats,
    bonds: Bonds | None,
    tiling: Tiling | None,
    low: Spins,
    high: Spins,
    keys: Keys,
    samples: Spins,
    times: Integers,
    max_steps: int,
) -> int:
    """Work on for a while, as ``collect`` asks. ``low`` and ``high`` keep the paths meanwhile."""
    done, budget = 0, BUDGET
    while done < len(samples) and budget > 0:
        look_back, spent = attempt_under_way(times[done])
        now = look_back - spent // 2
        if spent == 0:
            if times[done] + 2 * look_back > max_steps:
                return -1
            low[:], high[:] = -1, 1
            if tiling is not None:
                tiled_bonds.begin(tiling)
        steps = min(now, budget)
        if bonds is None:
            random_site.squeeze(graph, fields, low, high, keys[done], now, now - steps)
        elif tiling is not None:
            tiled_bonds.squeeze(bonds, tiling, low, high, keys[done], now, now - steps)
        elif len(low):
            bond_search.squeeze(bonds, low, high, keys[done], now, now - steps)
        times[done] += 2 * steps
        budget -= steps + len(fields) // 16
        if steps == now and same(low, high):
            if bonds is None:
                for site in range(len(low)):
                    samples[done, site] = low[site]
            else:
                random_cluster.colour(bonds, low, keys[done], samples[done])
            done += 1
    return done
