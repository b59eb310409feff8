"""A graph as a list of its bonds, for the random-cluster model."""

from typing import NamedTuple

import numpy as np

from mcbook.ising.model import Graph, Indices, Spins
from mcbook.typing import Floats, Integers


class Bonds(NamedTuple):
    """Each bond's two ``ends`` and its ``chance`` p, and a graph's neighbours with their bonds.

    ``side`` and ``queue`` are room for a search. Between searches, ``side`` is all 0. ``ghost`` is
    the ghost spin's site, or one past the last.
    """

    ends: Integers
    chance: Floats
    starts: Indices
    others: Indices
    through: Indices
    side: Spins
    queue: Indices
    ghost: int


def bonds_of(graph: Graph, ghost: int) -> Bonds:
    """Number a ferromagnetic graph's bonds."""
    starts, others, couplings = graph
    sites = len(starts) - 1
    own = np.repeat(np.arange(sites), np.diff(starts))
    lower, higher = np.minimum(own, others), np.maximum(own, others)
    _, first, through = np.unique(lower * sites + higher, return_index=True, return_inverse=True)
    ends, chance = np.column_stack([lower, higher])[first], -np.expm1(-2 * couplings[first])
    room = np.zeros(sites + 1, np.int8), np.empty(sites + 1, np.uint32)
    return Bonds(ends, chance, starts, others, through.astype(np.uint32), *room, ghost)
