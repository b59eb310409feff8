"""The No-U-turn sampler: Hamiltonian Monte Carlo that finds the length of each path for itself.

A path grows by doubling, forwards or backwards in time by a fair coin, until it turns back on
itself. The next state is drawn from the path, with weights exp(-energy). The path is followed in
the coordinates u, where x = start + factor @ u, in which the target should be about standard.

Hoffman and Gelman (2014). Section 18.6 of the course.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from mcbook.mcmc.hamiltonian import DIVERGENT
from mcbook.mcmc.target import Gradient, InvalidDensityError, InvalidGradientError, LogDensity
from mcbook.typing import Floats

#: The position u, the momentum and the gradient with respect to u, at one time.
Node: TypeAlias = tuple[Floats, Floats, Floats]
Path: TypeAlias = list[Node]
#: A point x, its log-density, and the gradient there with respect to u.
State: TypeAlias = tuple[Floats, float, Floats]
#: How a path's growth stands. A half that is abandoned, or has diverged, offers no point.
GROWING, TURNED, ABANDONED, DIVERGED = range(4)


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
    x, log_x, slope = start
    path, energy = [(0.0 * x, momentum, slope)], momentum.dot(momentum) / 2 - log_x
    chosen, log_total, chances, growth = start, 0.0, 0.0, GROWING
    while growth == GROWING and len(path) < 2**doublings:
        if rng.random() < 0.5:  # Reversing time lets the path grow at its other end.
            path = _reversed(path)
        half, candidate, log_half = len(path), start, -math.inf
        while growth == GROWING and len(path) < 2 * half:
            state, log_weight, growth = _leapfrog(
                log_density, gradient, start, energy, factors, step_size, path
            )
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


def _leapfrog(
    log_density: LogDensity,
    gradient: Gradient,
    start: State,
    energy: float,
    factors: tuple[Floats, Floats],
    step_size: float,
    path: Path,
) -> tuple[State, float, int]:
    """Add one step to the path. Returns its state and log-weight, and whether to go on."""
    (u, p, slope), (factor, transposed), (origin, log_origin, _) = path[-1], factors, start
    p = p + step_size / 2 * slope
    u = u + step_size * p
    x = origin + factor.dot(u)
    # A path whose momentum has blown up is to blame for an overflow, and the density is not.
    log_x, is_wild = log_density(x), not p.dot(p) / 2 < energy + log_origin + DIVERGENT
    if not math.isfinite(log_x):  # Past the edge of the support, or an overflow.
        if not (is_wild or log_x < 0):
            raise InvalidDensityError(log_x, x)
        return start, -math.inf, DIVERGED if is_wild else ABANDONED
    force = gradient(x)
    slope = transposed.dot(force)
    p = p + step_size / 2 * slope
    path.append((u, p, slope))
    log_weight = energy - (p.dot(p) / 2 - log_x)
    if math.isnan(log_weight) and not is_wild and log_x > log_origin - DIVERGENT:
        raise InvalidGradientError(force, x)
    return (x, log_x, slope), log_weight, GROWING if log_weight > -DIVERGENT else DIVERGED


def _reversed(path: Path) -> Path:
    return [(path[k][0], -path[k][1], path[k][2]) for k in range(len(path) - 1, -1, -1)]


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
    (u_first, p_first, _), (u_last, p_last, _) = path[first], path[last]
    span = u_last - u_first
    return bool(span.dot(p_first) <= 0 or span.dot(p_last) <= 0)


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
        for j, coordinate in enumerate(state[0]):  # A whole row takes numba seconds to compile.
            draws[step, j] = coordinate
    return state, chances / len(draws)
