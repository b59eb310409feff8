"""The ``random_walk`` of ``metropolis_hastings.py``, without a copy of the candidate at each step.

The log-density may spoil the candidate that it is given, so an accepted one is worked out again.
"""

import math

import numpy as np

from mcbook.mcmc.acceptance import accept
from mcbook.mcmc.target import InvalidDensityError, LogDensity, Point
from mcbook.typing import Floats


def for_python(
    log_density: LogDensity, x: Point, log_x: float, jumps: Floats, log_u: Floats, draws: Floats
) -> tuple[Point, float, int]:
    """Only note the steps that moved. The draws are then the running sums of their jumps."""
    start, moved = x, []
    for step, (y, level) in enumerate(zip(jumps.copy(), log_u.tolist(), strict=True)):
        y += x
        log_y = log_density(y)
        if not level >= log_y - log_x:  # Accepted, or NaN.
            x, log_x = x + jumps[step], log_y
            if not log_y < math.inf:
                raise InvalidDensityError(log_y, x)
            moved.append(step)
    draws[:], draws[moved] = 0, jumps[moved]
    draws[0] += start
    np.cumsum(draws, axis=0, out=draws)
    return x, log_x, len(moved)


def for_numba(
    log_density: LogDensity, x: Floats, log_x: float, jumps: Floats, log_u: Floats, draws: Floats
) -> tuple[Floats, float, int]:
    """For a flat array, coordinate by coordinate, so that the loop makes no array."""
    x, y, accepted = x.copy(), x.copy(), 0
    for step in range(len(draws)):
        for j in range(len(x)):
            y[j] = x[j] + jumps[step, j]
        log_y = log_density(y)
        if not log_y < math.inf:
            raise InvalidDensityError(log_y, x + jumps[step])
        moves = accept(log_y, log_x, 0.0, log_u[step])
        for j in range(len(x)):
            draws[step, j] = x[j] = x[j] + jumps[step, j] if moves else x[j]
        log_x, accepted = log_y if moves else log_x, accepted + moves
    return x, log_x, accepted
