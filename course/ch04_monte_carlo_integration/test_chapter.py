"""A second right answer to each exercise, named after it, and the claims of the text."""

import math
from fractions import Fraction

import asian
import numerics
import numpy as np
import pytest
from chapter_code import definitions, printed, readings, says
from laws import LEVEL
from scipy import integrate, stats

from mcbook import exercises


def integration_average(f, a, b, n, rng):
    return sum(f(b - (b - a) * rng.random()) for _ in range(n)) * (b - a) / n


def integration_interval(values, level):
    return stats.t.interval(level, len(values) - 1, values.mean(), stats.sem(values))


def integration_darts(level=95, width=0.001):
    z, spread = stats.norm.interval(level / 100)[1].round(3), 4 * stats.bernoulli.std(np.pi / 4)
    return numerics.root(lambda n: z * spread / np.sqrt(n * 1e6) - width, 0.1, 1e4)


def integration_merge(first, second):
    parts = [[Fraction(x) for x in part] for part in (first, second)]
    n = sum(k for k, _, _ in parts)
    mean = sum(k * m for k, m, _ in parts) / n
    return [n, mean, sum(s + k * m * m for k, m, s in parts) - n * mean * mean]


def integration_efficiency(gain=5, cost=16):
    time = 1e6
    return (1 / np.sqrt(time / cost)) / (gain / np.sqrt(time))


def integration_no_hits(runs=2000, level=99):
    return stats.binomtest(0, runs, alternative="less").proportion_ci(level / 100).high


def integration_which_lies():
    laws = {key: stats.pareto(1 / a) for key, a in {"a": 0.3, "b": 0.7, "c": 1.1}.items()}
    (key,) = [k for k, law in laws.items() if law.mean() < np.inf and law.var() == np.inf]
    return key


def test_buffons_needle(rng):
    crossed = definitions("4")["crossings"](0.8, 10**6, rng)
    assert stats.binomtest(crossed.sum(), 10**6, 1.6 / math.pi).pvalue > LEVEL


def test_eulers_constant_as_a_gumbel_mean(rng):
    value, stderr = definitions("4")["estimate"](-np.log(-np.log(rng.random(10**6))))
    assert abs(value - np.euler_gamma) < 4 * stderr
    assert stderr == pytest.approx(math.pi / math.sqrt(6e6), rel=0.01)


def bounds(events):
    """The probabilities that the share of these events does not refute."""
    return stats.binomtest(int(np.sum(events)), np.size(events)).proportion_ci(1 - LEVEL)


def scores(terms, truth):
    """The error of each row's mean, in its own standard errors."""
    return (terms.mean(axis=1) - truth) / terms.std(axis=1, ddof=1) * math.sqrt(terms.shape[1])


def test_how_many_needles_give_a_digit():
    assert says("4", r"$3.1/\sqrt n$", "some 20,000 needles", "Even 100,000 needles")
    p = 1.6 / math.pi
    assert round(1.6 / p**2 * stats.bernoulli(p).std(), 1) == 3.1

    def between(low, high, n):
        return np.diff(stats.binom(n, p).cdf([1.6 * n / high, 1.6 * n / low]))[0]

    assert between(3.1, 3.2, 10_000) < 0.95 < between(3.1, 3.2, 20_000)
    assert between(3.14, 3.15, 100_000) < 0.5


def test_the_figures_that_a_formula_gives():
    assert says(
        "4", "thirteen times", "is about 0.003", "deviation of about two", "three times in four"
    )
    variance = integrate.quad(lambda u: (4 / (1 + u**2) - math.pi) ** 2, 0, 1)[0]
    assert round(2 * 16 * stats.bernoulli(math.pi / 4).var() / variance) == 13
    assert round(stats.binom(10_000, 0.9).std() / 10_000, 3) == 0.003
    assert round(stats.binom(100, 0.05).std()) == 2
    both_low = integrate.quad(lambda z: stats.norm.pdf(z) * stats.norm.cdf(-z), -9, 0)[0]
    assert 2 * both_low == pytest.approx(3 / 4)


