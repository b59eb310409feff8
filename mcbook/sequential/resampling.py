"""Resampling: trading unequal weights for unequal numbers of copies.

Chopin and Papaspiliopoulos (2020). Section 19.3 of the course.
"""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from mcbook._support import checks, labels
from mcbook._support.laws import running_sums
from mcbook.typing import Floats, Integers, Seed


def multinomial(shares: Floats, size: int, rng: Generator) -> Integers:
    """Each copy has its own uniform."""
    return np.searchsorted(running_sums(shares), rng.random(size), side="right")


def systematic(shares: Floats, size: int, rng: Generator) -> Integers:
    """One uniform u places a comb, with its teeth at (k + u) / size."""
    teeth_below = np.ceil(size * running_sums(shares) - rng.random()).astype(np.int64)
    return np.bincount(teeth_below, minlength=size)[:size].cumsum()


def resample(
    weights: ArrayLike, size: int | None = None, *, method: str = "systematic", rng: Seed = None
) -> Integers:
    """The indices of ``size`` copies, by default as many as there are weights.

    Each index comes size × its share of the weight times, on average. The ``"systematic"`` method
    rounds that number up or down, and gives the indices in order. The ``"multinomial"`` one draws
    them independently. If the weights have labels, those take the place of the indices.

    >>> resample([1, 0, 3], 8, rng=1)
    array([0, 0, 2, 2, 2, 2, 2, 2])
    """
    methods = {"systematic": systematic, "multinomial": multinomial}
    values, names = labels.split("weights", weights)
    draw, shares = (
        methods[checks.choice("method", method, methods)],
        checks.weights("weights", values),
    )
    size = len(shares) if size is None else checks.count("size", size)
    checks.fits_in_memory("size", size)
    copies = draw(shares, size, np.random.default_rng(rng))
    return copies if names is None else labels.as_array(names)[copies]
