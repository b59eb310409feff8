"""The worked examples of chapter 5, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import integrate, optimize, stats


def mean(f):
    return integrate.quad(f, 0, 1)[0]


def test_a_weighted_term():
    proposal = stats.beta(2, 1)
    first, second = (mean(lambda y, k=k: (y**3 / proposal.pdf(y)) ** k * 2 * y) for k in [1, 2])
    plain = stats.beta(1 / 3, 1)  # The law of a uniform's cube.
    variance = second - first**2
    results = first, first**2, second, variance, plain.moment(2), plain.var()
    holds(example("5.1"), *results, plain.var() / variance)


def test_four_weighted_draws():
    weights = np.array([1, 2, 1, 4])
    size = 4 / (1 + stats.variation(weights) ** 2)
    holds(example("5.2"), np.repeat([2, 4, 1, 5], weights).mean(), size)


def test_a_control():
    def variance(slope):
        return mean(lambda u: (u**2 - slope * (u - 1 / 2) - 1 / 3) ** 2)

    best, law = optimize.minimize_scalar(variance), stats.uniform()
    moments = [law.moment(k) for k in [1, 3, 4]]
    products = law.moment(2) ** 2, law.moment(1) * law.moment(2), law.var()
    holds(
        example("5.3"), best.x, best.fun, variance(0), variance(0) / best.fun, *moments, *products
    )
