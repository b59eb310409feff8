"""Parallel tempering: hot chains cross the barriers, and hand their states down to a cold one.

Earl and Deem (2005) review it. Section 12.4 of the course.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook._support.compiling import own
from mcbook._support.running import chunks, streams
from mcbook._support.warning import MonteCarloWarning
from mcbook.diagnostics.draws import split
from mcbook.diagnostics.effective_size import FEWEST_WORTH, effective_size
from mcbook.mcmc import arguments
from mcbook.mcmc.acceptance import accept, log_uniforms
from mcbook.mcmc.target import LogDensity, evaluate
from mcbook.mcmc.trace import TemperedTrace
from mcbook.typing import Floats, Integers, Seed


def tempered_steps(
    log_density: LogDensity,
    x: Floats,
    log_x: Floats,
    coldness: Floats,
    first_step: int,
    jumps: Floats,
    log_u: Floats,
    ladder: Floats,
    swaps: Floats,
) -> int:
    """Fill the ``ladder``: a Metropolis step at each temperature, then swaps between neighbours.

    x[j] is the state whose ``coldness``, 1 / temperature, is the j-th. It is advanced in place,
    with its log-density. Returns how many of the coldest chain's moves were accepted.
    """
    accepted = 0
    for step in range(len(ladder)):
        for j in range(len(x)):
            y = x[j] + jumps[step, j]
            log_y = evaluate(log_density, y)
            if accept(coldness[j] * log_y, coldness[j] * log_x[j], 0.0, log_u[step, 0, j]):
                x[j], log_x[j] = y, log_y
                accepted += j == 0
        # Even and odd pairs take turns, so that a state keeps going the same way along the ladder.
        for j in range((first_step + step) % 2, len(x) - 1, 2):
            gap = coldness[j] - coldness[j + 1]
            if accept(gap * log_x[j + 1], gap * log_x[j], 0.0, log_u[step, 1, j]):
                x[j], x[j + 1] = own(x[j + 1]), own(x[j])
                log_x[j], log_x[j + 1] = log_x[j + 1], log_x[j]
                swaps[j] += 1
        ladder[step] = x
    return accepted


def parallel_tempering(
    log_density: LogDensity,
    start: ArrayLike,
    steps: int,
    *,
    temperatures: ArrayLike,
    step_size: ArrayLike = 1.0,
    rng: Seed = None,
) -> TemperedTrace:
    """Run a chain for the density to the power 1 / T at each temperature T, and swap their states.

    ``temperatures`` must rise from 1, and the hottest density must still be integrable. A step is
    one random-walk move at each temperature, of size ``step_size`` × √T, followed by proposed
    swaps between neighbours. There is a warning if two neighbours hardly ever swap, or if the swaps
    hide that the ladder as a whole has hardly moved.

    >>> def two_modes(x):
    ...     return -20 * (x**2 - 1) ** 2
    >>> ladder = [1, 4, 16]
    >>> run = parallel_tempering(two_modes, 1, 30_000, temperatures=ladder, step_size=0.2, rng=1)
    >>> round(float(np.mean(run.draws > 0)), 1)
    0.5
    """
    point, heats = arguments.starting_point(start), checks.finite("temperatures", temperatures)
    if heats.ndim != 1 or heats.size == 0 or heats[0] != 1 or np.any(np.diff(heats) <= 0):
        raise ValueError(
            f"temperatures must rise from 1, as [1, 2, 4] does, not {checks.brief(heats)}"
        )
    jump = arguments.jumps(step_size, start)
    widths = np.multiply.outer(np.sqrt(heats), np.ones_like(point))
    target = arguments.target_of(log_density, start)
    log_density, log_start = target.log_density, target.log_start
    x, log_x = np.array([point] * len(heats)), np.full(len(heats), log_start)
    ladder, swaps = arguments.empty_draws(steps, x), np.zeros(len(heats) - 1)
    loop = target.loop(tempered_steps)
    moves, decisions = streams(rng, 2)

    accepted = 0
    for chunk in chunks(len(ladder), "steps", largest=2**18 // x.size):
        block = ladder[chunk]
        jumps = widths * jump(moves.standard_normal(block.shape))
        log_u = log_uniforms(decisions, 2 * len(block) * len(x)).reshape(-1, 2, len(x))
        accepted += loop(log_density, x, log_x, 1 / heats, chunk.start, jumps, log_u, block, swaps)
    offered = (len(ladder) + 1 - np.arange(len(swaps)) % 2) // 2
    cold = arguments.finished(ladder[:, 0], accepted, target.guard, start=start)
    if problem := _broken_rung(heats, swaps, offered) or _hidden_drift(ladder):
        warnings.warn(problem, MonteCarloWarning, stacklevel=2)
    return TemperedTrace(
        draws=cold.draws,
        acceptance_rate=cold.acceptance_rate,
        names=cold.names,
        ladder=ladder,
        swap_rates=swaps / np.maximum(offered, 1),
    )


def _broken_rung(heats: Floats, swaps: Floats, offered: Integers) -> str:
    for k in np.flatnonzero((offered >= 500) & (swaps < 10)):
        return (
            f"the temperatures {heats[k]:g} and {heats[k + 1]:g} made {swaps[k]:.0f} swaps in "
            f"{offered[k]:,} offers, so the cold chain gains nothing from the hotter ones, and may "
            "miss a mode; put more temperatures between them"
        )
    return ""


def _hidden_drift(ladder: Floats) -> str:
    """Swaps among slow chains make the cold one look quick. They leave the states' sum alone."""
    if len(ladder) < 1000:
        return ""
    for states in np.moveaxis(ladder.reshape(*ladder.shape[:2], -1), 2, 0):
        with np.errstate(all="ignore"):
            whole = effective_size(split(states[None, :: len(states) // 1000].sum(axis=2)))
            is_hidden = whole < 10 and effective_size(split(states[None, :, 0])) > FEWEST_WORTH / 2
        if is_hidden:
            return (
                f"the ladder as a whole has made only about {whole:.0f} independent moves, which "
                "the swaps hide from the diagnostics; run it for longer, or change step_size"
            )
    return ""
