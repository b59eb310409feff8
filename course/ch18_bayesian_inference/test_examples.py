"""The worked examples of chapter 18, each by another route."""

import itertools

import numpy as np
from on_paper import example, holds
from scipy import optimize, special, stats


def test_a_credible_interval():
    grid = np.linspace(-5, 7, 12_001)
    likelihood = stats.norm.pdf([[0], [1], [1], [3]], grid).prod(axis=0)
    weights = stats.norm.pdf(grid) * likelihood
    mean, variance = np.average(grid, weights=weights), np.cov(grid, aweights=weights, ddof=0)
    ends = np.quantile(grid, [0.025, 0.975], weights=weights, method="inverted_cdf")
    results = mean, variance, variance**0.5, *ends, stats.norm(0, 1 / 2).ppf(0.975)
    holds(example("18.1"), *results, given=[1.25, 1.96])


def test_the_cost_of_rejection():
    posterior, evidence = stats.beta(4, 2), special.beta(4, 2)
    mode = optimize.golden(lambda theta: -posterior.pdf(theta), brack=(0.1, 0.5, 0.99))
    trials = posterior.pdf(mode)
    holds(example("18.2"), mode, trials * evidence, evidence, trials, given=[1 / 4, 1 / 5])


def test_laplaces_approximation_for_the_coin():
    joint = np.polynomial.Polynomial([0, 0, 0, 1, -1])
    mode = joint.deriv().roots().max()
    curvature = -joint.deriv(2)(mode) / joint(mode)
    width = 1 / stats.norm.pdf(0, scale=curvature**-0.5)
    rough, exact = joint(mode) * width, joint.integ()(1)
    results = mode, joint(mode), curvature, width, rough, exact, round(100 * (rough / exact - 1))
    holds(example("18.3"), *results, given=[16 / 3])


def test_the_change_given_the_rates():
    def likelihood(k):
        return stats.poisson.pmf([3, 2, 0, 1], np.repeat([2, 1], [k, 4 - k])).prod()

    weights = np.array([likelihood(k) for k in (1, 2, 3)]) / likelihood(0)
    holds(example("18.4"), *weights, weights.sum(), *weights / weights.sum())


def test_the_coins_that_build_a_path():
    for start in range(1, 9):
        tosses = itertools.product([0, 1], repeat=3)  # 1 is backwards
        building = [coins for coins in tosses if start - np.dot(coins, [1, 2, 4]) == 1]
        holds(example("18.5"), len(building) / 8)
        assert (building == [(1, 0, 1)]) == (start == 6)
