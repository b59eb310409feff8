"""The worked examples of chapter 19, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import stats


def test_the_weight_of_one_run():
    powers, states = np.array([0, 0.2, 0.5, 1]), np.array([2, -1, 0.6, 0.1])
    densities = np.exp(-np.outer(states[:3] ** 2, powers))
    ratios = np.diag(densities, 1) / np.diag(densities)
    results = *np.log(ratios), np.log(ratios.prod()), ratios.prod()
    holds(example("19.1"), *results, given=[*powers, *states, 0.36])


def test_systematic_resampling():
    weights, points = [0.05, 0.4, 0.1, 0.3, 0.15], np.linspace(0.08, 0.88, 5)
    assert np.histogram(points, np.cumsum([0, *weights]))[0].tolist() == [0, 2, 1, 1, 1]
    holds(example("19.2"), *np.cumsum(weights), *points, given=weights)


def test_one_step_of_each_filter():
    x, particles = np.linspace(-10, 30, 4001), np.array([8, 10, 12])
    exact = np.average(x, weights=stats.norm.pdf(x, 10, 2) * stats.norm.pdf(12, x, 2))
    g = stats.norm.pdf(12, particles, 2)
    holds(
        example("19.3"), exact, *g / g.max(), *g / g.sum(), particles @ g / g.sum(), given=[4 / 8]
    )
