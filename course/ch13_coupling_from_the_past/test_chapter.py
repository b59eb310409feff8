"""A second right answer to each exercise, named after it, and the claims of the text."""

import itertools
from functools import reduce

import numerics
import numpy as np
import pytest
from chapter_code import definitions, readings, readouts, says
from mcbook.course.ch13_coupling_from_the_past import structure

from mcbook import exercises, explorers, markov, perfect


def past_contraction(stretch=2, shrink=8):
    return numerics.root(lambda p: stretch**p * (1 / shrink) ** (1 - p) - 1, 0, 1)


def past_fates(maps):
    return [reduce(lambda x, row: row[x], maps[::-1], start) for start in range(maps.shape[1])]


def past_doubling(least=37, first=1):
    return first + (past_doubling(least, 2 * first) if first < least else 0)


def past_impatient():
    ends = [
        {reduce(lambda x, coin: min(max(x + coin, 0), 2), coins, start) for start in range(3)}
        for coins in itertools.product([-1, 1], repeat=6)
    ]
    return ends.count({1}) / sum(len(each) == 1 for each in ends)


def past_monotone():
    x = np.arange(10)
    maps = {"a": [(x - 1) % 10, (x + 1) % 10], "b": [x // 2, np.minimum(x + 3, 9)], "c": [9 - x, x]}
    (key,) = [k for k, pair in maps.items() if np.diff(pair).min() >= 0]
    return key


def past_sandwich(update, bottom, top, rng):
    return perfect.monotone_cftp(update, bottom, top, 1, rng=rng).samples[0]


def doubling(first, fresh_from=np.inf):
    """Runs the upper path whole, and then the lower one."""

    def sample(update, bottom, top, rng):
        past = list(rng.random(first))
        while (high := reduce(update, past, top)) != reduce(update, past, bottom):
            past = [
                *rng.random(len(past)),
                *(rng.random(len(past)) if len(past) >= fresh_from else past),
            ]
        return high

    return sample


def all_states(update, bottom, top, rng):
    fate = list(range(bottom, top + 1))
    while len(set(fate)) > 1:
        u = rng.random()
        fate = [fate[update(x, u) - bottom] for x in range(bottom, top + 1)]
    return fate[0]


def read_once(update, bottom, top, rng):
    state, length = None, 4 * (top + 1) ** 2
    while True:
        block = rng.random(length).tolist()
        low, high = reduce(update, block, bottom), reduce(update, block, top)
        if low == high and state is not None:
            return state
        state = low if low == high else None if state is None else reduce(update, block, state)


@pytest.mark.parametrize(
    "answer", [doubling(1), doubling(16), doubling(4096), all_states, read_once]
)
def test_any_right_use_of_the_uniforms_passes_the_inspection(answer, rng):
    assert structure.reuses_its_uniforms(answer, rng) is None


@pytest.mark.parametrize("answer", [doubling(16, 16), doubling(1, 16)])
def test_forgetting_only_the_long_pasts_is_named(answer):
    assert exercises.check("past-sandwich", answer).mistake == "draws fresh uniforms"


def coalesced(maps, look_back):
    """For each state, the chance that so many maps, chosen by a coin, send every start to it."""
    chances = np.zeros(len(maps[0]))
    for chosen in itertools.product(np.array(maps), repeat=look_back):
        ends = reduce(lambda x, each: each[x], chosen, np.arange(len(chances)))
        chances[ends[0]] += (np.ptp(ends) == 0) / 2**look_back
    return chances


def test_the_laws_of_the_wrong_ways():
    assert says("13", r"with probability $\frac56$", "is 0 at every even deadline")
    assert says("13", r"(\frac12, 0, \frac12)", r"(\frac5{14}, \frac4{14}, \frac5{14})")
    walk, two = [[0, 0, 1], [1, 2, 2]], [[0, 0], [1, 0]]
    assert (4 * coalesced(walk, 2)).tolist() == [1, 0, 1]
    assert (16 * coalesced(walk, 4)).tolist() == [5, 4, 5]
    fresh = np.zeros(2)
    for look_back in (1, 2, 4, 8):
        chances = coalesced(two, look_back)
        fresh += (1 - fresh.sum()) * chances
        assert chances[0] / chances.sum() == pytest.approx(2 / 3 if look_back > 1 else 1)
    assert fresh[0] == pytest.approx(5 / 6, abs=1e-4)


def top_and_bottom(states):
    """The walk's two extreme paths as one chain, which is left when they meet."""
    pairs = list(itertools.combinations(range(states), 2))
    matrix = np.zeros((len(pairs), len(pairs)))
    for (k, pair), coin in itertools.product(enumerate(pairs), (-1, 1)):
        if (moved := tuple(np.clip(np.add(pair, coin), 0, states - 1))) in pairs:
            matrix[k, pairs.index(moved)] += 1 / 2
    return matrix, pairs.index((0, states - 1))


@pytest.mark.parametrize("states", [5, 10, 20])
def test_the_time_for_the_sandwich_to_close(states):
    assert says("13", "about $m^2/2$ steps", "no coupling is *likely* to coalesce before")
    matrix, start = top_and_bottom(states)
    mean = np.linalg.inv(np.eye(len(matrix)) - matrix)[start].sum()
    assert mean == pytest.approx(states * (states - 1) / 2)

    walk = markov.holding_walk(states)
    assert mean <= 2 * walk.mixing_time() * (1 + np.ceil(np.log2(states - 1)))
    for k in (states, states**2):
        apart = np.linalg.matrix_power(matrix, k)[start].sum()
        distance = walk.distance(k, kind="pairwise")
        assert distance <= apart <= (states - 1) * distance
        assert apart < 1


def test_the_line_of_queues_is_monotone_and_symmetric(rng):
    assert says("13", "161,051", "This update is monotone", "The exact mean is 25")
    line = definitions("13")["line"]
    for low, high in np.sort(rng.choice([0, 1, 5, 9, 10], (300, 2, 5)), axis=1):
        for u in (np.arange(6) + 0.5) / 6:
            assert np.all(np.less_equal(line(low, u), line(high, u)))
            assert line(10 - low[::-1], 1 - u) == (10 - np.array(line(low, u))[::-1]).tolist()


@pytest.mark.parametrize("name", ["past-all-paths", "past-sandwich"])
def test_one_state_does_not_read_as_a_count(name):
    explorer = explorers.show(name)
    assert " alone\nVerdict: coalesced" in explorer.readout
    explorer.controls["doublings"].value = 0
    assert "are in: states " in explorer.readout


def past_false_step():
    walk, coins = definitions("13")["walk"], list(itertools.product([0.2, 0.7], repeat=2))
    ends = np.array([[reduce(walk, pair, x) for x in range(3)] for pair in coins])
    met = np.ptp(ends, axis=1) == 0
    holds = {
        1: np.mean(ends == 1) == 1 / 3,
        4: np.mean(met[:, None] & (ends == 1)) == met.mean() / 3,
    }
    return min(step for step in holds if not holds[step])


def test_the_biases_and_the_look_back_for_several_seeds():
    assert says("13", "None goes away with more samples", "four times the look-back")
    for patience, is_biased in [(4, True), (16, False)]:
        shares = readings("past-wrong-ways", 3, samples=50_000, patience=patience)[:, 0]
        assert (np.abs(shares.T - 1 / 3) > 0.01).tolist() == [[False, True, True, is_biased]] * 3
    small, large = (
        np.mean(["coalesced" in each["Verdict"] for each in readouts("past-sandwich", 100, **it)])
        for it in ({"states": 10, "doublings": 6}, {"states": 20, "doublings": 8})
    )
    assert small == pytest.approx(large, abs=0.15)


@pytest.mark.parametrize("slope", [0.3, 0.5, 0.9])
def test_only_the_backward_point_settles(slope):
    assert says("13", "the point jumps about for ever", "the point still converges")
    late = np.array([readings("past-iteration", 8, step=n, slope=slope) for n in range(28, 41)])
    forward, backward = np.ptp(late[:, :2, 0], axis=0)
    assert backward.max() <= slope**28 + 1e-6 < forward.min()
