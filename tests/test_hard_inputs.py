"""The kinds of input that every part of the library must treat alike."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

from mcbook import MonteCarloWarning, diagnostics, integrate, ising, markov, mcmc, perfect, variates

MAGNET, COIN = ising.Ising.grid(2, 2), markov.MarkovChain([[0.5, 0.5], [0.5, 0.5]])
SAMPLERS = {
    "metropolis": lambda f, x, n=10, **more: mcmc.metropolis(f, x, n, **more),
    "mala": lambda f, x, n=10, step_size=0.5: mcmc.mala(f, lambda x: -x, x, n, step_size=step_size),
    "hmc": lambda f, x, n=10, step_size=0.5: mcmc.hmc(
        f, lambda x: -x, x, n, step_size=step_size, leapfrog_steps=2
    ),
    "tempering": lambda f, x, n=10, **more: mcmc.parallel_tempering(
        f, x, n, temperatures=[1, 2], **more
    ),
}
each_sampler = pytest.mark.parametrize("sample", SAMPLERS.values(), ids=SAMPLERS)


def gaussian(x):
    return -(x**2) / 2


@pytest.mark.parametrize(
    "dress",
    [
        tuple,
        pd.DataFrame,
        sparse.csr_array,
        lambda rows: np.array(rows, np.float32),
        lambda rows: [[Fraction(x) for x in row] for row in rows],
    ],
)
def test_a_matrix_may_come_in_any_dress(dress):
    rows = [[0, 0.25, 0.75], [0.25, 0, 0.75], [0.75, 0.75, 0]]
    assert ising.Ising(dress(rows)).energy([1, 1, -1]) == 1.25
    assert np.array_equal(markov.graph_walk(dress(rows)).matrix, markov.graph_walk(rows).matrix)
    proposal = [[0.5, 0.5], [0.25, 0.75]]
    assert markov.metropolis_chain([1, 3], dress(proposal)).stationary == pytest.approx(
        [0.25, 0.75]
    )
    draws = np.random.default_rng(0).integers(9, size=(2, 50)).tolist()
    assert diagnostics.ess(dress(draws)) == diagnostics.ess(draws)


@pytest.mark.parametrize(
    "run",
    [
        *(lambda n, sample=sample: sample(gaussian, 0, n) for sample in SAMPLERS.values()),
        lambda n: mcmc.gibbs([lambda x, rng: rng.random()], [0], n),
        lambda n: ising.simulate(MAGNET, n),
        lambda n: COIN.simulate(n, 0),
        lambda n: perfect.cftp(COIN, n),
        lambda n: perfect.fill(COIN, n),
        lambda n: integrate.halton(2, n),
        lambda n: variates.congruential(5, 3, 16, n),
    ],
)
def test_sizes(run):
    assert repr(run(1e1))
    for size, message in [(-1, "whole number"), (2.5, "whole number"), (10**12, "too large")]:
        with pytest.raises(ValueError, match=message):
            run(size)


@each_sampler
def test_a_bad_start_or_step_size_is_named(sample):
    for value in (-math.inf, math.nan):
        with pytest.raises(ValueError, match="at start=3"):
            sample(lambda x, value=value: value, 3)
    for step_size in (0, -1):
        with pytest.raises(ValueError, match="step_size"):
            sample(gaussian, 0, step_size=step_size)


def test_a_langevin_chain_that_never_moved_warns():
    with pytest.warns(MonteCarloWarning, match="never moved"):
        SAMPLERS["mala"](gaussian, 0, step_size=1e6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ising.Ising([[0, 1], [1]]), "ragged"),
        (lambda: markov.gibbs_chain([[1, -1], [1, 1]]), "-1"),
        (lambda: variates.mixture([0, 0], [stats.norm()] * 2, 1), "all zero"),
        (lambda: markov.metropolis_chain([1, 1], [[0.1, 0.2], [0.9, 0.8]]), "transpose"),
        (lambda: COIN.distance(1, kind="tv"), "choose from total_variation"),
        (lambda: integrate.quasi_monte_carlo(np.sum, 1, 8, sequence="x"), "choose from"),
        (lambda: markov.gibbs_chain([[1, 1], [1, 1]], scan="x"), "choose from"),
        (lambda: markov.pebble_chain(rule="x"), "choose from"),
        (lambda: ising.kaufman(4, 0), "greater than 0"),
        (lambda: ising.onsager(-1), "greater than 0"),
        (lambda: ising.yang(0), "greater than 0"),
        (lambda: perfect.fill(COIN, 1, length=0), "length must be"),
        (lambda: integrate.quadrature(lambda x: math.nan, 1, 4), "is nan at"),
        (lambda: integrate.importance(abs, lambda x: math.nan, stats.norm(), 9), "is nan at"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_an_envelope_may_be_low_by_rounding_and_no_more():
    law = stats.norm()
    assert variates.rejection(law.logpdf, law, -5e-8, 10).acceptance_rate == 1
    with pytest.raises(ValueError, match="envelope is below"):
        variates.rejection(law.logpdf, law, -2e-7, 10)


@pytest.mark.parametrize("sample", [perfect.cftp, perfect.fill])
def test_tuples_in_and_tuples_out(sample):
    chain = markov.MarkovChain(COIN.matrix, [(0, 1), (1, 0)])
    assert set(sample(chain, 50, rng=0).samples) == {(0, 1), (1, 0)}
