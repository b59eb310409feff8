"""The worked examples of chapter 1, each by another route."""

import math

import numpy as np
from on_paper import example, holds
from scipy import stats


def orbit(a, b, modulus):
    """The states from 0, by powers of the matrix of the affine map."""
    step = np.array([[a, b], [0, 1]], dtype=object)
    return [np.linalg.matrix_power(step, k)[0, 1] % modulus for k in range(2 * modulus)]


def test_a_period():
    states = orbit(2, 1, 20)
    holds(example("1.1"), *states, len(set(states[20:])))
    assert 0 not in states[1:]


def test_the_three_conditions():
    periods = [len(set(orbit(a, b, 36))) for a, b in [(13, 4), (7, 5), (13, 5)]]
    assert max(periods[:2]) < periods[2]
    holds(example("1.2"), periods[2])


def test_the_lines():
    states = np.array(orbit(21, 1, 64))
    (h,) = (h for h in range(-32, 32) if len(set((h * states[:-1] + 3 * states[1:]) % 64)) == 1)
    heights = np.unique((h * states[:-1] + 3 * states[1:]) / 64 / math.hypot(h, 3))
    holds(example("1.3"), h, *np.diff(heights))


def test_a_chi_square_test():
    holds(example("1.4"), *stats.chisquare([13, 7, 12, 8]))
