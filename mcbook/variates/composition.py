"""Composition: a mixture is drawn in two stages.

Devroye (1986). Section 3.4 of the course.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks, labels
from mcbook._support.laws import Source
from mcbook._support.running import fill
from mcbook.typing import Floats, Law, Seed
from mcbook.variates.tower import TowerTable


def mixture(weights: ArrayLike, laws: Sequence[Law], size: int, *, rng: Seed = None) -> Floats:
    """For each draw, choose one of the laws by its weight, and then draw from that law.

    >>> from scipy import stats
    >>> print(mixture([3, 1], [stats.norm(-2), stats.norm(2)], 50_000, rng=1).mean().round(1))
    -1.0
    """
    values, names = labels.split("weights", weights)
    shares, generator = checks.weights("weights", values), np.random.default_rng(rng)
    if names and labels.split("laws", laws)[1] is None and set(names) == set(range(len(names))):
        shares = shares[np.argsort(labels.as_array(names))]
    laws = labels.ordered("laws", laws, names, "the weights' labels")
    sources = [Source(f"laws[{index}]", law) for index, law in enumerate(laws)]
    if len(sources) != len(shares) or len({source.shape for source in sources}) != 1:
        raise ValueError(f"laws must be {len(shares)} laws of one dimension, one for each weight")
    table, shape = TowerTable(shares), sources[0].shape

    def draw(count: int) -> Floats:
        chosen, points = table.sample(count, rng=generator), np.empty((count, *shape))
        for index in np.unique(chosen):
            places = np.flatnonzero(chosen == index)
            points[places] = sources[index].draw(len(places), generator)
        return points

    return fill(size, draw, shape)
