"""The written problems of chapter 12, each by another route."""

import math

import numpy as np
import pytest
from by_numbers import (
    quad,
)
from on_paper import solved
from scipy import linalg, stats


def test_beyond_langevin_bias():
    def v(h):
        return linalg.solve_discrete_lyapunov([[1 - h / 2]], [[h]]).item()

    def flow(x, y, h=0.7):
        return stats.norm.logpdf(x) + stats.norm.logpdf(y, (1 - h / 2) * x, np.sqrt(h))

    def tau(h):
        return np.sum((1 - h / 2) ** abs(np.arange(-999, 999)))

    assert flow(2, 0.5) - flow(0.5, 2) == pytest.approx(0.7 * (0.25 - 4) / 8)
    given = [0.4, 1 / v(0.4), 1 / v(0.8), 1 / 3, 2 / 0.9]
    solved(
        "beyond-langevin-bias",
        v(0.4),
        given=given,
        a=v,
        b=tau,
        d=2 * v(0.4) - v(0.8),
        simulates=[v(1), 1],
    )


def test_beyond_leapfrog_invariant():
    def path(eps, steps):
        kick, drift = np.array([[1, 0], [-eps / 2, 1]]), np.array([[1, eps], [0, 1]])
        return np.linalg.matrix_power(kick @ drift @ kick, steps)

    def mean_error(eps, steps):
        return np.sum(path(eps, steps) ** 2) / 2 - 1

    form = np.diag([1 - 0.7**2 / 4, 1])
    assert path(0.7, 5).T @ form @ path(0.7, 5) == pytest.approx(form)
    assert path(1, 3) == pytest.approx(-np.eye(2))
    solved(
        "beyond-leapfrog-invariant",
        given=[1 / 4],
        e=mean_error,
        simulates=[mean_error(1, 2)],
        rel=0.04,
    )


def test_beyond_spacing_temperatures():
    def rate(c):
        def given_cold(x):
            return quad(
                lambda y: np.exp(-y / c) / c * min(1, np.exp((1 - 1 / c) * (x - y))),
                0,
                x + 40,
                points=[x],
            )

        return quad(lambda x: np.exp(-x) * given_cold(x), 0, 40)

    limit = 2 * stats.f.sf(1 + 2 / 10**4, 10**8, 10**8)
    count = next(k for k in range(99) if 1.1**k >= 100)
    solved(
        "beyond-spacing-temperatures",
        limit,
        math.log(100, 1.1),
        given=[1.1],
        c=rate,
        e=count + 1,
        simulates=[rate(3)],
    )
