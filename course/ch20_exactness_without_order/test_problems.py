"""The written problems of chapter 20, each by another route."""

import numpy as np
import pytest
from by_numbers import (
    least,
    stationary,
)
from on_paper import solved
from scipy import special, stats


def test_exactness_path():
    allowed = [it for it in range(2**10) if not it & it >> 1]
    transfer = np.array([[1.0, 1], [1, 0]])
    density = np.linalg.eigh(transfer)[1][1, -1] ** 2
    assert np.mean([it >> 3 & 1 for it in allowed]) == pytest.approx(3 * 13 / 144)
    greedy = stationary(transfer / [[2], [1]])[1]
    solved("exactness-path", a=len(allowed), c=density, e=greedy, simulates=[density])


def test_exactness_random_truncation():
    def moment(rho, q, power=2):
        k = np.arange(400)
        return stats.geom(1 - q).pmf(k + 1) @ np.cumsum((rho / q) ** k) ** power

    assert least(lambda q: moment(0.5, q) / (1 - q), 0.35, 0.9)[0] == pytest.approx(0.5)
    solved(
        "exactness-random-truncation",
        given=[0.7],
        c=moment,
        simulates=[moment(0.5, 0.7, 1), moment(0.5, 0.7)],
    )


def test_exactness_reflection_time():
    def apart(a, n):
        z, weights = special.roots_sh_legendre(200)
        z, weights = 25 * z, 25 * weights

        def step(x):
            return stats.norm.pdf(z, x) * (1 - np.minimum(1, np.exp(-2 * x * z))) * weights

        return np.sum(step(a) @ np.linalg.matrix_power(step(z[:, None]), n - 1))

    solved("exactness-reflection-time", d=apart, simulates=[apart(1, 4)])
