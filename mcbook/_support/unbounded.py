"""A prior in coordinates that have no bounds, where a Gaussian proposal cannot leave the support.

A half-line is stretched by the logarithm, an interval by the Gaussian quantile, and a simplex by
the logarithms of its ratios to the last share. The density gains the Jacobian of the change.
"""

import math
from typing import Any

import numpy as np
from scipy import special

from mcbook._support.laws import Source
from mcbook.typing import Floats

_TINY = np.finfo(np.float64).tiny


class _Intervals:
    """Coordinates that are each on a line, a half-line or an interval."""

    def __init__(self, law: Source) -> None:
        self._law, self.width = law, law.width
        self._low, self._high = low, high = law.bounds()
        self._both = np.isfinite(low) & np.isfinite(high)
        self._one = np.isfinite(low) ^ np.isfinite(high)
        self._end = np.where(np.isfinite(low), low, high)[self._one]
        self._way = np.where(np.isfinite(low), 1, -1)[self._one]
        self._is_free = not (self._both | self._one).any()

    def free(self, x: Floats) -> Floats:
        z, both, one = x.copy(), self._both, self._one
        z[:, one] = np.log(np.maximum(self._way * (x[:, one] - self._end), _TINY))
        below, above = (x - self._low)[:, both], (self._high - x)[:, both]
        share = np.maximum(np.minimum(below, above) / (below + above), _TINY)
        z[:, both] = np.copysign(special.ndtri(share), below - above)
        return z

    def natural(self, z: Floats) -> tuple[Floats, Floats]:
        x, both, one = z.copy(), self._both, self._one
        log_jacobian: Any = 0.0
        if not self._is_free:
            low, high, inner = self._low[both], self._high[both], z[:, both]
            x[:, one] = self._end + self._way * np.exp(z[:, one])
            # Measured from the nearer end, which keeps the most digits.
            share = special.ndtr(-np.abs(inner))
            x[:, both] = np.where(
                inner < 0, low + (high - low) * share, high - (high - low) * share
            )
            log_jacobian = z[:, one].sum(axis=1) - (inner**2).sum(axis=1) / 2
        return x, self._law.log_density(x.reshape(-1, *self._law.shape)) + log_jacobian


class _Simplex:
    """Dirichlet's law, whose density in these coordinates goes as the product of xᵢ^αᵢ."""

    def __init__(self, alpha: Floats) -> None:
        self._alpha, self.width = alpha, len(alpha) - 1

    def free(self, x: Floats) -> Floats:
        logs = np.log(np.maximum(x, _TINY))
        return logs[:, :-1] - logs[:, -1:]

    def natural(self, z: Floats) -> tuple[Floats, Floats]:
        logs = special.log_softmax(np.pad(z, [(0, 0), (0, 1)]), axis=1)
        return np.exp(logs), logs @ self._alpha


class Unbounded:
    """The change of coordinates for a whole prior, which may be a list of independent laws."""

    def __init__(self, prior: Source) -> None:
        self._shape = prior.shape
        self._parts = [
            _Intervals(each) if each.alpha is None else _Simplex(each.alpha) for each in prior.parts
        ]
        self._natural_cuts = np.cumsum([each.width for each in prior.parts])[:-1]
        self.width = sum(each.width for each in self._parts)
        self._free_cuts = np.cumsum([each.width for each in self._parts])[:-1]

    def free(self, points: Floats) -> Floats:
        """A row of unbounded coordinates for each point."""
        pieces = np.split(points.reshape(len(points), -1), self._natural_cuts, axis=1)
        return np.hstack([part.free(x) for part, x in zip(self._parts, pieces, strict=True)])

    def natural(self, rows: Floats) -> tuple[Floats, Floats]:
        """The points, and the logarithm of the prior's density in the rows, up to a constant."""
        pieces = np.split(rows, self._free_cuts, axis=1)
        with np.errstate(all="ignore"):
            found = [part.natural(z) for part, z in zip(self._parts, pieces, strict=True)]
            log_density = np.sum([each for _, each in found], axis=0)
        # Rounding can put a point on an edge, where a density may be infinite.
        log_density[~np.isfinite(log_density)] = -math.inf
        return np.hstack([x for x, _ in found]).reshape(-1, *self._shape), log_density
