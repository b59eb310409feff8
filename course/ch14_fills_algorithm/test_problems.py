"""The written problems of chapter 14, each by another route."""

import itertools

import numpy as np
import pytest
from by_numbers import (
    matrix,
    stationary,
)
from on_paper import solved
from scipy import stats


def test_fill_three_states():
    chain, maps = np.array([[2, 1, 0], [1, 1, 1], [0, 2, 1]]) / 3, [(0, 0, 1), (0, 1, 1), (1, 2, 2)]
    assert matrix(range(3), lambda x: [(f[x], 1 / 3) for f in maps]) == pytest.approx(chain)
    law, paths, accepted = stationary(chain), {}, np.zeros(3)
    for y, z in zip(*np.nonzero(chain[0][:, None] * chain), strict=True):
        successes = [g[f[2]] == 0 for f in maps for g in maps if (f[z], g[y]) == (y, 0)]
        paths[y, z] = np.mean(successes)
        accepted[z] += chain[0, y] * chain[y, z] * paths[y, z]
    assert paths == {(0, 0): 0.5, (0, 1): 0.5, (1, 0): 0, (1, 1): 1, (1, 2): 1}
    assert accepted / accepted.sum() == pytest.approx(law)
    runs = [list(itertools.product(maps, repeat=t)) for t in (2, 3, 4)]
    rates = [
        np.mean(
            [not list(itertools.accumulate(it, lambda x, f: f[x], initial=2))[-1] for it in each]
        )
        / law[0]
        for each in runs
    ]
    costs = np.array([2, 3, 4]) / rates
    results = *law, law[0] * chain[0, 1], chain[0, 0] ** 2, *accepted, *(chain @ chain)[0] / law
    solved("fill-three-states", *results, b=accepted.sum(), e=costs[0], simulates=costs, rel=1e-9)


def test_fill_deadlines_and_races():
    def odd(m):
        return -np.diff(stats.geom(0.5).sf(np.arange(99)) ** m)[::2].sum()

    solved("fill-deadlines-and-races", odd(1), given=[1 / 8], e=odd, simulates=[odd(2)])


def test_fill_monotone_reversal():
    chain = np.array([[4, 5, 1], [4, 2, 4], [2, 3, 5]]) / 10
    rises = [np.diff(it.cumsum(axis=1), axis=0).max() > 1e-9 for it in (chain, chain.T)]
    assert rises == [False, True]
    law = stationary(chain.T)
    rate = min(chain.T[0] / law)
    solved(
        "fill-monotone-reversal",
        *chain.cumsum(axis=1)[:, 1],
        given=chain.ravel(),
        c=rate,
        simulates=[rate, *law],
    )
