"""Independent draws from drawn laws, at scales and in tails that strain a float."""

import math
from functools import partial

import numpy as np
import pytest
from hunting import ERRORS, silently_wrong
from scipy import special, stats

from mcbook import variates


def fits(draws, law):
    return stats.kstest(getattr(draws, "samples", draws), law.cdf).pvalue > 1e-5


@pytest.mark.parametrize(
    "table", [variates.AliasTable, variates.TowerTable, variates.RejectionTable]
)
def test_weights_of_any_range(table, rng):
    for scale in (1e-290, 1, 1e308):
        shares = 10 ** np.r_[rng.uniform(-3, 0, 25), rng.uniform(-30, -3, 25)]
        counts = np.bincount(table(scale * shares).sample(20_000, rng=rng), minlength=50)
        for count, share in zip(counts, shares / shares.sum(), strict=True):
            assert stats.binomtest(count, 20_000, share).pvalue > 1e-7


def test_a_tail_of_probability_1e_30(rng):
    for t in [*rng.uniform(1, 30, 3), stats.norm.isf(1e-30)]:
        tail, proposal = stats.truncnorm(t, np.inf), stats.expon(t, 1 / t)
        bound = stats.norm.logpdf(t) - math.log(t)
        assert fits(variates.rejection(stats.norm.logpdf, proposal, bound, 2000, rng=rng), tail)
        assert fits(variates.inversion(tail.ppf, 2000, rng=rng), tail)


def test_rejection_under_an_envelope_that_may_not_hold(rng):
    def case(law, proposal, bound):
        return partial(
            variates.rejection, law.logpdf, proposal, bound, 2000, max_trials=10**5, rng=rng
        ), law

    cases = [
        case(stats.beta(a, 2), stats.uniform(), rng.uniform(0, 3)) for a in rng.uniform(0.1, 3, 20)
    ]
    cases += [case(stats.t(it), stats.norm(), rng.uniform(0, 3)) for it in rng.uniform(1, 9, 10)]
    assert silently_wrong(cases, fits) == []


def test_a_search_whose_first_masses_are_too_small_for_a_float(rng):
    for mean in (1e-30, rng.uniform(1, 9), rng.uniform(800, 2000)):
        draws = variates.sequential_search(stats.poisson(mean).pmf, 2000, rng=rng)
        assert abs(draws.mean() - mean) < ERRORS * math.sqrt(mean / 2000)


def test_gaussians_in_50_dimensions_of_any_scale(rng):
    scales, rho = 10 ** rng.uniform(-30, 30, 50), 1 - 10 ** rng.uniform(-8, -1)
    covariance = rho ** np.abs(np.subtract.outer(*[np.arange(50)] * 2)) * np.outer(scales, scales)
    z = variates.correlated_gaussians(np.zeros(50), covariance, 500, rng=rng) / scales
    assert fits(((z[:, 1:] - rho * z[:, :-1]) / math.sqrt(1 - rho**2)).ravel(), stats.norm())


@pytest.mark.parametrize("method", [variates.box_muller, variates.polar_method])
def test_the_gaussians_tails(method, rng):
    draws = np.abs(method(10**6, rng=rng))
    assert (
        stats.binomtest(int(np.sum(draws > 3.5)), 10**6, special.erfc(3.5 / 2**0.5)).pvalue > 1e-5
    )
    assert fits(draws[draws > 3.5], stats.truncnorm(3.5, np.inf))


def test_stages_and_mixtures_at_the_edge_of_a_support(rng):
    shape = rng.uniform(0.02, 0.1)
    stages = [lambda u: u ** (1 / shape), lambda u, x: u * x]
    x, y = variates.conditional_inversion(stages, 2000, rng=rng).T
    assert fits(x, stats.beta(shape, 1))
    assert fits(y / x, stats.uniform())
    laws = [stats.norm(1e30), stats.beta(shape, 1)]
    assert fits(variates.mixture([1e-30, 1], laws, 2000, rng=rng), laws[1])
