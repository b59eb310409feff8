import tracemalloc

import numpy as np
import pytest
from laws import averages_to

from mcbook import ising, mcmc


def gaussian(x):
    return -np.sum(x * x) / 2


def spoiling(x):
    x **= 2
    return x.sum(), x.max()


@pytest.mark.parametrize(
    "run",
    [
        lambda **more: mcmc.metropolis(gaussian, [0, 1], 3000, rng=1, **more),
        lambda **more: mcmc.gibbs(
            [lambda x, rng: rng.normal(x.sum() / 3)] * 2, [0, 1], 3000, rng=1, **more
        ),
    ],
)
def test_the_records_are_those_of_the_same_chain(run):
    squares, recorded = run().draws ** 2, run(record=spoiling)
    assert np.allclose(recorded.draws, np.c_[squares.sum(axis=1), squares.max(axis=1)])
    assert recorded.acceptance_rate == run().acceptance_rate
    assert not run(record=lambda x: x[0] > 100).draws.any()  # That is no sign of a stuck chain.
    with pytest.raises(ValueError, match="as many numbers each time"):
        run(record=lambda x: x[x > 0])


def test_the_states_are_not_kept():
    tracemalloc.start()
    trace = mcmc.metropolis(gaussian, np.zeros(5000), 3000, step_size=1e-3, record=np.mean, rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert trace.draws.shape == (3000,)
    assert peak < 8 * 5000 * 3000 / 5


@pytest.mark.parametrize("method", ["heat_bath", "wolff"])
def test_a_correlation_along_a_line_of_spins(method):
    model = ising.Ising.grid(1, 6, temperature=1.5)
    run = ising.simulate(model, 20_000, method=method, record=lambda s: s[0, 0] * s[0], rng=1)
    assert all(averages_to(run.records[:, k], np.tanh(1 / 1.5) ** k) for k in (1, 3, 5))
    assert ising.simulate(model, 10).records is None
