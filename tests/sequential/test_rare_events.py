"""Paths of a queue that is served twice as fast as it fills: from 1, to 30 before 0."""

import numpy as np
import pytest
from hunting import covers

from mcbook import MonteCarloWarning, integrate, sequential

EXACT = 1 / (2**30 - 1)


def advance(x, level, rng, up=1 / 3):
    while 0 < x < level:
        x += 1 if rng.random() < up else -1
    return x or None


def test_a_tilted_path_is_right_and_a_plain_one_warns():
    tilted = integrate.replicate(
        lambda rng: 2.0**-29 * bool(advance(1, 30, rng, 2 / 3)), 4000, rng=1
    )
    assert covers(tilted, EXACT)
    assert tilted.stderr / EXACT == pytest.approx(1 / np.sqrt(4000), rel=0.02)
    with pytest.warns(MonteCarloWarning, match="no hit"):
        integrate.replicate(lambda rng: advance(1, 30, rng) is not None, 4000, rng=1)


def test_a_tilt_that_goes_on_after_the_event_warns():
    def for_a_fixed_time(rng):
        path = 1 + np.cumsum(np.where(rng.random(150) < 2 / 3, 1, -1))
        return 2.0 ** (1 - path[-1]) * (
            path.max() >= 30 and path[: np.argmax(path >= 30)].min() > 0
        )

    with pytest.warns(MonteCarloWarning, match="a few draws dominate"):
        integrate.replicate(for_a_fixed_time, 4000, rng=1)


def test_a_simulator_with_a_seed_of_its_own_warns():
    with pytest.warns(MonteCarloWarning, match="draw from rng alone"):
        integrate.replicate(lambda rng: np.random.default_rng(0).random(), 1000)
    with pytest.raises(TypeError, match="value of simulator must be a number"):
        integrate.replicate(lambda rng: rng.random(3), 10)


def test_splitting_has_the_error_of_a_product_of_shares():
    found = sequential.splitting(advance, 1, range(2, 31, 2), 200, runs=60, rng=1)
    chances = np.array([1 / 3, *((2.0**k - 1) / (2.0 ** (k + 2) - 1) for k in range(2, 30, 2))])
    assert covers(found, EXACT)
    assert found.stderr / EXACT == pytest.approx(
        np.sqrt((np.prod(1 + (1 / chances - 1) / 200) - 1) / 60), rel=0.45
    )


def test_splitting_is_unbiased_with_two_paths_that_change_their_states_in_place():
    def in_place(state, level, rng):
        state[0] = advance(state[0], level, rng)
        return state if state[0] else None

    with pytest.warns(MonteCarloWarning, match="no path reached a level"):
        assert covers(sequential.splitting(in_place, [1], [2, 3, 4], 2, runs=10_000, rng=1), 1 / 15)


def test_levels_that_miss_the_progress_warn():
    """All that counts is a lucky draw at the start, which the first levels do not reward."""

    def blind(luck, level, rng):
        luck = rng.random() if luck is None else luck
        return luck if rng.random() < (0.3 if level < 8 else 0.02 + luck**20) else None

    with pytest.warns(MonteCarloWarning, match="far too low|no path reached"):
        sequential.splitting(blind, None, range(12), 200, rng=1)


@pytest.mark.parametrize(
    ("function", "levels", "words"),
    [(advance, 30, "levels must be a list"), (lambda *_: False, [1], "or None, not False")],
)
def test_a_mistake_is_named(function, levels, words):
    with pytest.raises((TypeError, ValueError), match=words):
        sequential.splitting(function, 1, levels, 10)
