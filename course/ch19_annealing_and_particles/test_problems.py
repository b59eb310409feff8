"""The written problems of chapter 19, each by another route."""

import math

import numpy as np
import pytest
from by_numbers import (
    quad,
)
from on_paper import solved
from scipy import optimize, stats


def test_particles_three_resamplings():
    def systematic(cuts, f):
        points = (np.arange(4) + np.arange(0.5, 100)[:, None] / 100) / 4
        return np.var(np.array(f)[np.digitize(points, cuts)].mean(axis=1))

    assert systematic([3 / 8, 6 / 8, 7 / 8], [1, 1, 0, 0]) == 0
    three = [
        stats.binom(4, 3 / 4).var() / 16,
        stats.binom(2, 1 / 2).var() / 16,
        systematic([3 / 8, 4 / 8, 7 / 8], [1, 0, 1, 0]),
    ]
    solved(
        "particles-three-resamplings",
        *three,
        stats.bernoulli(3 / 4).var(),
        given=[3 / 8, 1 / 8, 3 / 4, 1 / 4],
        d=three[2],
        simulates=three,
    )


def test_particles_gaussian_path():
    def moment(mu, stages, power):
        def stage(k):
            return quad(
                lambda x: (
                    stats.norm.pdf(x, k * mu / stages)
                    * np.exp(power * (mu * x - mu**2 / 2) / stages)
                ),
                -15,
                25,
            )

        return math.prod(map(stage, range(stages)))

    def spread(mu, stages):
        return moment(mu, stages, 2) - moment(mu, stages, 1) ** 2

    def below(sigma):  # With one stage, sigma is mu.
        return stats.norm.cdf(
            optimize.brentq(lambda x: stats.norm.logpdf(x, sigma) - stats.norm.logpdf(x), -9, 9)
        )

    solved(
        "particles-gaussian-path",
        spread(5, 1),
        c=spread,
        d=25 * spread(5, 25),
        e=below,
        simulates=[1, below(1)],
    )


def test_particles_one_step():
    def mean(f, p=1):
        return quad(lambda x: f(x) * stats.norm.pdf(x, 0, np.sqrt(p)), -20, 20)

    def proportion(y, p=1, r=1):
        g = stats.norm(y, np.sqrt(r)).pdf
        return mean(g, p) ** 2 / mean(lambda x: g(x) ** 2, p)

    assert proportion(1, 2, 3) == pytest.approx(np.sqrt(21) / 5 * np.exp(-2 / 35))
    centre = mean(lambda x: x * stats.norm.pdf(x, 4)) / mean(stats.norm(4).pdf)
    solved(
        "particles-one-step",
        proportion(0),
        given=[8 / 3, 3 / 4, 4 / 3],
        d=proportion(4),
        e=100 / proportion(0) ** 100,
        simulates=[centre, proportion(4)],
        rel=0.03,
    )
