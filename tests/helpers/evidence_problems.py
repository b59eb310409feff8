"""Posteriors whose evidence is known exactly: (log-likelihood, prior, log evidence)."""

import numpy as np
from scipy import special, stats


def gaussian(dim, width, centre=1.0):
    def likelihood(x):
        return -((x.reshape(len(x), dim) - centre) ** 2).sum(axis=1) / (2 * width**2)

    one = np.log(2 * np.pi * width**2) / 2 + stats.norm(0, np.hypot(1, width)).logpdf(centre)
    return likelihood, stats.norm([0] * dim, 1), dim * one


def corner(dim, rate):
    """The posterior is pressed against the edges of a box."""
    exact = dim * np.log(-np.expm1(-rate) / rate)
    return (
        lambda x: -rate * x.reshape(len(x), dim).sum(axis=1),
        stats.uniform([0] * dim, [1] * dim),
        exact,
    )


def shares(alpha, counts):
    def log_beta(a):
        return special.gammaln(a).sum() - special.gammaln(np.sum(a))

    exact = log_beta(np.add(alpha, counts)) - log_beta(np.array(alpha))
    return lambda x: special.xlogy(counts, x).sum(axis=1), stats.dirichlet(alpha), exact


def several_laws():
    """A coin, a Poisson rate, and three shares, with a prior of another kind for each."""
    of_shares, dirichlet, exact = shares([1, 2, 3], [9, 0, 4])

    def likelihood(x):
        coin = special.xlogy(30, x[:, 0]) + special.xlog1py(1, -x[:, 0])
        return coin + special.xlogy(12, x[:, 1]) - 3 * x[:, 1] + of_shares(x[:, 2:])

    exact += special.betaln(30.5, 1.5) - special.betaln(0.5, 0.5)
    exact += special.gammaln(14) - special.gammaln(2) - 14 * np.log(4)
    return likelihood, [stats.beta(0.5, 0.5), stats.gamma(2), dirichlet], exact


def two_modes(dim):
    """The narrow one has three quarters of the mass."""

    def likelihood(x):
        x = x.reshape(len(x), dim)
        wide, narrow = (stats.norm(m, s).logpdf(x).sum(axis=1) for m, s in [(-3, 0.3), (4, 0.1)])
        return np.logaddexp(wide, np.log(3) + narrow)

    return likelihood, stats.uniform([-10] * dim, 20), np.log(4) - dim * np.log(20)


def ring(width):
    """A thin circle, which no Gaussian law fits."""

    def likelihood(x):
        return -((np.hypot(*x.T) - 2) ** 2) / (2 * width**2)

    return (
        likelihood,
        stats.uniform([-4, -4], 8),
        np.log(4 * np.pi * width * (2 * np.pi) ** 0.5 / 64),
    )


EASY = {
    "gaussian": gaussian(3, 0.2),
    "corner": corner(2, 50),
    "shares": shares([1, 1, 1, 1], [20, 3, 0, 7]),
    "several laws": several_laws(),
    "two modes": two_modes(1),
}
HARD = {
    "fifty dimensions": gaussian(50, 0.5),
    "far in the tail": gaussian(1, 0.01, 11.5),
    "a corner of twenty dimensions": corner(20, 50),
    "an edge at 1e-30": corner(1, 1e30),
    "sparse shares": shares([0.05] * 6, [40, 1, 0, 0, 0, 0]),
    "a thin ring": ring(1e-3),
}
