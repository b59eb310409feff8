"""The No-U-turn sampler: Hamiltonian Monte Carlo that finds the length of each path for itself.

A path grows by doubling, forwards or backwards in time by a fair coin, until it turns back on
itself. The next state is drawn from the path, with weights exp(-energy). The path is followed in
the coordinates u, where x = start + factor @ u, in which the target should be about standard.

Hoffman and Gelman (2014). Section 18.6 of the course.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from mcbook.mcmc.hamiltonian import DIVERGENT
from mcbook.mcmc.target import Gradient, InvalidDensityError, InvalidGradientError, LogDensity
from mcbook.typing import Floats

#: How a path's growth stands. A half that is abandoned, or has diverged, offers no point.
GROWING, TURNED, ABANDONED, DIVERGED = range(4)


class State(NamedTuple):
    """A point x, its log-density, and the gradient there with respect to u."""

    x: Floats
    log_density: float
    slope: Floats


class Node(NamedTuple):
    """A path at one time: its position u, its momentum, and the gradient with respect to u."""

    position: Floats
    momentum: Floats
    slope: Floats


class Frame(NamedTuple):
    """The change of coordinates x = origin + factor @ u, and the factor's transpose."""

    origin: Floats
    factor: Floats
    transposed: Floats


Path: TypeAlias = list[Node]


def transition(
    log_density: LogDensity,
    gradient: Gradient,
    start: State,
    momentum: Floats,
    factors: tuple[Floats, Floats],
    step_size: float,
    doublings: int,
    rng: Generator,
) -> tuple[State, float, bool]:
    """The next state, the mean chance that Metropolis would accept a point, and any divergence."""
    frame = Frame(start.x, factors[0], factors[1])
    path = [Node(0.0 * start.x, momentum, start.slope)]
    energy = momentum.dot(momentum) / 2 - start.log_density
    chosen, log_total, chances, growth = start, 0.0, 0.0, GROWING
    while growth == GROWING and len(path) < 2**doublings:
        if rng.random() < 0.5:  # Reversing time lets the path grow at its other end.
            path = _reversed(path)
        half, candidate, log_half = len(path), start, -math.inf
        while growth == GROWING and len(path) < 2 * half:
            node, state = leapfrog(log_density, gradient, frame, path[-1], step_size)
            log_weight = energy - (node.momentum.dot(node.momentum) / 2 - state.log_density)
            if not -DIVERGENT < log_weight < math.inf:
                growth = _failure(gradient, start, energy, path[-1], state, step_size)
            if math.isfinite(state.log_density):
                path.append(node)
            if growth == GROWING:
                chances += math.exp(min(log_weight, 0.0))
                log_half = np.logaddexp(log_half, log_weight)
                candidate = _choose(candidate, state, log_weight - log_half, rng)
                growth = _stopping_rule(path, half)
        if growth in (GROWING, TURNED):
            chosen = _choose(chosen, candidate, log_half - log_total, rng)
            log_total = np.logaddexp(log_total, log_half)
    return chosen, chances / max(len(path) - 1, 1), growth == DIVERGED


# The integrator.


def leapfrog(
    log_density: LogDensity, gradient: Gradient, frame: Frame, node: Node, step_size: float
) -> tuple[Node, State]:
    """Half a kick, a drift, and half a kick. Outside the support there is no force."""
    momentum = node.momentum + step_size / 2 * node.slope
    position = node.position + step_size * momentum
    x = frame.origin + frame.factor.dot(position)
    log_x = log_density(x)
    slope = frame.transposed.dot(gradient(x)) if math.isfinite(log_x) else np.zeros(len(x))
    return Node(position, momentum + step_size / 2 * slope, slope), State(x, log_x, slope)


def _reversed(path: Path) -> Path:
    return [Node(node.position, -node.momentum, node.slope) for node in path[::-1]]


def _failure(
    gradient: Gradient, start: State, energy: float, before: Node, state: State, step_size: float
) -> int:
    """Why a step from ``before`` lost its energy: a divergence, an edge, or a faulty function."""
    momentum = before.momentum + step_size / 2 * before.slope
    # A path whose momentum has blown up is to blame for an overflow, and the density is not.
    if not momentum.dot(momentum) / 2 < energy + start.log_density + DIVERGENT:
        return DIVERGED
    if state.log_density == -math.inf:
        return ABANDONED
    if not state.log_density < math.inf:
        raise InvalidDensityError(state.log_density, state.x)
    is_likely = state.log_density > start.log_density - DIVERGENT
    if is_likely and math.isnan(state.slope.dot(state.slope)):
        raise InvalidGradientError(gradient(state.x), state.x)
    return DIVERGED


# The stopping rule.


def _stopping_rule(path: Path, half: int) -> int:
    """Look for a turn in each half, quarter, ... of the path that has just been completed."""
    length, last = 2, len(path) - 1
    while len(path) % length == 0:
        first, middle = len(path) - length, len(path) - length // 2
        # The two overlapping halves catch a stretch that has come full circle.
        if _turns(path, first, last) or (
            length > 2 and (_turns(path, first, middle) or _turns(path, middle - 1, last))
        ):
            # From inside a new half that has turned, the doubling would never have got this far.
            return ABANDONED if length <= half else TURNED
        length *= 2
    return GROWING


def _turns(path: Path, first: int, last: int) -> bool:
    """Whether going on at either end of a stretch would bring its ends closer together."""
    span = path[last].position - path[first].position
    return bool(span.dot(path[first].momentum) <= 0 or span.dot(path[last].momentum) <= 0)


# The choice of a point.


def _choose(held: State, new: State, log_ratio: float, rng: Generator) -> State:
    """The new state with probability min(1, ratio), and otherwise the one that is held.

    Within a half, the ratio is a point's weight over the half's so far, so that each point is
    chosen in proportion to its weight. Then it is that half's weight over the old half's, which
    keeps the law too, and favours points far from the start.
    """
    return new if rng.random() < math.exp(min(log_ratio, 0.0)) else held


def no_u_turn(
    log_density: LogDensity,
    gradient: Gradient,
    state: State,
    momenta: Floats,
    factors: tuple[Floats, Floats],
    step_size: float,
    doublings: int,
    rng: Generator,
    draws: Floats,
    diverged: NDArray[np.bool_],
) -> tuple[State, float]:
    """Fill ``draws`` and ``diverged``. Returns the last state, and the mean acceptance rate."""
    chances = 0.0
    for step in range(len(draws)):
        state, chance, diverged[step] = transition(
            log_density, gradient, state, momenta[step], factors, step_size, doublings, rng
        )
        chances += chance
        for j, coordinate in enumerate(state.x):  # A whole row takes numba seconds to compile.
            draws[step, j] = coordinate
    return state, chances / len(draws)
