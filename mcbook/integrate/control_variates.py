"""Control variates: correct the average by the error of one whose mean is known.

Hammersley and Handscomb (1964). Section 5.5 of the course.
"""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.laws import Source
from mcbook._support.pointwise import Pointwise
from mcbook._support.running import batches, length
from mcbook._support.warning import MonteCarloWarning
from mcbook.integrate.estimate import Estimate
from mcbook.integrate.moments import Moments
from mcbook.integrate.trust import TRY_IMPORTANCE, Terms
from mcbook.typing import Law, Seed


def control_variate(
    f: Callable[..., Any],
    distribution: Law,
    size: int,
    *,
    control: Callable[..., Any],
    control_mean: float,
    rng: Seed = None,
) -> Estimate:
    """E f(X), as the mean of f - β (``control`` - ``control_mean``).

    The slope β is fitted by least squares to the same draws, at a bias of order 1 / size. There is
    a warning if the draws contradict ``control_mean``.

    >>> from scipy import stats
    >>> line = {"control": lambda u: u, "control_mean": 1 / 2}
    >>> round(control_variate(np.exp, stats.uniform(), 10_000, **line, rng=1).value, 2)
    1.72
    """
    integrand, helper = Pointwise("f", f), Pointwise("control", control)
    source, known = (
        Source("distribution", distribution),
        checks.number("control_mean", control_mean),
    )
    size, generator = checks.count("size", size, 3), np.random.default_rng(rng)
    moments, terms = Moments(2), Terms(size, integrand)
    for batch in batches(size, "draws", source.width):
        points = source.draw(length(batch), generator)
        values = integrand(points)
        moments.add(np.array([values, helper(points) - known]))
        terms.add(values)
    terms.warn_if_unreliable(TRY_IMPORTANCE, integrand.is_indicator and moments.stderr() == 0)
    covariance, variance = moments.scaled_covariance[1]
    slope = covariance / variance * moments.unit[0] / moments.unit[1] if variance > 1e-28 else 0.0
    if size >= 100 and slope and abs(moments.mean[1]) > 6 * moments.stderr(np.array([0.0, 1.0])):
        warnings.warn(
            f"the control's average is {known + moments.mean[1]:.6g}, too far from control_mean="
            f"{known:.6g} for chance, so do not trust the result; check control_mean",
            MonteCarloWarning,
            stacklevel=2,
        )
    coefficients = np.array([1, -slope])
    stderr = moments.stderr(coefficients) * math.sqrt((size - 1) / (size - 2))
    return Estimate(value=float(coefficients @ moments.mean), stderr=stderr, evaluations=size)
