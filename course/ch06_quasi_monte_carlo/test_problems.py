"""The written problems of chapter 6, each by another route."""

import numpy as np
import pytest
from by_numbers import (
    quad,
    variance,
)
from on_paper import solved
from scipy import stats


def test_quasi_best_points():
    points, midpoints = np.array([0.1, 0.3, 0.4, 0.9]), np.arange(1, 8, 2) / 8
    star, average = stats.kstest(points, "uniform").statistic, np.exp(points).mean()

    def worst(n):
        nodes = (np.arange(n) + 0.5) / n
        return quad(lambda x: abs(x - nodes).min(), points=np.arange(1, 2 * n) / (2 * n))

    results = average, quad(np.exp), average - quad(np.exp), abs(points - midpoints).max()
    solved(
        "quasi-best-points",
        *results,
        given=[*points, *midpoints, 1 / 200],
        b=star,
        d=star * quad(np.exp),
        e=worst,
        simulates=[stats.kstwo(100).mean()],
    )


def test_quasi_corput_logarithm():
    points = np.array([int(f"{k:012b}"[::-1], 2) / 2**12 for k in range(2**12)])

    def total(m):
        return np.sum(0.5 - points[: (4**m - 1) // 3])

    assert stats.kstest(points[:64], "uniform").statistic == 1 / 64
    assert 341 * stats.kstest(points[:341], "uniform").statistic >= total(5) > np.log2(341) / 6
    assert points[85] == pytest.approx(2 / 3 * (1 - 4**-4))
    solved(
        "quasi-corput-logarithm",
        given=[2 / 3, 1 / 3, 1 / 6, 2 / 9],
        d=total,
        simulates=[total(5), np.sum(0.5 - points[:256])],
        rel=1e-9,
    )


def test_quasi_shifted_grid():
    def of(f):
        return lambda n: variance(lambda v: f((np.arange(n) + v) / n).mean())

    waves = of(lambda x: np.cos(2 * np.pi * np.outer(x, range(1, 8))) @ np.arange(1, 8))
    assert waves(3) == pytest.approx((3**2 + 6**2) / 2)
    arch = of(lambda x: x * (1 - x))
    results = quad(lambda v: v * (1 - v)), quad(lambda v: (v * (1 - v)) ** 2), arch(1)
    solved(
        "quasi-shifted-grid",
        *results,
        given=[1 / 36],
        b=of(lambda x: x),
        c=arch,
        simulates=[arch(10) * 10**4],
    )
