"""Particles for the laws prior × likelihood ** power, and Metropolis moves for all at once."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from mcbook._support import checks
from mcbook._support.laws import Source
from mcbook._support.model import Model
from mcbook._support.pointwise import Pointwise
from mcbook._support.unbounded import Unbounded
from mcbook.mcmc.acceptance import accept, log_uniforms
from mcbook.typing import Floats, Integers, Law

#: The correlation with its start below which a particle counts as mixed.
FORGOTTEN = 0.1
_MOST_MOVES = 1024
#: A random walk is at its best when it accepts about this share.
_GOAL = 0.25


class Fit(NamedTuple):
    """A population's mean, a Cholesky factor of its covariance, and that factor's inverse."""

    mean: Floats
    factor: Floats
    inverse: Floats


class Moves(NamedTuple):
    """The ``fits`` for a population's two halves, each move's reach, and whether they mixed."""

    fits: list[Fit]
    reaches: list[float]
    have_mixed: bool


class Swarm:
    """``points`` that begin as draws from the prior, with their ``log_likelihoods``."""

    def __init__(
        self, log_likelihood: Callable[..., Any], prior: Law, size: Any, rng: Generator
    ) -> None:
        self._likelihood: Callable[[NDArray[Any]], Floats]
        if isinstance(prior, Mapping):
            model = Model(log_likelihood, prior)
            self._likelihood, self._prior, self.names = (
                model.at_each,
                model.priors.law,
                model.priors.names,
            )
        else:
            self._likelihood = Pointwise("log_likelihood", log_likelihood, logarithm=True)
            self._prior, self.names = Source("prior", prior), ()
        self._rng, self._reach = rng, 1.0
        size = checks.count("size", size, 4)
        checks.fits_in_memory("size", 8 * size * self._prior.width)
        self.place(self._prior.draw(size, rng))

    def place(self, points: NDArray[Any]) -> None:
        """Put the particles at these points."""
        self.points, self.log_likelihoods = points, self._likelihood(points)

    @cached_property
    def _coordinates(self) -> Unbounded:
        if not self._prior.has_density:
            raise ValueError(
                "prior must have a density; for a discrete one, use annealed_importance with a "
                "move of your own"
            )
        return Unbounded(self._prior)

    @cached_property
    def rows(self) -> Floats:
        """The points in unbounded coordinates, where all the moves are made."""
        return self._coordinates.free(self.points)

    @cached_property
    def _log_priors(self) -> Floats:
        return self._coordinates.natural(self.rows)[1]

    def keep(self, indices: Integers) -> None:
        """Replace the particles by these copies."""
        self._log_priors, self.rows = self._log_priors[indices], self.rows[indices]
        self.points, self.log_likelihoods = self.points[indices], self.log_likelihoods[indices]

    def offer(self, rows: Floats, log_corrections: Any, power: float) -> float:
        """Accept or refuse a proposal for each particle. Returns the share that moved."""
        (points, priors), likelihoods = (
            self._coordinates.natural(rows),
            np.full(len(rows), -math.inf),
        )
        likelihoods[priors > -math.inf] = self._likelihood(points[priors > -math.inf])
        new, old = priors + power * likelihoods, self._log_priors + power * self.log_likelihoods
        rule: Any = accept  # It is written for one number, and serves an array as well.
        with np.errstate(invalid="ignore"):  # From density 0 to density 0 is a refusal.
            moved = np.flatnonzero(
                rule(new, old, log_corrections, log_uniforms(self._rng, len(rows)))
            )
        self.rows[moved], self.points[moved] = rows[moved], points[moved]
        self._log_priors[moved], self.log_likelihoods[moved] = priors[moved], likelihoods[moved]
        return len(moved) / len(rows)

    def move(self, fits: list[Fit], reach: float, power: float) -> float:
        """One Metropolis step, whose proposal is an autoregression that keeps a Student law.

        At a ``reach`` of 1 it is nearly a fresh draw, and at a short one a random walk.
        Under a Gaussian law, a particle in a heavier tail of the target would be stuck there.
        """
        proposed, corrections, dim = [], [], self.rows.shape[1]
        freedom = 6 + dim
        for rows, (mean, factor, inverse) in zip(np.array_split(self.rows, 2), fits, strict=True):
            u = (rows - mean) @ inverse.T
            # Student's law is a mixture of Gaussian ones. Draw which, given u, and keep that one.
            here = freedom + np.einsum("ij,ij->i", u, u)
            spread = reach * np.sqrt(here / self._rng.chisquare(freedom + dim, len(u)))
            v = math.sqrt(1 - reach**2) * u + spread[:, None] * self._rng.standard_normal(u.shape)
            there = freedom + np.einsum("ij,ij->i", v, v)
            proposed.append(mean + v @ factor.T)
            corrections.append((freedom + dim) / 2 * np.log(there / here))
        return self.offer(np.concatenate(proposed), np.concatenate(corrections), power)

    def scatter(self, power: float, correlation: float = FORGOTTEN) -> Moves:
        """Move the particles until they have no more than that correlation with their starts.

        Particles in separate modes never get there. They are done when the distance that they have
        gone has stopped growing.
        """
        # Fitted to itself, a particle would be held where it is. So each half uses the other's fit.
        fits = [_fitted(half, self.rows) for half in np.array_split(self.rows, 2)][::-1]
        start, reaches, gone = self._state(), list[float](), np.zeros(1)
        standard, noise = _standardised(start), 1.5 / math.sqrt(start.shape[1])
        while len(reaches) < _MOST_MOVES:
            reaches.append(self._reach)
            rate = self.move(fits, self._reach, power)
            self._reach = min(1.0, self._reach * math.exp(3 * (rate - _GOAL)))
            if (count := len(reaches)) > 8 and count % 4:
                continue
            kept = np.einsum("ij,ij->i", standard, _standardised(self._state())) / start.shape[1]
            if max(kept[0], kept[1:].mean(), kept.max() - 2 * noise) < correlation:
                return Moves(fits, reaches, True)
            if count >= 32 and count & (count - 1) == 0:
                # While a particle diffuses, doubling the time takes it √2 times as far.
                before, gone = gone, np.median(np.abs(self._state() - start), axis=1)
                if np.all((gone < (1.08 + noise) * before) | ~standard.any(axis=1)):
                    return Moves(fits, reaches, True)
        return Moves(fits, reaches, False)

    def _state(self) -> Floats:
        """A row for the log-likelihood, which gives the weights, and one for each coordinate."""
        return np.vstack([self.log_likelihoods, self.rows.T])


def _standardised(rows: Floats) -> Floats:
    """Each row with mean 0 and variance 1, or all 0 if it is constant."""
    centred = rows - rows[:, :1]
    centred -= centred.mean(axis=1, keepdims=True)
    centred /= np.maximum(np.abs(centred).max(axis=1, keepdims=True), 1e-300)
    spreads = np.sqrt(np.einsum("ij,ij->i", centred, centred) / rows.shape[1])
    return np.asarray(centred / np.maximum(spreads, 1e-300)[:, None])


def _fitted(rows: Floats, whole: Floats) -> Fit:
    """The covariance is widened a little, so that it has a factor however few the rows."""
    spreads = np.maximum(whole.std(axis=0), 1e-9 * np.abs(whole).max(axis=0) + 1e-300)
    centred = (rows - rows.mean(axis=0)) / spreads
    widening = 0.1 if len(np.unique(rows[:, 0])) < 3 * len(spreads) else 1e-12
    factor = np.linalg.cholesky(centred.T @ centred / len(rows) + widening * np.eye(len(spreads)))
    return Fit(rows.mean(axis=0), spreads[:, None] * factor, np.linalg.inv(factor) / spreads)
