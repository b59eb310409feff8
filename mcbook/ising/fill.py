"""Fill's algorithm for the heat bath at random sites, which is its own time reversal.

Fill, "An interruptible algorithm for perfect sampling via Markov chains" (1998). Section 16.2 of
the course. ``perfect/doubling.py`` doubles the length.
"""

import math

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, uniform
from mcbook.ising.local import local_field
from mcbook.ising.model import Graph, Spins
from mcbook.ising.random_site import site_of, threshold, update
from mcbook.typing import Floats


@compiled
def attempt(graph: Graph, fields: Floats, key: Key, length: int) -> tuple[Spins, bool]:
    """Propose the end of a run from the bottom. Accept if the top is carried back down."""
    low, high = np.full(len(fields), -1, np.int8), np.full(len(fields), 1, np.int8)
    old_spins = np.empty(length, np.int8)
    first = 2 * (length - 1)  # The shorter attempts have used the stream up to here.
    for k in range(length):
        site = site_of(key, first + k, len(low))
        old_spins[k] = low[site]
        update(graph, fields, low, site, threshold(key, first + k))
    proposal = low.copy()
    for k in range(length - 1, -1, -1):
        site, u = site_of(key, first + k, len(low)), uniform(key, 2 * (first + 2 * length - k) - 1)
        below, above = local_field(graph, fields, low, site), local_field(graph, fields, high, site)
        low[site], high[site] = old_spins[k], upper_spin(old_spins[k], below, above, u)
    return proposal, bool((low == high).all())


@compiled(inner=True)
def upper_spin(old: int, low_field: float, high_field: float, u: float) -> int:
    """The upper path's new spin, given that the lower path's is ``old``.

    A -1 below says that the update's uniform exceeded p(low). It then exceeds p(high) too with
    probability (1 - p(high)) / (1 - p(low)), where 1 - p(h) = 1 / (1 + exp(2h)).
    """
    if old > 0 or low_field == high_field:
        return old
    log_ratio = np.logaddexp(0.0, 2 * low_field) - np.logaddexp(0.0, 2 * high_field)
    return -1 if u < math.exp(log_ratio) else 1
