"""Posteriors with exact answers. Each function runs as plain Python and under numba."""

from typing import NamedTuple

import numpy as np
from scipy import integrate, stats

from mcbook import data


class Problem(NamedTuple):
    log_density: object
    gradient: object
    start: np.ndarray
    mean: np.ndarray
    sd: np.ndarray


def regression(scales=(1, 1, 1, 1, 1), correlation=0.9, rows=200):
    """A flat prior on the slopes and on log σ, the last coordinate: Student and inverse gamma."""
    rng, dim = np.random.default_rng(5), len(scales)
    shared = correlation**0.5 * rng.normal(size=(rows, 1))
    design = (shared + (1 - correlation) ** 0.5 * rng.normal(size=(rows, dim))) * scales
    y = design @ (rng.normal(size=dim) / scales) + 0.5 * rng.normal(size=rows)

    def log_density(x):
        residual = y - design @ x[:-1]
        return -rows * x[-1] - residual @ residual * np.exp(-2 * x[-1]) / 2

    def gradient(x):
        residual, precision = y - design @ x[:-1], np.exp(-2 * x[-1])
        return np.append(precision * (residual @ design), residual @ residual * precision - rows)

    inverse, freedom = np.linalg.pinv(design), rows - dim
    squares = np.sum((y - design @ (inverse @ y)) ** 2)
    log_variance = stats.loggamma(freedom / 2)
    mean = np.r_[inverse @ y, (np.log(squares / 2) - log_variance.mean()) / 2]
    sd = np.r_[np.sqrt((inverse**2).sum(axis=1) * squares / (freedom - 2)), log_variance.std() / 2]
    problem = Problem(log_density, gradient, np.zeros(dim + 1), mean, sd)
    return problem, design, y


#: The effects of coaching in eight schools, and their standard errors (Rubin, 1981).
EFFECTS = np.array([28.0, 8, -3, 7, -1, 1, 18, 12])
ERRORS = np.array([15.0, 10, 16, 11, 9, 11, 10, 18])


def eight_schools():
    """Not centred: (μ, log τ, z), with μ ~ N(0, 5²) and τ half-Cauchy of scale 5.

    Only the first two coordinates' moments are given. Given τ, everything else is Gaussian.
    """

    def log_density(x):
        tau, z = np.exp(x[1]), x[2:]
        misfit = (EFFECTS - x[0] - tau * z) / ERRORS
        return -(misfit @ misfit + z @ z + x[0] ** 2 / 25) / 2 + x[1] - np.log1p(tau**2 / 25)

    def gradient(x):
        tau, z = np.exp(x[1]), x[2:]
        pull = (EFFECTS - x[0] - tau * z) / ERRORS**2
        slope = np.empty(10)
        slope[0] = pull.sum() - x[0] / 25
        slope[1] = tau * (pull @ z) + 1 - 2 * tau**2 / (25 + tau**2)
        for k in range(8):
            slope[2 + k] = tau * pull[k] - z[k]
        return slope

    def weighted(t):
        variances = ERRORS**2 + np.exp(2 * t)
        weight = stats.multivariate_normal(np.zeros(8), np.diag(variances) + 25).pdf(EFFECTS)
        spread = 1 / (1 / 25 + np.sum(1 / variances))
        mu = spread * np.sum(EFFECTS / variances)
        return 1e14 * weight / np.cosh(t - np.log(5)) * np.array([1, mu, t, mu**2 + spread, t**2])

    total, *moments = integrate.quad_vec(weighted, -25, 8)[0]
    mean, square = np.reshape(moments, (2, 2)) / total
    return Problem(log_density, gradient, np.zeros(10), mean, np.sqrt(square - mean**2))


def o_rings():
    flights = data.load("orings")
    t, damaged = (flights["fahrenheit"] - 70) / 10, 1.0 * flights["damaged"]

    def log_density(x):
        logit = x[0] + x[1] * t
        return damaged @ logit - np.logaddexp(0, logit).sum() - x @ x / 50

    def gradient(x):
        surprise = damaged - 1 / (1 + np.exp(-x[0] - x[1] * t))
        return np.array([surprise.sum(), surprise @ t]) - x / 25

    grid = np.array(np.meshgrid(np.linspace(-9, 5, 300), np.linspace(-16, 5, 300))).reshape(2, -1)
    chances = stats.logistic.cdf(grid[0, :, None] + grid[1, :, None] * t)
    weights = stats.bernoulli.pmf(damaged, chances).prod(axis=1) * stats.norm(0, 5).pdf(grid).prod(
        0
    )
    mean = np.average(grid, 1, weights)
    sd = np.sqrt(np.average(grid**2, 1, weights) - mean**2)
    return Problem(log_density, gradient, np.zeros(2), mean, sd)


def schools_by_name():
    """The same model as ``eight_schools``, as a likelihood and priors; and its log evidence."""

    def log_likelihood(mu, tau, z):
        misfit = (EFFECTS - mu - tau * z) / ERRORS
        return constant - misfit @ misfit / 2

    def marginal(tau):
        law = stats.multivariate_normal(np.zeros(8), np.diag(ERRORS**2 + tau**2) + 25)
        return 1e14 * law.pdf(EFFECTS) * priors["tau"].pdf(tau)

    constant = -np.log(ERRORS * np.sqrt(2 * np.pi)).sum()
    priors = {"mu": stats.norm(0, 5), "tau": stats.halfcauchy(0, 5), "z": stats.norm(np.zeros(8))}
    return log_likelihood, priors, np.log(integrate.quad(marginal, 0, np.inf)[0] / 1e14)


def o_rings_by_name():
    flights = data.load("orings")
    t, signs = (flights["fahrenheit"] - 70) / 10, 2 * flights["damaged"] - 1

    def log_likelihood(a, b):
        return -np.logaddexp(0, -signs * (a + b * t)).sum()

    return log_likelihood, {"a": stats.norm(0, 5), "b": stats.norm(0, 5)}, -14.0194
