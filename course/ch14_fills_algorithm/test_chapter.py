"""A second right answer to each exercise, named after it, and the claims of the text."""

import itertools
from functools import reduce

import numpy as np
import pytest
from chapter_code import definitions, figures, readings, says
from laws import has_frequencies
from scipy import stats

from mcbook import markov, perfect


def fill_monotone(matrix):
    tails = matrix @ np.tril(np.ones_like(matrix))
    return all((tails[y] - tails[x]).min() > -1e-9 for y in range(len(matrix)) for x in range(y))


def fill_upper_step(matrix, x, x_next, y, rng):
    while True:
        lower, upper = (matrix[[x, y]].cumsum(axis=1) <= rng.random()).sum(axis=1)
        if lower == x_next:
            return upper


def fill_acceptance(matrix, stationary, t):
    return np.linalg.matrix_power(matrix, t)[0, -1] / stationary[-1]


def fill_cost(flip=0.01, length=100):
    law = np.linalg.matrix_power([[1 - flip, flip], [flip, 1 - flip]], length)[0]
    return length * stats.geom.mean(np.min(law / 0.5))


def fill_stopping():
    return "A"


def fill_queue(arrival, room, t, rng):
    def step(x, coin):
        return min(max(x + coin, 0), room)

    coins = np.where(rng.random(t) < arrival, 1, -1).tolist()
    path = list(itertools.accumulate(coins, step, initial=0))
    reversed_coins = (
        next(coin for coin in (-1, 1) if step(x, coin) == x_next)
        for x, x_next in itertools.pairwise(path[::-1])
    )
    return -1 if reduce(step, reversed_coins, room) else path[-1]


def test_fill_needs_the_reversal_to_be_monotone(rng):
    chapter = definitions("14")
    streak = markov.MarkovChain(np.eye(4)[[[0, 0, 0, 0], [1, 2, 3, 3]]].mean(axis=0))
    samples = [chapter["fill"](streak.reversed(), rng) for _ in range(3000)]
    assert has_frequencies(samples, [4, 2, 1, 1])
    z, accepted = np.transpose([chapter["attempt"](streak, 3, rng) for _ in range(4000)])
    assert has_frequencies(z[accepted == 1], [4, 2, 1, 2])


def test_the_upper_kernel_averages_to_the_upper_row():
    rows = [figures("fill-upper-kernel", reached=k)[1] for k in range(3)]
    assert rows == [[0.2, 0.6, 0.2], [0, 0, 1], [0, 0, 1]]
    assert np.array([0.5, 0.3, 0.2]) @ rows == pytest.approx(figures("fill-upper-kernel")[2])


def test_the_length_of_an_attempt_on_three_states():
    (share, exact), (cost,), _, (doubling,) = figures("fill-length", states=3, length=2)
    assert (exact, cost) == (0.75, 3)
    assert stats.binomtest(round(300 * share), 300, 0.75).pvalue > 1e-4
    assert doubling == round(1 + 2 + 4 / 4 + 8 / 64)


@pytest.mark.parametrize("length", [2, 3, 5])
def test_the_upper_kernel_on_a_partial_order(length):
    """The subsets of two things, as bits. Neither of 1 and 2 is below the other."""
    assert says("14", r"\sum_{x'} \tilde P(x, x')\,K(y, y' \mid x, x') = \tilde P(y, y')")
    maps = np.array([[0, 0, 2, 2], [1, 1, 3, 3], [0, 1, 0, 1], [0, 2, 1, 3], [0, 3, 3, 3]])
    chances, states = np.array([0.3, 0.1, 0.25, 0.2, 0.15]), np.arange(4)
    below, moves = states[:, None] & states == states[:, None], np.eye(4)[maps]
    reversal = markov.MarkovChain(np.tensordot(chances, moves, 1))
    law, back, forward = reversal.stationary, reversal.matrix, reversal.reversed().matrix
    assert not reversal.is_reversible

    together = np.einsum("u,uxa,uyb->xayb", chances, moves, moves)
    kernel = together / np.where(back > 0, back, 1)[:, :, None, None]
    for x, y in np.argwhere(below):
        assert back[x] @ kernel[x, :, y] == pytest.approx(back[y])
        assert not kernel[x, :, y][~below].any()

    accepted = np.zeros(4)
    for steps in itertools.product(states, repeat=length):
        path, upper = (0, *steps), np.eye(4)[3]
        for x, x_next in itertools.pairwise(path[::-1]):
            upper = upper @ kernel[x, x_next]
        accepted[path[-1]] += forward[path[:-1], path[1:]].prod() * upper[0]
    rate = np.min(np.linalg.matrix_power(forward, length)[0] / law)
    assert rate > 0
    assert accepted == pytest.approx(rate * law)


