"""The worked examples of chapter 6, each by another route."""

import itertools
import math

import numpy as np
from on_paper import example, holds
from scipy import integrate, optimize, stats
from scipy.stats import qmc


def test_three_rules_on_one_panel():
    values = 1 / (1 + np.linspace(0, 1, 3))
    exact = integrate.quad(lambda x: 1 / (1 + x), 0, 1)[0]
    rules = np.array(
        [values[1], integrate.trapezoid(values[::2]), integrate.simpson(values, dx=0.5)]
    )
    parts = rules[:2] * [2 / 3, 1 / 3]
    holds(
        example("6.1"),
        exact,
        *rules,
        *rules - exact,
        *parts,
        math.factorial(4) / 2880,
        given=[1 / 2],
    )


def test_the_cost_of_a_smaller_error():
    def factor(rate):
        return round(optimize.brentq(lambda n: n**-rate - 1 / 81, 1, 1e7))

    holds(example("6.2"), factor(4 / 6), factor(4 / 12), factor(1 / 2), given=[1 / 2])


def test_the_discrepancy_of_a_small_grid():
    points = np.array(list(itertools.product([1 / 4, 3 / 4], repeat=2)))

    def excess(*corner):
        return np.all(points < corner, axis=1).mean() - np.prod(corner)

    ends = np.add.outer(np.linspace(0, 1, 17), [0, 1e-12]).ravel()
    worst = max(abs(excess(*corner)) for corner in itertools.product(ends, repeat=2))
    after = [excess(*point + 1e-12) for point in points]
    before = sorted(-excess(*corner) for corner in itertools.product([1 / 4, 3 / 4, 1], repeat=2))
    holds(example("6.3"), worst, *after, *before[-2:], *points.prod(axis=1), given=[3 / 4, 1 / 2])
    assert worst == max(after)


def test_one_of_haltons_points():
    point = qmc.Halton(2, scramble=False).random(23)[22]
    digits = [int(np.base_repr(22, base)) for base in (2, 3)]
    terms = [1 / 4, 1 / 8, 1 / 32, 1 / 3, 1 / 9, 2 / 27]
    holds(example("6.4"), *point, *digits, given=terms)


def test_an_interval_from_four_scramblings():
    averages = np.array([2.03, 1.99, 2.00, 2.02])
    test = stats.ttest_1samp(averages, 0)
    half = np.ptp(test.confidence_interval()) / 2
    stderr = averages.mean() / test.statistic
    results = averages.mean(), *averages - averages.mean(), 4 * averages.var(), stderr
    holds(example("6.5"), *results, half / stderr, half, given=averages)
