"""A bound on a chain's distance from its target, from the times at which lagged pairs meet.

Biswas, Jacob and Vanetti (2019). Section 20.4 of the course.
"""

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook.mcmc.target import LogDensity
from mcbook.perfect.coupled_chains import Pairs
from mcbook.perfect.retrying import same_draws_on_retry
from mcbook.typing import Floats, Law, Seed


def lags_to_go(waits: Floats, lag: int, t: int) -> float:
    """The bound at time t, from the ``waits``: the steps that each pair took together to meet.

    The total variation between the laws at t and at t + lag is at most the chance that a pair has
    not met by t. Add that up over t, t + lag, t + 2 lag, ..., which leads to the target.
    """
    return float(np.ceil((waits - t) / lag).clip(0).mean())


@same_draws_on_retry
def distance_bounds(
    log_density: LogDensity,
    initial: Law,
    size: int,
    *,
    lag: int,
    step_size: ArrayLike = 1.0,
    max_steps: int = 10**5,
    rng: Seed = None,
) -> Floats:
    """For t = 0, 1, ..., an estimated bound on a random walk's total variation from its target.

    It is the mean over ``size`` pairs of the number of lags that are still to go at time t before
    they meet (Biswas, Jacob and Vanetti), and is 0 from its last entry on. The lag should be about
    the mixing time. Values below about 1 / size cannot be trusted, and a mode that every pair
    misses is missed by the bound too.

    >>> from scipy import stats
    >>> bounds = distance_bounds(lambda x: -(x**2) / 2, stats.norm(9), 200, lag=60, rng=1)
    >>> bool(bounds[5] > 0.9 and bounds[50] < 0.1)
    True
    """
    size, lag = checks.count("size", size, 1), checks.count("lag", lag, 1)
    pairs = Pairs(log_density, initial, step_size, max_steps, rng)
    waits = pairs.waits(lag, size)
    pairs.warn_if_cut_off()
    return np.array([lags_to_go(waits, lag, t) for t in range(int(waits.max()) + 1)])
