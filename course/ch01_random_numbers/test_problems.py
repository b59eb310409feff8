"""The written problems of chapter 1, each by another route."""

import itertools

import numpy as np
import pytest
from by_numbers import (
    distance,
    hitting_times,
    matrix,
)
from on_paper import solved
from scipy import integrate, stats


def test_random_randu_corner():
    states = [pow(65539, k, 2**31) for k in range(3000)]
    sums = np.convolve(states, [1, -6, 9], "valid") / 2**31
    assert set(sums) == set(range(-5, 10))

    def corner(eps):  # For each third output w, the length of a line in the plane of (u, v).
        return integrate.dblquad(lambda u, w: 1 / 6, 0, eps, 0, lambda w: (6 * eps - w) / 9)[0]

    results = corner(0.05), corner(0.1) * 100, round(corner(0.001) / 0.001**3), states[1]
    given = [0.1, 0.001, 0.05, 1 / 12]
    solved(
        "random-randu-corner",
        *results,
        given=given,
        b=states[2],
        e=corner,
        simulates=[corner(0.05)],
        rel=0.15,
    )


def test_random_fair_from_biased():
    def bits(p):
        def moves(held):
            return (
                [(1, p), (0, 1 - p)]
                if held == "none"
                else [("done" if b != held else "none", it) for b, it in [(1, p), (0, 1 - p)]]
            )

        return hitting_times(matrix(["none", 0, 1, "done"], moves), [3])[0]

    def rate(p):
        equal = stats.binom(2, p).pmf([0, 2])
        return 1 / bits(p) + equal.sum() / 2 / bits(equal[1] / equal.sum())

    solved(
        "random-fair-from-biased",
        1 / bits(0.3),
        rate(0.3),
        1 / bits(0.5),
        given=[0.3],
        c=bits,
        e=rate,
        simulates=[rate(0.3), 0.5],
    )


def test_random_remainder_bias():
    for size, n in itertools.combinations(range(40, 0, -1), 2):
        law, r = np.bincount(np.arange(size) % n) / size, size % n
        assert distance(law, 1 / n) == pytest.approx(r * (n - r) / (n * size), abs=1e-12)
    x = np.arange(16)
    first_third, exact = np.mean(x % 12 < 4), np.mean(x[x < 12] < 4)
    solved(
        "random-remainder-bias",
        exact,
        b=first_third,
        e=stats.geom(np.mean(x < 12)).mean(),
        simulates=[first_third, exact],
    )
