"""Importance sampling: draw from a proposal, and weight each draw by target / proposal.

Hammersley and Handscomb (1964). Sections 5.1 and 5.3 of the course.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np

from mcbook._support import checks
from mcbook._support.laws import Source
from mcbook._support.pointwise import Pointwise
from mcbook._support.running import batches, length
from mcbook.integrate.estimate import ImportanceEstimate
from mcbook.integrate.moments import Moments
from mcbook.integrate.trust import Terms
from mcbook.typing import Floats, Law, Seed

_Draws: TypeAlias = Iterator[tuple[Floats, Floats]]


def weighted_draws(
    integrand: Pointwise,
    log_density: Callable[..., Any],
    proposal: Law,
    size: int,
    rng: np.random.Generator,
) -> _Draws:
    """Batches of the values of f, and of the logarithms of their weights."""
    target = Pointwise("log_density", log_density, logarithm=True)
    source = Source("proposal", proposal)
    for batch in batches(size, "draws", source.width):
        points = source.draw(length(batch), rng)
        log_w = target(points) - source.log_density(points)
        values, inside = np.zeros(len(points)), log_w > -np.inf
        values[inside] = integrand(points[inside])
        yield values, log_w


def average(draws: _Draws, weights: "_Weights", terms: Terms) -> tuple[float, float]:
    """The mean of f w, and its standard error."""
    moments = Moments(1)
    for values, log_w in draws:
        weights.add_logarithms(log_w)
        products = _products(values, log_w)
        terms.add(products)
        moments.add(products[None])
    return float(moments.mean[0]), moments.stderr()


def ratio(draws: _Draws, weights: "_Weights", terms: Terms) -> tuple[float, float]:
    """Σ f w / Σ w, and its standard error by the delta method."""
    moments, centre = Moments(2), 0.0
    for values, log_w in draws:
        if weights.top == -math.inf:
            # Taking a typical value off f keeps the variance of a large f from cancelling.
            centre = float(values[log_w.argmax()])
        w, shrunk = weights.add_logarithms(log_w)
        moments.rescale(shrunk)
        terms.rescale(shrunk)
        terms.add((values - centre) * w)
        moments.add(np.array([(values - centre) * w, w]))
    if weights.top == -math.inf:
        return math.nan, math.nan
    above, below = map(float, moments.mean)
    return centre + above / below, moments.stderr(np.array([1, -above / below])) / below


def importance(
    f: Callable[..., Any],
    log_density: Callable[..., Any],
    proposal: Law,
    size: int,
    *,
    self_normalized: bool = False,
    rng: Seed = None,
) -> ImportanceEstimate:
    """E f(X) under the density ``exp(log_density)``, from draws of the proposal.

    The plain estimate is the mean of f w. It is unbiased, and needs the density's normalising
    constant. The ``self_normalized`` one is Σ f w / Σ w. It needs no constant, has a bias of order
    1 / size, and takes its standard error from the delta method.

    The proposal must reach wherever f × density is not 0, or if self-normalised wherever the
    density is not; the error bar cannot show a gap. f is called only where the density is positive.
    There is a warning if a few draws dominate |f| w, or also w if self-normalised.

    >>> from scipy import stats
    >>> tail = importance(lambda x: x > 4, stats.norm.logpdf, stats.norm(4), 100_000, rng=1)
    >>> f"{tail.value:.0e}"
    '3e-05'
    """
    size = checks.count("size", size, 2)
    integrand = Pointwise("f", f)
    draws = weighted_draws(integrand, log_density, proposal, size, np.random.default_rng(rng))
    weights, terms = _Weights(size, centred=False), Terms(size, centred=not self_normalized)
    advice = "move the proposal to where the integrand's mass is, and give it heavier tails"
    if self_normalized:
        value, stderr = ratio(draws, weights, terms)
        no_spread = stderr == 0 and (integrand.is_indicator or value == 0)
        if not weights.warn_if_unreliable(advice, no_spread) and stderr > 0:
            terms.warn_if_unreliable(advice)
    else:
        value, stderr = average(draws, weights, terms)
        if -math.inf < weights.top < -700:
            advice = "if log_density lacks its normalising constant, pass self_normalized=True"
        terms.warn_if_unreliable(advice, False)
    return ImportanceEstimate(
        value=value, stderr=stderr, evaluations=size, ess=weights.effective_number
    )


class _Weights(Terms):
    """Weights measured against the largest so far, exp(``top``), so that none can overflow."""

    top = -math.inf

    def add_logarithms(self, log_w: Floats) -> tuple[Floats, float]:
        """The new weights, and the factor by which all the earlier ones have shrunk."""
        shrunk, highest = 1.0, float(log_w.max())
        if highest > self.top:
            shrunk, self.top = math.exp(self.top - highest), highest
            self.rescale(shrunk)
        w = np.exp(log_w - self.top) if self.top > -math.inf else np.zeros(len(log_w))
        self.add(w)
        return w, shrunk


def _products(values: Floats, log_w: Floats) -> Floats:
    log_w = np.where(values == 0, -np.inf, log_w)
    if log_w.max() > 700:
        raise ValueError(
            f"a weight is exp({log_w.max():.4g}), so log_density cannot be normalised; "
            "normalise it, or pass self_normalized=True"
        )
    return values * np.exp(log_w)
