"""The quick random walks give the plain one's draws, also if the density spoils its argument."""

import numba
import numpy as np
import pytest

from mcbook import mcmc


def kind(x):
    return -(x[0] ** 2 + (x[1] - x[0]) ** 2) / 2 if x[0] > -1 else -np.inf


def spoiling(x):
    x[1] -= x[0]
    x *= x if x[0] > -1 else np.full(2, np.inf)
    return -abs(x[0]) / 2 - abs(x[1]) / 2


@pytest.mark.parametrize("wrap", [lambda it: it, numba.njit], ids=["python", "numba"])
@pytest.mark.parametrize("density", [kind, spoiling])
def test_the_walks_agree(density, wrap, monkeypatch):
    fast = mcmc.metropolis(wrap(density), [0.5, 1], 5000, step_size=[1, 2], rng=1)
    monkeypatch.setenv("MCBOOK_PLAIN", "1")
    plain = mcmc.metropolis(kind, [0.5, 1], 5000, step_size=[1, 2], rng=1)
    assert np.array_equal(fast.draws, plain.draws)
    assert fast.acceptance_rate == plain.acceptance_rate
