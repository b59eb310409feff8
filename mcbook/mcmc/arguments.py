"""The checks that the samplers make before, during and after a run."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from mcbook._support import checks, labels
from mcbook._support.guard import Guard
from mcbook._support.warning import MonteCarloWarning
from mcbook.mcmc.target import Gradient, LogDensity, Point, Target
from mcbook.mcmc.trace import Trace
from mcbook.typing import Floats


def starting_point(start: Any) -> Point:
    """The start as a float, or as a fresh array of floats."""
    point = checks.finite("start", labels.split("start", start)[0])
    if point.size == 0:
        raise ValueError("start is empty; give a number, or a list with one for each coordinate")
    return point[()]


def empty_draws(steps: Any, start: Point) -> Floats:
    """Room for a run, if there is any."""
    steps = checks.count("steps", steps)
    checks.fits_in_memory("steps", steps * np.size(start))
    return np.empty((steps, *np.shape(start)))


def step_sizes(step_size: Any, start: Any) -> Floats:
    """One positive step size, or one for each coordinate."""
    values, names = labels.split("start", start)
    sizes = checks.finite("step_size", labels.ordered("step_size", step_size, names, "start's"))
    checks.entries("step_size", sizes, sizes > 0, "greater than 0")
    if sizes.shape not in ((), np.shape(values)):
        raise ValueError(
            f"step_size has shape {sizes.shape}; give one number, one for each coordinate of "
            f"start, whose shape is {np.shape(values)}, or a covariance matrix"
        )
    return sizes


def step_factor(step_size: Any, start: Any) -> Floats | None:
    """If the step size is a covariance matrix, its Cholesky factor."""
    values, names = labels.split("start", start)
    if np.ndim(values) != 1 or np.ndim(labels.table("step_size", step_size)[0]) != 2:
        return None
    given, own_names = labels.square("step_size", step_size, names)
    matrix = checks.finite("step_size", given)
    if matrix.shape != (len(values),) * 2:
        return None
    if names and own_names and own_names != names:
        raise ValueError(f"step_size has the labels {own_names}, but start has {names}")
    return checks.cholesky("step_size", matrix)


def jumps(step_size: Any, start: Any) -> Callable[[Floats], Floats]:
    """What turns standard Gaussians, with the coordinates last, into a random walk's jumps."""
    if (factor := step_factor(step_size, start)) is not None:
        # Unlike a matrix product, this rounds the same way for any number of steps at once.
        return lambda noise: np.einsum("...j,ij->...i", noise, factor)
    scale = step_sizes(step_size, start)
    return lambda noise: scale * noise


def target_of(log_density: LogDensity, start: Any, gradient: Gradient | None = None) -> Target:
    """The caller's functions, checked at the start."""
    return Target(log_density, starting_point(start), labels.split("start", start)[1], gradient)


def inconsistency(log_density: LogDensity, gradient: Gradient, start: Point, scale: Point) -> str:
    """What to say, if the gradient differs from a finite difference."""
    nudge = 1e-3 * scale * np.cos(np.arange(np.size(start))).reshape(np.shape(start))
    # A little way from the start, which is often a mode, where any sign would pass.
    middle = start + 50 * nudge
    with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
        above, below = log_density(middle + nudge), log_density(middle - nudge)
        seen, told = above - below, 2 * np.sum(gradient(middle) * nudge)
        if abs(seen - told) > 0.1 * abs(seen) + 1e-12 * abs(above):
            return (
                "gradient does not match log_density near the start, where it predicts a change "
                f"of {told:.3g} and the change is {seen:.3g}; is its sign reversed, or a term "
                "missing?"
            )
    return ""


def warn_if_inconsistent(
    log_density: LogDensity, gradient: Gradient, start: Point, scale: Point
) -> None:
    """A wrong gradient makes a chain slow, not wrong."""
    if message := inconsistency(log_density, gradient, start, scale):
        warnings.warn(message, MonteCarloWarning, stacklevel=3)


def finished(
    draws: Floats,
    accepted: int,
    guard: Guard | None = None,
    divergent_steps: Any = (),
    mishap: str = "leapfrog paths diverged",
    states: Floats | None = None,
    start: Any = None,
) -> Trace:
    """The trace of a run, with a warning for the sampler's caller if it cannot be trusted.

    If the draws are only records, ``states`` has the last few states. The coordinates take their
    names from the ``start``, if it has labels.
    """
    states = draws if states is None else states
    given = labels.split("start", start)[1] if states is draws and draws.ndim == 2 else None
    steps, diverged = len(draws), np.array(divergent_steps, np.int64)
    divergences = len(diverged)
    if steps > 1 and (accepted == 0 or (steps >= 100 and states is draws and _is_constant(draws))):
        warnings.warn(
            f"the chain never moved in {steps} steps, so its draws say nothing about the target; "
            + (f"{divergences} {mishap}: " if divergences else "")
            + "try a smaller step size or another proposal",
            MonteCarloWarning,
            stacklevel=3,
        )
    elif divergences:
        warnings.warn(
            f"{divergences} of {steps} {mishap}, so the chain may be missing a "
            "narrow part of the target; lower step_size, or change the parameters",
            MonteCarloWarning,
            stacklevel=3,
        )
    elif guard and guard.has_overflowed and (message := guard.cut_off(states)):
        warnings.warn(message, MonteCarloWarning, stacklevel=3)
    rate = accepted / steps if steps else math.nan
    return Trace(
        draws=draws,
        acceptance_rate=rate,
        divergences=divergences,
        divergent_steps=diverged,
        names=tuple(map(str, given)) if given else None,
    )


def _is_constant(draws: Floats) -> bool:
    return bool(np.all(draws[0] == draws[-1]) and np.all(draws == draws[0]))
