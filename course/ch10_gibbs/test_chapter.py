"""A second right answer to each exercise, named after it, and the claims of the text."""

import math

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, readings, says
from laws import averages_to, follows
from mcbook.course.ch10_gibbs import slices
from scipy import integrate, stats

from mcbook import data, markov


def gibbs_conditional(pull=8, y=2):
    return numerics.mean_under(
        lambda x: np.exp(-(x * x * y * y + x * x + y * y - pull * (x + y)) / 2), -20, 20
    )


def gibbs_triangle(x, y, rng):
    while (x := rng.random()) + y > 1:
        pass
    return [x, (1 - x) * (1 - rng.random())]


def gibbs_slowdown(rho=0.98):
    sweep = np.array([[1, 0], [rho, 0]]) @ [[0, rho], [0, 1]]
    covariance = np.array([[1, rho], [rho, 1]])
    return 2 * np.linalg.solve(np.eye(2) - sweep, covariance)[0, 0] - 1


def gibbs_update_matrix(weights):
    states = list(np.ndindex(weights.shape))
    return [[(j == m) * weights[k, m] / weights[:, m].sum() for k, m in states] for _, j in states]


def gibbs_trapped():
    x, y = np.mgrid[-4:6:0.4, -4:6:0.4] + 0.01
    regions = {
        "a": (np.hypot(x, y) > 1) & (np.hypot(x, y) < 2),
        "b": ((abs(x - 0.5) < 0.5) | (abs(x - 4.5) < 0.5)) & (abs(y - 0.5) < 0.5),
        "c": (np.hypot(x, y) < 1) | (np.hypot(x - 2, y - 2) < 1),
    }
    (key,) = [k for k, region in regions.items() if not markov.gibbs_chain(region).is_irreducible]
    return key


def gibbs_hierarchy(counts, b, rng):
    mean = rng.exponential(size=1 + sum(counts)).sum() / (b + len(counts))
    return np.array([mean, rng.chisquare(4) / (2 + 2 * mean)])


def gibbs_groups(y, errors, mu, rng):
    shrink = errors**2 / (errors**2 + 4)
    theta = [rng.normal(a + s * (mu - a), 2 * s**0.5) for a, s in zip(y, shrink, strict=True)]
    weight = 9 / (9 + 4 / len(y))
    return [*theta, weight * np.mean(theta) + 3 * np.sqrt(1 - weight) * rng.normal()]


def test_the_hierarchical_model(rng):
    y, t = np.array([0, 7, 2]), np.array([0.5, 2.0, 1.0])

    def marginal(beta):
        return math.exp(-beta) * stats.nbinom.pmf(y, 2, beta / (beta + t)).prod()

    def mean(f):
        weighted, total = (
            integrate.quad(lambda b, g=g: g(b) * marginal(b), 0, 60)[0] for g in (f, np.ones_like)
        )
        return weighted / total

    draws = definitions("10")["hierarchy"](y, t, 50_000, rng)
    assert averages_to(draws[:, 0], mean(lambda beta: beta))
    assert averages_to(draws[:, 2], mean(lambda beta: 9 / (beta + 2)))


def test_the_hierarchy_helps_only_while_data_are_few():
    (alone,), (together,), *_ = figures("gibbs-machines", watched=0.1)
    assert together < alone / 2
    (alone,), (together,), *_ = figures("gibbs-machines", watched=50)
    assert together == pytest.approx(alone, rel=0.25)


def test_a_sweep_there_and_back_is_reversible():
    weights = np.array([[4, 1], [2, 3]])
    first = np.array(gibbs_update_matrix(weights))
    second = np.array(gibbs_update_matrix(weights.T))[np.ix_([0, 2, 1, 3], [0, 2, 1, 3])]
    assert says("10", "A sweep forwards and then backwards")
    assert not markov.MarkovChain(first @ second).is_reversible
    assert markov.MarkovChain(first @ second @ second @ first).is_reversible


def test_the_staircase_on_a_narrow_ridge():
    assert says("10", "the first is 0.14", "about a hundred sweeps")
    assert round(np.linalg.inv([[1, 0.99], [0.99, 1]])[0, 0] ** -0.5, 2) == 0.14
    assert round(np.sum(0.99 ** (2 * np.abs(np.arange(-2000, 2001))))) == 100


def test_updating_from_the_old_state_keeps_the_marginals_and_loses_the_correlation():
    assert says("10", "the correlation comes out **zero**")
    step, covariance = np.array([[0, 0.9], [0.9, 0]]), np.ones((2, 2))
    for _ in range(200):
        covariance = step @ covariance @ step.T + (1 - 0.9**2) * np.eye(2)
    assert covariance == pytest.approx(np.eye(2))


