"""The Metropolis-Hastings algorithm.

Metropolis, the Rosenbluths and the Tellers (1953), and Hastings (1970). Sections 9.4 and 9.6 of
the course.
"""

import math
from collections.abc import Callable
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks, labels
from mcbook._support.compiling import is_plain, own
from mcbook._support.running import chunks, streams
from mcbook.mcmc import arguments
from mcbook.mcmc._fast import walks
from mcbook.mcmc.acceptance import accept, log_uniforms
from mcbook.mcmc.flat_target import FlatTarget
from mcbook.mcmc.recording import Log
from mcbook.mcmc.target import LogDensity, Point, Target, evaluate
from mcbook.mcmc.trace import Trace
from mcbook.typing import Floats, Seed

Proposal: TypeAlias = Callable[[Point, np.random.Generator], tuple[Point, float]]
_SHORT_RUN = 32


def random_walk(
    log_density: LogDensity, x: Point, log_x: float, jumps: Floats, log_u: Floats, draws: Floats
) -> tuple[Point, float, int]:
    """Fill ``draws`` from x on. ``jumps`` and ``log_u`` have each step's random numbers.

    Returns the last state, its log-density, and how many moves were accepted.
    """
    accepted = 0
    for step in range(len(draws)):
        y = x + jumps[step]
        log_y = evaluate(log_density, y)
        if accept(log_y, log_x, 0.0, log_u[step]):  # A symmetric step needs no Hastings term.
            x, log_x = y, log_y
            accepted += 1
        draws[step] = x
    return x, log_x, accepted


def hastings(
    log_density: LogDensity,
    x: Point,
    log_x: float,
    propose: Callable[[Point], tuple[Point, float]],
    log_u: Floats,
    draws: Floats,
) -> tuple[Point, float, int]:
    """The same for any proposal, which gives a candidate and the logarithm of its correction."""
    accepted = 0
    for step in range(len(draws)):
        y, log_correction = propose(x)
        log_y = evaluate(log_density, y)
        if log_y > -math.inf:
            _check_correction(log_correction, x, y)
            if accept(log_y, log_x, log_correction, log_u[step]):
                x, log_x = y, log_y
                accepted += 1
        draws[step] = x
    return x, log_x, accepted


def metropolis(
    log_density: LogDensity,
    start: ArrayLike,
    steps: int,
    *,
    step_size: ArrayLike = 1.0,
    proposal: Proposal | None = None,
    record: Callable[[Point], ArrayLike] | None = None,
    rng: Seed = None,
) -> Trace:
    """Run a chain whose stationary density is proportional to ``exp(log_density)``.

    ``log_density`` takes one point, shaped like ``start``, and returns -inf outside the support.
    It is evaluated once a step.

    By default the proposal is a Gaussian walk with standard deviation ``step_size``: one number,
    or one for each coordinate. A matrix is taken for the covariance of a step. If ``log_density``
    is a numba function, that loop is compiled too.
    Otherwise ``proposal(x, rng)`` returns a candidate y and the Hastings correction
    log q(x | y) - log q(y | x), and ``step_size`` plays no part. States are floats, except that
    a single integer ``start`` stays an integer for as long as ``proposal`` returns integers.

    If states are large, ``record(x)`` gives the numbers to keep in the place of each.
    With the same seed, a longer run begins with the shorter one.

    >>> trace = metropolis(lambda x: -x**2 / 2, 0.0, 20_000, step_size=2.4, rng=1)
    >>> round(trace.acceptance_rate, 1), round(float(trace.draws.var()))
    (0.4, 1)
    """
    x = arguments.starting_point(start)
    if proposal is not None and isinstance(start, Integral):
        x = int(start)
    log = Log(steps, x, record, names := labels.split("start", start)[1])
    jump = arguments.jumps(step_size, start)
    if proposal is not None:
        checks.function("proposal", proposal)
    target = Target(log_density, x, names)
    log_density, log_x = target.log_density, target.log_start
    walk = quickest_walk(target)
    moves, decisions = streams(rng, 2)

    accepted = 0
    for chunk in chunks(len(log.draws), "steps", largest=2**18 // np.size(x)):
        block = log.room(chunk)
        log_u = log_uniforms(decisions, len(block))
        if proposal is None:
            jumps = jump(moves.standard_normal(block.shape))
            x, log_x, count = walk(log_density, x, log_x, jumps, log_u, block)
        else:
            propose = _checked(proposal, moves, np.shape(x), names)
            x, log_x, count = hastings(log_density, x, log_x, propose, log_u, block)
        accepted += count
        log.keep(chunk, block)
    if (
        record is None
        and isinstance(x, Integral)
        and isinstance(start, Integral)
        and np.all(log.draws % 1 == 0)
    ):
        return arguments.finished(log.draws.astype(np.int64), accepted, target.guard)
    return arguments.finished(log.draws, accepted, target.guard, states=log.states, start=start)


def quickest_walk(target: Target | FlatTarget) -> Callable[..., Any]:
    """``random_walk``, or a twin that gives the same draws sooner."""
    if is_plain():
        return target.loop(random_walk)
    if target.is_compiled:
        return target.loop(walks.for_numba if np.ndim(target.start) == 1 else random_walk)
    return _by_length


def _by_length(*arguments: Any) -> Any:
    return (random_walk if len(arguments[-1]) < _SHORT_RUN else walks.for_python)(*arguments)


def _checked(
    proposal: Proposal, rng: np.random.Generator, shape: tuple[int, ...], names: labels.Labels
) -> Callable[[Point], tuple[Point, float]]:
    """A user's proposal, made unable to alter the current state, with its answer checked."""

    def propose(x: Point) -> tuple[Point, float]:
        answer: Any = proposal(labels.labelled(own(x), names), rng)
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            raise TypeError(
                "proposal must return a pair (candidate, log correction), not "
                f"{checks.brief(answer)}; the correction is 0.0 for a symmetric proposal"
            )
        y, log_correction = answer
        if shape or not isinstance(y, int | float | np.integer):
            y = checks.array("the proposal's candidate", y)[()]
            if y.shape != shape:
                raise ValueError(
                    f"proposal returned a candidate of shape {y.shape}, but start has shape {shape}"
                )
        return y, log_correction

    return propose


def _check_correction(log_correction: float, x: Point, y: Point) -> None:
    if not isinstance(log_correction, float | int) and np.size(log_correction) != 1:
        raise ValueError(
            f"proposal returned the log correction {checks.brief(log_correction)}, but it must "
            "be one number; add up the terms of the coordinates with sum"
        )
    if not log_correction < math.inf:
        raise ValueError(
            f"proposal returned the log correction {log_correction} for the move from "
            f"{checks.brief(x)} to {checks.brief(y)}; it must be finite, or -inf if the move "
            "cannot be undone"
        )
