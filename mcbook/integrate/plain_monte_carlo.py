"""The plain Monte Carlo average.

Metropolis and Ulam (1949). Section 4.2 of the course.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.laws import Source
from mcbook._support.pointwise import Pointwise
from mcbook._support.running import batches, length
from mcbook.integrate.estimate import Estimate
from mcbook.integrate.moments import Moments
from mcbook.integrate.trust import TRY_IMPORTANCE, Terms
from mcbook.typing import Law, Seed


def monte_carlo(
    f: Callable[..., Any], distribution: Law, size: int, *, rng: Seed = None
) -> Estimate:
    """E f(X), by the mean of f at ``size`` independent draws from the distribution.

    It warns if f was 0 at every draw, or if a few draws dominate.

    >>> from scipy import stats
    >>> round(monte_carlo(np.exp, stats.uniform(), 100_000, rng=1).value, 1)
    1.7
    """
    integrand, source = Pointwise("f", f), Source("distribution", distribution)
    size, generator = checks.count("size", size, 2), np.random.default_rng(rng)
    moments, terms = Moments(), Terms(size, integrand)
    for batch in batches(size, "draws", source.width):
        values = integrand(source.draw(length(batch), generator))
        moments.add(values)
        terms.add(values)
    terms.warn_if_unreliable(TRY_IMPORTANCE, integrand.is_indicator and moments.stderr() == 0)
    return Estimate(value=float(moments.mean[0]), stderr=moments.stderr(), evaluations=size)
