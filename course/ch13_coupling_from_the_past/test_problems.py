"""The written problems of chapter 13, each by another route."""

import itertools
import math

import numpy as np
import pytest
from by_numbers import (
    hitting_times,
    least,
    matrix,
    quad,
)
from on_paper import solved


def test_past_forward_bias():
    def result(a, b, compose):
        cuts = [0, *sorted([a, 1 - b]), 1]
        maps = [((int(u < a), int(u < 1 - b)), v - u) for u, v in itertools.pairwise(cuts)]

        def moves(so_far):
            return [(compose(so_far, f), p) for f, p in maps if len(set(so_far)) == 2]

        return np.linalg.matrix_power(matrix([(0, 1), (1, 0), (0, 0), (1, 1)], moves), 999)[0, 3]

    def forward(a, b):
        return result(a, b, lambda g, f: (f[g[0]], f[g[1]]))

    backward = result(0.6, 0.9, lambda g, f: (g[f[0]], g[f[1]]))
    assert forward(0.6, 0.9) - backward == pytest.approx(-0.3 * 0.5 / (0.5 * 1.5))
    assert forward(0.1, 0.3) == pytest.approx(1 / 4)
    solved(
        "past-forward-bias", given=[0.6, 0.9], b=forward, simulates=[forward(0.6, 0.9), backward]
    )


def test_past_walk_coalescence():
    def mean(m):
        pairs = list(itertools.combinations_with_replacement(range(m), 2))
        chain = matrix(
            pairs, lambda it: [(tuple(np.clip(np.add(it, s), 0, m - 1)), 0.5) for s in (-1, 1)]
        )
        return hitting_times(chain, [pairs.index((x, x)) for x in range(m)])[
            pairs.index((0, m - 1))
        ]

    solved(
        "past-walk-coalescence",
        c=mean,
        e=math.ceil(np.log2(10**6)) * 2 * mean(10),
        simulates=[mean(10)],
    )


def test_past_best_factor():
    def cost(need, c=2, first=1):
        return first + (cost(need, c, first * c) if first < need else 0)

    def ratio(c):
        return quad(lambda u: cost(c**30, c, c**u)) / c**30

    assert max(cost(it) / it for it in range(1, 5000)) == pytest.approx(4, abs=0.002)
    mean = sum(cost(k) / 2**k for k in range(1, 99))
    results = least(ratio, 2, 4)[1], ratio(2), round(100 * (ratio(2) / ratio(np.e) - 1))
    solved(
        "past-best-factor", *results, given=[1 / 16, 1 / 2048], c=ratio, e=mean, simulates=[mean]
    )
