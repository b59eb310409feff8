"""Particles for the laws prior × likelihood ** power, and Metropolis moves for all at once."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from mcbook._support import checks
from mcbook._support.laws import Source
from mcbook._support.model import Model
from mcbook._support.pointwise import Pointwise
from mcbook._support.unbounded import Unbounded
from mcbook.mcmc.acceptance import accept, log_uniforms
from mcbook.sequential.dilation import dilation, scale_coordinates
from mcbook.sequential.mixing import FORGOTTEN, Memory
from mcbook.sequential.student_mixture import Mixture, fitted
from mcbook.typing import Floats, Integers, Law

MOST_MOVES = 1024
#: A random walk is at its best when it accepts about this proportion.
_GOAL = 0.25


#: From rows to the proposed rows, and the logarithms of their Hastings corrections.
Proposal: TypeAlias = Callable[[Floats, Generator], tuple[Floats, Floats]]
#: A proposal for each half of a population.
Move: TypeAlias = list[Proposal]


class Problem:
    """A ``prior``, its coordinates' ``names`` if it has any, and a ``log_likelihood`` of arrays."""

    def __init__(self, log_likelihood: Callable[..., Any], prior: Law) -> None:
        self.log_likelihood: Callable[[NDArray[Any]], Floats]
        self.names: tuple[str, ...] = ()
        self._model = model = Model(log_likelihood, prior) if isinstance(prior, Mapping) else None
        if model:
            self.log_likelihood, self.prior = model.at_each, model.priors.law
            self.names = model.priors.names
        else:
            self.log_likelihood = Pointwise("log_likelihood", log_likelihood, logarithm=True)
            self.prior = Source("prior", prior)

    def checked_size(self, size: Any) -> int:
        """A number of particles that is allowed."""
        count = checks.count("size", size, 4)
        checks.fits_in_memory("size", 8 * count * self.prior.width)
        return count

    def in_order(self, role: str, value: Any) -> Any:
        """As ``Priors.in_order``, if the priors have names."""
        return self._model.priors.in_order(role, value) if self._model else value

    def cut_off(self, points: Floats) -> str:
        """What to warn of, if a likelihood by names overflows right beside these points."""
        return self._model.cut_off(points) if self._model else ""


class Particles:
    """``points``, with their ``log_likelihoods``."""

    def __init__(self, problem: Problem, points: NDArray[Any]) -> None:
        self._problem = problem
        self.place(points)

    def place(self, points: NDArray[Any]) -> None:
        """Put the particles at these points."""
        self.points, self.log_likelihoods = points, self._problem.log_likelihood(points)


