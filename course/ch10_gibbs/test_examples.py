"""The worked examples of chapter 10, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import integrate, optimize, stats


def mean_and_variance(density, low, high):
    total, first, second = (
        integrate.quad(lambda x, k: x**k * density(x), low, high, args=(k,))[0] for k in range(3)
    )
    return first / total, second / total - (first / total) ** 2


def test_two_full_conditionals():
    def joint(x, y):
        return y * np.exp(-y - y * x**2 + 2 * x - x**2 / 2)

    of_x = mean_and_variance(lambda x: joint(x, 2), -9, 9)
    mean, variance = mean_and_variance(lambda y: joint(1, y), 0, 40)
    holds(example("10.1"), *of_x, mean, mean**2 / variance, mean / variance)


def test_one_row_of_a_sweeps_matrix():
    weights, states = np.array([4, 1, 2, 3]), np.array([(0, 0), (0, 1), (1, 0), (1, 1)])
    first, second = (weights * np.equal.outer(kept, kept) for kept in states.T[::-1])
    first, second = (each / each.sum(axis=1, keepdims=True) for each in (first, second))
    holds(example("10.2"), *first[1], *second.ravel(), *(first @ second)[1])


def test_the_two_laws_of_one_sweep():
    def joint(mu, tau):
        likelihood = stats.norm.pdf([1, 2, 3], mu, tau**-0.5).prod()
        return stats.norm.pdf(mu) * stats.expon.pdf(tau) * likelihood

    of_mu = mean_and_variance(lambda mu: joint(mu, 1), -5, 8)
    mean, variance = mean_and_variance(lambda tau: joint(2, tau), 0, 30)
    holds(example("10.3"), *of_mu, of_mu[1] ** 0.5, mean, mean**2 / variance, mean / variance)


def test_a_step_with_an_exact_slice():
    density = np.polynomial.Polynomial([1, 0, -1])
    height = stats.uniform(0, density(0.5)).ppf(0.48)
    low, high = (optimize.brentq(density - height, 0, end) for end in (-1, 1))
    new = stats.uniform(low, high - low).ppf(0.25)
    holds(example("10.4"), density(0.5), height, high, high - low, new, given=[0.5, 0.48, 0.25])
