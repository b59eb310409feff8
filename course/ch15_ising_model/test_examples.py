"""The worked examples of chapter 15, each by another route."""

import itertools

import numpy as np
import pytest
from on_paper import example, holds
from scipy import special, stats


def test_three_spins_in_a_line():
    # On a line the bonds agree independently.
    agreeing = stats.binom(2, special.expit(1))
    results = 8 * np.cosh(1 / 2) ** 2, agreeing.pmf(2), 2 - 2 * agreeing.mean()
    holds(example("15.1"), *results, stats.binom.pmf(2, 2, 1 / 2))


def test_one_update_by_both_rules():
    energies = -np.outer([1, -1], [1, 1, 1, -1]).sum(axis=1)
    up, down = special.softmax(-energies / 2.5)
    holds(example("15.2"), down / up, np.log(down / up), up, down, given=[2.5, 4 / 2.5])


def test_the_balance_of_one_wolff_move():
    p = stats.expon.cdf(1)

    def flips_the_first_alone(spins):
        total = 0
        for site, *tried in itertools.product(range(3), [0, 1], [0, 1]):
            cluster = np.cumsum([0, *(1 - np.array(tried) * (np.diff(spins) == 0))])
            if (cluster == cluster[site]).tolist() == [True, False, False]:
                total += stats.bernoulli(p).pmf(tried).prod() / 3
        return total

    states = np.array([[1, 1, 1], [-1, 1, 1]])
    there, back = map(flips_the_first_alone, states)
    weights = np.exp((states[:, 1:] * states[:, :-1]).sum(axis=1) / 2)
    holds(example("15.3"), p, there, back, weights[1] / weights[0])
    assert weights[0] * there == pytest.approx(weights[1] * back)


def test_one_pixel():
    prior, likelihood = (
        np.exp(0.5 * np.outer([1, -1], [-1, -1, -1, 1])).prod(axis=1),
        [2 / 3, 1 / 3],
    )
    up, down = prior * likelihood / (prior @ likelihood)
    fields = special.logit([2 / 3, up]) / 2
    holds(example("15.4"), *fields, up, up - down, given=[1 / 3, 0.5])
