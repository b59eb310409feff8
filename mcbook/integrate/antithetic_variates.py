"""Antithetic variates: pairs of draws whose errors tend to cancel.

Hammersley and Handscomb (1964). Section 5.5 of the course.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.laws import Source, open_uniforms
from mcbook._support.pointwise import Pointwise
from mcbook._support.running import batches, length
from mcbook.integrate.estimate import Estimate
from mcbook.integrate.moments import Moments
from mcbook.integrate.trust import TRY_IMPORTANCE, Terms
from mcbook.typing import Law, Seed


def antithetic(
    f: Callable[..., Any], distribution: Law, size: int, *, rng: Seed = None
) -> Estimate:
    """E f(X), from ``size // 2`` pairs of points F⁻¹(U) and F⁻¹(1 - U).

    It gains if f is monotone in each coordinate. The distribution must have a quantile function.

    >>> from scipy import stats
    >>> round(antithetic(np.exp, stats.uniform(), 10_000, rng=1).value, 2)
    1.72
    """
    integrand, source = Pointwise("f", f), Source("distribution", distribution)
    pairs, generator = checks.count("size", size, 4) // 2, np.random.default_rng(rng)
    moments, terms = Moments(), Terms(2 * pairs, integrand)
    for batch in batches(pairs, "pairs", source.width):
        u = open_uniforms(generator, (length(batch), *source.shape))
        first, second = integrand(source.quantile(u)), integrand(source.quantile(1 - u))
        # It is the pairs that are independent, so the error comes from their averages.
        moments.add((first + second) / 2)
        terms.add(np.append(first, second))
    value, stderr = float(moments.mean[0]), moments.stderr()
    terms.warn_if_unreliable(TRY_IMPORTANCE, terms.hides_a_step(value, stderr, source.has_density))
    return Estimate(value=value, stderr=stderr, evaluations=2 * pairs)
