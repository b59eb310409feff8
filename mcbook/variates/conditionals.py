"""A vector by inversion, one coordinate at a time.

Devroye (1986). Section 3.4 of the course.
"""

import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.laws import open_uniforms
from mcbook._support.pointwise import Pointwise
from mcbook._support.running import fill
from mcbook.typing import Floats, Seed


def conditional_inversion(
    quantiles: Sequence[Callable[..., Any]], size: int, *, rng: Seed = None
) -> Floats:
    """Vectors of shape (size, dim), one coordinate at a time.

    ``quantiles[i](u, x0, x1, ...)`` is the quantile function of coordinate i given the earlier
    ones.

    >>> x, y = conditional_inversion([np.sqrt, lambda u, x: u * x], 1000, rng=1).T
    >>> bool(np.all(y < x))
    True
    """
    if callable(quantiles) or len(quantiles) == 0:
        raise TypeError("quantiles must be a list of functions, one for each coordinate")
    stages = [_stage(index, each) for index, each in enumerate(quantiles)]
    generator = np.random.default_rng(rng)

    def draw(count: int) -> Floats:
        points = open_uniforms(generator, (count, len(stages)))
        for index, stage in enumerate(stages):
            points[:, index] = stage(points[:, [index, *range(index)]])
        return points

    return fill(size, draw, (len(stages),))


def _stage(index: int, quantile: Callable[..., Any]) -> Pointwise:
    name, parameters = f"quantiles[{index}]", ["u", *(f"x{k}" for k in range(index))]
    checks.function(name, quantile)
    try:
        with suppress(ValueError):  # Some built-in functions have no signature to read.
            inspect.signature(quantile).bind(*parameters)
    except TypeError:
        raise TypeError(f"{name} must take the arguments ({', '.join(parameters)})") from None
    return Pointwise(name, lambda rows: quantile(*rows.T))
