"""The worked examples of chapter 2, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import integrate, optimize, stats


def test_inverting_a_density():
    x = stats.beta(3, 1, scale=2).ppf(0.343)
    holds(example("2.1"), x, x / 2, given=[0.343])


def test_a_conditioned_law():
    def mass(x):
        return integrate.quad(stats.cauchy.pdf, 0, x)[0]

    x = optimize.brentq(lambda each: mass(each) / mass(1) - 0.5, 0, 1)
    holds(example("2.2"), x, mass(1), *stats.cauchy.cdf([0, 1, x]))


def test_a_search():
    law = stats.binom(3, 0.4)
    results = *law.pmf([0, 1, 2]), *law.cdf([1, 2]), law.ppf(0.7)
    holds(example("2.3"), *results, given=[0.4, 0.6, 0.7])


def test_an_alias_table():
    # With the aliases (0, 0, 0), the law is linear in the last two thresholds.
    gifts = np.array([[-1, -1], [1, 0], [0, 1]]) / 3
    thresholds = np.linalg.lstsq(gifts, np.array([0.6, 0.3, 0.1]) - [1, 0, 0])[0]
    moved = 1 - thresholds
    holds(example("2.4"), *thresholds, *moved, 1 + moved[0], 1 + moved.sum(), given=[0.6])
