"""The two samplers that ``sample`` chooses between, as chains that can be tuned between blocks."""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from mcbook._support.running import streams
from mcbook.mcmc.acceptance import log_uniforms
from mcbook.mcmc.flat_target import FlatTarget
from mcbook.mcmc.metropolis_hastings import quickest_walk
from mcbook.mcmc.nuts import State, no_u_turn
from mcbook.typing import Floats


class Walker:
    """A chain at ``x``, whose steps have the shape ``factor`` times the length ``step_size``."""

    #: The acceptance rate to tune for, and the steps needed for a useful glimpse of it.
    goal: float
    shortest_block: int
    largest_step: float
    usual_step: float

    def __init__(self, target: FlatTarget, x: Floats, factor: Floats, rng: Generator) -> None:
        self.target, self.x, self.log_x = target, x, target.height(x)
        self._moves, self._decisions = streams(rng, 2)
        self.reshape(factor)

    def reshape(self, factor: Floats) -> None:
        """Take a new shape. ``is_lost`` says that it is endless in some direction."""
        self.factor, self.step_size = np.ascontiguousarray(factor), self.usual_step
        rows = np.abs(factor).max(axis=1, keepdims=True)
        is_bounded = np.all(1e13 * (1 + np.abs(self.target.start)) > rows.T)
        self.is_lost = not (is_bounded and np.linalg.cond(factor / rows) < 1e10)

    def advance(self, draws: Floats, diverged: NDArray[np.bool_] | None = None) -> float:
        """Fill the draws with the next states, and return the acceptance rate."""
        raise NotImplementedError


class RandomWalker(Walker):
    """Each draw is as many Metropolis steps as there are coordinates, and at least four."""

    largest_step = 1e6

    def __init__(self, target: FlatTarget, x: Floats, factor: Floats, rng: Generator) -> None:
        # On a Gaussian, the best rate falls from 0.44 on the line to 0.234 (section 9.5).
        self.goal, self.usual_step = 0.234 + 0.2 / len(x), 2.38 / math.sqrt(len(x))
        self._loop = quickest_walk(target)
        self._sweep = max(len(x), 4)
        self.shortest_block = -(-10 // self._sweep)
        super().__init__(target, x, factor, rng)

    def advance(self, draws: Floats, diverged: NDArray[np.bool_] | None = None) -> float:
        count, dim = len(draws) * self._sweep, len(self.x)
        noise = self._moves.standard_normal((count, dim))
        # Unlike a matrix product, this rounds the same way for any number of steps at once.
        jumps = np.einsum("kj,ij->ki", noise, self.step_size * self.factor)
        log_u, states = log_uniforms(self._decisions, count), np.empty((count, dim))
        self.x, self.log_x, accepted = self._loop(
            self.target.log_density, self.x, self.log_x, jumps, log_u, states
        )
        draws[:] = states[self._sweep - 1 :: self._sweep]
        return float(accepted / count)


class NoUTurnWalker(Walker):
    """Each draw is one path, of at most 1,023 leapfrog steps.

    The edge of the support cuts paths short. If it is near, a random walk moves between paths too.
    """

    goal, shortest_block, largest_step = 0.9, 3, 4.0

    def __init__(self, target: FlatTarget, x: Floats, factor: Floats, rng: Generator) -> None:
        self.usual_step = len(x) ** -0.25
        self._helper: RandomWalker | None = None
        self._loop = target.loop(no_u_turn)
        super().__init__(target, x, factor, rng)

    def reshape(self, factor: Floats) -> None:
        super().reshape(factor)
        self._slope = self.target.gradient(self.x) @ self.factor
        around = self.x + 4 * np.r_[factor.T, -factor.T]
        is_near_edge = min(map(self.target.height, around)) == -math.inf
        self._helper = None
        if is_near_edge:
            self._helper = RandomWalker(self.target, self.x, factor, self._moves)

    def advance(self, draws: Floats, diverged: NDArray[np.bool_] | None = None) -> float:
        diverged = np.zeros(len(draws), bool) if diverged is None else diverged
        if (helper := self._helper) is None:
            return self._follow(draws, diverged)
        rate = 0.0
        for row, flag in zip(draws[:, None], diverged[:, None], strict=True):
            helper.x, helper.log_x = self.x, self.log_x
            helper.advance(row)
            self.x, self.log_x = helper.x, helper.log_x
            self._slope = self.target.gradient(self.x) @ self.factor
            rate += self._follow(row, flag) / len(draws)
        return rate

    def _follow(self, draws: Floats, diverged: NDArray[np.bool_]) -> float:
        (self.x, self.log_x, self._slope), rate = self._loop(
            self.target.log_density,
            self.target.gradient,
            State(self.x, self.log_x, self._slope),
            self._moves.standard_normal(draws.shape),
            (self.factor, self.factor.T.copy()),
            self.step_size,
            3 if self.is_lost else 10,  # Along an endless direction, no path would ever turn.
            self._decisions,
            draws,
            diverged,
        )
        return float(rate)
