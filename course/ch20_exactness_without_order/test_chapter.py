"""Other right answers to chapter 20's exercises, and the claims of its text."""

import itertools

import numpy as np
import pytest
from chapter_code import definitions, printed, readings, says
from exact_answers import hard_core_law
from laws import LEVEL, follows, has_frequencies
from mcbook.course.ch20_exactness_without_order import explorers
from scipy import stats

from mcbook import exercises

TRIANGLE = [[1, 2], [0, 2], [0, 1]]


def exactness_ring(fugacity=2):
    sizes = np.array([sum(x) for x in np.ndindex((2,) * 5) if not np.dot(x, np.roll(x, 1))])
    return np.average(sizes, weights=fugacity**sizes)


def exactness_sweep(marks, uniforms, fugacity):
    options = [{0, 1} if mark < 0 else {mark} for mark in marks]
    for k, u in enumerate(uniforms):
        pairs = itertools.product(options[k - 1], options[(k + 1) % len(marks)])
        options[k] = {int(u < fugacity / (1 + fugacity) and not any(pair)) for pair in pairs}
    return [-1 if len(each) > 1 else min(each) for each in options]


def exactness_read_once(draw_block, rng):
    fate = draw_block(rng)
    while len(set(fate)) > 1:
        fate = [fate[x] for x in draw_block(rng)]
    return fate[0]


def exactness_common_part(rng):
    is_below = rng.random() < 53 / 73
    while True:
        y = rng.random()
        if 3.25 * rng.random() < 1 / 4 + (1.5 * (1 - y) if is_below else 3 * (1 - y) ** 3):
            return y


def exactness_mirror(x, y, rng):
    def is_under(point, own, other):
        return 2 * np.log(rng.random()) < np.sum((point - own) ** 2 - (point - other) ** 2)

    if is_under(first := rng.normal(x), x, y):
        return first, first
    while is_under(second := rng.normal(y), y, x):
        pass
    return first, second


def exactness_false_step():
    means = 3 * 0.9 ** np.arange(2)  # An autoregression from 3, for both chains.
    return 3 if means[1] - means[1] != means[1] - means[0] else None


def exactness_distance(times, lag, t):
    return sum(np.mean(times > t + j * lag) for j in range(1, 50))


def test_the_transfer_matrix():
    for count, mean in [
        ("63", " 2.4126984"),
        ("1,234", " 4.0648298"),
        ("660,647,962,955", "15.3215673"),
    ]:
        assert f" {count} configurations, {mean} occupied" in printed("20")


def test_only_the_bounding_chain_is_exact_on_a_triangle(rng):
    names, law = definitions("20"), hard_core_law(1 - np.eye(3), 2.0)
    right = [names["hard_core"](TRIANGLE, 2, rng) for _ in range(5000)]
    wrong = [names["sandwich"]([0, 1, 0], [0, 0, 1], TRIANGLE, 2, rng) for _ in range(5000)]
    assert has_frequencies(np.dot(right, [1, 2, 4]), law)
    assert not has_frequencies(np.dot(wrong, [1, 2, 4]), law)


def test_the_sandwich_is_exact_on_an_even_ring(rng):
    ring, sandwich = np.roll(np.eye(4), 1, axis=1), definitions("20")["sandwich"]
    samples = [
        sandwich([1, 0, 1, 0], [0, 1, 0, 1], [[1, 3], [0, 2]] * 2, 2, rng) for _ in range(3000)
    ]
    assert has_frequencies(np.dot(samples, [1, 2, 4, 8]), hard_core_law(ring + ring.T, 2.0))


def test_where_the_unknown_sites_die_out():
    assert says(
        "20", r"At $\lambda = 2$ they are still gone", r"By $\lambda = 4$ a large proportion"
    )
    left = np.array([[explorers.marked(each, seed)[1][-1] for seed in range(5)] for each in (2, 4)])
    assert np.median(left[0]) == 0
    assert left[1].min() > 48**2 / 5
    counts = np.mean([explorers.marked(0.25, seed)[1][:8] for seed in range(5)], axis=0)
    assert (counts <= 48**2 * 0.8 ** np.arange(8)).all()


def test_only_the_state_before_the_block_is_exact(rng):
    before, after = definitions("20")["read_once"](5000, rng)
    assert has_frequencies(before, [1] * 5)
    assert not has_frequencies(after, [1] * 5)
    assert has_frequencies(after, explorers.block_law(8)[1])


