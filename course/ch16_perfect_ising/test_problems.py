"""The written problems of chapter 16, each by another route."""

import itertools

import numpy as np
import pytest
from by_numbers import (
    eigenvalues,
    matrix,
)
from on_paper import solved
from scipy import optimize, special


def test_exact_ising_positive_correlations():
    def second(coupling, field):
        s = np.array(list(itertools.product([-1, 1], repeat=2)))
        return np.average(s[:, 1], weights=np.exp(coupling * s.prod(axis=1) + field * s[:, 0]))

    solved("exact-ising-positive-correlations", e=second, simulates=[0, second(0.5, 1)])


def test_exact_ising_ring_coalescence():
    def chain(n, alpha):
        def moves(s):
            for i in range(n):
                flip = special.expit(-2 * alpha * s[i] * (s[i - 1] + s[(i + 1) % n]))
                yield (*s[:i], -s[i], *s[i + 1 :]), flip / n

        return matrix(itertools.product([1, -1], repeat=n), moves)

    def second(n, alpha):
        return eigenvalues(chain(n, alpha))[1]

    gap, totals = 3 * (1 - second(3, 0.5)), [*map(sum, itertools.product([1, -1], repeat=6))]
    assert gap == pytest.approx(2 / (np.exp(2) + 1))
    mean = np.linalg.matrix_power(chain(6, 0.5), 20)[0] @ totals
    k = optimize.brentq(lambda k: 100 * np.exp(-gap * k / 100) - 0.01, 0, 10**4)
    solved("exact-ising-ring-coalescence", gap, given=[0.01], b=second, c=k, simulates=[mean])


def test_exact_ising_removing_signs():
    def neighbours(n, coupling):
        transfer = np.exp(coupling * np.array([[1, -1], [-1, 1]]))
        rest = np.linalg.matrix_power(transfer, n - 1)
        return np.average([1, -1], weights=(transfer * rest)[0])

    simulates = [neighbours(3, -0.5), neighbours(4, -0.5), neighbours(4, 0.5)]
    solved(
        "exact-ising-removing-signs",
        neighbours(3, -9),
        e=lambda it: neighbours(3, -it),
        simulates=simulates,
        rel=1e-9,
    )
