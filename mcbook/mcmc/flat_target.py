"""A ``Target`` seen as functions of a flat array, which is how ``sample`` works with it."""

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from mcbook._support.compiling import Function, compiled, own, taking_functions
from mcbook.mcmc import arguments
from mcbook.mcmc.target import Gradient, LogDensity
from mcbook.typing import Floats

#: A fall of the log-density that no smooth target shows within reach of its start.
_CLIFF = 1e9


def _flat_density(f: LogDensity, shape: tuple[int, ...]) -> LogDensity:
    if not shape:
        return lambda x: float(f(x[0]))
    if len(shape) == 1:
        return lambda x: float(f(x.copy()))
    return lambda x: float(f(x.copy().reshape(shape)))


def _flat_gradient(g: Gradient, shape: tuple[int, ...]) -> Gradient:
    if not shape:
        return lambda x: np.full(1, 1.0 * g(x[0]))
    if len(shape) == 1:
        return lambda x: np.ascontiguousarray(g(x.copy()))
    return lambda x: np.ravel(g(x.copy().reshape(shape)))


@lru_cache(maxsize=32)
def _compiled_once(flat: Callable[..., Any], function: Any, shape: tuple[int, ...]) -> Any:
    return compiled(flat(function, shape))


class FlatTarget:
    """The ``log_density``, its ``gradient`` or None, and the ``start`` of that ``shape``."""

    def __init__(self, log_density: LogDensity, gradient: Gradient | None, start: Any) -> None:
        target = arguments.target_of(log_density, start, gradient)
        f, g, self.guard = target.log_density, target.gradient, target.guard
        self.shape, self.start = np.shape(target.start), np.ravel(target.start)
        self.is_compiled = target.is_compiled and (
            g is None or np.asarray(g(own(target.start))).dtype == np.float64
        )
        self._floor = target.log_start - abs(target.log_start) - _CLIFF
        made: Any = _compiled_once if self.is_compiled else operator.call
        self.log_density = made(_flat_density, f, self.shape)
        self.gradient = g and made(_flat_gradient, g, self.shape)

    def loop(self, function: Function) -> Function:
        """As ``Target.loop``."""
        return taking_functions(function, self.start) if self.is_compiled else function

    def height(self, x: Floats) -> float:
        """The log-density at a point that no chain asked for, so -inf wherever it fails.

        A huge negative number, such as -1e300, is often written for -inf, and is taken for it.
        """
        with suppress(Exception):
            value = float(self.log_density(np.ascontiguousarray(x)))
            return value if self._floor < value < math.inf else -math.inf
        return -math.inf

    def is_repeatable(self) -> bool:
        """Whether the functions give the same twice, as one that draws random numbers does not."""
        with np.errstate(all="ignore"):
            return all(
                np.array_equal(function(self.start), function(self.start))
                for function in filter(None, (self.log_density, self.gradient))
            )

    def within(self, x: Floats, jump: Floats, fall: float = math.inf) -> Floats:
        """x + jump, with the jump halved until the log-density falls by less than ``fall``."""
        shorter = (x + jump / 2**k for k in range(60))
        floor = self.height(x) - fall if fall < math.inf else -math.inf
        return next((y for y in shorter if self.height(y) > floor), x)
