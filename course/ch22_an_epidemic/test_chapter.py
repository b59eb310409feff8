"""Other right answers to chapter 22's milestones, and the claims of its text."""

import itertools
import re
from functools import cache

import numpy as np
import pytest
from chapter_code import printed, says
from mcbook.course.ch22_an_epidemic import explorers
from scipy import special, stats

from mcbook import data, exercises, sequential


def epidemic_day(s, i, beta, r, pupils, rng):
    escaped = rng.binomial(s, np.exp(-beta / pupils) ** i)
    return [escaped, s - escaped + rng.binomial(i, 1 - r)]


def epidemic_seen(count, i):
    return stats.poisson.pmf(count, i)


def epidemic_chance(now, then, beta, r, pupils):
    """Pupil by pupil."""
    (s, i), total = now, 0
    chances = np.array([1 - np.exp(-beta * i / pupils)] * s + [r] * i)
    for changed in np.array(list(itertools.product([0, 1], repeat=s + i))):
        if (s - changed[:s].sum(), i + changed[:s].sum() - changed[s:].sum()) == tuple(then):
            total += np.where(changed, chances, 1 - chances).prod()
    return total


def epidemic_forward(counts, beta, r, start, pupils):
    """Backwards, by recursion."""

    @cache
    def rest(t, s, i):
        if t == len(counts):
            return 1
        new, kept = (
            stats.binom.pmf(range(s + 1), s, 1 - np.exp(-beta * i / pupils)),
            stats.binom.pmf(range(i + 1), i, 1 - r),
        )
        onward = [[rest(t + 1, s - a, a + b) for b in range(i + 1)] for a in range(s + 1)]
        return stats.poisson.pmf(counts[t], i) * new @ onward @ kept

    return rest(0, *start)


def epidemic_filter(counts, beta, r, start, pupils, size, rng):
    def move(x, rng):
        return np.transpose(epidemic_day(*x.T, beta, r, pupils, rng))

    try:
        run = sequential.bootstrap_filter(
            counts, start, move, lambda y, x: stats.poisson.logpmf(y, x[:, 1]), size, rng=rng
        )
    except RuntimeError:
        return 0
    return np.exp(run.log_likelihood)


def epidemic_chain(estimate, start, steps, step_sizes, rng):
    pairs = [(start, estimate(start, rng))]
    for jump in rng.normal(0, step_sizes, (steps, len(start))):
        (theta, here), there = pairs[-1], estimate(pairs[-1][0] + jump, rng)
        pairs.append(
            (theta + jump, there) if not here or rng.random() < there / here else pairs[-1]
        )
    return [theta for theta, _ in pairs[1:]]


@cache
def on_a_grid():
    """The posterior with no chain: β, r, and a weight for each pair."""
    estimate, rng = exercises.catalog()["epidemic-filter"].reference, np.random.default_rng(0)
    beta, r = np.mgrid[1.6:2.65:0.1, 0.42:0.545:0.015].reshape(2, -1)
    counts = data.load("influenza")["in_bed"]
    weights = np.array(
        [estimate(counts, *pair, (760, 3), 763, 2500, rng) for pair in zip(beta, r, strict=True)]
    )
    return beta, r, weights / weights.sum()


def epidemic_reproduction():
    beta, r, weights = on_a_grid()
    return weights @ (beta / r)


def epidemic_check():
    return fallen_ill(8)


def fallen_ill(day):
    (beta, r, weights), rng = on_a_grid(), np.random.default_rng(0)
    chosen = rng.choice(len(weights), 40_000, p=weights)
    state = np.full(len(chosen), 760), 3
    for _ in range(day - 1):
        state = epidemic_day(*state, beta[chosen], r[chosen], 763, rng)
    return 763 - state[0].mean()


def test_the_stored_answers():
    (beta, r, weights), catalog = on_a_grid(), exercises.catalog()
    assert catalog["epidemic-reproduction"].reference == pytest.approx(
        epidemic_reproduction(), abs=0.04
    )
    assert catalog["epidemic-check"].reference == pytest.approx(epidemic_check(), abs=3)
    later = list(catalog["epidemic-check"].mistakes.values())[1:3]
    assert later == pytest.approx([fallen_ill(14), fallen_ill(9)], abs=3)
    slips = np.array([beta, beta * r, -beta / np.log1p(-r)]) @ weights
    assert list(catalog["epidemic-reproduction"].mistakes.values()) == pytest.approx(
        slips, abs=0.04
    )
    assert says(
        "22", f"{data.load('influenza')['in_bed'].sum():,} days", f"{special.comb(765, 2):,.0f}"
    )


def test_the_nile_agrees_with_the_exact_answers():
    text = printed("22")
    mean, error, exact = map(
        float, re.search(r"mean (\S+) ± (\S+), acc(?s:.*)quadrature: (\S+)", text).groups()
    )
    assert abs(mean - exact) < 4 * error < 12
    own = np.array(re.findall(r"\d: mean +(\d+), sd (\d+)", text), float)
    exact = np.array(re.findall(r"exact mean +(\d+), sd (\d+)", text), float)
    assert np.all(np.abs(own - exact) < exact[:, 1:] / 2)


@pytest.mark.parametrize("seed", range(4))
def test_outbreaks_differ_in_their_timing(seed):
    assert says("22", "the factor is $1 + \\beta - r$", "is about $1 - r$", "by a day or so")
    infectious, in_all = explorers.simulated(2.1, 0.5, seed)
    means = infectious.mean(axis=1)
    assert [means[1] / means[0], means[-1] / means[-2]] == pytest.approx([2.6, 0.5], rel=0.12)
    assert 0.4 < infectious.argmax(axis=0).std() < 1.2
    assert np.median(in_all) > 740


@pytest.mark.filterwarnings("ignore:the particles have lost the data")  # That is their merging.
def test_the_ancestors_merge_and_the_backward_paths_do_not():
    assert says("22", "Of 100, only 3 are different", "worst just before the drop of 1899")
    mean, sd = explorers.exact_smoother()
    lines, paths = zip(*(explorers.past_paths(100, seed) for seed in range(12)), strict=True)
    assert (
        max(len(set(each[:, 0])) for each in lines)
        < 8
        < min(len(set(each[:, 0])) for each in paths)
    )
    assert np.median([each[:, 0].std() for each in lines]) < sd[0]
    errors = np.mean([((each.mean(axis=0) - mean) / sd) ** 2 for each in paths], axis=0)
    assert 1894 <= 1871 + errors.argmax() <= 1900


@pytest.mark.parametrize("seed", range(5))
def test_the_cheapest_noise(seed):
    assert says(
        "22", "between about 1 and 2", "hundreds of steps at a time", "hardly better than at $0.5$"
    )
    runs, times = explorers.noisy_runs(seed)
    assert 1 <= explorers.NOISES[np.argmin(times / np.square(explorers.NOISES))] <= 2
    assert times[1] < 1.4 * times[0]
    assert np.diff(np.flatnonzero(np.diff(runs[-1]))).max() > 300
    assert runs[3].var() == pytest.approx(1, abs=0.1)
