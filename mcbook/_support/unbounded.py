"""A prior in coordinates that have no bounds, where a Gaussian proposal cannot leave the support.

A half-line is stretched by the logarithm, an interval by the Gaussian quantile, and a simplex by
the logarithms of its ratios to the last share. The density gains the Jacobian of the change.

A gamma, beta or Dirichlet law with a small parameter has much of its mass closer to an edge than
floating point can hold. So those are drawn and evaluated in the new coordinates, and their points
are kept just inside the edge.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special

from mcbook._support.laws import Source, wrapped
from mcbook.typing import Floats

_TINY = np.finfo(np.float64).tiny
#: A gamma variable is kept within this factor of its scale, so that its square is a number too.
LOG_FARTHEST = math.log(1e100)


def _log_gammas(shapes: Floats, count: int, rng: Generator) -> Floats:
    """Logarithms of Gamma(a) draws, each of which is a Gamma(a + 1) draw times U^(1/a)."""
    size = count, len(shapes)
    return np.log(rng.standard_gamma(shapes + 1, size)) - rng.standard_exponential(size) / shapes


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

    def draw(self, count: int, rng: Generator) -> Floats:
        return self.free(self._law.draw(count, rng).reshape(count, -1).astype(np.float64))

    def free(self, x: Floats) -> Floats:
        z, both, one = x.copy(), self._both, self._one
        z[:, one] = np.log(np.clip(self._way * (x[:, one] - self._end), _TINY, 1 / _TINY))
        below, above = (x - self._low)[:, both], (self._high - x)[:, both]
        share = np.maximum(np.minimum(below, above) / (below + above), _TINY)
        z[:, both] = np.copysign(special.ndtri(share), below - above)
        return z

    def _stretched(self, z: Floats) -> tuple[Floats, Any]:
        """The points, and the logarithm of the Jacobian."""
        x, both, one = z.copy(), self._both, self._one
        if self._is_free:
            return x, 0.0
        low, high, inner = self._low[both], self._high[both], z[:, both]
        x[:, one] = self._end + self._way * np.exp(z[:, one])
        # Measured from the nearer end, which keeps the most digits.
        share = special.ndtr(-np.abs(inner))
        x[:, both] = np.where(inner < 0, low + (high - low) * share, high - (high - low) * share)
        on_half_lines = np.where(x[:, one] == self._end, -math.inf, z[:, one])  # No scale of 0.
        on_intervals = np.log((high - low) / math.sqrt(2 * math.pi)) - inner**2 / 2
        return x, on_half_lines.sum(axis=1) + on_intervals.sum(axis=1)

    def natural(self, z: Floats) -> tuple[Floats, Floats]:
        x, log_jacobian = self._stretched(z)
        return x, self._law.log_density(x.reshape(-1, *self._law.shape)) + log_jacobian


class _Gamma(_Intervals):
    """x = loc + scale × G, or loc + scale / G for the inverse law, where G is Gamma(a)."""

    def __init__(self, law: Source) -> None:
        super().__init__(law)
        self._a, _, scale = law.parameters()
        self._log_scale, self._sign = np.log(scale), 1 if law.family == "gamma" else -1

    def draw(self, count: int, rng: Generator) -> Floats:
        return np.asarray(self._log_scale + self._sign * _log_gammas(self._a, count, rng))

    def natural(self, z: Floats) -> tuple[Floats, Floats]:
        log_g = self._sign * (z - self._log_scale)
        terms = self._a * log_g - np.exp(log_g) - special.gammaln(self._a)
        kept = np.clip(z, self._log_scale - LOG_FARTHEST, self._log_scale + LOG_FARTHEST)
        return self._low + np.exp(kept), terms.sum(axis=1)


class _Beta(_Intervals):
    """x = loc + scale × G / (G + H), where G is Gamma(a) and H is Gamma(b)."""

    def __init__(self, law: Source) -> None:
        super().__init__(law)
        self._a, self._b, _, scale = law.parameters()
        self._log_constant = special.betaln(self._a, self._b) + np.log(scale)

    def draw(self, count: int, rng: Generator) -> Floats:
        log_odds = _log_gammas(self._a, count, rng) - _log_gammas(self._b, count, rng)
        nearer = special.ndtri_exp(special.log_expit(-np.abs(log_odds)))
        return np.asarray(np.copysign(nearer, log_odds))

    def natural(self, z: Floats) -> tuple[Floats, Floats]:
        x, log_jacobian = self._stretched(z)
        terms = (self._a - 1) * special.log_ndtr(z) + (self._b - 1) * special.log_ndtr(-z)
        inside = np.nextafter(self._low, self._high) + _TINY, np.nextafter(self._high, self._low)
        return np.clip(x, *inside), (terms - self._log_constant).sum(axis=1) + log_jacobian


class _Circle:
    """Von Mises's law. The line is wound round the circle, so that there is no edge at ±π.

    The periodic density is multiplied by h(z) = Φ(z - loc + π) - Φ(z - loc - π), whose values at
    z + 2πk add up to 1. So each angle keeps its probability, which is divided among its turns.
    """

    def __init__(self, law: Source) -> None:
        self._law, self.width = law, law.width
        _, self._loc, scale = law.parameters()
        if np.any(scale != 1):
            raise ValueError(
                "a von Mises prior is a law on the circle only with scale=1; its first parameter, "
                "kappa, sets its spread"
            )

    def draw(self, count: int, rng: Generator) -> Floats:
        angles = self._law.draw(count, rng).reshape(count, -1)
        centres = self._loc + rng.standard_normal(angles.shape)  # h(z) = P(|z - centre| < π).
        return centres + wrapped(angles - centres)

    def free(self, x: Floats) -> Floats:
        return self._loc + wrapped(x - self._loc)

    def natural(self, z: Floats) -> tuple[Floats, Floats]:
        x, distance = wrapped(z), np.abs(z - self._loc)
        h = special.ndtr(math.pi - distance) - special.ndtr(-math.pi - distance)
        return x, self._law.log_density(x.reshape(-1, *self._law.shape)) + np.log(h).sum(axis=1)


class _Simplex:
    """Dirichlet's law, whose density in these coordinates goes as the product of xᵢ^αᵢ."""

    def __init__(self, law: Source) -> None:
        (self._alpha,), self.width = law.parameters(), law.width - 1
        self._log_constant = special.gammaln(self._alpha).sum() - special.gammaln(self._alpha.sum())

    def draw(self, count: int, rng: Generator) -> Floats:
        logs = _log_gammas(self._alpha, count, rng)
        return logs[:, :-1] - logs[:, -1:]

    def free(self, x: Floats) -> Floats:
        logs = np.log(np.maximum(x, _TINY))
        return logs[:, :-1] - logs[:, -1:]

    def natural(self, z: Floats) -> tuple[Floats, Floats]:
        logs = np.hstack([z, np.zeros((len(z), 1))])
        logs -= np.logaddexp.reduce(logs, axis=1, keepdims=True)
        return np.maximum(np.exp(logs), _TINY), logs @ self._alpha - self._log_constant


