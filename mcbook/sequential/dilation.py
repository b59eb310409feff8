"""A move along a funnel: shift the coordinate that sets the scale, and stretch the others with it.

In a regression, the coefficients' spread is proportional to the noise σ. A step that halves σ must
also halve their distance from the best fit, or it is rejected. Unlike a fitted law, such a step
leads on to narrower places than any that the particles have seen.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import special

from mcbook.typing import Floats

_ROUNDS, _MOST_COORDINATES = 4, 3


class Dilation(NamedTuple):
    """Add ε to one ``coordinate``, and multiply each uᵢ by exp(γᵢ ε), where u = L⁻¹ (x - centre).

    Here x has the other coordinates, L is the ``factor``, and the γᵢ are the ``slopes``. The map
    for -ε undoes that for ε, so if ε has a symmetric law, the Hastings correction is the Jacobian.
    """

    coordinate: int
    centre: Floats
    factor: Floats
    inverse: Floats
    slopes: Floats
    step_size: float

    def propose(self, rows: Floats, rng: Generator) -> tuple[Floats, Floats]:
        """A proposal for each row, and the logarithm of its Jacobian, ε Σ γᵢ."""
        shifts = self.step_size * rng.standard_normal(len(rows))
        proposed, others = rows.copy(), np.arange(rows.shape[1]) != self.coordinate
        stretches = np.exp(np.outer(shifts, self.slopes))
        u = (rows[:, others] - self.centre) @ self.inverse.T
        proposed[:, others] = self.centre + (u * stretches) @ self.factor.T
        proposed[:, self.coordinate] += shifts
        return proposed, shifts * self.slopes.sum()


def scale_coordinates(rows: Floats) -> list[int]:
    """The few coordinates, if any, with which the spread of the others clearly changes."""
    rows = _distinct(rows)
    size, dim = rows.shape
    if dim < 2 or size < 10 * dim + 20 or not np.ptp(rows, axis=0).all():
        return []
    # Entry (i, j) is √size times the correlation of x_j with the size of x_i's residual.
    centred = rows - rows.mean(axis=0)
    centred /= np.abs(centred).max(axis=0)
    residuals = centred @ np.linalg.inv(centred.T @ centred + 1e-14 * size * np.eye(dim))
    links = _standardised(_log_sizes(residuals)).T @ _standardised(centred) / math.sqrt(size)
    np.fill_diagonal(links, 0)
    # Each is about standard Gaussian if there is no funnel. So is a column's sum over √(dim - 1).
    scores = np.maximum(
        np.abs(links).max(axis=0) / _beyond_chance(dim * (dim - 1)),
        np.abs(links.sum(axis=0)) / math.sqrt(dim - 1) / _beyond_chance(dim),
    )
    return [int(j) for j in np.argsort(-scores)[:_MOST_COORDINATES] if scores[j] > 1]


def _beyond_chance(count: int) -> float:
    """A size that the largest of so many standard Gaussians exceeds about once in a hundred."""
    return float(-special.ndtri(0.005 / count))


def dilation(rows: Floats, log_likelihoods: Floats, coordinate: int) -> Dilation:
    """Fit the centre and the covariance given the slopes, and the slopes given those, in turn.

    Only the likelier half of the rows is used, since that is where the next laws will go.
    """
    rows = rows[log_likelihoods >= np.quantile(log_likelihoods, 0.5, method="lower")]
    v, x = rows[:, coordinate] - rows[:, coordinate].mean(), np.delete(rows, coordinate, axis=1)
    slopes, spread = np.zeros(x.shape[1]), math.hypot(*v) / math.sqrt(len(v))
    for _ in range(_ROUNDS):
        precisions = np.exp(np.clip(-2 * slopes.mean() * v, -60, 60))
        centre = precisions @ x / precisions.sum()
        residuals = (x - centre) * np.sqrt(precisions)[:, None]
        units = np.abs(residuals).max(axis=0)
        scaled = residuals / units
        factor = np.linalg.cholesky(scaled.T @ scaled + 1e-13 * len(x) * np.eye(len(units)))
        factor, inverse = units[:, None] * factor, np.linalg.inv(factor) / units
        levelled = (x - centre) @ inverse.T * np.exp(np.clip(-np.outer(v, slopes), -30, 30))
        slopes += v / spread @ _log_sizes(levelled) / (len(v) * spread)
    return Dilation(
        coordinate, centre, factor, inverse, slopes, min(3 * spread, 1.5 / np.abs(slopes).max())
    )


def _distinct(rows: Floats) -> Floats:
    return rows[np.unique(rows[:, 0], return_index=True)[1]]


def _log_sizes(columns: Floats) -> Floats:
    """log |x|, but for values very near 0, whose logarithms would only add noise."""
    sizes = np.abs(columns)
    return np.asarray(np.log(sizes + 0.1 * np.median(sizes, axis=0) + 1e-300))


def _standardised(columns: Floats) -> Floats:
    return np.asarray((columns - columns.mean(axis=0)) / (columns.std(axis=0) + 1e-300))
