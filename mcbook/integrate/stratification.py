"""Stratification: the same number of draws from each slice of the law.

Hammersley and Handscomb (1964). Section 5.5 of the course.
"""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg

from mcbook._support import checks
from mcbook._support.laws import Source, open_uniforms
from mcbook._support.pointwise import Pointwise
from mcbook._support.running import batches, length
from mcbook._support.warning import MonteCarloWarning
from mcbook.integrate.estimate import Estimate
from mcbook.integrate.moments import Moments
from mcbook.integrate.trust import TRY_IMPORTANCE, Terms
from mcbook.typing import Floats, Law, Seed


def stratified(
    f: Callable[..., Any], distribution: Law, size: int, *, strata: int = 10, rng: Seed = None
) -> Estimate:
    """E f(X), with ``size // strata`` draws in each of ``strata`` equally likely slices.

    The slices are cut along the first coordinate, by the distribution's quantile function. Each
    needs at least two draws, for its variance. If the error comes mostly from a few draws, the
    estimate's ``degrees_of_freedom`` are few, and its interval is wider.

    >>> from scipy import stats
    >>> round(stratified(np.exp, stats.uniform(), 10_000, strata=100, rng=1).value, 3)
    1.718
    """
    integrand, source = Pointwise("f", f), Source("distribution", distribution)
    strata, generator = checks.count("strata", strata, 1), np.random.default_rng(rng)
    each = checks.count("size", size, 2 * strata) // strata
    means, errors, terms = Moments(), [], Terms(each * strata, integrand)

    # Their effective number is that of the draws on which the error rests.
    squares = Terms(0, centred=False)

    def sample(slices: slice, count: int) -> Floats:
        """Values of f, with one row for each of these strata."""
        u = open_uniforms(generator, (length(slices), count, source.width))
        u[..., 0] = (np.arange(slices.start, slices.stop)[:, None] + u[..., 0]) / strata
        values = integrand(source.quantile(np.minimum(u, 1 - 2.0**-53).reshape(-1, *source.shape)))
        unit = terms.unit
        terms.add(values)
        squares.rescale((unit / terms.unit) ** 2)
        rows = values.reshape(-1, count)
        squares.add(((rows - rows.mean(axis=1, keepdims=True)).ravel() / terms.unit) ** 2)
        return rows

    for group in batches(strata, "strata", each * source.width):
        if length(group) > 1:
            values = sample(group, each)
            means.add(values.mean(axis=1))
            deviations = (values - values.mean(axis=1, keepdims=True)).ravel()
            errors.append(linalg.norm(deviations) / math.sqrt(each * (each - 1)))
        else:  # A stratum by itself may need many batches.
            stratum = Moments()
            for batch in batches(each, "draws", source.width):
                stratum.add(sample(group, length(batch)))
            means.add(stratum.mean)
            errors.append(stratum.stderr())
    value, stderr = float(means.mean[0]), math.hypot(*errors) / strata
    freedom = max(1.0, squares.effective_number * (each - 1) / each)
    no_spread = terms.hides_a_step(value, stderr, source.has_density)
    has_warned = terms.warn_if_unreliable(TRY_IMPORTANCE, no_spread)
    if (
        not has_warned
        and stderr > 1e-14 * abs(value)
        and each < 10
        and freedom < min(5, strata / 20)
    ):
        warnings.warn(
            f"the standard error rests on a few of the {strata:,} strata, with {each} draws in "
            "each, so do not trust it; use fewer strata",
            MonteCarloWarning,
            stacklevel=2,
        )
    return Estimate(
        value=value, stderr=stderr, evaluations=each * strata, degrees_of_freedom=freedom
    )
