"""The worked examples of chapter 3, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import optimize, special, stats


def test_an_envelope():
    def ratio(x):
        return x**2 * (1 - x) / stats.beta(2, 1).pdf(x)

    best = optimize.minimize_scalar(lambda x: -ratio(x), bracket=(0.1, 0.4, 0.9))
    bound, area = -best.fun, special.beta(3, 2)
    envelope = bound * stats.beta(2, 1).pdf(0.8)
    trial = area * stats.beta(3, 2).pdf(0.8), envelope, ratio(0.8) / bound
    results = best.x, bound, area, area / bound, bound / area, *trial
    holds(example("3.1"), *results, given=[0.8, 0.7])


def test_a_factor():
    factor = np.linalg.cholesky([[9, -3], [-3, 5]])
    holds(example("3.2"), *factor.ravel(), *factor @ [0.4, 1.5], given=[0.4, 1.5])


def test_a_triangle():
    # The uniform law on the triangle is Dirichlet(1, 1, 1), whose stages are beta laws.
    x = stats.beta(1, 2).ppf(0.75)
    holds(example("3.3"), x, stats.beta(1, 1, scale=1 - x).ppf(0.4), given=[0.75, 0.4])