_BY_FAMILY: dict[str, type[_Intervals | _Circle | _Simplex]] = {
    "gamma": _Gamma,
    "invgamma": _Gamma,
    "beta": _Beta,
    "vonmises": _Circle,
    "dirichlet": _Simplex,
}


class Unbounded:
    """The change of coordinates for a whole prior, which may be a list of independent laws."""

    def __init__(self, prior: Source) -> None:
        self._shape = prior.shape
        self._parts = [_BY_FAMILY.get(each.family, _Intervals)(each) for each in prior.parts]
        self._natural_cuts = np.cumsum([each.width for each in prior.parts])[:-1]
        self.width = sum(each.width for each in self._parts)
        self._free_cuts = np.cumsum([each.width for each in self._parts])[:-1]

    def draw(self, count: int, rng: Generator) -> Floats:
        """That many independent rows, from the prior."""
        return np.hstack([part.draw(count, rng) for part in self._parts])

    def free(self, points: Floats) -> Floats:
        """A row of unbounded coordinates for each point."""
        pieces = np.split(points.reshape(len(points), -1), self._natural_cuts, axis=1)
        return np.hstack([part.free(x) for part, x in zip(self._parts, pieces, strict=True)])

    def natural(self, rows: Floats) -> tuple[Floats, Floats]:
        """The points, and the logarithm of the prior's density in the rows."""
        pieces = np.split(rows, self._free_cuts, axis=1)
        with np.errstate(all="ignore"):
            found = [part.natural(z) for part, z in zip(self._parts, pieces, strict=True)]
            log_density = np.sum([each for _, each in found], axis=0)
        # Rounding can put a point on an edge, where a density may be infinite.
        log_density[~np.isfinite(log_density)] = -math.inf
        return np.hstack([x for x, _ in found]).reshape(-1, *self._shape), log_density