class Swarm(Particles):
    """Draws from the prior, which are moved as ``rows`` of unbounded coordinates."""

    def __init__(self, problem: Problem, size: int, rng: Generator) -> None:
        if not problem.prior.has_density:
            raise ValueError(
                "prior must have a density; for a discrete one, use annealed_importance with a "
                "move of your own"
            )
        self._coordinates, self._rng, self._reach = Unbounded(problem.prior), rng, 1.0
        self.rows = self._coordinates.draw(size, rng)
        points, self._log_priors = self._coordinates.natural(self.rows)
        super().__init__(problem, points)

    def keep(self, indices: Integers) -> None:
        """Replace the particles by these copies."""
        self._log_priors, self.rows = self._log_priors[indices], self.rows[indices]
        self.points, self.log_likelihoods = self.points[indices], self.log_likelihoods[indices]

    def _evaluated(self, rows: Floats) -> tuple[Floats, Floats, Floats]:
        """The points, the prior's log-density and the log-likelihood."""
        points, priors = self._coordinates.natural(rows)
        likelihoods, is_possible = np.full(len(rows), -math.inf), priors > -math.inf
        likelihoods[is_possible] = self._problem.log_likelihood(points[is_possible])
        return points, priors, likelihoods

    def offer(self, rows: Floats, log_corrections: Any, power: float) -> float:
        """Accept or reject a proposal for each particle. Returns the proportion that moved."""
        points, priors, likelihoods = self._evaluated(rows)
        rule: Any = accept  # It is written for one number, and serves an array as well.
        with np.errstate(all="ignore"):  # From density 0 to density 0 is a rejection.
            new, old = priors + power * likelihoods, self._log_priors + power * self.log_likelihoods
            moved = np.flatnonzero(
                rule(new, old, log_corrections, log_uniforms(self._rng, len(rows)))
            )
        self.rows[moved], self.points[moved] = rows[moved], points[moved]
        self._log_priors[moved], self.log_likelihoods[moved] = priors[moved], likelihoods[moved]
        return len(moved) / len(rows)

    def move(self, move: Move, power: float) -> float:
        """One Metropolis-Hastings step for each particle. Returns the proportion that moved."""
        halves = zip(move, _halves(self.rows), strict=True)
        proposals = [propose(rows, self._rng) for propose, rows in halves]
        rows, log_corrections = map(np.concatenate, zip(*proposals, strict=True))
        return self.offer(rows, log_corrections, power)

    def scatter(
        self, power: float, correlation: float = FORGOTTEN, most: int = MOST_MOVES
    ) -> tuple[list[Move], bool]:
        """Move the particles until they have no more than that correlation with their starts.

        Returns the moves that were made, up to ``most``, and whether they were enough.
        """
        moves = list[Move]()
        while True:
            memory = Memory(self._state())
            for count, move in enumerate(self._moves(power), 1):
                moves.append(move)
                if len(moves) >= most:
                    return moves, False
                if memory.has_faded(self._state(), count, correlation):
                    break
            if not memory.has_drifted(self._state()):
                return moves, True

    def _moves(self, power: float) -> Iterator[Move]:
        """Make each kind of move in turn for ever, and fit them again as the time doubles."""
        for rounds in (4 * 2**k for k in itertools.count()):
            mixtures, others = self._mixtures(), 2 * self._dilations()
            has_parts = any(len(each.weights) > 1 for each in mixtures)
            for _ in range(rounds):
                step: Move = [partial(each.propose, reach=self._reach) for each in mixtures]
                rate = self.move(step, power)
                self._reach = min(1.0, self._reach * math.exp(3 * (rate - _GOAL)))
                yield step
                jump: Move = [partial(each, may_jump=True) for each in step]  # type: ignore[call-arg]
                for move in [jump, *others] if has_parts else others:
                    self.move(move, power)
                    yield move

    # Fitted to itself, a particle would be held where it is. So each half uses the other's fit.

    def _mixtures(self) -> list[Mixture]:
        rows = self.rows
        spreads = np.maximum(np.ptp(rows, axis=0) / 6, 1e-12 * np.abs(rows).max(axis=0) + 1e-300)
        return [fitted(half, spreads) for half in _halves(rows)][::-1]

    def _dilations(self) -> list[Move]:
        halves = list(zip(_halves(self.rows), _halves(self.log_likelihoods), strict=True))[::-1]
        return [[dilation(*it, j).propose for it in halves] for j in scale_coordinates(self.rows)]

    def direct_log_weights(self) -> Floats:
        """For importance sampling of prior × likelihood, from the laws fitted to the particles."""
        draws = [each.draw(len(self.rows) // 2, self._rng) for each in self._mixtures()]
        rows, log_proposals = map(np.concatenate, zip(*draws, strict=True))
        _, priors, likelihoods = self._evaluated(rows)
        return np.asarray(priors + likelihoods - log_proposals)

    def _state(self) -> Floats:
        """A row for the log-likelihood, and one for each coordinate."""
        return np.vstack([self.log_likelihoods, self.rows.T])


def _halves(rows: Floats) -> tuple[Floats, Floats]:
    return rows[: len(rows) // 2], rows[len(rows) // 2 :]
