"""Other right answers to chapter 24's milestones, and the claims of its text."""

import itertools
import math
import re

import numpy as np
import pytest
from chapter_code import definitions, printed, says
from laws import LEVEL, has_frequencies
from mcbook.course.ch24_tilings_and_trees import explorers
from scipy import stats

from mcbook import exercises, plots


def is_a_pile(heights):
    return np.diff(heights, axis=0).max(initial=0) <= 0 and np.diff(heights).max(initial=0) <= 0


def allowed(heights, top, place):
    trial = heights.copy()
    return [trial[place] for trial[place] in range(top + 1) if is_a_pile(trial)]


def tilings_limits(heights, top):
    found = [allowed(heights, top, place) for place in np.ndindex(heights.shape)]
    return [np.reshape(list(map(pick, found)), heights.shape) for pick in (min, max)]


def tilings_sweep(heights, top, uniforms):
    for place in sorted(np.ndindex(heights.shape), key=lambda place: sum(place) % 2):
        choices = allowed(heights, top, place)
        heights[place] = choices[int(uniforms[place] * len(choices))]
    return heights


def tilings_from_the_past(side, top, past):
    heights, sweep = np.zeros((side, side), int), exercises.catalog()["tilings-sweep"].reference
    for k in range(600, 0, -1):  # From so far back, one path is enough.
        heights = sweep(heights, top, past(k))
    return heights


def tilings_bare():
    return np.mean([np.sum(explorers.exact_pile(12, seed)[0] == 0) for seed in range(400)])


def tilings_count(side, top, size, rng):
    """By rejection."""
    count = 1
    for ceiling in range(top, 0, -1):
        piles = [
            it for it in rng.integers(ceiling + 1, size=(3 * size, side, side)) if is_a_pile(it)
        ]
        count /= np.mean(np.max(piles, axis=(1, 2)) < ceiling)
    return count


def tilings_erase(walk):
    rest = walk[len(walk) - walk[::-1].index(walk[0]) :]
    return walk[:1] + (tilings_erase(rest) if rest else [])


def tilings_tree(neighbours, rng):
    """Aldous and Broder's: the edge by which one long walk first enters each vertex."""
    arrows, x = {0: 0}, 0
    while len(arrows) < len(neighbours):
        x, before = neighbours[x][int(rng.random() * len(neighbours[x]))], x
        arrows.setdefault(x, before)
    return [arrows[x] for x in sorted(arrows)]


def leaf_chances():
    """No edge at a vertex but one, by the determinants of the currents through them."""
    neighbours = definitions("24")["grid"](8)
    edges = [(x, y) for x, each in enumerate(neighbours) for y in each if x < y]
    incidence = np.array([np.eye(64)[x] - np.eye(64)[y] for x, y in edges])
    absent = np.eye(len(edges)) - incidence @ np.linalg.pinv(incidence)
    return [
        sum(
            np.linalg.det(absent[np.ix_(rest, rest)])
            for rest in itertools.combinations(np.flatnonzero(column), np.count_nonzero(column) - 1)
        )
        for column in incidence.T
    ]


def tilings_leaves():
    return sum(leaf_chances())


def test_the_exact_values():
    text, catalog = printed("24"), exercises.catalog()
    assert all(
        f" {count} tilings, and by the formula {count}\n" in text
        for count in ("20", "980", "232,848")
    )
    assert "192 trees, 4 × 4: 100,352" in text
    assert "[14, 14, 14, 14, 16, 16, 16, 16]" in text
    assert int(re.search(r"of (\d+) digits", text)[1]) > 781
    assert says("24", "10^{780}", f"1/{math.comb(20, 10):,}$".replace(",", "{,}"))
    estimate, error = map(float, re.search(r"so (\d+) ± (\d+) trees", text).groups())
    assert abs(estimate - 192) < 4 * error
    assert catalog["tilings-bare"].reference == pytest.approx(tilings_bare(), abs=4 * 7 / 400**0.5)
    assert catalog["tilings-leaves"].reference == pytest.approx(tilings_leaves())
    assert catalog["tilings-leaves"].mistakes["never counts the root"] == pytest.approx(
        sum(leaf_chances()[1:]), abs=0.002
    )


def test_popping_is_uniform(rng):
    names = definitions("24")
    ladder = [[1, 3], [0, 2, 4], [1, 5], [0, 4], [1, 3, 5], [2, 4]]
    trees = [names["by_popping"](ladder, rng) for _ in range(4000)]
    places = {tree: k for k, tree in enumerate(dict.fromkeys(trees))}
    assert has_frequencies([places[tree] for tree in trees], [1] * 15)


def test_both_samplers_of_tilings_are_uniform(rng):
    piles = [
        it for it in itertools.product(range(3), repeat=4) if is_a_pile(np.reshape(it, (2, 2)))
    ]
    students_own = exercises.catalog()["tilings-from-the-past"].reference
    samples = [students_own(2, 2, rng.random((200, 2, 2)).__getitem__) for _ in range(1000)]
    for each in (samples, [explorers.exact_pile(2, seed)[0] for seed in range(4000)]):
        assert has_frequencies([piles.index(tuple(it.ravel())) for it in each], [1] * 20)


def test_the_gap_closes_last_on_the_slope_and_takes_four_or_five_times_as_long():
    assert says("24", "four or five times as many sweeps", "last along the slope")
    gaps = {
        side: np.array(
            [np.diff(explorers.forwards(side, seed), axis=1)[:, 0] for seed in range(20)]
        )
        for side in (8, 16)
    }
    times = [np.median(gap.any(axis=(2, 3)).sum(axis=1)) * side**2 for side, gap in gaps.items()]
    assert 3.8 < times[1] / times[0] < 6
    late = gaps[16][:, 10].mean(axis=0)
    assert late[6:10, 6:10].min() > 3 * max(late[:2, :2].max(), late[-2:, -2:].max())


def test_the_first_walk_takes_most_of_the_time():
    assert says("24", "usually takes most of the time", "nearly all of it is erased")
    runs = [explorers.walks(12, seed) for seed in range(150)]
    first, total = np.transpose([(len(run[0]) - 1, sum(map(len, run)) - len(run)) for run in runs])
    assert np.mean(first > total / 2) > 0.7
    assert np.median([len(explorers.without_loops(run[0])) / len(run[0]) for run in runs]) < 0.1
    assert stats.ttest_1samp(total, explorers.mean_steps(12)).pvalue > LEVEL


@pytest.mark.parametrize("seed", range(3))
def test_the_corners_are_frozen_and_the_circle_is_not(seed):
    """Outside the circle, a pale lozenge is only ever on the floor or at the ceiling."""
    heights = explorers.exact_pile(32, seed)[0]
    i, j = np.indices(heights.shape) + 0.5
    places = (i * np.exp(7j * np.pi / 6) + j * np.exp(-1j * np.pi / 6) + 1j * heights) / (
        16 * 3**0.5
    )
    outside = np.abs(places) > 1.06
    assert np.isin(heights[outside], [0, 32]).all()
    assert np.mean(np.abs(places) < 0.5) == pytest.approx(np.pi / 8 / 3**0.5, abs=0.03)


@pytest.mark.parametrize("heights", [[[1, 2], [0, 0]], [[3, 1], [1, 0]], [[1.5]], [1, 0]])
def test_only_a_pile_can_be_drawn(heights):
    with pytest.raises(ValueError, match="heights"):
        plots.tiling(heights)
