"""On the Nile, the levels and the flows are jointly Gaussian, so all can be had from one matrix."""

import numpy as np
import pytest
from laws import averages_to
from scipy import stats

from mcbook import MonteCarloWarning, data, mcmc, sequential

FLOWS, NOISE = data.load("nile")["flow"], 15099


def covariance(years, drift):
    return 1e5 + drift**2 * np.minimum.outer(np.arange(years), np.arange(years))


def model(drift):
    def gauge(flow, x):
        return -((flow - x) ** 2) / (2 * NOISE)

    return FIRST, lambda x, rng: x + drift * rng.normal(size=len(x)), gauge


FIRST = stats.norm(1000, 1e5**0.5)


def test_the_smoother_is_kalmans_and_the_ancestors_are_few():
    prior = covariance(100, 38.3)
    gain = prior @ np.linalg.inv(prior + NOISE * np.eye(100))
    mean, sd = 1000 + gain @ (FLOWS - 1000), np.sqrt(np.diag(prior - gain @ prior))
    run = sequential.bootstrap_filter(FLOWS, *model(38.3), 1500, history=True, rng=1)
    paths = sequential.smooth(run, lambda x, after: -(((after - x) / 38.3) ** 2) / 2, 200, rng=1)
    assert np.sqrt(np.mean(((paths.mean(axis=0) - mean) / sd) ** 2)) < 2.5 / np.sqrt(200)
    assert np.mean(paths.std(axis=0) / sd) == pytest.approx(1, abs=0.05)
    exact_steps = np.diff(np.diff(prior - gain @ prior, axis=0), axis=1).diagonal()
    assert np.mean(np.diff(paths).var(axis=0) / exact_steps) == pytest.approx(1, abs=0.05)
    lines = np.arange(1500)
    for parents in run.history.parents[::-1]:
        lines = parents[lines]
    assert len(set(lines)) < 60 < 150 < len(set(paths[:, 0]))


def test_what_the_smoother_needs_is_named():
    run = sequential.bootstrap_filter(FLOWS[:3], *model(38), 200, history=True, rng=1)
    with pytest.raises(ValueError, match="for each of the 200 points"):
        sequential.smooth(run, lambda x, after: 0, 5)
    with pytest.raises(ValueError, match="history=True"):
        sequential.smooth(sequential.bootstrap_filter(FLOWS[:3], *model(38), 200, rng=1), min, 5)


def test_particle_mcmc_has_the_posterior_by_quadrature():
    flows, grid, prior = FLOWS[24:34], np.arange(0.5, 400), stats.expon(scale=60)
    laws = [
        stats.multivariate_normal(np.full(10, 1000), covariance(10, each) + NOISE * np.eye(10))
        for each in grid
    ]
    exact = np.average(grid, weights=[law.pdf(flows) for law in laws] * prior.pdf(grid))
    trace = sequential.particle_mcmc(
        flows, model, {"drift": prior}, {"drift": 50}, 4000, size=20, step_size=80, rng=1
    )
    assert averages_to(trace.draws[:, 0], exact, 25)


def coin(p):
    """One hidden toss, which is seen to be heads. A filter of one particle estimates 0 or 1."""
    return 0, lambda x, rng: 1 * (rng.random(len(x)) < p), lambda y, x: np.where(x == y, 0, -np.inf)


@pytest.mark.filterwarnings("ignore:the filter's log-likelihood is very noisy")
def test_an_estimate_of_zero_is_a_refusal_and_a_fresh_estimate_is_a_bias():
    trace = sequential.particle_mcmc(
        [0, 1], coin, {"p": stats.uniform()}, 0.9, 5000, size=1, step_size=0.5, rng=1
    )
    assert averages_to(trace.draws[:, 0], 2 / 3)
    rng = np.random.default_rng(1)

    def afresh(p, rng):  # The present state's estimate is made again, and may be 0.
        there, is_lost = rng.random(), rng.random() > p
        return there if is_lost or rng.random() < there else p, 0

    assert not averages_to(
        mcmc.metropolis(lambda p: 0, 0.9, 5000, proposal=afresh, rng=rng).draws, 2 / 3
    )


def test_too_few_particles_warn():
    with pytest.warns(MonteCarloWarning, match="very noisy"):
        sequential.particle_mcmc(
            FLOWS, model, {"drift": stats.expon(scale=60)}, 40, 1, size=2, step_size=5, rng=1
        )


@pytest.mark.parametrize(
    ("parts", "start", "words"),
    [
        (coin, 2, "is 0 at the start, p = 2"),
        (coin, [1, 1], "each of p"),
        (lambda p: p, 0.5, "must return"),
        (model, 0.5, r"model\(p\)"),
    ],
)
def test_a_mistake_is_named(parts, start, words):
    with pytest.raises((TypeError, ValueError), match=words):
        sequential.particle_mcmc(
            [0, 1], parts, {"p": stats.uniform()}, start, 9, size=5, step_size=1
        )
