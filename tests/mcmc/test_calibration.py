"""Two tests of mcmc.sample's kernels, each shown to catch a sampler that is subtly wrong."""

import warnings

import numpy as np
import pytest
from laws import LEVEL, follows
from scipy import special, stats

from mcbook import MonteCarloWarning, mcmc
from mcbook.mcmc import metropolis_hastings, nuts

DESIGN = np.random.default_rng(3).normal(size=(12, 4))


def rank_of_the_truth(with_gradient, rng):
    """A logistic regression from its prior. The rank is that of the log-density, among 9 draws."""
    truth = rng.normal(size=4)
    outcomes = 1.0 * (rng.random(12) < special.expit(DESIGN @ truth))

    def log_density(x):
        logits = DESIGN @ x
        return outcomes @ logits - np.logaddexp(0, logits).sum() - x @ x / 2

    def gradient(x):
        return (outcomes - special.expit(DESIGN @ x)) @ DESIGN - x

    steps, settings = (36, {"gradient": gradient}) if with_gradient else (90, {})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MonteCarloWarning)
        run = mcmc.sample(log_density, np.zeros(4), steps, chains=1, warmup=30, rng=rng, **settings)
    return sum(log_density(x) < log_density(truth) for x in run.draws[0, :: -steps // 9])


def is_calibrated(with_gradient, rng):
    ranks = [rank_of_the_truth(with_gradient, rng) for _ in range(250)]
    is_level = stats.chisquare(np.bincount(ranks, minlength=10)).pvalue > LEVEL
    return is_level and stats.ttest_1samp(ranks, 4.5).pvalue > LEVEL


@pytest.mark.parametrize("with_gradient", [True, False])
def test_simulation_based_calibration(with_gradient, rng):
    assert is_calibrated(with_gradient, rng)


def test_calibration_catches_draws_that_are_a_sixth_too_narrow(monkeypatch, rng):
    def accept(new, old, correction, log_u):
        return log_u < 1.45 * (new - old)

    monkeypatch.setattr(metropolis_hastings, "accept", accept)
    monkeypatch.setenv("MCBOOK_PLAIN", "1")
    assert not is_calibrated(False, rng)


def keeps_its_law(rng):
    """Exact draws of the logarithm of an exponential variable, after three transitions each."""

    def log_density(x):
        return x[0] - np.exp(x[0])

    def gradient(x):
        return 1 - np.exp(x)

    ends = []
    for x in np.log(rng.exponential(size=(6000, 1))):
        state = nuts.State(x, log_density(x), gradient(x))
        for momentum in rng.normal(size=(3, 1)):
            state, _, _ = nuts.transition(
                log_density, gradient, state, momentum, (np.eye(1),) * 2, 1.0, 10, rng
            )
        ends.append(state.x[0])
    return follows(ends, stats.gumbel_l())


def test_a_path_keeps_a_skewed_law(rng):
    assert keeps_its_law(rng)


def only_whole_paths(path, half, right=nuts._stopping_rule):
    has_turned = len(path).bit_count() == 1 and right(path, half) != nuts.GROWING
    return nuts.TURNED if has_turned else nuts.GROWING


@pytest.mark.parametrize(
    ("name", "wrong"), [("_reversed", list), ("_stopping_rule", only_whole_paths)]
)
def test_it_catches_paths_that_only_go_forwards_or_keep_a_turned_half(
    name, wrong, monkeypatch, rng
):
    monkeypatch.setattr(nuts, name, wrong)
    assert not keeps_its_law(rng)
