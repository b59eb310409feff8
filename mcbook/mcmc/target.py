"""The one adapter between a user's log-density and gradient, and every sampler.

It checks them at the start, and puts them under the rule of ``_support/guard.py`` for overflows and
domain errors. If they are numba's, it compiles the sampler's loop instead.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from mcbook._support import checks, labels
from mcbook._support.compiling import Function, is_compiled, own, taking_functions
from mcbook._support.guard import Guard

#: A state of a chain: a number or an array.
Point: TypeAlias = Any
LogDensity: TypeAlias = Callable[[Point], float]
Gradient: TypeAlias = Callable[[Point], Point]


class InvalidGradientError(ValueError):
    """A gradient gave NaN or infinity where the density is positive."""

    def __str__(self) -> str:
        value, point = map(checks.brief, self.args)
        return f"gradient is {value} at {point}; it must be finite wherever the density is positive"


class InvalidDensityError(ValueError):
    """A log-density gave NaN or +inf. Compiled code can raise this, as it formats no text."""

    def __str__(self) -> str:
        value, point = self.args
        return (
            f"log_density is {value} at {checks.brief(point)}; it must be a finite number, "
            "or -inf where the density is zero (outside the support, say). Is there a logarithm or "
            "a root of a negative number?"
        )


def evaluate(log_density: LogDensity, point: Point) -> float:
    """The log-density at a point. NaN must not pass: it would act as a silent refusal."""
    value = log_density(own(point))
    if not value < math.inf:
        raise InvalidDensityError(value, point)
    return value


def one_number(value: Any) -> float:
    """A log-density's value, which may have come in an array."""
    if isinstance(value, float):
        return float(value)
    if (values := checks.array("the value of log_density", value)).size != 1:
        raise ValueError(
            f"log_density must return one number for one point, not shape {values.shape}; add up "
            "the terms of the coordinates with sum"
        )
    return float(values.item())


def _first_call(function: Any, point: Point, names: labels.Labels) -> tuple[Any, Any]:
    """The function, given the start's labels if it looks coordinates up by them; and its value."""
    try:
        return function, function(own(point))
    except IndexError:
        if names is None:
            raise

    def by_name(x: Point) -> Any:
        return function(labels.labelled(x, names))

    return by_name, by_name(own(point))


def checked_gradient(
    gradient: Gradient, point: Point, names: labels.Labels = None
) -> tuple[Gradient, Point]:
    """A gradient that gives an array shaped like the point, and its finite value there."""
    checks.function("gradient", gradient)
    gradient, returned = _first_call(gradient, point, names)

    def as_array(slope: Any) -> Any:
        return np.array(labels.ordered("the gradient", slope, names, "start's"), np.float64)

    is_listed = isinstance(returned, list | tuple | Mapping)
    value = checks.finite("the gradient at start", as_array(returned) if is_listed else returned)
    if value.shape != np.shape(point):
        raise ValueError(
            f"gradient returned shape {value.shape}, but start has shape {np.shape(point)}; "
            "it must give one partial derivative for each coordinate"
        )
    if is_compiled(gradient) and not is_listed:
        return gradient, value[()]
    guard = Guard(gradient, as_array if is_listed else lambda it: it, value + math.inf)
    return guard.call, value[()]


class Target:
    """The ``log_density`` and ``gradient`` to call, and their values at the checked ``start``.

    If both of the user's are numba's, they are kept as they are, and ``is_compiled`` is true.
    """

    def __init__(
        self, log_density: LogDensity, start: Point, names: labels.Labels, gradient: Any = None
    ) -> None:
        checks.function("log_density", log_density)
        self.start = start
        function, returned = _first_call(log_density, start, names)
        self.log_start = one_number(returned)
        if not math.isfinite(self.log_start):
            raise ValueError(
                f"log_density is {self.log_start} at start={checks.brief(start)}; start at a point "
                "where the density is positive and finite"
            )
        self.gradient: Any = None
        if gradient is not None:
            self.gradient, self.slope = checked_gradient(gradient, start, names)
        is_plain = not isinstance(returned, np.ndarray) and not np.ndim(returned)
        self.is_compiled = is_plain and all(
            map(is_compiled, filter(None, [function, self.gradient]))
        )
        self.guard = Guard(function, float if is_plain else one_number)
        self.log_density: LogDensity = function if self.is_compiled else self.guard.call

    def loop(self, function: Function) -> Function:
        """A sampler's loop, which is compiled if the user's functions are."""
        return taking_functions(function, self.start) if self.is_compiled else function
