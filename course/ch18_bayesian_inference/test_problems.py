"""The written problems of chapter 18, each by another route."""

import numpy as np
import pytest
from by_numbers import (
    least,
    quad,
)
from on_paper import solved
from scipy import special, stats


def test_bayes_lindley():
    def factor(z, v):
        return stats.norm.pdf(z) / quad(
            lambda m: stats.norm.pdf(z - m) * stats.norm.pdf(m, 0, np.sqrt(v - 1)), -15, 15
        )

    large = factor(1.96, 10_001)
    solved(
        "bayes-lindley",
        b=factor,
        c=large,
        d=least(lambda v: factor(1.96, v), 2, 9)[1],
        simulates=[large],
        rel=0.03,
    )


def test_bayes_harmonic_mean():
    def mean_power(s, k):
        return quad(
            lambda t: np.exp(stats.norm.logpdf(t, 0, s) - k * t**2 / 2), -40, 40, points=[-1, 1]
        )

    answers = {"a": lambda s: mean_power(s, 1), "c": lambda s: mean_power(s, 1) * mean_power(s, -1)}
    power = 1 / (1 - 1 / (1 + 1 / 10**2))
    solved(
        "bayes-harmonic-mean",
        1 / power,
        2**power,
        d=power,
        simulates=[1 / mean_power(10, 1)],
        **answers,
    )


def test_bayes_no_posterior():
    def marginal(v):
        return quad(lambda t: v**-1.5 * np.exp(-(t**2) / 2 - t**2 / (2 * v)), -np.inf, np.inf)

    assert marginal(0.3) == pytest.approx(np.sqrt(2 * np.pi / 1.3) / 0.3)
    assert stats.levy(scale=4).pdf(3) / stats.levy(scale=4).pdf(1) == pytest.approx(
        3**-1.5 * np.exp(2 - 2 / 3)
    )
    step = np.sqrt(2 * special.polygamma(1, 0.5))
    solved("bayes-no-posterior", 10 * step, given=[3 / 2], simulates=[10 * step], d=step)
