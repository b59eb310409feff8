"""Brute-force ways to an exercise's answer, which share nothing with its formula."""

import itertools

import numpy as np
from scipy import optimize


def least(holds):
    return next(n for n in itertools.count(1) if holds(n))


def root(f, low, high):
    return optimize.brentq(f, low, high, xtol=1e-13)


def largest(f, low, high):
    return optimize.minimize_scalar(lambda x: -f(x), bounds=(low, high), options={"xatol": 1e-9}).x


def gaussian_mean(f):
    points = np.linspace(-20, 20, 401)
    return np.average(f(points), weights=np.exp(-(points**2) / 2))


def mean_under(density, low, high):
    x = np.linspace(low, high, 40_001)
    return np.average(x, weights=density(x))


def time_to_reach(matrix, start, goal):
    """The mean number of steps, of which there is at least one."""
    avoiding = np.array(matrix, float)
    avoiding[:, goal] = 0
    return np.linalg.solve(np.eye(len(avoiding)) - avoiding, np.ones(len(avoiding)))[start]


def limit(step, value):
    for _ in range(5000):
        value = step(value)
    return value


def tau(correlation):
    return 1 + 2 * np.sum(correlation ** np.arange(1, 50_000))
