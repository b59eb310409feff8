"""A user's log-density on the line or the plane, which may be slow or broken."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook.mcmc import arguments
from mcbook.mcmc.target import Point
from mcbook.typing import Floats

#: The processor is given this long for a run, and three times as long for a quadrature.
SECONDS = 3.0


class Trouble(Exception):
    """Words to show in the place of a picture."""


class OutOfTime(BaseException):
    """It is no Exception, so that neither a guard nor a user's sampler takes it for a failure."""


def in_words(error: Exception, who: str) -> str:
    """What went wrong in a user's function."""
    if isinstance(error, Trouble) or str(error).startswith(("log_density ", "the value of ")):
        return str(error)
    return f"{who} raised {type(error).__name__}: {error}"


class Density:
    """The function under the library's guard, and under a deadline."""

    def __init__(self, log_density: Callable[[Point], float], start: Any) -> None:
        with np.errstate(all="ignore"):
            target = arguments.target_of(log_density, start)
        self.start, self._function, self._call = target.start, log_density, target.guard.call
        self._deadline, self.takes_arrays = math.inf, False
        began = time.monotonic()
        with np.errstate(all="ignore"):
            self._call(np.array(self.start)[()])
        if (seconds := time.monotonic() - began) > 0.25:
            raise Trouble(f"log_density is too slow to play with: one call takes {seconds:.1f} s.")

    def allow(self, seconds: float) -> None:
        """Stop whoever calls this density, once that time has passed."""
        self._deadline = time.monotonic() + seconds

    def __call__(self, x: Point) -> float:
        if time.monotonic() > self._deadline:
            raise OutOfTime
        return float(self._call(x))

    def at(self, point: Floats) -> float:
        """At a flat array of coordinates, and NaN if it fails there."""
        try:
            return self(point.reshape(np.shape(self.start)).copy()[()])
        except Exception:
            return math.nan

    def complaint(self, point: Floats) -> str:
        """Why it is not a number at a point."""
        where = checks.brief(point.round(3) if len(point) > 1 else float(f"{point[0]:.3g}"))
        try:
            value = self(point.reshape(np.shape(self.start)).copy()[()])
        except Exception as error:
            return f"At {where}, {in_words(error, 'log_density')}"
        return f"log_density is {value} at {where}. Where the density is zero, return -np.inf."

    def at_each(self, points: Floats) -> Floats:
        """At each row: all at once, if the function has shown that it gives the same that way."""
        with np.errstate(all="ignore"):
            with suppress(Exception):
                columns = points.T.copy().reshape(*np.shape(self.start), -1)
                values = np.array(self._function(columns), np.float64)
                some = [*np.argsort(-values)[:3], *range(0, len(points), len(points) // 8)]
                alone = [self.at(points[k]) for k in some]
                if values.shape == (len(points),) and np.allclose(
                    values[some], alone, equal_nan=True
                ):
                    self.takes_arrays = True
                    return values
            return np.array([self.at(point) for point in points])
