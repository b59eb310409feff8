"""The written problems of chapter 10, each by another route."""

import math

import numpy as np
import pytest
from by_numbers import (
    distance,
    eigenvalues,
    long_run_variance,
)
from on_paper import solved
from scipy import stats


def updates(rho):
    """What redrawing x, and redrawing y, do to the mean of the pair."""
    return np.array([[0, rho], [0, 1]]), np.array([[1, 0], [rho, 0]])


def long_run(step, rho):
    covariance = np.array([[1, rho], [rho, 1]])
    return np.diag(2 * np.linalg.solve(np.eye(2) - step, covariance) - covariance)


def test_gibbs_two_scans():
    def swept(rho):
        return long_run(np.matmul(*updates(rho)), rho)[0]

    def scanned(rho):
        return long_run(sum(updates(rho)) / 2, rho)[0]

    assert scanned(0.7) / swept(0.7) / 2 == pytest.approx(5 / 2 - 1 / 1.49)
    solved(
        "gibbs-two-scans",
        scanned(0) / 2,
        given=[5 / 2],
        a=swept,
        c=scanned,
        simulates=[scanned(0.5)],
        rel=0.06,
    )


def test_gibbs_beta_binomial():
    def chain(n, a, b):
        x = np.arange(n + 1)
        return stats.betabinom.pmf(x, n, a + x[:, None], b + n - x[:, None])

    def second(*numbers):
        return eigenvalues(chain(*numbers))[1]

    def tau(n, a, b):
        return long_run_variance(chain(n, a, b), np.arange(n + 1)) / stats.betabinom.var(n, a, b)

    steps = math.log(0.02, slow := second(100, 1, 1))
    assert distance(np.linalg.matrix_power(chain(100, 1, 1), 197)[-1], 1 / 101) > 0.01
    solved(
        "gibbs-beta-binomial",
        steps,
        1 / slow,
        given=[0.01],
        c=second,
        d=tau,
        e=math.ceil(steps),
        simulates=[second(10, 2, 3)],
    )


def test_gibbs_rao_blackwell():
    joint = np.random.default_rng(0).dirichlet(np.ones(12)).reshape(3, 4)
    y_given_x, x_given_y = (it / it.sum(axis=1, keepdims=True) for it in (joint, joint.T))
    h = np.array([1.0, 5, 2])
    g = x_given_y @ h
    gain = long_run_variance(y_given_x @ x_given_y, h) - long_run_variance(x_given_y @ y_given_x, g)
    assert gain == pytest.approx(
        np.cov(h, aweights=joint.sum(1), ddof=0) + np.cov(g, aweights=joint.sum(0), ddof=0)
    )

    def both(rho):
        return long_run(np.matmul(*updates(rho)), rho) * [1, rho**2]

    solved(
        "gibbs-rao-blackwell",
        e=lambda rho: both(rho)[1] / both(rho)[0],
        simulates=both(0.5),
        rel=0.06,
    )
