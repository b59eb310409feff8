"""A second right answer to each exercise, named after it, and the claims of the text."""

import numpy as np
from chapter_code import says
from scipy import stats


def start_two_dice(sides=6, total=7):
    return np.mean(np.indices((sides, sides)).sum(axis=0) + 2 == total)


def start_longest_piece(size, rng):
    return list(rng.dirichlet([1, 1, 1], size).max(axis=1))


def start_tenfold():
    return "(C)"


def test_the_error_in_the_share_of_triangles():
    assert says(
        "0", "nearly always stays within 0.003", "0.04 for 100 sticks, and 0.004 for 10,000"
    )
    assert np.diff(stats.binom(100_000, 1 / 4).cdf([24_700, 25_300]))[0] > 0.97
    assert round(stats.binom(100, 1 / 4).std() / 100, 2) == 0.04
    assert round(stats.binom(10_000, 1 / 4).std() / 10_000, 3) == 0.004