def test_the_cheapest_blocks():
    cheapest = min(range(4, 33), key=lambda length: length / explorers.block_law(length)[0])
    assert says("20", "about two in three of them do", f"Here that is {cheapest}.")
    assert explorers.block_law(cheapest)[0] == pytest.approx(2 / 3, abs=0.04)


def test_the_last_fresh_start(rng):
    draw = definitions("20")["last_fresh_start"]
    assert follows([draw(0.3, rng) for _ in range(10_000)], stats.beta(0.3, 1))


def test_only_all_the_pairs_are_unbiased(rng):
    one_pair = definitions("20")["one_pair"]
    estimates, times = np.array([one_pair(lambda x: -(x**2) / 2, rng) for _ in range(10_000)]).T
    assert stats.ttest_1samp(estimates, 0).pvalue > LEVEL
    assert stats.ttest_1samp(estimates[times <= 10], 0).pvalue < LEVEL
    assert estimates.std() > 5


def test_the_quickest_meetings():
    assert says("20", "in about five steps", "a step size of about 4")
    means = np.mean([explorers.meetings(seed)[1].mean(axis=1) for seed in range(5)], axis=0)
    assert (explorers.STEP_SIZES[means.argmin()], round(means.min())) == (4, 5)


def test_the_bound_holds_and_improves_with_the_lag():
    (short, exact), (long, _) = (explorers.bound_and_distance(lag, 100_000, 0) for lag in (1, 300))
    assert short[0] > 3
    assert (exact[:100] - 0.005 < long[:100]).all()
    assert (long[:100] < short[:100]).all()


def exactness_averaged(x=(7, 6, 4, 5, 3), y=(8, 7, 4, 1)):
    return np.mean([sum(x[k:]) - sum(y[k:]) for k in (1, 2, 3)])


def exactness_crossing(least, most, alpha, u):
    spins = [np.sign(np.log(1 / u - 1) - 2 * alpha * h) for h in range(least, most + 1)]
    return min(spins), max(spins)


def test_the_crossed_sandwich_is_the_bounding_chain(rng):
    names, ring = definitions("20"), [[(k - 1) % 7, (k + 1) % 7] for k in range(7)]
    for past in rng.random((50, 4, 7)):
        low, high, marks = [0] * 7, [1] * 7, ["?"] * 7
        for uniforms in past:
            low, high = names["crossed_sweep"](low, high, uniforms, ring, 3)
            for site, u in enumerate(uniforms):
                marks[site] = names["new_mark"]([marks[k] for k in ring[site]], u, 3)
            assert marks == [a if a == b else "?" for a, b in zip(low, high, strict=True)]


def test_the_time_average_is_unbiased_with_hardly_any_burn_in(rng):
    averaged = definitions("20")["time_averaged"]
    values = [averaged(lambda x: -(x**2) / 2, 1, 6, rng) for _ in range(15_000)]
    assert stats.ttest_1samp(values, 0).pvalue > LEVEL
    assert stats.sem(values) < 0.08


def test_how_often_the_unknown_sites_clear():
    assert says("20", "At 2.5 that happens for about one seed in three, and at 3 hardly ever")
    two, more, three = (
        np.mean([explorers.marked(each, seed)[1][-1] == 0 for seed in range(30)])
        for each in (2, 2.5, 3)
    )
    assert (two, more, three) == (1, pytest.approx(1 / 3, abs=0.15), 0)


def test_the_pair_that_is_drawn_is_slow_at_both_ends_for_every_seed():
    assert says("20", "over a hundred steps on average", "the mean is over twenty steps")
    for seed in range(5):
        paths, times = explorers.meetings(seed)
        tiny, best, huge = (paths[[0, 5, -1], :, 0] != paths[[0, 5, -1], :, 1]).sum(axis=1)
        assert (best, huge) == (times[5, 500], times[-1, 500])
        assert tiny > 5 * huge > 15 * best - 1
        assert times[0].mean() > 100
        assert times[-1].mean() > 20


def test_the_bound_begins_above_one_only_with_a_short_lag():
    assert says("20", "the bound begins far above 1")
    short, long = (readings("exactness-bound", 5, lag=lag)[0, 0] for lag in (1, 300))
    assert short.min() > 4
    assert long.max() < 1


def test_exactness_ring_by_a_library():
    ring = np.roll(np.eye(5), 1, axis=1)
    found = hard_core_law(ring + ring.T, 2.0) @ np.bitwise_count(np.arange(32))
    assert exercises.check("exactness-ring", found)
