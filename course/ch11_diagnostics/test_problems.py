"""The written problems of chapter 11, each by another route."""

import math

import numpy as np
from by_numbers import (
    least,
)
from on_paper import solved
from scipy import linalg, optimize, stats


def tau(rho, m=1):
    return np.sum(rho ** abs(np.arange(-3000, 3000) * m))


def test_diagnostics_when_thinning_pays():
    def threshold(rho):
        return optimize.brentq(lambda c: (2 + c) * tau(rho, 2) - (1 + c) * tau(rho), 0, 99)

    costs = np.array([(m + 10) * tau(0.9, m) for m in range(1, 60)])
    assert all(m * tau(0.9, m) >= tau(0.9) for m in range(1, 60))
    best = [costs.argmin() + 1, costs[0] / costs.min()]
    solved(
        "diagnostics-when-thinning-pays",
        tau(0.9, 10),
        costs[0],
        costs[9],
        best[0],
        given=[0.9],
        a=tau,
        c=threshold,
        e=costs[0] / costs[9],
        simulates=best,
        rel=1e-9,
    )


def test_diagnostics_batch_bias():
    def v(length, rho=0.9):
        return linalg.toeplitz(rho ** np.arange(length)).sum() / length

    def constant(rho):
        return 1000 * (tau(rho) - v(1000, rho))

    means = linalg.toeplitz(0.9 ** np.arange(1000)).reshape(20, 50, 20, 50).mean(axis=(1, 3))
    mean = 50 * np.trace((np.eye(20) - 1 / 20) @ means) / 19
    best = least(lambda it: (constant(0.9) / it) ** 2 + 2 * tau(0.9) ** 2 * it / 10**5, 1, 999)[0]
    solved(
        "diagnostics-batch-bias",
        v(50),
        v(1000),
        constant(0.9),
        given=[0.9, 1 / 3],
        a=constant,
        b=mean,
        d=best,
        simulates=[mean],
    )


def test_diagnostics_rhat_two_modes():
    def limit(a, j, m):
        return 1 + np.var([a] * j + [-a] * (m - j), ddof=1)

    def missed(p, m):
        return stats.binom(m, p).pmf([0, m]).sum()

    answers = {
        "b": limit,
        "c": optimize.brentq(lambda a: limit(a, 1, 4) - 1.01**2, 0, 1),
        "d": missed,
    }
    answers["e"] = next(m for m in range(1, 99) if missed(0.9, m) < 0.05)
    solved(
        "diagnostics-rhat-two-modes",
        missed(0.5, 4),
        math.log(0.05, 0.9),
        given=[1.01, 0.9],
        simulates=[np.sqrt(limit(3, 1, 4))],
        **answers,
    )