def test_the_first_paths_that_are_sure_to_succeed(rng):
    assert says("14", "visits the top", "held at the bottom five times", r"X_k + H_k \ge 5")
    paths, uppers = perfect.fill_attempts(markov.holding_walk(6), 5000, length=16, rng=rng)
    held = np.cumsum(paths[:, 1:] + paths[:, :-1] == 0, axis=1)
    assert np.array_equal(uppers[:, 0] == 0, (paths[:, 1:] + held).max(axis=1) >= 5)


def test_the_deadline_at_which_the_bias_fades():
    assert says("14", "a deadline of 126 on, and 96% of the runs")
    pairs = np.zeros((6, 6))
    pairs[0, 5] = 1
    down, up = (np.eye(6)[np.clip(np.arange(6) + coin, 0, 5)] for coin in (-1, 1))
    for _ in range(32):  # This look-back takes 126 updates, with the attempts before it.
        pairs = (down.T @ pairs @ down + up.T @ pairs @ up) / 2
    assert round(pairs.trace(), 2) == 0.96
    assert pairs.diagonal() / pairs.trace() == pytest.approx(1 / 6, abs=0.005)


def test_the_best_length_and_the_cost_of_doubling():
    assert says("14", "takes 11 steps", "three attempts in five", "four times the length")
    assert says("14", r"fewer than $8\,t_s$")
    best, lengths = {}, np.arange(1, 1025)
    for states in (12, 24):
        walk = markov.holding_walk(states)
        laws = itertools.accumulate([walk.matrix] * 1024, np.dot, initial=np.eye(states)[0])
        rates = states * np.min(list(laws), axis=1)
        best[states] = 1 + np.argmax(rates[1:] / lengths)
        assert np.argmax(rates > 0) == states - 1
        assert round(5 * rates[best[states]]) == 3
        tried = 2 ** np.arange(11)
        doubling = tried @ np.cumprod(np.r_[1, 1 - rates[tried[:-1]]])
        assert doubling < 8 * walk.mixing_time(1 / 2, kind="separation")
    assert best[24] / best[12] == pytest.approx(4, abs=0.1)


def fill_counterexample():
    return [[1 / 4, 3 / 4, 0], [1 / 2, 0, 1 / 2], [0, 1 / 2, 1 / 2]]


def fill_upper_by_hand(low=0.3, high=0.8, cut=0.5):
    u = (np.arange(1000) + 0.5) / 1000
    return np.mean(np.searchsorted([0.1, cut], u[np.searchsorted([low, high], u) == 1]) == 2)


def test_the_deadline_for_several_seeds():
    assert says("14", "96% of the runs finish", "Fill's bars are equal, up to noise, however many")
    tight, loose = (readings("fill-deadline", 2, limit=limit)[:, 0] for limit in (30, 126))
    assert tight[1].min() > 0.45
    assert loose[0] == pytest.approx(96, abs=0.7)
    assert np.array([tight[3], loose[3], loose[1]]) == pytest.approx(1 / 3, abs=0.02)
