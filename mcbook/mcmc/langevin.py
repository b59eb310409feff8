"""The Metropolis-adjusted Langevin algorithm.

Roberts and Tweedie (1996). Section 12.1 of the course.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mcbook._support.compiling import compiled_afresh, own, total
from mcbook._support.running import chunks, streams
from mcbook.mcmc import arguments
from mcbook.mcmc.acceptance import accept, log_uniforms
from mcbook.mcmc.target import Gradient, InvalidGradientError, LogDensity, Point, evaluate
from mcbook.mcmc.trace import Trace
from mcbook.mcmc.whitening import Whitening
from mcbook.typing import Floats, Seed

#: A drift whose square, in step sizes, is beyond this has all but no chance of being undone.
_WILD = 1e4


def _langevin(
    log_density: LogDensity,
    gradient: Gradient,
    state: tuple[Point, float, Point],
    scale: Point,
    noise: Floats,
    log_u: Floats,
    draws: Floats,
    overflowed: NDArray[np.bool_],
) -> tuple[tuple[Point, float, Point], int]:
    (x, log_x, slope_x), accepted = state, 0
    for step in range(len(draws)):
        drift = scale**2 / 2 * slope_x
        y = x + drift + scale * noise[step]
        # After so long a drift, NaN is an overflow and not the user's mistake.
        is_wild = not total((drift / scale) ** 2) < _WILD
        log_y = log_density(own(y)) if is_wild else evaluate(log_density, y)
        if math.isfinite(log_y):
            slope_y = 1.0 * gradient(own(y))
            # The noise that would lead back from y to x.
            back = (x - y - scale**2 / 2 * slope_y) / scale
            log_correction = total(noise[step] ** 2 - back**2) / 2
            if math.isnan(total(slope_y)) and not is_wild:
                raise InvalidGradientError(slope_y, y)
            overflowed[step] = not math.isfinite(log_correction)
            if accept(log_y, log_x, log_correction, log_u[step]):
                x, log_x, slope_x = y, log_y, slope_y
                accepted += 1
        else:
            overflowed[step] = is_wild
        draws[step] = x
    return (x, log_x, slope_x), accepted


_compiled_langevin = compiled_afresh(_langevin)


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
    and warned of.

    >>> trace = mala(lambda x: -x**2 / 2, lambda x: -x, 0.0, 20_000, step_size=1.5, rng=1)
    >>> round(float(trace.draws.var()), 1)
    1.0
    """
    problem = Whitening(log_density, gradient, start, step_size)
    log_density, gradient, scale = problem.log_density, problem.gradient, problem.scale
    x, _, _ = state = problem.state
    draws, loop = (
        arguments.empty_draws(steps, x),
        _compiled_langevin if problem.is_compiled else _langevin,
    )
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
    return arguments.finished(
        problem.restored(draws), accepted, problem.target, lost, "proposals overflowed"
    )
