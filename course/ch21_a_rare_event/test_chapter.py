"""Other right answers to chapter 21's milestones, and the claims of its text."""

import numpy as np
import pytest
from chapter_code import definitions, printed, says
from laws import LEVEL
from mcbook.course.ch21_a_rare_event import explorers
from scipy import optimize, stats

from mcbook import exercises

STEPS = [(1, 0), (-1, 1), (0, -1)]


def rare_move(x, y, event):
    after = x + STEPS[event][0], y + STEPS[event][1]
    return after if min(after) >= 0 and after[0] <= 30 else (x, y)


def rare_system(chances, top):
    """The sum over all paths, one length at a time."""
    grid = np.array(
        [[[rare_move(x, y, k) for y in range(top)] for x in range(31)] for k in range(3)]
    )
    h = np.zeros((31, top + 1))
    h[:, top] = 1
    for _ in range(4000):
        h[:, :top] = np.einsum("k,kxy->xy", chances, h[grid[..., 0], grid[..., 1]])
        h[0, 0] = 0
    return h[1, 0]


def rare_variance(chances, tilted, top):
    return rare_system(np.square(chances) / tilted, top) / rare_system(chances, top) ** 2 - 1


def rare_advance(x, y, level, chances, top, rng):
    while any([x, y]) and 2 * y + min(x, top - y) < 2 * level:
        x, y = rare_move(x, y, int(np.cumsum(chances).searchsorted(rng.random())))
    return [x, y]


def rare_split(chances, top, size, rng):
    """The survivors are dealt out in turn, in a random order."""
    advance, states, shares = exercises.catalog()["rare-advance"].reference, [(1, 0)], []
    for level in range(top):
        order = np.resize(rng.permutation(len(states)), size)
        states = [it for k in order if any(it := advance(*states[k], level + 1, chances, top, rng))]
        shares.append(len(states) / size)
    return np.prod(shares)


def rare_answer():
    return 1e9 * rare_system([1 / 8, 2 / 8, 5 / 8], 14)


def test_the_exact_values():
    exercise = exercises.catalog()["rare-answer"]
    assert exercise.reference == pytest.approx(rare_answer(), abs=1e-4)
    others = (
        1e9 * rare_system([1 / 8, 2 / 8, 5 / 8], 13),
        1e9 * rare_system([1 / 7, 2 / 7, 4 / 7], 14),
    )
    assert list(exercise.mistakes.values())[::2] == pytest.approx(others, rel=1e-3)
    assert rare_variance(np.array([1, 8, 2]) / 11, np.array([2, 8, 1]) / 11, 20) == pytest.approx(
        1.58, abs=0.005
    )
    with np.errstate(all="ignore"):
        assert not rare_system([1 / 40, 2 / 8, 25 / 8], 14) < 1e100
    assert says(
        "21",
        rf"{1e10 / (2**30 - 1):.7f} \times 10^{{-10}}",
        rf"{1.5**100 / 1e17:.0f} \times 10^{{17}}",
    )
    best = optimize.minimize_scalar(lambda s: (1 - s) / (s * np.log(s) ** 2), bounds=(0.01, 0.9)).x
    assert says("21", f"$s = {best:.3f}$")


def test_the_texts_two_estimators_are_unbiased(rng):
    names, gamma = definitions("21"), 1 / (2**30 - 1)
    assert (
        stats.ttest_1samp([names["weighted"](0.65, rng) for _ in range(3000)], gamma).pvalue > LEVEL
    )
    assert (
        stats.ttest_1samp(
            [names["splitting"]([2, 3, 5], 3, rng) for _ in range(4000)], 1 / 31
        ).pvalue
        > LEVEL
    )
    wholes = [float(line.split()[-1]) for line in printed("21").splitlines() if "all 200" in line]
    assert np.median(wholes) < gamma / 3


def test_few_tilted_paths_need_more_than_200_steps():
    assert says("21", "one path in three thousand or so")
    inside = np.eye(29, k=1) * 2 / 3 + np.eye(29, k=-1) / 3
    assert 1 / np.linalg.matrix_power(inside, 200)[0].sum() == pytest.approx(3000, rel=0.15)


@pytest.mark.parametrize("seed", range(4))
def test_a_missing_level_is_refused_whatever_the_seed(seed):
    exercise = exercises.catalog()["rare-split"]
    slip = "leaves out the last level"
    assert exercise.check(exercise.mistakes[slip], rng=seed).mistake == slip


def test_the_tilt():
    assert says("21", "hundreds of times $", "From about $0.73$", "nearly every run is far too low")
    variance = explorers.tilted_variance
    assert variance(2 / 3) == pytest.approx(1)
    assert variance(1 / 3) == pytest.approx(2**30 - 2)
    assert 200 < variance(0.5) < 1000
    assert variance(0.73) < np.inf == variance(0.735)
    assert min(np.arange(0.4, 0.73, 0.001), key=variance) == pytest.approx(2 / 3, abs=0.01)
    runs = np.array([explorers.tilted_paths(0.9, seed)[0] for seed in range(30)])
    assert np.mean(runs.mean(axis=1) + 2 * stats.sem(runs, axis=1) < 1) > 0.7


@pytest.mark.parametrize("seed", range(3))
def test_the_spacing(seed):
    assert says(
        "21", "A spacing of 2 or 3", "1 and 5 are only a little worse", "hundreds of times too high"
    )
    runs = {spacing: explorers.split_runs(spacing, seed) for spacing in explorers.SPACINGS}
    assert set(sorted(runs, key=lambda spacing: runs[spacing][1])[:2]) == {2, 3}
    assert max(runs[1][1], runs[5][1]) < 1.4 * runs[2][1]
    assert runs[2][0].std() == pytest.approx(runs[2][1], rel=0.1)
    assert np.mean(runs[15][0] == 0) > 0.99
    assert all(each > 300 for each in runs[15][0] if each)


@pytest.mark.parametrize("seed", range(4))
def test_levels_of_the_second_queue_alone_are_usually_too_low(seed):
    assert says("21", "Most runs are far too low", "and the runs agree")
    assert explorers.chances_of_overflow()[1, 0] == pytest.approx(
        rare_system(np.array([1, 2, 4]) / 7, 16), rel=1e-4
    )
    blind, good = (explorers.tandem_runs(share, seed)[0] for share in (0, 0.5))
    assert np.median(blind) < 0.4 < np.median(good)
    assert abs(good.mean() - 1) < 4.5 * stats.sem(good)
