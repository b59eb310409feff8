"""The written problems of chapter 4, each by another route."""

import numpy as np
from by_numbers import (
    quad,
)
from on_paper import solved
from scipy import optimize, stats


def test_integration_needle_and_cross():
    p = quad(np.sin, 0, np.pi) / np.pi
    both = quad(lambda t: min(np.sin(t), np.cos(t)), 0, np.pi / 2) * 2 / np.pi
    count = stats.rv_discrete(values=([0, 1, 2], [1 - 2 * p + both, 2 * (p - both), both]))
    one = stats.bernoulli(p).var() * (2 / (p + 1e-20j)).imag ** 2 * 1e40
    two = count.var() * (4 / (count.mean() + 1e-20j)).imag ** 2 * 1e40
    answers = {"b": one, "c": one * 196**2, "d": count.var(), "e": two}
    solved(
        "integration-needle-and-cross",
        both,
        one / 2,
        p**2,
        given=[1.96, 0.01],
        simulates=[one, two],
        rel=0.08,
        **answers,
    )


def test_integration_three_bounds():
    t, p = np.linspace(-9, 9, 100)[:, None], np.linspace(0, 1, 51)
    assert np.all(p * np.exp(t * (1 - p)) + (1 - p) * np.exp(-t * p) <= np.exp(t**2 / 8))
    sizes = np.arange(1, 10**5)
    chebyshev = sizes[np.argmax(4 * sizes >= 10**4 * 20)]
    hoeffding = sizes[np.argmax(2 * np.exp(-2 * sizes / 100**2) <= 0.05)]
    limit = sizes[np.argmax(2 * stats.norm.sf(0.01, scale=0.5 / np.sqrt(sizes)) <= 0.05)]
    misses = [2 * stats.binom.cdf(0.49 * n, n, 0.5) for n in (hoeffding, limit)]
    solved(
        "integration-three-bounds",
        given=[1 / 4, 1.96],
        a=chebyshev,
        c=hoeffding,
        d=limit,
        simulates=misses,
        rel=0.05,
    )


def test_integration_median_of_means():
    odd = np.arange(1, 200, 2)
    assert np.all(stats.binom.sf(odd // 2, odd, 1 / 4) <= 0.75 ** (odd / 2))
    k = odd[np.argmax(0.75 ** (odd / 2) <= 1e-6)]
    root = optimize.brentq(lambda k: k / 2 * np.log(0.75) - np.log(1e-6), 1, 200)
    once = stats.binom.pmf(1, 1000, 1e-5)
    assert once >= 0.01 * 0.99
    solved(
        "integration-median-of-means",
        root,
        2 * np.sqrt(k),
        given=[1 / 4, 3 / 4, 3 / 2, 4 / 3],
        d=k,
        simulates=[once, 0],
        rel=0.1,
    )
