"""A second right answer to each exercise, named after it, and the claims of the text."""

import itertools
import math

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, readouts, says
from laws import averages_to
from scipy import special, stats

from mcbook import exercises, markov


def chains_two_steps(left=0.25, right=0.25, up=0.25):
    throws = {(-1, 0): left, (1, 0): right, (0, 1): up, (0, -1): 1 - left - right - up}
    pairs = itertools.product(throws, repeat=2)
    return sum(throws[a] * throws[b] for a, b in pairs if np.max(np.clip(a, 0, 2) + b) <= 0)


def chains_ehrenfest(balls):
    return (
        np.diag(np.arange(1, balls + 1), -1) / balls + np.diag(np.arange(balls, 0, -1), 1) / balls
    )


def chains_law_after(initial, matrix, k):
    return initial if k == 0 else chains_law_after(matrix.T.dot(initial), matrix, k - 1)


def chains_period(unit=2, laps=(2, 3)):
    returns = {unit * (a * laps[0] + b * laps[1]) for a in range(9) for b in range(9)}
    return np.diff(sorted(returns)).min()


def chains_knight(rows=8, columns=8):
    squares = np.array(list(np.ndindex(rows, columns)))
    moves = ((squares[:, None] - squares) ** 2).sum(axis=2) == 5
    return numerics.time_to_reach(moves / moves.sum(axis=1, keepdims=True), 0, 0)


def chains_cycle(p01=0.4, p02=0.2, p10=0.1, p12=0.3, p21=0.6):
    def current(p):
        rates = np.array([[-p01 - p02, p01, p02], [p10, -p10 - p12, p12], [p, p21, -p - p21]])
        law = np.linalg.solve(np.vstack([rates.T[:2], np.ones(3)]), [0, 0, 1])
        return law[0] * p01 - law[1] * p10

    return numerics.root(current, 0, 1)


def chains_reversal(matrix, stationary):
    return np.diag(1 / stationary) @ matrix.T @ np.diag(stationary)


def test_the_pebble_that_stays_is_uniform(rng):
    pebbles = definitions("7")["pebbles_that_stay"](1.0, 100_000, rng)
    assert averages_to(np.abs(pebbles).max(axis=1) > 0.8, 0.36)


def test_walking_outside_adds_pebbles_as_a_logarithm(rng):
    inside = definitions("7")["pebbles_inside"]
    gains = [np.diff(inside(1.0, 4000, rng)[[399, -1]])[0] for _ in range(4000)]
    exact = sum(math.erf(math.sqrt(3 / (2 * k))) ** 2 for k in range(401, 4001))
    assert exact == pytest.approx(6 / math.pi * math.log(10), rel=0.01)
    assert averages_to(gains, exact)


def test_deleting_is_fair_only_in_the_limit():
    def kept(half_side, throws):
        """The mean number of pebbles in a central square, at reach 0.5."""
        early = [2 * stats.irwinhall.cdf(k / 2 + half_side, k) - 1 for k in range(1, 61)]
        late = special.erf(half_side * np.sqrt(6 / np.arange(61, throws + 1)))
        return np.sum(np.r_[early, late] ** 2)

    assert says("7", "about 70 pebbles", "adds about five", "33% of the pebbles, not 36%")
    field = kept(1, 50_000)
    assert (round(field, -1), round(kept(1, 100_000) - field)) == (70, 5)
    assert round(1 - kept(0.8, 50_000) / field, 2) == 0.33


def test_redrawing_is_fair_when_a_throw_reaches_the_whole_field():
    assert says("7", r"the whole field, as at $\varepsilon = 2$")
    assert figures("chains-pebble", samples=100_000, reach=2)[1] == [0.36, 0.36]


def chains_heads(chance=0.5):
    return numerics.time_to_reach(chance * np.eye(4, k=1) + (1 - chance) * np.eye(4)[0], 0, 3)


def test_the_times_to_the_far_corner():
    assert says("7", "needs 27 throws", "it needs 16")
    others, alive, total = markov.pebble_chain(3).matrix[:8, :8], np.ones(8), 0
    for _ in range(2000):
        total, alive = total + alive, others @ alive
    assert total[[0, 7]] == pytest.approx([27, 16])


def test_markovs_counts():
    assert says("7", "about 3,730", "13% of the time, and follows a consonant 66%")
    assert round(19_999 * (8638 / 20_000) ** 2, -1) == 3730
    assert (round(1104 / 8638, 2), round((8638 - 1104) / (20_000 - 8638), 2)) == (0.13, 0.66)


def chains_counterexample():
    return np.roll(np.eye(4), 1, axis=1) / 2 + 1 / 8


def test_further_throws_outside_seldom_add_a_pebble():
    assert says("7", "in most runs the further throws add none at all", "varies greatly")
    few, many = (
        np.array(
            [int(list(each)[2].split()[2]) for each in readouts("chains-pebble", 20, samples=n)]
        )
        for n in (50_000, 100_000)
    )
    assert np.mean(few == many) > 0.6
    assert few.max() > 5 * few.min()


def test_chains_two_steps_by_a_library():
    found = np.linalg.matrix_power(markov.pebble_chain().matrix, 2)[0, 0]
    assert exercises.check("chains-two-steps", found)


def test_chains_period_by_a_library():
    edges = np.zeros((9, 9))
    for loop in ([0, 1, 2, 3], [0, 4, 5, 6, 7, 8]):
        edges[loop, np.roll(loop, -1)] = 1
    found = markov.graph_walk(edges).period
    assert exercises.check("chains-period", found)


def test_chains_knight_by_a_library():
    squares = np.array(list(itertools.product(range(8), repeat=2)))
    found = (
        1 / markov.graph_walk(np.abs(squares[:, None] - squares).prod(axis=2) == 2).stationary[0]
    )
    assert exercises.check("chains-knight", found)


def test_chains_cycle_by_a_library():
    def chain(p):
        return markov.MarkovChain([[0.4, 0.4, 0.2], [0.1, 0.6, 0.3], [p, 0.6, 0.4 - p]])

    found = next(p for p in np.arange(41) / 100 if chain(p).is_reversible)
    assert exercises.check("chains-cycle", found)


def test_chains_heads_by_a_library():
    matrix = (np.eye(4)[[0, 0, 0, 0]] + np.eye(4)[[1, 2, 3, 3]]) / 2
    found = markov.MarkovChain(matrix).hitting_times([3])[0]
    assert exercises.check("chains-heads", found)
