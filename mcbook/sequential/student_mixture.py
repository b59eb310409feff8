"""A mixture of Student laws that is fitted to particles, and a proposal that is reversible for it.

One covariance matrix cannot describe a funnel, or several modes. So the particles are divided
into parts, and each part has its own centre and its own scale.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mcbook.typing import Floats, Integers

#: A part may be cut at each multiple of 1 / _BINS among the quantiles of a coordinate.
_BINS = 12
_EM_STEPS = 2


class Mixture(NamedTuple):
    """q(x) = Σₖ wₖ t(Lₖ⁻¹ (x - mₖ)) / det Lₖ, where t is a standard multivariate Student density.

    The fields are the wₖ, the mₖ, the triangular Lₖ, and their inverses.
    """

    weights: Floats
    means: Floats
    factors: Floats
    inverses: Floats

    @property
    def freedom(self) -> int:
        """Under a Gaussian proposal, a particle in a heavier tail of the target would be stuck."""
        return int(6 + self.means.shape[1])

    def parts_at(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """For each column of x: every Lₖ⁻¹ (x - mₖ), every P(k | x), and log q(x)."""
        u = self.inverses @ (x - self.means[:, :, None])
        heights = np.log(self.weights) - np.log(self.factors.diagonal(0, 1, 2)).sum(axis=1)
        exponent, dim = (self.freedom + len(x)) / 2, len(x)
        heights += math.lgamma(exponent) - math.lgamma(self.freedom / 2)
        heights -= dim / 2 * math.log(self.freedom * math.pi)
        squares = np.einsum("kjn,kjn->kn", u, u)
        terms = heights[:, None] - exponent * np.log(1 + squares / self.freedom)
        shares = np.exp(terms - (top := terms.max(axis=0)))
        return u, shares / (total := shares.sum(axis=0)), top + np.log(total)

    def draw(self, size: int, rng: Generator) -> tuple[Floats, Floats]:
        """Independent rows, and log q at each."""
        spread = np.sqrt(self.freedom / rng.chisquare(self.freedom, size))
        v = spread[:, None] * rng.standard_normal((size, self.means.shape[1]))
        return self._placed(v, _drawn(self.weights[:, None], size, rng))

    def _placed(self, v: Floats, parts: Integers) -> tuple[Floats, Floats]:
        """mₖ + Lₖ v for each row v and its part k, and log q there."""
        rows = (self.means[:, :, None] + self.factors @ v.T)[parts, :, np.arange(len(v))]
        return rows, self.parts_at(rows.T)[2]

    def propose(
        self, rows: Floats, rng: Generator, reach: float, may_jump: bool = False
    ) -> tuple[Floats, Floats]:
        """A proposal y for each row x, and its Hastings correction, log q(x) - log q(y).

        Draw a part k from P(k | x), and put u = Lₖ⁻¹ (x - mₖ). Move u to v by an autoregression
        that is reversible for t: a fresh draw if ``reach`` is 1, and a random walk if it is small.
        If the step ``may_jump``, draw k afresh from the weights. Then y = mₖ + Lₖ v.
        """
        size, dim = rows.shape
        every_u, shares, log_here = self.parts_at(rows.T)
        parts = _drawn(shares, size, rng)
        u = every_u[parts, :, np.arange(size)]
        # Student's law is a mixture of Gaussian ones. Draw which, given u, and keep that one.
        squares = self.freedom + np.einsum("ij,ij->i", u, u)
        spread = reach * np.sqrt(squares / rng.chisquare(self.freedom + dim, size))
        v = math.sqrt(1 - reach**2) * u + spread[:, None] * rng.standard_normal(u.shape)
        if may_jump:
            parts = _drawn(self.weights[:, None], size, rng)
        proposed, log_there = self._placed(v, parts)
        return proposed, log_here - log_there


def _drawn(shares: Floats, size: int, rng: Generator) -> Integers:
    """An index for each column of probabilities."""
    return np.asarray((shares.cumsum(axis=0)[:-1] < rng.random(size)).sum(axis=0))


def fitted(rows: Floats, spreads: Floats) -> Mixture:
    """Divide the rows into parts, and let a few steps of the EM algorithm soften the divisions.

    ``spreads`` are rough units for the coordinates. Copies of a row tell no more than one does.
    """
    copies = np.unique(rows[:, 0], return_counts=True)[1]
    repeats = float(copies @ copies / len(rows))
    x = np.ascontiguousarray(((rows - (centre := np.median(rows, axis=0))) / spreads).T)
    parts = _divided(x, np.arange(len(rows)), repeats)
    shares = np.zeros((len(parts), len(rows)))
    for row, members in zip(shares, parts, strict=True):
        row[members] = 1
    # With so few rows the covariance is widened, or it might have no factor.
    mixture = _of_shares(x, shares, 0.1 if len(copies) < 3 * len(x) else 0.0)
    for _ in range(_EM_STEPS if len(parts) > 1 else 0):
        shares = mixture.parts_at(x)[1]
        mixture = _of_shares(x, shares[shares.sum(axis=1) > repeats * (len(x) + 1)], 0.0)
    weights, means, factors, inverses = mixture
    return Mixture(
        weights, centre + spreads * means, spreads[:, None] * factors, inverses / spreads
    )


def _of_shares(x: Floats, shares: Floats, widening: float) -> Mixture:
    """The mixture that fits best, if column i of x has ``shares[k, i]`` in part k."""
    totals = shares.sum(axis=1)
    means = shares @ x.T / totals[:, None]
    centred = x - means[:, :, None]
    covariances = (centred * shares[:, None]) @ centred.transpose(0, 2, 1) / totals[:, None, None]
    ridge = widening + 1e-13 * covariances.diagonal(0, 1, 2) + 1e-24
    factors = np.linalg.cholesky(covariances + ridge[:, :, None] * np.eye(len(x)))
    return Mixture(totals / totals.sum(), means, factors, np.linalg.inv(factors))


def _divided(x: Floats, members: Integers, repeats: float) -> list[Integers]:
    """Cut these columns in two, again and again, while two Gaussian laws fit better than one.

    A part of n points, which is a proportion p of the whole and has the covariance S, adds
    n (log p - log det S / 2) to the log-likelihood. The best cut must raise that by more than
    twice the number of new parameters, which chance alone seldom does.
    """
    dim, each = len(x), len(members) // _BINS
    fewest = max(repeats * (dim + 2) * max(2, dim / 6), 12)  # For a covariance that is of use.
    cuts = np.array([k for k in range(1, _BINS) if min(k, _BINS - k) * each >= fewest])
    if not len(cuts):
        return [members]
    own = x[:, members]
    points = np.column_stack([np.ones(len(members)), (own - own.mean(axis=1, keepdims=True)).T])
    orders = np.argsort(own[:, : each * _BINS], axis=1)
    bins = (points[order].reshape(_BINS, each, -1) for order in orders)
    moments = np.cumsum([it.transpose(0, 2, 1) @ it for it in bins], axis=1)
    below, whole = moments[:, cuts - 1], moments[0, -1]
    gains = _log_likelihood(below) + _log_likelihood(whole - below) - _log_likelihood(whole)
    coordinate, best = np.unravel_index(gains.argmax(), gains.shape)
    if not gains[coordinate, best] > repeats * (dim + 1) * (dim + 2):
        return [members]
    halves = np.split(members[np.argsort(own[coordinate])], [cuts[best] * each])
    return [part for half in halves for part in _divided(x, np.sort(half), repeats)]


def _log_likelihood(moments: Floats) -> Floats:
    """n (log n - log det S / 2), from sums of the outer products of the vectors (1, x)."""
    count, width = moments[..., 0, 0], moments.shape[-1]
    scaled = moments / count[..., None, None] * (1 + 1e-13 * np.eye(width)) + 1e-24 * np.eye(width)
    return np.asarray(count * (np.log(count) - np.linalg.slogdet(scaled)[1] / 2))
