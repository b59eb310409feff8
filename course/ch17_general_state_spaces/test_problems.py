"""The written problems of chapter 17, each by another route."""

import math

import numpy as np
from by_numbers import (
    distance,
    least,
    matrix,
    quad,
    stationary,
)
from on_paper import solved
from scipy import optimize, stats


def test_general_autoregression_rate():
    def overlap(rho, c):
        return quad(
            lambda y: stats.norm.pdf(y, rho * np.linspace(-c, c, 5)).min(), -12, 12, points=[0]
        )

    upper = np.arange(2.01, 14, 0.02)
    x = np.concatenate([-upper, upper])
    outside = np.linalg.solve(
        np.eye(len(x)) - 0.02 * stats.norm.pdf(x, x[:, None] / 2), np.ones(len(x))
    )
    mean = 1 + 0.02 * stats.norm.pdf(x, 5) @ outside
    smallest = optimize.brentq(lambda c: c**2 * (1 - 1 / 4) - 2, 0, 9)
    solved(
        "general-autoregression-rate",
        overlap(0.5, 2),
        given=[1 / 4, 8 / 3],
        b=overlap,
        c=smallest,
        simulates=[mean],
    )


def test_general_reflected_walk():
    def factor(p):
        return least(lambda z: p * z + (1 - p) / z, 1, 9)[1]

    chain = matrix(range(120), lambda x: [(min(x + 1, 119), 0.2), (max(x - 1, 0), 0.8)])
    law = stationary(chain)
    distances = np.array([distance(np.linalg.matrix_power(chain, n)[10], law) for n in range(80)])
    constant = 2**10 + stats.geom(0.75, -1).expect(lambda y: 2.0**y, ub=60)
    bounds = constant * factor(0.2) ** np.arange(80)
    assert np.all(distances <= bounds)
    results = constant, factor(0.2), math.log(0.01 / constant, 0.8)
    exact = np.argmax(distances <= 0.01)
    solved(
        "general-reflected-walk",
        *results,
        exact,
        given=[0.2, 0.01],
        b=factor,
        e=np.argmax(bounds <= 0.01),
        simulates=[exact],
        rel=0,
    )


def test_general_escaping():
    def climbs(x, n):
        y = np.arange(x, x + n, dtype=float)
        return np.prod(1 - 2 / ((y + 1) * (y + 2)))

    def slowly(x, n):
        return np.prod(1 - 1 / (np.arange(x, x + n) + 1))

    solved(
        "general-escaping",
        d=lambda x: climbs(x, 4 * 10**6),
        e=slowly,
        simulates=[climbs(2, 1000)],
        rel=0.004,
    )
