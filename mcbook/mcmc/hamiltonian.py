"""Hamiltonian Monte Carlo.

Duane, Kennedy, Pendleton and Roweth (1987). Section 12.2 of the course.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mcbook._support import checks, labels
from mcbook._support.compiling import own, total
from mcbook._support.running import chunks, streams
from mcbook.mcmc import arguments
from mcbook.mcmc.acceptance import accept, log_uniforms
from mcbook.mcmc.target import (
    Gradient,
    InvalidGradientError,
    LogDensity,
    Point,
    checked_gradient,
    evaluate,
)
from mcbook.mcmc.trace import Trace
from mcbook.mcmc.whitening import Whitening
from mcbook.typing import Floats, Seed

#: A path has diverged if it gains this much energy.
DIVERGENT = 1000.0


def leapfrog(
    gradient: Gradient, x: Point, momentum: Point, slope: Point, scale: Point, steps: int
) -> tuple[Point, Point, Point]:
    """Half a kick, a drift and half a kick, so many times. ``scale`` is the step size.

    Returns the position, momentum and gradient at the end, or where the gradient is not finite.
    """
    for _ in range(steps):
        momentum = momentum + scale / 2 * slope
        x = x + scale * momentum
        slope = 1.0 * gradient(own(x))  # A copy, as the function may use its array again.
        if not math.isfinite(total(slope)):
            break
        momentum = momentum + scale / 2 * slope
    return x, momentum, slope


def hamiltonian_steps(
    log_density: LogDensity,
    gradient: Gradient,
    state: tuple[Point, float, Point],
    scale: Point,
    leaps: int,
    momenta: Floats,
    log_u: Floats,
    draws: Floats,
    diverged: NDArray[np.bool_],
) -> tuple[tuple[Point, float, Point], int]:
    """Fill ``draws``: from x and a fresh momentum, follow a path, and accept or refuse its end.

    The ``state`` is a point, its log-density and the gradient there.
    """
    (x, log_x, slope_x), accepted = state, 0
    for step in range(len(draws)):
        y, momentum, slope_y = leapfrog(gradient, x, momenta[step], slope_x, scale, leaps)
        log_correction = total(momenta[step] ** 2 - momentum**2) / 2  # The fall in kinetic energy.
        log_y, diverged[step] = _end_of_path(log_density, y, slope_y, log_x, log_correction)
        if not diverged[step] and accept(log_y, log_x, log_correction, log_u[step]):
            x, log_x, slope_x = y, log_y, slope_y
            accepted += 1
        draws[step] = x
    return (x, log_x, slope_x), accepted


def _end_of_path(
    log_density: LogDensity, y: Point, slope: Point, log_x: float, log_correction: float
) -> tuple[float, bool]:
    """The log-density at y, and whether the path diverged, as opposed to leaving the support."""
    # At the end of a path that has blown up, NaN is an overflow and not the user's mistake.
    blown_up = not log_correction > -DIVERGENT
    log_y = log_density(own(y)) if blown_up else evaluate(log_density, y)
    if not math.isfinite(total(slope)):
        if log_y > -math.inf and not blown_up:
            raise InvalidGradientError(slope, y)
        return log_y, True
    is_tame = -DIVERGENT < log_y - log_x + log_correction < math.inf
    return log_y, not is_tame and (blown_up or log_y > -math.inf)


def hmc(
    log_density: LogDensity,
    gradient: Gradient,
    start: ArrayLike,
    steps: int,
    *,
    step_size: ArrayLike,
    leapfrog_steps: int,
    rng: Seed = None,
) -> Trace:
    """At each step draw a Gaussian momentum, follow a leapfrog path, and accept or refuse its end.

    ``gradient`` is that of the log-density, and is evaluated ``leapfrog_steps`` times a step.
    ``step_size`` is one number, one for each coordinate in proportion to its spread, or a matrix:
    ε² times the target's covariance. A path whose energy rises by 1000, or overflows, is refused,
    counted in ``divergences``, and warned of.

    >>> gaussian = lambda x: -x**2 / 2, lambda x: -x
    >>> run = hmc(*gaussian, 0, 5000, step_size=0.3, leapfrog_steps=5, rng=1)
    >>> round(run.acceptance_rate, 1), run.divergences
    (1.0, 0)
    """
    leaps = checks.count("leapfrog_steps", leapfrog_steps, 1)
    problem = Whitening(log_density, gradient, start, step_size)
    log_density, gradient, scale = problem.log_density, problem.gradient, problem.scale
    x, log_x, slope = problem.state
    draws, loop = arguments.empty_draws(steps, x), problem.target.loop(hamiltonian_steps)
    arguments.warn_if_inconsistent(log_density, gradient, x, scale)
    moves, decisions = streams(rng, 2)

    state, accepted, diverged = (x, log_x, slope), 0, np.zeros(len(draws), bool)
    for chunk in chunks(len(draws), "steps", largest=2**18 // np.size(x)):
        block = draws[chunk]
        momenta, log_u = moves.standard_normal(block.shape), log_uniforms(decisions, len(block))
        with problem.running():
            state, took = loop(
                log_density, gradient, state, scale, leaps, momenta, log_u, block, diverged[chunk]
            )
        accepted += took
    return arguments.finished(
        problem.restored(draws),
        accepted,
        problem.target.guard,
        np.flatnonzero(diverged),
        start=start,
    )


def leapfrog_path(
    gradient: Gradient, start: ArrayLike, momentum: ArrayLike, steps: int, *, step_size: ArrayLike
) -> tuple[Floats, Floats]:
    """The positions and the momenta along one path of :func:`hmc`, the start included.

    A path that overflows ends at its last finite point.

    >>> leapfrog_path(lambda x: -x, 1.0, 0.0, 3, step_size=1.0)[0]
    array([ 1. ,  0.5, -0.5, -1. ])
    """
    x, names = arguments.starting_point(start), labels.split("start", start)[1]
    p = checks.finite("momentum", labels.ordered("momentum", momentum, names, "start's"))[()]
    if np.shape(p) != np.shape(x):
        raise ValueError(f"momentum has shape {np.shape(p)}, but start has shape {np.shape(x)}")
    scale, path = arguments.step_sizes(step_size, start), [(x, p)]
    gradient, slope = checked_gradient(gradient, x, names)
    with np.errstate(all="ignore"):
        for _ in range(checks.count("steps", steps)):
            x, p, slope = leapfrog(gradient, x, p, slope, scale, 1)
            if not np.isfinite([x, p, slope]).all():
                break
            path.append((x, p))
    positions, momenta = np.swapaxes(path, 0, 1)
    return positions, momenta
