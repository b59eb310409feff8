"""The written problems of chapter 8, each by another route."""

import itertools
import math

import numpy as np
import pytest
from by_numbers import (
    distance,
    eigenvalues,
    hitting_times,
    long_run_variance,
    matrix,
    stationary,
)
from on_paper import solved
from scipy import linalg, optimize


def mixing_time(chain, level):
    powers = (np.linalg.matrix_power(chain, k) for k in itertools.count())
    return next(k for k, it in enumerate(powers) if distance(it, stationary(chain)).max() <= level)


def test_convergence_two_states():
    def chain(a, b):
        return np.array([[1 - a, a], [b, 1 - b]])

    def v(a, b):
        return long_run_variance(chain(a, b), np.arange(2))

    slow = chain(0.01, 0.03)
    top, second = stationary(slow).max(), eigenvalues(slow)[1]
    results = (
        top,
        second,
        math.log(0.01 / top, second),
        v(0.01, 0.01),
        v(0.99, 0.99),
        eigenvalues(chain(0.99, 0.99))[1],
    )
    solved(
        "convergence-two-states",
        *results,
        given=[0.01, 0.03, 0.99, 0.1, 0.3],
        b=mixing_time(slow, 0.01),
        d=v,
        simulates=[v(0.1, 0.3)],
        rel=0.06,
    )


def test_convergence_top_to_random():
    def mean(n):
        return hitting_times(matrix(range(n + 1), lambda j: [(min(j + 1, n), (j + 1) / n)]), [n])[0]

    orders = list(itertools.permutations(range(4)))
    chain = matrix(orders, lambda it: [((*it[1:k], it[0], *it[k:]), 1 / 4) for k in range(1, 5)])
    for k in range(20):
        assert distance(np.linalg.matrix_power(chain, k)[0], 1 / 24) <= 4 * np.exp(-k / 4)
    root = optimize.brentq(lambda k: 52 * np.exp(-k / 52) - 1 / 4, 0, 999)
    solved(
        "convergence-top-to-random",
        root,
        given=[1 / 4],
        d=mean(52),
        e=math.ceil(root),
        simulates=[mean(4), 2.5],
    )


def test_convergence_bottleneck():
    def bound(weights, size):
        chain = weights / weights.sum(axis=1, keepdims=True)
        law = stationary(chain)[:size]
        found = law.sum() / (4 * np.sum(law @ chain[:size, size:]))
        assert found <= mixing_time(chain, 1 / 4)
        return found

    def rooms(m):
        weights = linalg.block_diag(*np.ones((2, m, m)))
        weights[0, -1] = weights[-1, 0] = 1
        return bound(weights, m)

    def wells(eps):
        return np.array([[2 - eps, eps, 0], [1, 0, 1], [0, eps, 2 - eps]]) / 2

    assert eigenvalues(wells(0.1)) == pytest.approx([1, 0.95, -0.05])
    exact = math.ceil(2 * np.log(2) / 0.01)
    solved(
        "convergence-bottleneck",
        exact,
        given=[1 / 4, 0.01],
        d=rooms,
        e=lambda eps: bound(wells(eps), 1),
        simulates=[exact],
        rel=0,
    )
