"""The worked examples of chapter 14, each by another route."""

import itertools

import numpy as np
from on_paper import example, holds
from scipy import stats


def law(row):
    return stats.rv_discrete(values=(range(len(row)), row))


def walk(start, coins):
    return list(itertools.accumulate(coins, lambda x, by: min(max(x + by, 0), 3), initial=start))


def test_testing_a_matrix():
    rows = np.array([[0.6, 0.3, 0.1], [0.2, 0.5, 0.3], [0.3, 0.1, 0.6]])
    laws = [law(row) for row in rows]
    cuts = np.ravel([each.cdf([0, 1]) for each in laws])
    holds(example("14.1"), *cuts, *(each.mean() for each in laws), given=[*rows.ravel(), 0.25])
    assert [each.ppf(0.25) for each in laws] == [0, 1, 0]


def test_an_upper_step():
    rows, u = [(0.2, 0.4, 0.3, 0.1), (0.1, 0.2, 0.2, 0.5)], (np.arange(1000) + 0.5) / 1000
    lower, upper = (law(row).ppf(u).astype(int) for row in rows)
    kernel = np.bincount(upper[lower == 1]) / np.sum(lower == 1)
    cuts = [np.mean(steps <= state) for steps in (lower, upper) for state in range(3)]
    holds(example("14.2"), *kernel, *cuts, np.mean(lower == 1))


def test_one_attempt_by_hand():
    tosses = itertools.product([-1, 1], repeat=4)
    (coins,) = (each for each in tosses if walk(1, each) == [0, 0, 1, 2, 1][::-1])
    assert f"${', '.join(map(str, walk(3, coins)))}$" in example("14.3")
    holds(example("14.3"), walk(3, coins)[-1], given=[1 / 2])


def test_the_acceptance_rate():
    # For each start and each of the eight tosses of three coins, the whole path.
    tosses = list(itertools.product([-1, 1], repeat=3))
    paths = np.array([[walk(start, coins) for coins in tosses] for start in range(4)])
    laws = np.array([np.bincount(paths[0, :, k], minlength=4) / 8 for k in (1, 2, 3)])
    at_bottom = paths[:, :, -1] == 0
    accepted = np.array([at_bottom[3][given].mean() for given in at_bottom])
    rate = laws[-1] @ accepted
    holds(example("14.4"), *laws.ravel(), *4 * laws[-1], *accepted, rate, 1 / rate, 3 / rate)