def test_most_runs_leave_their_band(rng):
    assert says("4", "More than half of the runs have missed by $n = 10{,}000$")
    sums = (rng.gumbel(size=(2000, 10_000)) - np.euler_gamma).cumsum(axis=1)
    outside = np.abs(sums) > 1.96 * stats.gumbel_r.std() * np.sqrt(np.arange(1, 10_001))
    assert bounds(outside[:, 9:].any(axis=1)).low > 0.5


def test_the_coverage_of_skewed_terms(rng):
    assert says("4", "nearly kept from a few dozen draws on", "nearly all on one side")
    assert bounds(np.abs(scores(rng.gumbel(size=(20_000, 36)), np.euler_gamma)) < 1.96).low > 0.92
    errors = scores(rng.lognormal(0, 1.5, (5000, 100)), math.exp(1.125))
    assert bounds(errors[np.abs(errors) > 1.96] < 0).low > 0.95


def test_the_coverage_of_pareto_terms(rng):
    assert says(
        "4", r"about 90% at $\alpha = 2$, 93% at 2.5, and 94% at 4", "less than half the time"
    )
    logs = rng.standard_exponential((30, 1000, 1000), dtype=np.float32)

    def coverage(index, blocks):
        errors = [scores(np.exp(block / index), index / (index - 1)) for block in blocks]
        return bounds(np.abs(errors) < 1.96)

    for index, claimed in [(2, 0.90), (2.5, 0.93), (4, 0.94)]:
        low, high = coverage(index, logs)
        assert low - 0.005 < claimed < high + 0.005
    assert coverage(1.2, logs).high < 0.5
    assert coverage(1.2, logs.reshape(30, 100, 10_000)).high < 0.5


def integration_false_step():
    """Independent events of probability 1/n all fail from 10 to 10⁶ with a chance near 0."""
    return 3 if np.prod(1 - 1 / np.arange(10, 10**6)) < 1e-4 else None


def test_the_option_and_its_geometric_neighbour(rng):
    assert says("4", "More than half of the paths pay", r"6.16 \pm 0.05", "nearly 300 mil")
    names = definitions("4")
    prices = names["monthly_prices"](100, rng.normal(size=(400_000, 12)))
    terms = names["payoff"](prices.mean(axis=1))
    assert stats.ttest_1samp(terms, asian.price()).pvalue > LEVEL
    assert np.mean(terms > 0) > 0.5
    assert round(1.96 * terms.std() / 100_000**0.5, 2) == 0.05
    assert 270e6 < (1.96 * terms.std() / 0.001) ** 2 < 300e6
    assert f"(exact {asian.geometric_price():.4f})" in printed("4")


def test_the_delta_method_gives_the_spread_of_buffons_estimate(rng):
    shares = rng.binomial(100_000, 1.6 / np.pi, 100_000) / 100_000
    assert f"± {np.std(1.6 / shares):.3f}" == "± 0.010"
    assert "± 0.009" in printed("4")


def test_the_explorers_coverages_hold_for_several_seeds():
    assert says("4", "More than half of the runs have missed", "nearly all on one side")
    assert np.median(readings("integration-running", 5, samples=10_000)[2, 0]) > 50
    assert readings("integration-coverage", 3, samples=32)[0, 0].min() > 92
    _, low, high, _ = readings("integration-coverage", 3, law="Lognormal")[:, 0]
    assert (low > 10 * high).all()
    assert readings("integration-tail-index", 5, index=1.2)[1, 0].max() < 50
    assert readings("integration-tail-index", 5, index=2)[1, 0] == pytest.approx(90, abs=3)


def test_integration_no_hits_by_a_library():
    found = stats.binomtest(0, 2000, alternative="less").proportion_ci(0.99).high
    assert exercises.check("integration-no-hits", found)
