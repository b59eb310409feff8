"""The written problems of chapter 5, each by another route."""

import itertools

import numpy as np
import pytest
from by_numbers import (
    least,
    quad,
    variance,
)
from on_paper import solved
from scipy import stats


def test_importance_best_shift():
    def second(a, shift):
        return quad(
            lambda y: np.exp(2 * stats.norm.logpdf(y) - stats.norm.logpdf(y, shift)), a, a + 12
        )

    for a in (0.5, 5):
        assert second(a, 1.5) == pytest.approx(np.exp(1.5**2) * stats.norm.sf(a + 1.5))
        assert a < least(lambda it, a=a: np.log(second(a, it)), 0, 9)[0] < a + 1 / (2 * a)
    assert second(15, 15) / stats.norm.sf(15) ** 2 == pytest.approx(
        15 * np.sqrt(np.pi / 2), rel=0.01
    )
    p = stats.norm.sf(5)
    ratio = second(5, 5) / p**2
    solved(
        "importance-best-shift",
        p,
        stats.norm.sf(10),
        ratio,
        e=(ratio - 1) / 0.01**2,
        simulates=[p, ratio],
    )


def test_importance_exponential_three_ways():
    def pair(u):
        return (np.exp(u) + np.exp(1 - u)) / 2

    def both(u):
        return pair(u) - np.exp(0.5) / 2 * (u - 0.5) ** 2

    plain, mirrored, span = variance(np.exp), variance(pair), both(1) - both(0.5)
    beta, controlled = least(lambda b: variance(lambda u: np.exp(u) - b * u), 0, 3)
    results = (
        2 * mirrored - plain,
        plain / mirrored / 2,
        beta,
        plain / controlled,
        span,
        span**2 / 4,
    )
    simulates = [mirrored, controlled, variance(both)]
    solved(
        "importance-exponential-three-ways",
        *results,
        span / np.exp(0.5),
        given=[1 / 12],
        a=plain,
        b=mirrored,
        c=controlled,
        simulates=simulates,
    )


def test_importance_costly_strata():
    def of(second):
        return 0.9**2 / (1100 - 4 * second) + 1.2**2 / second

    second, best = least(of, 1, 274)
    for r, s in itertools.product([0.5, 1, 2], repeat=2):
        assert of(1100 * 0.6 * s / (0.9 * r + 2.4 * s)) <= 1.5625 * best
    results = round(second), 1100 - 4 * round(second), np.sqrt(best * 1100), (2 + 1 / 2) ** 2 / 4
    given = [0.9, 0.1, 0.1 * 12 * 2, 0.1 * 12 / 2, 0.9 + 0.1 * 4, 0.9 + 0.1 * 144]
    solved(
        "importance-costly-strata",
        *results,
        given=given,
        c=best,
        d=of(110 / 1.3),
        simulates=[best],
        rel=0.06,
    )
