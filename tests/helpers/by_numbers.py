"""Quadrature and linear algebra, by which the tests of written problems avoid their formulas."""

import numpy as np
from scipy import integrate, linalg, optimize


def quad(f, low=0, high=1, **options):
    return integrate.quad(f, low, high, epsabs=0, epsrel=1e-9, limit=200, **options)[0]


def variance(f):
    """Of f(U), for a uniform U."""
    mean = quad(f)
    return quad(lambda u: (f(u) - mean) ** 2)


def least(f, low, high):
    """Where a function is least, and its value there."""
    found = optimize.minimize_scalar(f, bounds=(low, high), options={"xatol": 1e-10})
    return found.x, found.fun


def matrix(states, moves):
    """``moves(x)`` gives pairs of a next state and a probability. The rest stays at x."""
    states = list(states)
    places, found = {it: k for k, it in enumerate(states)}, np.zeros((len(states), len(states)))
    for k, state in enumerate(states):
        for other, probability in (each for each in moves(state) if each[1]):
            found[k, places[other]] += probability
    return found + np.diag(1 - found.sum(axis=1))


def stationary(transitions):
    (law,) = linalg.null_space(np.transpose(transitions) - np.eye(len(transitions)), 1e-11).T
    return law / law.sum()


def hitting_times(transitions, targets):
    """From each state, the mean number of steps until the chain is among the targets."""
    others, times = np.setdiff1d(range(len(transitions)), targets), np.zeros(len(transitions))
    system = np.eye(len(others)) - np.asarray(transitions)[np.ix_(others, others)]
    times[others] = np.linalg.solve(system, np.ones(len(others)))
    return times


def long_run_variance(transitions, values):
    """The limit of n times the variance of an average of n steps."""
    law = stationary(transitions)
    centred = values - law @ values
    solution = np.linalg.solve(np.eye(len(law)) - transitions + law, centred)
    return law @ (centred * (2 * solution - centred))


def eigenvalues(transitions):
    """The largest first."""
    return np.sort(np.linalg.eigvals(transitions).real)[::-1]


def distance(first, second):
    """In total variation."""
    return np.abs(np.subtract(first, second)).sum(axis=-1) / 2


def gaussian_mean(f, dimension=1, nodes=60):
    """Of f(Z_1, ..., Z_d), for a smooth f and independent standard Gaussians."""
    points, weights = np.polynomial.hermite_e.hermegauss(nodes)
    grid, masses = (np.meshgrid(*[it] * dimension) for it in (points, weights / weights.sum()))
    return np.sum(f(*grid) * np.prod(masses, axis=0))
