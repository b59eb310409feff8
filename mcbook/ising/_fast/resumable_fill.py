"""The attempts of ``ising/fill.py``, in a compiled loop that can be paused at any update."""

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, Keys, uniform
from mcbook.ising._fast.resumable_cftp import same
from mcbook.ising.fill import upper_spin
from mcbook.ising.local import local_field
from mcbook.ising.model import Graph, Spins
from mcbook.ising.random_site import site_of, threshold, update
from mcbook.perfect._fast.collecting import BUDGET, attempt_under_way
from mcbook.typing import Floats, Integers


@compiled(inner=True)
def _advance(
    graph: Graph,
    fields: Floats,
    lattices: Spins,
    record: Spins,
    key: Key,
    length: int,
    first: int,
    last: int,
) -> None:
    """Make an attempt's updates ``first`` to ``last``: ``length`` out, and as many back."""
    proposal, low, high = lattices[0], lattices[1], lattices[2]
    earlier = 2 * (length - 1)
    for k in range(first, min(last, length)):
        site = site_of(key, earlier + k, len(low))
        record[k] = low[site]
        update(graph, fields, low, site, threshold(key, earlier + k))
        proposal[site] = low[site]
    for k in range(max(first, length), last):
        undone = 2 * length - 1 - k
        site = site_of(key, earlier + undone, len(low))
        felt = local_field(graph, fields, low, site), local_field(graph, fields, high, site)
        low[site] = record[undone]
        high[site] = upper_spin(low[site], *felt, uniform(key, 2 * (earlier + k) + 1))


@compiled
def resume(
    graph: Graph,
    fields: Floats,
    lattices: Spins,
    record: Spins,
    keys: Keys,
    samples: Spins,
    times: Integers,
    max_steps: int,
) -> int:
    """Work on for a while, as ``collect`` asks, or until ``record`` is too short."""
    done, budget = 0, BUDGET
    while done < len(samples) and budget > 0:
        length, spent = attempt_under_way(times[done])
        if spent == 0:
            if times[done] + 2 * length > max_steps:
                return -1
            if length > len(record):
                break
            lattices[:2], lattices[2] = -1, 1
        steps = min(2 * length - spent, budget)
        _advance(graph, fields, lattices, record, keys[done], length, spent, spent + steps)
        times[done] += steps
        budget -= steps + len(fields) // 16
        if spent + steps == 2 * length and same(lattices[1], lattices[2]):
            for site in range(len(fields)):
                samples[done, site] = lattices[0, site]
            done += 1
    return done
