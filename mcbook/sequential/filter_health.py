"""The signs that a particle filter has gone wrong."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcbook._support.warning import MonteCarloWarning
from mcbook.sequential.weights import Weights, has_collapsed
from mcbook.typing import Integers

#: Families are followed over this many resamplings, in two windows that overlap by half.
_WINDOW = 16


class Health:
    """Watches a filter. The first sign is the one that is reported.

    A filter that has lost the data can have weights that look sound at each step. But it favours
    the same few particles again and again, so that soon all have the same ancestor.
    """

    def __init__(self, size: int) -> None:
        self._size, self._time, self._sign = size, 0, ""
        self._ancestors = np.tile(np.arange(size), (2, 1))
        self._resamplings, self._moves_to_watch = 0, 3

    def resampled(self, parents: Integers, weights: Weights) -> None:
        """Note each particle's parent, which was drawn by those weights."""
        self._resamplings += 1
        if self._resamplings % (_WINDOW // 2) == 0:
            self._close_window(self._resamplings // (_WINDOW // 2) % 2, weights)
        self._ancestors = self._ancestors.take(parents, axis=1)

    def moved(self, move: Callable[..., Any], points: NDArray[Any], rng: Any) -> Any:
        """Make a move. In the first few, see whether one random number has served everyone."""
        if not self._moves_to_watch or self._size < 20:
            return move(points, rng)
        self._moves_to_watch -= 1
        before, state = points.copy(), str(rng.bit_generator.state)
        after = move(points, rng)
        is_alike = np.shape(after) == before.shape and np.asarray(after).dtype.kind == "f"
        if is_alike and state != str(rng.bit_generator.state) and _is_one_map(before, after):
            self._sign = self._sign or (
                "move gave every particle the same noise, so do not trust the result; draw one for "
                "each, as in x + rng.normal(size=x.shape)"
            )
        return after

    def weighted(self, weights: Weights) -> None:
        """Look at the weights after an observation."""
        if has_collapsed(weights.ess, self._size):
            self._sign = self._sign or (
                f"the weights collapsed at observation {self._time} onto {weights.ess:.1f} of "
                f"{self._size:,} particles, in effect, so do not trust the result; use more "
                "particles, or a likelihood with heavier tails"
            )
        self._time += 1

    def _close_window(self, which: int, weights: Weights) -> None:
        shares = np.bincount(self._ancestors[which], weights.shares)
        if (families := 1 / shares.dot(shares)) < min(4, math.sqrt(self._size) / 5):
            self._sign = self._sign or (
                f"the particles have lost the data: by observation {self._time - 1} they descend "
                f"from {families:.1f} earlier ones, in effect, so do not trust the "
                "result; use more particles, or a move that can follow the series"
            )
        self._ancestors[which] = np.arange(self._size)

    def warn(self, weights: Weights) -> None:
        """At the end, warn the filter's caller of the first sign, if there was one."""
        if not self._time:
            raise ValueError("observations is empty")
        for which in (0, 1):
            self._close_window(which, weights)
        if self._sign:
            warnings.warn(self._sign, MonteCarloWarning, stacklevel=3)


def _is_one_map(before: NDArray[Any], after: NDArray[Any]) -> bool:
    """Whether all the particles have moved, and each coordinate is a x + b of what it was."""
    x, y = (
        np.reshape(each, (len(before), -1))[:200].astype(np.float64) for each in (before, after)
    )
    if (x == y).all(axis=1).any() or not (np.isfinite(x).all() and np.isfinite(y).all()):
        return False
    if len(x) < 2 * x.shape[1] + 10:
        return False
    x, y = x - x[0], y - y[0]
    residuals = y - x @ np.linalg.lstsq(x, y)[0]
    return bool(np.all(np.abs(residuals).max(axis=0) <= 1e-9 * np.abs(y).max(axis=0)))
