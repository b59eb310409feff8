"""The worked examples of chapter 17, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import integrate, stats


def test_a_probability_with_an_atom():
    still = stats.binom.pmf(2, 2, 0.6)
    holds(example("17.1"), still, 1 - still, still + (1 - still) * stats.norm.cdf(0), given=[0.6])


def test_bounds_from_hellingers_distance():
    x = np.linspace(-30, 30, 60_001)
    f, g, centred = stats.norm.pdf(x), stats.norm.pdf(x, 1, 2), stats.norm.pdf(x, 0, 2)
    root, overlap = (np.trapezoid(np.sqrt(f * it), x) for it in (centred, g))
    squared, exact = 2 - 2 * overlap, np.trapezoid(abs(f - g), x) / 2
    holds(
        example("17.2"),
        root,
        overlap / root,
        squared,
        squared / 2,
        squared**0.5,
        exact,
        given=[2 / 5, 1 / 20],
    )


def test_the_rate_of_regeneration():
    delta = integrate.quad(lambda y: stats.norm.pdf(y, [-0.6, 0.6], 0.8).min(), -9, 9)[0]
    inside = stats.chi2(1).cdf(1)
    holds(
        example("17.3"), delta, inside, delta * inside, 1 / (delta * inside), given=[0.6, 0.8, 0.75]
    )


def test_a_drift_condition():
    mean = sum(3.0**-k for k in range(40))
    holds(example("17.4"), mean, 2 + mean, (2 + mean) / 10, given=[1 / 3, 18 / 9])
