"""The written problems of chapter 15, each by another route."""

import itertools

import numpy as np
import pytest
from by_numbers import (
    least,
    long_run_variance,
)
from on_paper import solved
from scipy import special, stats


def ring(n, coupling):
    spins = np.array(list(itertools.product([-1, 1], repeat=n)))
    return spins, np.exp(coupling * np.sum(spins * np.roll(spins, 1, axis=1), axis=1))


def correlation(n, coupling, r):
    spins, weights = ring(n, coupling)
    return np.average(spins[:, 0] * spins[:, r], weights=weights)


def test_ising_ring():
    def total(n, k):
        return ring(n, k)[1].sum()

    def spread(k):  # Along an endless line, the spins are a Markov chain.
        return long_run_variance(special.softmax([[k, -k], [-k, k]], axis=1), np.array([-1, 1]))

    t = np.tanh(0.7)
    assert correlation(7, 0.7, 2) == pytest.approx((t**2 + t**5) / (1 + t**7))
    solved(
        "ising-ring",
        b=total,
        d=spread,
        e=lambda n, k: total(n, k) / 2 / (2 * np.cosh(k)) ** n,
        simulates=[correlation(4, 0.5, 2)],
    )


def test_ising_curie_weiss():
    def g(x):
        return x**2 + stats.entropy([1 + x, 1 - x]) - np.log(2)

    def moves(k):
        up, down = (np.exp(((2 * k + it - 100) ** 2 - (2 * k - 100) ** 2) / 100) for it in (2, -2))
        return (100 - k) * min(1, up), k * min(1, down)

    law = np.cumprod([1, *(moves(k)[0] / moves(k + 1)[1] for k in range(100))])
    law, best = law / law.sum(), least(lambda x: -g(x), 0, 1)[0]
    assert law[50] <= 101 * np.exp(-100 * g(0.96))
    steps = list(itertools.accumulate(range(3), lambda x, _: np.tanh(2 * x), initial=1))
    solved(
        "ising-curie-weiss",
        *steps,
        c=best,
        simulates=[law @ abs(np.linspace(-1, 1, 101)), (1 / law[50] - 1) / 8],
        rel=1e-6,
    )


def test_ising_edwards_sokal():
    def on_triangle(v):
        return correlation(3, np.log1p(v) / 2, 1)

    spins, weights = ring(3, np.log(2) / 2)
    solved(
        "ising-edwards-sokal",
        d=on_triangle,
        e=np.average(spins.sum(axis=1) ** 2, weights=weights) / 3,
        simulates=[on_triangle(1)],
    )
