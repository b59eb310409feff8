"""The worked examples of chapter 20, each by another route."""

import itertools

import numpy as np
from on_paper import example, holds


def test_hard_cores_on_a_square():
    transfer = np.linalg.matrix_power([[1, 3], [1, 0]], 4)
    holds(example("20.1"), transfer.trace(), transfer[1, 1], transfer[1, 1] / transfer.trace())


def test_two_sweeps_of_the_marks():
    uniforms, ends = [0.3, 0.8, 0.1, 0.2, 0.4, 0.9], set()
    for start in itertools.product([0, 1], repeat=3):
        x = [0, *start, 0]
        for i, u in zip(itertools.cycle([1, 2, 3]), uniforms):
            x[i] = int(u < 0.5 and not x[i - 1] + x[i + 1])
        ends.add(tuple(x[1:4]))
    assert ends == {(1, 0, 0)}
    holds(example("20.2"), given=[*uniforms, 1 / 2])


def test_an_estimate_and_a_bound():
    x, y = [5, 3, 2, 1], [4, 3.5, 1]
    holds(example("20.3"), sum(x) - sum(y), sum(x[1:]) - sum(y[1:]), given=y)
