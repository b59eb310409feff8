"""The one adapter between a user's log-density and gradient, and every sampler.

Her functions may be written with ``math``, which raises where numpy gives infinity or NaN.

- An overflow or a division by zero refuses the move, since a wild proposal must not end a run. If
  that happens right beside the draws, it has cut a part of the target off, and there is a warning.
- A domain error, such as the logarithm of a negative number, counts as NaN. That is an error which
  names the point, unless a path has already blown up.
- A function may change its argument. A sampler never uses an array again once it has passed it.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from mcbook._support import checks, labels
from mcbook._support.compiling import compilable, is_compiled, own
from mcbook.typing import Floats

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


@compilable
def evaluate(log_density: LogDensity, point: Point) -> float:
    """The log-density at a point. NaN must not pass: it would act as a silent refusal."""
    value = log_density(own(point))
    if not value < math.inf:
        raise InvalidDensityError(value, point)
    return value


@cache
def _domain_errors() -> tuple[str, ...]:
    """How they begin. Their words depend on the version of Python, so ask this one."""
    found = ["math domain"]
    outside = {math.log: 0.0, math.sqrt: -1, math.log1p: -2, math.acos: 2, math.acosh: 0}
    outside |= {math.atanh: 2, math.gamma: 0, math.lgamma: 0, math.sin: math.inf}
    function: Any
    for function, x in outside.items():
        try:
            function(x)
        except ValueError as error:
            found.append(str(error).partition(", got")[0])
    return tuple(found)


def guarded(
    function: Callable[[Point], Any],
    convert: Callable[[Any], Any] = float,
    overflow: Any = -math.inf,
    overflows: set[bool] | None = None,
) -> Callable[[Point], Any]:
    """The function under the rules above. ``overflows`` is made non-empty if there is one."""

    def call(x: Point) -> Any:
        try:
            return convert(function(x))
        except (OverflowError, ZeroDivisionError):
            if overflows is not None:
                overflows.add(True)
            return overflow
        except ValueError as error:
            if not np.isfinite(x).all():
                return overflow
            if not str(error).startswith(_domain_errors()):
                raise
            return overflow * math.nan

    return call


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
    return guarded(gradient, as_array if is_listed else lambda it: it, value + math.inf), value[()]


class Target:
    """The ``log_density`` and ``gradient`` to call, and their values at the checked ``start``.

    If both of the user's are numba's, they are kept as they are, and ``is_compiled`` is true.
    """

    def __init__(
        self, log_density: LogDensity, start: Point, names: labels.Labels, gradient: Any = None
    ) -> None:
        checks.function("log_density", log_density)
        self.start, self._overflows = start, set[bool]()
        self._own, returned = _first_call(log_density, start, names)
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
        functions = [self._own, *filter(None, [self.gradient])]
        self.is_compiled = is_plain and all(map(is_compiled, functions))
        self.log_density = self._own
        if not self.is_compiled:
            convert = float if is_plain else one_number
            self.log_density = guarded(self._own, convert, -math.inf, self._overflows)

    @property
    def has_overflowed(self) -> bool:
        """Whether the log-density has done so, in this process."""
        return bool(self._overflows)

    def cut_off(self, draws: Floats) -> str:
        """What to warn of, if the log-density overflows half a deviation beyond the draws."""
        rows = np.asarray(draws, np.float64).reshape(-1, np.size(self.start))
        for k, column in enumerate(rows.T if len(rows) else []):
            for way, end in [(-1, column.argmin()), (1, column.argmax())]:
                x = rows[end].copy()
                with suppress(Exception), np.errstate(all="ignore"):
                    x[k] += way * column.std() / 2
                    try:
                        self._own(x.reshape(np.shape(self.start)).copy()[()])
                    except (OverflowError, ZeroDivisionError) as error:
                        return (
                            f"log_density raises {type(error).__name__} at {checks.brief(x)}, "
                            "right beside the draws, so a part of the target is missing; work with "
                            "logarithms throughout, as math.lgamma does"
                        )
        return ""
