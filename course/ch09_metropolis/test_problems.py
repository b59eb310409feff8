"""The written problems of chapter 9, each by another route."""

import numpy as np
import pytest
from by_numbers import (
    distance,
    long_run_variance,
    quad,
    stationary,
)
from on_paper import solved
from scipy import stats


def test_metropolis_exponential_proposals():
    def accepted(x, lam):
        def flow(y):
            return min(lam * np.exp(-lam * y), lam * np.exp(-lam * x + x - y))

        return quad(flow, 0, x) + quad(flow, x, np.inf)

    def rate(lam):
        return quad(lambda x: np.exp(-x) * accepted(x, lam), 0, 30)

    assert accepted(1, 0.5) == pytest.approx(1 - 0.5 * np.exp(-0.5))
    assert accepted(1, 3) == pytest.approx(3 * np.exp(-2) - 2 * np.exp(-3))
    stuck = quad(lambda x: np.exp(-x) * (1 - accepted(x, 2)) ** 10, 0, 30)
    assert stuck > 1 / 80
    solved(
        "metropolis-exponential-proposals",
        given=[1 / 80],
        d=rate,
        simulates=[rate(2), stuck],
        rel=0.04,
    )


def test_metropolis_peskun_two_states():
    def chain(r, b=1):
        return np.array([[1 - r * b, r * b], [b, 1 - b]])

    def tau(r, b=1):
        return long_run_variance(chain(r, b), np.arange(2)) / stationary(chain(r)).prod()

    assert [tau(0.5, 0.4), tau(0.5, 1 / 1.5)] == pytest.approx([2 / 0.6 - 1, 1])
    law = stationary(chain(0.9))
    far = distance(np.linalg.matrix_power(chain(0.9), 10)[0], law)
    solved(
        "metropolis-peskun-two-states",
        law[1],
        stationary(chain(0.5)).prod(),
        given=[0.9],
        c=tau,
        e=far,
        simulates=[tau(0.5)],
        rel=0.06,
    )


def test_metropolis_prior_preserving():
    def rate(rho):
        return quad(
            lambda x: stats.halfnorm.pdf(x) * stats.norm.sf(0, rho * x, np.sqrt(1 - rho**2)), 0, 12
        )

    x = np.linspace(-6, 6, 301)
    moves = (
        stats.norm.pdf(x, x[:, None] / 2, np.sqrt(3 / 4))
        * np.minimum(1, np.exp((x[:, None] ** 2 - x**2) / 2))
        * (x[1] - x[0])
    )
    law = stationary(moves + np.diag(1 - moves.sum(axis=1)))
    solved(
        "metropolis-prior-preserving",
        d=law @ x**2,
        e=rate,
        simulates=[rate(0.5), stats.halfnorm.mean()],
        rel=0.03,
    )
