"""The Metropolis-adjusted Langevin algorithm.

Roberts and Tweedie (1996). Section 12.1 of the course.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mcbook._support.compiling import own, total
from mcbook._support.running import chunks, streams
from mcbook.mcmc import arguments
from mcbook.mcmc.acceptance import accept, log_uniforms
from mcbook.mcmc.target import Gradient, InvalidGradientError, LogDensity, Point, evaluate
from mcbook.mcmc.trace import Trace
from mcbook.mcmc.whitening import Whitening
from mcbook.typing import Floats, Seed

#: A drift whose square, in step sizes, is beyond this has all but no chance of being undone.
_WILD = 1e4
#: A move uphill that is accepted with a logarithm of its chance below this has met a wall.
_BARRED = -100


def langevin_steps(
    log_density: LogDensity,
    gradient: Gradient,
    state: tuple[Point, float, Point],
    scale: Point,
    noise: Floats,
    log_u: Floats,
    draws: Floats,
    overflowed: NDArray[np.bool_],
) -> tuple[tuple[Point, float, Point], int]:
    """Fill ``draws``: drift uphill, add noise, and accept with Hastings's correction.

    The ``state`` is a point, its log-density and the gradient there. ``scale`` is the step size.
    """
    (x, log_x, slope_x), accepted = state, 0
    for step in range(len(draws)):
        drift = scale**2 / 2 * slope_x
        y = x + drift + scale * noise[step]
        # After so long a drift, NaN is an overflow and not the user's mistake.
        is_wild = not total((drift / scale) ** 2) < _WILD
        log_y = log_density(own(y)) if is_wild else evaluate(log_density, y)
        if math.isfinite(log_y):
            slope_y = 1.0 * gradient(own(y))  # A copy, as the function may use its array again.
            # The noise that would lead back from y to x.
            back = (x - y - scale**2 / 2 * slope_y) / scale
            log_correction = total(noise[step] ** 2 - back**2) / 2
            if math.isnan(total(slope_y)) and not is_wild:
                raise InvalidGradientError(slope_y, y)
            is_barred = log_y > log_x and log_y - log_x + log_correction < _BARRED
            overflowed[step] = is_barred or not math.isfinite(log_correction)
            if accept(log_y, log_x, log_correction, log_u[step]):
                x, log_x, slope_x = y, log_y, slope_y
                accepted += 1
        else:
            overflowed[step] = is_wild
        draws[step] = x
    return (x, log_x, slope_x), accepted


def mala(
    log_density: LogDensity,
    gradient: Gradient,
    start: ArrayLike,
    steps: int,
    *,
    step_size: ArrayLike,
    rng: Seed = None,
) -> Trace:
    """Metropolis-Hastings with the proposal x + (σ² / 2) ``gradient(x)`` + σ Z.

    ``gradient`` is that of the log-density, and σ is ``step_size``: one number, one for each
    coordinate, or the covariance matrix σ². Each function is evaluated once a step. Tune σ to
    accept a little over half. A proposal that overflows is refused, counted in ``divergences``,
    and warned of. So is one uphill, to a slope too steep for any step to lead back.

    >>> trace = mala(lambda x: -x**2 / 2, lambda x: -x, 0.0, 20_000, step_size=1.5, rng=1)
    >>> round(float(trace.draws.var()), 1)
    1.0
    """
    problem = Whitening(log_density, gradient, start, step_size)
    log_density, gradient, scale = problem.log_density, problem.gradient, problem.scale
    x, _, _ = state = problem.state
    draws, loop = arguments.empty_draws(steps, x), problem.target.loop(langevin_steps)
    arguments.warn_if_inconsistent(log_density, gradient, x, scale)
    moves, decisions = streams(rng, 2)

    accepted, overflowed = 0, np.zeros(len(draws), bool)
    for chunk in chunks(len(draws), "steps", largest=2**18 // np.size(x)):
        block = draws[chunk]
        noise, log_u = moves.standard_normal(block.shape), log_uniforms(decisions, len(block))
        with problem.running():
            state, count = loop(
                log_density, gradient, state, scale, noise, log_u, block, overflowed[chunk]
            )
        accepted += count
    lost = np.flatnonzero(overflowed)
    mishap = "proposals overflowed or met too steep a slope"
    return arguments.finished(
        problem.restored(draws), accepted, problem.target.guard, lost, mishap, start=start
    )
