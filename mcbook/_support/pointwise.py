"""Calling a user's function on many points, whether or not it was written for arrays."""

import copy
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcbook._support import checks
from mcbook._support.guard import Guard
from mcbook._support.warning import MonteCarloWarning
from mcbook.typing import Floats


class Pointwise:
    """A function that gives one finite number for each point of an array.

    It is tried on the whole array first. If that fails, does not give one value a point, or differs
    from a call on one point alone, it is called point by point from then on. A ``logarithm`` may
    also be -inf, and is under the rule of ``guard.py``.
    """

    def __init__(self, name: str, function: Callable[..., Any], logarithm: bool = False) -> None:
        checks.function(name, function)
        self._name, self._function, self._logarithm = name, function, logarithm
        self._takes_arrays, self._confirmed = True, False
        self._array_error: Exception | None = None
        self._guard = Guard(self._at, copy.copy)
        self.is_indicator = self._has_warned = False

    def __call__(self, points: NDArray[Any]) -> Floats:
        if len(points) == 0:
            return np.empty(0)
        # What numpy would warn of either reaches the check below, or was masked by np.where.
        with np.errstate(all="ignore"):
            values = self._at_once(points) if self._takes_arrays else None
            if values is None:
                self._takes_arrays = False
                values = self._one_by_one(points)
        valid = values < np.inf if self._logarithm else np.isfinite(values)
        if not valid.all():
            where = valid.argmin()
            allowed = ", or -inf where the density is zero" if self._logarithm else ""
            raise ValueError(
                f"{self._name} is {values[where]} at {checks.brief(points[where])}; "
                f"it must be a finite number at every point that can be drawn{allowed}"
            )
        if self._guard.has_overflowed and not self._has_warned:
            likely = points[values > values.max() - 5]
            if problem := self._guard.cut_off(likely, self._name):
                self._has_warned = True
                warnings.warn(problem, MonteCarloWarning, stacklevel=3)
        return values

    def _at_once(self, points: NDArray[Any]) -> Floats | None:
        # With as many points as coordinates, x[0] + x[1] would pass for one value a point.
        ambiguous = len(points) in (1, *points.shape[1:])
        padded = np.concatenate([points, points[:1]]) if ambiguous else points.copy()
        if padded.shape == (2, 2):
            padded = np.concatenate([padded, points[:1]])
        try:
            result = self._function(padded)
            values = checks.array(self._name, result)
        except Exception as error:
            self._array_error = error
            return None
        if values.shape not in ((len(padded),), (len(padded), 1)):
            return None
        self.is_indicator = np.asarray(result).dtype == bool
        values = values.ravel()[: len(points)]
        self._confirmed = self._confirmed or self._agrees_alone(points, values)
        return values if self._confirmed else None

    def _agrees_alone(self, points: NDArray[Any], values: Floats) -> bool:
        """A stray np.sum over all the points, or an integer overflow, leaves the shape right."""
        k = np.abs(points).reshape(len(points), -1).max(axis=1).argmax()
        try:
            alone = float(
                self._function(points[k].item() if points.ndim == 1 else points[k].copy())
            )
        except Exception:
            return True
        return bool(np.isclose(alone, values[k], rtol=1e-5, atol=0, equal_nan=True))

    def _at(self, point: Any) -> Any:
        try:
            return self._function(point)
        except Exception as error:
            if isinstance(error, TypeError) and np.shape(point) == (1,):
                return self._function(point.item())
            if self._array_error:
                error.add_note(f"On an array of points, {self._name} raised {self._array_error!r}")
            raise

    def _one_by_one(self, points: NDArray[Any]) -> Floats:
        each = points.tolist() if points.ndim == 1 else points.copy()
        at = self._guard.call if self._logarithm else lambda point: copy.copy(self._at(point))
        results = [at(point) for point in each]
        self.is_indicator = isinstance(results[0], bool | np.bool_)
        try:
            if not any(result is None for result in results):
                return checks.array(self._name, results).reshape(len(points))
        except (TypeError, ValueError):
            pass
        for point, result in zip(points, results, strict=True):
            if (
                result is None
                or np.size(result) != 1
                or np.asarray(result).dtype.kind not in "biuf"
            ):
                raise ValueError(
                    f"{self._name} must give one real number for each point, but at "
                    f"{checks.brief(point)} it gave {checks.brief(result)}"
                )
        return np.array([np.asarray(result).item() for result in results], dtype=np.float64)
