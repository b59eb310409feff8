"""The worked examples of chapter 4, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import integrate, optimize, stats


def test_an_integral_from_four_points():
    uniforms = [0.1, 0.4, 0.6, 0.9]
    points = stats.uniform(1, 2).ppf(uniforms)
    exact = integrate.quad(np.square, 1, 3)[0]
    mean = np.mean(points**2)
    holds(example("4.1"), *points, *points**2, mean, 2 * mean, exact, given=uniforms)


def test_an_interval():
    draws = np.repeat([1, 0], [80, 320])
    half = stats.norm.ppf(0.975) * stats.sem(draws)
    needed = round(400 * (half / 0.01) ** 2)
    results = draws.mean(), draws.var(ddof=1), stats.sem(draws), half, needed
    holds(example("4.2"), *results, given=[0.8, 1.96, 0.01, 0.1604 / 400])


def test_two_methods():
    a, b = (
        stats.chi2(30_000 // cost * v / 2).std() * cost / 30_000 for v, cost in [(9, 1), (2, 3)]
    )
    holds(example("4.3"), a, b, b / a, given=[9 / 30_000, 2 / 10_000, 6 / 9])


def test_no_hits():
    exact = stats.binomtest(0, 500, alternative="less").proportion_ci(0.9).high
    poisson = optimize.brentq(lambda p: stats.poisson(500 * p).pmf(0) - 0.1, 0, 1)
    holds(example("4.4"), exact, poisson, given=[0.1, 1 / 500])
