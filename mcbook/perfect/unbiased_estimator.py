"""An average along a chain, with its bias removed by the differences from a coupled partner.

Glynn and Rhee (2014), and Jacob, O'Leary and Atchadé (2020). Section 20.4 of the course.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook._support.compiling import own
from mcbook._support.running import Progress
from mcbook.integrate.estimate import Estimate
from mcbook.integrate.moments import Moments
from mcbook.integrate.trust import Terms
from mcbook.mcmc.target import LogDensity, Point
from mcbook.perfect.coupled_chains import Pairs
from mcbook.perfect.retrying import same_draws_on_retry
from mcbook.typing import Law, Seed

_PILOTS = 40


def debiased_average(f: Callable[[Point], float], pairs: Pairs, lag: int) -> float:
    """One unbiased estimate, from one pair of chains.

    For any time s, f(X_s) + Σ [f(X_t) - f(Y_(t - lag))], over t = s + lag, s + 2 lag, ..., has the
    right mean: the means of the terms telescope, and once the chains have met the terms are 0.
    This is the average of that over the 3 × lag times s from ``lag`` on.
    """
    first, last, result = lag, 4 * lag - 1, 0.0
    for t, x, y in pairs.run(lag, last):
        # How many of the times s have the difference at t in their sums.
        uses = 0 if y is None else min(max((t - first) // lag, 0), 3)
        if weight := uses + (first <= t <= last):
            result += weight * f(x)
        if uses:
            result -= uses * f(y)
    return result / (3 * lag)


@same_draws_on_retry
def unbiased(
    f: Callable[[Point], float],
    log_density: LogDensity,
    initial: Law,
    size: int,
    *,
    step_size: ArrayLike = 1.0,
    max_steps: int = 10**5,
    rng: Seed = None,
) -> Estimate:
    """E f(X) under ``exp(log_density)``, without bias, from ``size`` pairs of chains.

    Each pair gives an average along one random walk, plus the differences from its lagged partner
    until they meet (Jacob, O'Leary and Atchadé). Both start from the law ``initial``. A pilot sets
    the burn-in and the lag to a time by which nine pairs in ten have met. ``step_size`` is one
    number, or one for each coordinate. A mode that no pair finds does not show in the error.

    >>> from scipy import stats
    >>> mean = unbiased(lambda x: x, lambda x: -(x**2) / 2, stats.norm(9), 400, step_size=2, rng=1)
    >>> abs(mean.value) < 3 * mean.stderr < 0.1
    True
    """
    checks.function("f", f)
    size, pairs = (
        checks.count("size", size, 2),
        Pairs(log_density, initial, step_size, max_steps, rng),
    )
    lag = int(np.quantile(pairs.waits(1, _PILOTS), 0.9)) + 1
    lag = max(lag, int(np.quantile(pairs.waits(lag, _PILOTS), 0.9)))
    results, calls, is_event = np.zeros(size), 0, False

    def value(x: Point) -> float:
        nonlocal calls, is_event
        given, calls = f(own(x)), calls + 1
        is_event = isinstance(given, bool | np.bool_)
        return _number(given)

    with Progress(size, "pairs") as progress:
        for k in range(size):
            results[k] = debiased_average(value, pairs, lag)
            progress.advance(1)
    if not np.isfinite(results).all():
        raise ValueError("f is NaN or infinite at a point that a chain visited; it must be finite")
    pairs.warn_if_cut_off()
    moments, terms = Moments(), Terms(size)
    moments.add(results)
    is_constant = np.ptp(results) == 0
    terms.add(results)
    late = "a few pairs met very late, or f is seldom large: try another step_size or initial law"
    terms.warn_if_unreliable(late, bool(is_constant and is_event))
    return Estimate(value=float(moments.mean[0]), stderr=moments.stderr(), evaluations=calls)


def _number(value: Any) -> float:
    if isinstance(value, float):
        return float(value)
    if (values := checks.array("the value of f", value)).size != 1:
        raise ValueError(f"f must return one number for one point, not shape {values.shape}")
    return float(values.item())
