"""Inversion: if U is uniform, then inf{x : F(x) ≥ U} has the distribution function F.

Devroye (1986). Section 2.1 of the course.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mcbook._support.laws import open_uniforms
from mcbook._support.pointwise import Pointwise
from mcbook._support.running import fill
from mcbook.typing import Floats, Seed


def inversion(quantile: Callable[..., Any], size: int, *, rng: Seed = None) -> Floats:
    """Draws of ``quantile(U)``, one uniform each. U is never exactly 0 or 1.

    >>> exponentials = inversion(lambda u: -np.log(1 - u) / 2, 100_000, rng=1)
    >>> round(float(exponentials.mean()), 1)
    0.5
    """
    inverse, generator = Pointwise("quantile", quantile), np.random.default_rng(rng)
    return fill(size, lambda count: inverse(open_uniforms(generator, count)))
