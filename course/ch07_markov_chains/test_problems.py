"""The written problems of chapter 7, each by another route."""

import itertools

import numpy as np
from by_numbers import (
    hitting_times,
    matrix,
    stationary,
)
from on_paper import solved


def urns(n):
    return matrix(range(n + 1), lambda j: [(j + 1, 1 - j / n), (j - 1, j / n)])


def test_chains_ehrenfest_times():
    def mean(n, k):
        return np.linalg.matrix_power(urns(n), k)[0] @ np.arange(n + 1)

    law, ups = stationary(urns(20)), [hitting_times(urns(4), [j + 1])[j] for j in range(4)]
    times = [hitting_times(urns(4), [j + 2])[j] for j in (0, 2)]
    results = round(1 / law[0]), round(law[10] * 2**20), *ups, times[0]
    solved(
        "chains-ehrenfest-times",
        *results,
        c=1 / law[10],
        d=mean,
        f=times[1],
        simulates=times,
        rel=0.03,
    )


def test_chains_stopping_and_ruin():
    def visits(x, n):
        return np.linalg.inv(np.eye(n - 1) - (np.eye(n - 1, k=1) + np.eye(n - 1, k=-1)) / 2)[x - 1]

    row = visits(3, 10)
    answers = {"d": lambda x, n: visits(x, n).sum(), "e": lambda x, n: visits(x, n)[x - 1]}
    solved("chains-stopping-and-ruin", simulates=[row[-1] / 2, row.sum(), row[2]], **answers)


def test_chains_patterns():
    def wait(word, p=0.5):
        states = ["".join(it) for k in range(4) for it in itertools.product("HT", repeat=k)]
        chain = matrix(states, lambda it: [(f"{it}H"[-3:], p), (f"{it}T"[-3:], 1 - p)])
        return hitting_times(chain, [states.index(word)])[0]

    b, c = wait("HTH"), wait("HTT")
    solved("chains-patterns", b=b, c=c, e=lambda p: wait("HTH", p), simulates=[b, c], rel=0.03)
