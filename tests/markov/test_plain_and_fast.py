"""Elimination in blocks and the guide table, against the plain versions."""

import numpy as np

from mcbook._support.laws import running_sums
from mcbook.markov import elimination, paths
from mcbook.markov._fast import blocks, guide_table


def uneven(size, rng):
    weights = 10 ** rng.uniform(-30, 0, (size, size)) * (rng.random((size, size)) < 0.5)
    weights += np.roll(np.eye(size), 1, axis=1) / 1000
    return weights / weights.sum(axis=1, keepdims=True)


def test_elimination(rng):
    matrix = uneven(130, rng)
    plain, fast = elimination.without_states(matrix), blocks.without_states(matrix)
    np.testing.assert_allclose(
        np.hstack([*fast[0], fast[1]]), np.hstack([*plain[0], plain[1]]), 1e-12
    )


def test_paths(rng):
    sums = running_sums(uneven(40, rng))
    plain, fast = (
        it.follow(sums, 5000, 3, np.random.default_rng(1)) for it in (paths, guide_table)
    )
    assert np.array_equal(plain, fast)
