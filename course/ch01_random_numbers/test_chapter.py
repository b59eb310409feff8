"""A second right answer to each exercise, named after it, and the claims of the text."""

import itertools
import math

import numpy as np
import pytest
from chapter_code import definitions, figures, readings, says
from scipy import stats

from mcbook import exercises, variates


def random_period():
    return len(set(variates.congruential(5, 2, 16, 100)))


def random_full_period():
    pairs = {"a": (11, 7), "b": (21, 15), "c": (21, 7), "d": (13, 7)}
    (full,) = [
        k for k, p in pairs.items() if len(set(variates.congruential(*p, 1000, 1000))) == 1000
    ]
    return full


def random_cycle_length(a, b, modulus, seed):
    return len(set(variates.congruential(a, b, modulus, 2 * modulus, seed=seed)[modulus:]))


def random_pair_statistic(u, bins):
    counts = np.histogram2d(*u.reshape(-1, 2).T, bins, [(0, 1), (0, 1)])[0]
    return stats.chisquare(counts.ravel()).statistic


def random_reseeding():
    return (
        "b" if len({np.random.default_rng(42).random(1000).mean() for _ in range(9)}) == 1 else "a"
    )


def random_fair_die(flip):
    while (third := flip() + 2 * flip()) == 3:
        pass
    return 1 + third + 3 * flip()


@pytest.mark.parametrize("flips", [16, 32])
def test_a_die_that_is_only_nearly_fair_is_refused(flips):
    def nearly(flip):
        return sum(flip() << place for place in range(flips)) % 6 + 1

    def seldom_again(flip):
        number = sum(flip() << place for place in range(flips))
        return number % 6 + 1 if number < 2**flips - 4 else seldom_again(flip)

    assert f"always use {flips} flips" in exercises.check("random-fair-die", nearly).message
    assert exercises.check("random-fair-die", seldom_again).passed


def test_the_figures_that_a_formula_gives():
    assert says(
        "1", "thousands of times the age", "2,344 planes in three dimensions, and 38 in ten"
    )
    assert 2000 < 2**100 / 1e9 / (13.8e9 * 365.25 * 86_400) < 10_000
    assert [int((math.factorial(d) * 2**31) ** (1 / d)) for d in (3, 10)] == [2344, 38]
    assert says("1", r"\frac{0.9}{\sqrt n}")
    assert round(stats.kstwobign.mean(), 1) == 0.9


def test_the_lattices_of_modulus_1024():
    assert says(
        "1", "$a = 1, 5, 9,", "on five lines", "0.032 for $a = 33$, and 0.088 for $a = 129$"
    )
    states = definitions("1")["states"]
    full = [a for a in range(1, 130) if len(set(states(a, 1, 1024, 0, 1024))) == 1024]
    assert full == list(range(1, 130, 4))
    y = np.array(states(5, 1, 1024, 0, 1025))
    assert len(set(5 * y[:-1] - y[1:])) == 5
    h, k = np.mgrid[-40:41, 1:41]
    for a, gap in [(33, 0.032), (129, 0.088)]:
        assert round(1 / np.hypot(h, k)[(h + a * k) % 1024 == 0].min(), 3) == gap
        assert figures("random-lattice", multiplier=a)[1] == [gap]


def test_when_the_triples_catch_randu():
    assert says("1", "at a few tens of thousands of numbers")

    def p_value(count, bins):
        triples = variates.congruential(65539, 0, 2**31, count).reshape(-1, 3)
        return stats.chisquare(np.histogramdd(triples, bins, [(0, 1)] * 3)[0].ravel()).pvalue

    assert p_value(9000, 8) > 1e-4
    assert p_value(45_000, 14) < 1e-10


def random_lines(multiplier=293, factor=7):
    states = [0]
    for _ in range(1024):
        states.append((multiplier * states[-1] + 1) % 1024)
    pairs = np.array(list(itertools.pairwise(states)))
    h = next(
        (k, factor)
        for k in sorted(range(-50, 50), key=abs)
        if np.ptp(pairs @ (k, factor) % 1024) == 0
    )
    return np.diff(np.unique(pairs @ h)).min() / 1024 / np.linalg.norm(h)


def random_same_seed(jobs=100, seeds=10_000):
    return 1 - math.perm(seeds, jobs) / seeds**jobs


def test_each_bad_generator_fails_in_its_own_way_for_every_seed():
    assert says("1", "a few tens of thousands of numbers", "Its triples fail the other way")
    randu, short, even = (
        readings("random-tests", 3, generator=name, samples=n)[:, 0]
        for name, n in [("RANDU", 50_000), ("Period 65,536", 63_000), ("Multiples of √2", 5000)]
    )
    assert randu[3].max() == short[3].max() == even[2].max() == 0.0001
    assert randu[:3].min() > 0.001
    assert short[0].min() == even[0].min() == 0.9999
