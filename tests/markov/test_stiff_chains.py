"""Linear systems on chains with tiny probabilities, against exact rational arithmetic."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from mcbook import markov


def solved(rows):
    """Gauss-Jordan elimination on an augmented matrix of Fractions."""
    rows = np.array(rows, dtype=object)
    for k in range(len(rows)):
        pivot = next(i for i in range(k, len(rows)) if rows[i, k])
        rows[[k, pivot]] = rows[[pivot, k]]
        rows[k] /= rows[k, k]
        for i in set(range(len(rows))) - {k}:
            rows[i] -= rows[i, k] * rows[k]
    return rows[:, -1]


def stiff_chain(rng):
    """An irreducible chain whose links run from 0.1 down to 1e-30, and I - P exactly."""
    size = int(rng.integers(2, 8))
    is_link = (rng.random((size, size)) < 0.4) | np.roll(np.eye(size, dtype=bool), 1, axis=1)
    links = 10.0 ** -rng.integers(1, 31, (size, size)) * is_link * (1 - np.eye(size))
    exact = np.vectorize(Fraction)(links)
    chain = markov.MarkovChain(links + np.diag(1 - links.sum(axis=1)))
    return chain, np.diag(exact.sum(axis=1)) - exact


def test_hitting_times(rng):
    for _ in range(100):
        chain, generator = stiff_chain(rng)
        exact = solved([[*row[1:], Fraction(1)] for row in generator[1:]])
        assert chain.hitting_times([0])[1:] == pytest.approx(exact.astype(float), rel=1e-12)


def test_asymptotic_variances(rng):
    for _ in range(100):
        chain, generator = stiff_chain(rng)
        values = rng.integers(5, size=len(generator))
        law = solved([[*row, 0] for row in generator.T[1:]] + [[Fraction(1)] * (len(values) + 1)])
        f = np.array(values.tolist(), dtype=object) - law @ values.tolist()
        g = np.r_[0, solved([[*row[1:], f[k]] for k, row in enumerate(generator) if k])]
        exact = float(law @ (f * (2 * g - f)))
        assert chain.asymptotic_variance(values) == pytest.approx(exact, rel=1e-9, abs=1e-200)


@pytest.mark.parametrize("top", [30, 120])
def test_a_queue_that_seldom_fills(top):
    moves = 0.2 * np.eye(top + 1, k=1) + 0.8 * np.eye(top + 1, k=-1)
    chain = markov.MarkovChain(moves + np.diag(1 - moves.sum(axis=1)))
    exact = sum(5 * (4 ** (k + 1) - 1) // 3 for k in range(top))
    assert chain.hitting_times([top, top])[0] == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize("gap", [None, float("nan"), pd.NA])
def test_no_step_is_counted_across_a_gap_or_between_two_paths(gap):
    for path in (["a", "b", gap, "b", "a"], [["a", "b"], ["b", "a"]], np.array([[*"ab"], [*"ba"]])):
        chain = markov.fitted_chain(path)
        assert (chain.states, chain.matrix.tolist()) == (("a", "b"), [[0, 1], [1, 0]])
