"""The worked examples of chapter 7, each by another route."""

import itertools

import numpy as np
from numpy.linalg import matrix_power
from on_paper import example, holds

MATRIX = np.array([[1 / 2, 1 / 2, 0], [1 / 4, 1 / 4, 1 / 2], [1, 0, 0]])
LIMIT = matrix_power(MATRIX, 200)[0]


def mean_times_to(state, matrix):
    """From each start, the sum over k of the probability of no visit at the times 1 to k."""
    avoiding = matrix * (np.arange(len(matrix)) != state)
    return sum(matrix_power(avoiding, k).sum(axis=1) for k in range(1000))


def test_two_steps():
    holds(example("7.1"), *matrix_power(MATRIX, 2)[0], given=MATRIX.ravel())


def test_a_stationary_law():
    holds(example("7.2"), *LIMIT, *LIMIT / LIMIT[1])


def test_a_return_time_from_the_degrees():
    squares = np.array(list(itertools.product(range(3), repeat=2)))
    touching = np.abs(squares[:, None] - squares).max(axis=2) == 1
    matrix = touching / touching.sum(axis=1, keepdims=True)
    corner = matrix_power(matrix, 200)[0, 0]
    holds(
        example("7.3"), *touching.sum(axis=1), touching.sum(), corner, mean_times_to(0, matrix)[0]
    )


def test_a_chain_that_is_not_reversible():
    pairs = matrix_power(MATRIX, 200)[0][:, None] * MATRIX
    before_zero = pairs[:, 0] / pairs[:, 0].sum()
    cycles = MATRIX[[0, 1, 2], [1, 2, 0]].prod(), MATRIX[[0, 2, 1], [2, 1, 0]].prod()
    holds(example("7.4"), *before_zero, *cycles, *LIMIT)


def test_a_hitting_time():
    times = mean_times_to(2, MATRIX)
    holds(example("7.5"), *times, times[1] / 2)
