"""The one rule for a user's log-density, which may raise where numpy gives infinity or NaN.

- An overflow or a division by zero counts as a density of 0, since a wild proposal must not end a
  run. If that happens right beside the draws, it has cut off a part of the target: a warning.
- A domain error, such as the logarithm of a negative number, counts as NaN. Whoever asked for the
  value makes that an error which names the point, unless a path has already blown up.
- Numpy raises nothing for an overflow, but may go on to NaN, as in 0 × log(0). A likelihood by
  names is tried far out in its priors, so ``raise_if_overflow`` puts that under the first rule.
- A function may change its argument. The library never uses an array again once it has passed it.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from mcbook._support import checks


class Guard:
    """``call`` is the function under that rule, with its values passed through ``convert``."""

    def __init__(
        self,
        function: Callable[[Any], Any],
        convert: Callable[[Any], Any] = float,
        overflow: Any = -math.inf,
    ) -> None:
        def call(x: Any) -> Any:  # A closure is quicker to call than a method.
            try:
                return convert(function(x))
            except (OverflowError, ZeroDivisionError):
                self.has_overflowed = True
                return overflow
            except ValueError as error:
                if not np.isfinite(x).all():
                    return overflow
                if not str(error).startswith(_domain_errors()):
                    raise
                return overflow * math.nan

        self.call, self._function, self.has_overflowed = call, function, False

    def cut_off(self, draws: Any, name: str = "log_density") -> str:
        """What to warn of, if the function overflows half a deviation beyond a stack of draws."""
        draws = np.asarray(draws, np.float64)
        rows = draws.reshape(len(draws), math.prod(draws.shape[1:]))
        for k, column in enumerate(rows.T if len(rows) else []):
            for way, end in [(-1, column.argmin()), (1, column.argmax())]:
                x = rows[end].copy()
                with suppress(Exception), np.errstate(all="ignore"):
                    x[k] += way * column.std() / 2
                    try:
                        self._function(
                            x.reshape(draws.shape[1:]).copy() if draws.ndim > 1 else x.item()
                        )
                    except (OverflowError, ZeroDivisionError) as error:
                        return (
                            f"{name} raises {type(error).__name__} at {checks.brief(x)}, right "
                            "beside the draws, so a part of the target is missing; work with "
                            "logarithms throughout, as math.lgamma does"
                        )
        return ""


def raise_if_overflow(evaluate: Callable[[], Any]) -> None:
    """Given a calculation that ended in NaN, raise if numpy overflowed before anything was NaN."""
    events = list[str]()
    with np.errstate(all="call", under="ignore", call=lambda kind, _: events.append(kind)):
        evaluate()
    # NaN that comes from the data raises no event of its own, and must remain an error.
    if "invalid value" in events[1:] and events[0] != "invalid value":
        raise OverflowError if events[0] == "overflow" else ZeroDivisionError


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