def test_the_crossings_of_the_bridge():
    def rate(b):
        """The chance of a crossing at an update. The other coordinate is in one of four bands."""
        widths = np.array([1 - b, b, b, 1 - b])
        allowed = np.array([[1, 1, 0, 0], [1, 1, 1, 0], [0, 1, 1, 1], [0, 0, 1, 1]])
        flow = allowed * np.outer(widths, widths)
        matrix = flow / flow.sum(axis=1, keepdims=True)
        arrives = np.linalg.solve(np.eye(2) - matrix[1:3, 1:3], matrix[1:3, 3])
        return 2 * flow[0, 1] * arrives[0] / flow.sum()

    assert says("10", "multiplied by about three and a half")
    assert rate(0.12) / rate(0.06) == pytest.approx(3.5, abs=0.2)
    assert figures("gibbs-squares", bridge=0.12)[1][0] == pytest.approx(
        12_000 * rate(0.12), rel=0.35
    )


def test_four_times_the_data_halve_the_spread():
    assert says("10", "halves between 15 observations and 60")
    (few,), (many,) = (figures("gibbs-posterior", count=count)[2] for count in (15, 60))
    assert few / many == pytest.approx(2, abs=0.25)


def test_the_pull_makes_a_third_of_the_estimates_worse(rng):
    assert says("10", "about a third of the estimates get worse", "really are unusual")
    rates, t = rng.gamma(2, 1 / 1.5, 50_000), rng.uniform(0.25, 1.75, 50_000)
    y = rng.poisson(rates * t)
    worse = np.abs((2 + y) / (1.5 + t) - rates) > np.abs(y / t - rates)
    assert worse.mean() == pytest.approx(1 / 3, abs=0.05)
    low, high = np.quantile(rates, [0.1, 0.9])
    assert min(worse[rates < low].mean(), worse[rates > high].mean()) > 0.5


def gibbs_counterexample():
    return np.array([[1, 2, 3], [4, 5, 6]])


def gibbs_exact_slice(x, rng):
    return rng.random() * math.log(rng.uniform(0, math.exp(-(x**0.5)))) ** 2


def gibbs_latent(mean, outcome, rng):
    if not outcome:
        return -gibbs_latent(-mean, 1, rng)
    while mean > -1:
        if (z := rng.normal(mean)) > 0:
            return z
    while 2 * rng.exponential() < (z := rng.exponential(-1 / mean)) ** 2:
        pass
    return z


@pytest.mark.parametrize("width", [0.3, 30])
def test_a_slice_step_keeps_a_law_whose_slices_are_in_pieces(width, rng):
    step, starts = (
        definitions("10")["slice_step"],
        np.where(rng.random(5000) < 1 / 3, rng.normal(-2, 0.5, 5000), rng.normal(1.5, 1, 5000)),
    )

    def log_density(x):
        return np.logaddexp(-2 * (x + 2) ** 2, -((x - 1.5) ** 2) / 2)

    ends = [step(log_density, x, width, rng) for x in starts]
    assert follows(ends, lambda x: (stats.norm.cdf(x, -2, 0.5) + 2 * stats.norm.cdf(x, 1.5)) / 3)


@pytest.mark.parametrize("seed", range(5))
def test_a_wide_window_is_cheaper_than_a_narrow_one_and_crosses_more(seed):
    assert says("10", "too large than too small", "a wide window can also reach across")
    narrow, good, wide = (slices.steps(width, seed) for width in (0.03, 3, 300))
    assert narrow[:, 1].mean() > 5 * wide[:, 1].mean() > 5 * good[:, 1].mean()
    assert 0 < np.diff(narrow[:, 0] > -0.7).mean() < np.diff(wide[:, 0] > -0.7).mean() / 2
    assert all(averages_to(rows[:, 0], 1 / 3, 20) for rows in (narrow, good, wide))


def test_the_probit_sampler(rng):
    flights = data.load("orings")
    t, signs = (flights["fahrenheit"] - 70) / 10, 2 * flights["damaged"] - 1
    a, b = np.mgrid[-4:3:100j, -8:3:100j].reshape(2, -1, 1)
    weights = stats.norm.cdf(signs * (a + b * t)).prod(axis=1) * stats.norm.pdf(
        np.hypot(a, b)[:, 0], 0, 5
    )
    draws = definitions("10")["probit"](np.c_[np.ones(23), t], signs, 20_000, rng)
    assert averages_to(draws[:, 0], np.average(a[:, 0], weights=weights))
    assert averages_to(draws[:, 1], np.average(b[:, 0], weights=weights))


def test_the_explorers_figures_hold_for_several_seeds():
    assert says("10", "about three and a half", "a third of the estimates", "the two panels agree")
    narrow, wide = (readings("gibbs-squares", 6, bridge=b)[1, 0] for b in (0.06, 0.12))
    assert wide.sum() / narrow.sum() == pytest.approx(3.5, abs=0.7)
    few, many = (readings("gibbs-posterior", 3, count=n)[2, 0] for n in (15, 60))
    assert few / many == pytest.approx(2, abs=0.3)
    alone, together, improved, *_ = readings("gibbs-machines", 10)[:, 0]
    assert (together < alone).all()
    assert 1 - improved.mean() / 50 == pytest.approx(1 / 3, abs=0.07)
    alone, together, *_ = readings("gibbs-machines", 10, watched=50)[:, 0]
    assert together == pytest.approx(alone, rel=0.25)
