"""The worked examples of chapter 18, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import integrate, optimize, stats


def test_a_posterior():
    theta, data = np.linspace(-5, 8, 13_001), [1.2, 2.6, 2.2]
    weights = stats.norm.pdf(theta) * stats.norm.pdf(data, theta[:, None]).prod(axis=1)
    mean, variance = np.average(theta, weights=weights), np.cov(theta, aweights=weights, ddof=0)
    ends = np.interp([0.025, 0.975], weights.cumsum() / weights.sum(), theta)
    holds(example("18.1"), mean, variance, np.sqrt(variance), *ends, given=[*data, 1.96])


def test_laplaces_approximation():
    def joint(theta):
        return theta**4 * np.exp(-2 * theta)

    top = optimize.minimize_scalar(lambda it: -joint(it), bounds=(0, 9)).x
    curvature = -np.diff(np.log(joint(top + np.array([-1e-3, 0, 1e-3]))), 2)[0] / 1e-6
    laplace = joint(top) * np.sqrt(2 * np.pi / curvature)
    holds(example("18.2"), joint(top), laplace, integrate.quad(joint, 0, 99)[0])


def test_a_change_in_three_years():
    def evidence(counts):
        return integrate.quad(lambda it: np.exp(-it) * stats.poisson.pmf(counts, it).prod(), 0, 99)[
            0
        ]

    weights = np.array([6 * evidence([3, 1, 0][:k]) * evidence([3, 1, 0][k:]) for k in (1, 2)])
    holds(example("18.3"), *weights, *weights / weights.sum())


def test_a_forgotten_jacobian():
    u = np.linspace(-20, 5, 9001)
    means = [np.average(np.exp(u), weights=np.exp(k * u - 4 * np.exp(u))) for k in (3, 2)]
    holds(example("18.4"), *means)
