"""A user's target as functions of a flat array, which they cannot change."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numba
import numpy as np

from mcbook._support.compiling import own
from mcbook.mcmc import arguments
from mcbook.mcmc.target import Gradient, LogDensity
from mcbook.typing import Floats

#: numba's names for the types of the two functions.
DENSITY, GRADIENT = "float64(float64[::1])", "float64[::1](float64[::1])"


def _flattened(function: Callable[..., Any], shape: tuple[int, ...]) -> Callable[..., Any]:
    if not shape:
        return lambda x: function(x[0])
    if len(shape) == 1:
        return lambda x: function(x.copy())
    return lambda x: function(x.copy().reshape(shape))


@lru_cache(maxsize=32)
def _compiled(function: Any, shape: tuple[int, ...], signature: str) -> Any:
    flat: Any = numba.njit(inline="always")(_flattened(function, shape))
    row = numba.float64[::1]
    if signature == DENSITY or (len(shape) == 1 and row(row) in function.nopython_signatures):
        return numba.njit(signature)(lambda x: flat(x))
    if not shape:
        return numba.njit(signature)(lambda x: np.full(1, 1.0 * flat(x)))
    return numba.njit(signature)(lambda x: flat(x).ravel())


class FlatTarget:
    """The ``log_density``, its ``gradient`` or None, and the ``start`` of that ``shape``."""

    def __init__(self, log_density: LogDensity, gradient: Gradient | None, start: Any) -> None:
        self.whole = target = arguments.target_of(log_density, start, gradient)
        f, g = target.log_density, target.gradient
        self.shape, self.start = np.shape(target.start), np.ravel(target.start)
        self.is_compiled = target.is_compiled and (
            g is None or np.asarray(g(own(target.start))).dtype == np.float64
        )
        self.gradient: Any = None
        if self.is_compiled:
            self.log_density = _compiled(f, self.shape, DENSITY)
            self.gradient = g and _compiled(g, self.shape, GRADIENT)
            return
        self.log_density = _flattened(f, self.shape)
        if g is not None:
            flat = _flattened(g, self.shape)
            self.gradient = lambda x: np.asarray(flat(x)).ravel()

    def height(self, x: Floats) -> float:
        """The log-density at a point that no chain asked for, so -inf wherever it fails."""
        with suppress(Exception):
            value = float(self.log_density(np.ascontiguousarray(x)))
            return value if value < math.inf else -math.inf
        return -math.inf

    def is_repeatable(self) -> bool:
        """Whether the functions give the same twice, as one that draws random numbers does not."""
        with np.errstate(all="ignore"):
            return all(
                np.array_equal(function(self.start), function(self.start))
                for function in filter(None, (self.log_density, self.gradient))
            )

    def within(self, x: Floats, jump: Floats) -> Floats:
        """x + jump, with the jump halved until the density is positive there."""
        shorter = (x + jump / 2**k for k in range(60))
        return next((y for y in shorter if self.height(y) > -math.inf), x)
