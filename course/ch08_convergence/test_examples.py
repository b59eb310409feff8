"""The worked examples of chapter 8, each by another route."""

import itertools

import numpy as np
from numpy.linalg import matrix_power
from on_paper import example, holds
from scipy import optimize

MU, NU = np.array([0.5, 0.3, 0.2]), np.array([0.2, 0.2, 0.6])
MATRIX = np.array([[1 / 2, 1 / 2, 0], [1 / 4, 1 / 2, 1 / 4], [0, 1 / 2, 1 / 2]])
LIMIT = matrix_power(MATRIX, 100)[0]


def on_the_best_event(first, second):
    return max((first - second) @ event for event in itertools.product([0, 1], repeat=3))


def distance_after(steps):
    return max(on_the_best_event(row, LIMIT) for row in matrix_power(MATRIX, steps))


def test_one_distance_in_three_ways():
    parts = MU[:2].sum(), *MU - NU, np.minimum(MU, NU).sum()
    holds(example("8.1"), on_the_best_event(MU, NU), *parts, given=[*MU, *NU])


def test_a_maximal_coupling():
    margins = np.vstack([np.kron(np.eye(3), np.ones(3)), np.kron(np.ones(3), np.eye(3))])
    best = optimize.linprog(1 - np.eye(3).ravel(), A_eq=margins, b_eq=[*MU, *NU])
    joint = best.x.reshape(3, 3)
    results = best.fun, joint.trace(), *joint.ravel(), *joint[:2, 2] / best.fun, 1 - MU @ NU
    holds(example("8.2"), *results, given=[*MU, *NU])


def test_a_mixing_time_from_one_step():
    pairs = [on_the_best_event(*rows) for rows in itertools.combinations(MATRIX, 2)]
    bound = next(k for k in range(20) if max(pairs) ** k <= 0.01)
    exact = next(k for k in range(20) if distance_after(k) <= 0.01)
    holds(example("8.3"), *pairs, bound, exact, given=[0.01])


def test_a_relaxation_time():
    values = np.sort(np.linalg.eigvals(MATRIX))
    holds(example("8.4"), *values, values.sum(), 1 / (1 - values[1]), *LIMIT, distance_after(1))
    assert np.allclose([distance_after(k) * 2 ** (k + 1) for k in range(1, 9)], 1)


def test_the_bias_and_the_variance_of_an_average():
    f = np.array([1, 0, -1])
    paths = np.array(list(itertools.product(range(3), repeat=4)))
    weights = np.array([MATRIX[[0, *path[:-1]], path].prod() for path in paths])
    means = weights @ f[paths]
    poisson = np.linalg.solve(np.eye(3) - MATRIX + LIMIT, f)
    variance = LIMIT @ (poisson**2 - (MATRIX @ poisson) ** 2)
    holds(example("8.5"), *means, means.mean(), LIMIT @ f**2, variance)
