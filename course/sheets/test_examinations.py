"""The examinations' problems, each by another route."""

import itertools

import numpy as np
import pytest
from by_numbers import (
    eigenvalues,
    hitting_times,
    least,
    long_run_variance,
    matrix,
    quad,
    stationary,
    variance,
)
from on_paper import solved
from scipy import special, stats


def test_exam_falling_runs(rng):
    u = rng.random((400_000, 12))
    lengths = 1 + np.argmax(np.diff(u) > 0, axis=1)
    assert stats.kstest(u[lengths % 2 == 1, 0], stats.truncexpon(1).cdf).pvalue > 1e-4
    n = np.arange(1, 15)
    used = stats.rv_discrete(values=(n + 1, n / special.factorial(n + 1)))
    assert lengths.mean() + 1 == pytest.approx(used.mean(), abs=0.006)
    total = used.mean() / used.pmf(range(2, 16, 2)).sum()
    solved(
        "exam-falling-runs", total, used.var(), used.var() * 196**2, used.sf(3), given=[1.96, 0.01]
    )


def test_exam_integral_with_a_pole():
    def g(u):
        return 2 / (1 + u**2)

    assert quad(lambda x: 1 / (1 + x), weight="alg", wvar=(-0.5, 0)) == pytest.approx(np.pi / 2)
    beta, left = least(lambda b: variance(lambda u: g(u) - b * u), -3, 0)
    results = variance(g), beta / 12, beta, left, variance(g) / left
    solved("exam-integral-with-a-pole", *results, given=[1 / 4, 1 / 12])


def test_exam_star():
    m = 10
    walk = matrix(range(m + 1), lambda x: [(0, 1)] if x else [(j, 1 / m) for j in range(1, m + 1)])
    chain = matrix(range(m + 1), lambda x: enumerate(np.minimum(walk[x], walk[:, x])))
    assert hitting_times(chain, [2])[1] == pytest.approx(m * (m + 1))
    assert eigenvalues(chain) == pytest.approx([1, *[1 - 1 / m] * (m - 1), -1 / m])
    tau = long_run_variance(chain, np.eye(m + 1)[1] - np.eye(m + 1)[2]) * (m + 1) / 2
    solved("exam-star", stationary(walk)[0], tau, 9500 / tau)


def test_exam_exponential_slice():
    def step(x, y):
        return np.exp(x) * special.exp1(max(x, y))

    assert quad(lambda y: y * step(3, y), 0, 50, points=[3]) == pytest.approx(2)
    tau = np.sum(0.5 ** abs(np.arange(-60, 60)))
    error, coverage = np.sqrt(tau / 10**4), stats.chi2(1).cdf(1.96**2 / tau)
    results = error, 1 + 10**4 * error, coverage, stats.gamma(2, scale=0.5).var() * tau
    solved("exam-exponential-slice", *results, given=[1.96])


def test_exam_pile_of_books():
    p, orders = np.array([1 / 2, 1 / 3, 1 / 6]), list(itertools.permutations(range(3)))

    def asked(i, order):
        return (i, *(it for it in order if it != i))

    law = stationary(matrix(orders, lambda it: [(asked(i, it), p[i]) for i in range(3)]))
    assert law == pytest.approx([p[i] * p[j] / (1 - p[i]) for i, j, _ in orders])
    seen = [it for k in range(3) for it in itertools.permutations(range(3), k)]
    chain = matrix(seen, lambda it: [(asked(i, it), p[i]) for i in range(3) if len(it) < 2])
    two, seven, late = (np.linalg.matrix_power(chain, k)[0] for k in (2, 7, 99))
    quick = two[4:].reshape(3, 2).sum(axis=1)
    results = (
        hitting_times(chain, range(4, 10))[0],
        late[4:6].sum(),
        *quick,
        quick.sum(),
        quick[0] / quick.sum(),
        seven[:4].sum(),
    )
    solved("exam-pile-of-books", *results, given=[1 / 5, 1 / 10, 0.01])


def test_exam_two_spins():
    alpha, states = 0.7, list(itertools.product([-1, 1], repeat=2))
    cuts = [0, *special.expit([-2 * alpha, 2 * alpha]), 1]
    maps = [(i, (a + b) / 2, (b - a) / 2) for i in (0, 1) for a, b in itertools.pairwise(cuts)]

    def update(s, i, u):
        return (*s[:i], 1 if u < special.expit(2 * alpha * s[1 - i]) else -1, *s[i + 1 :])

    chain = matrix(states, lambda s: [(update(s, i, u), p) for i, u, p in maps])
    pairs = list(itertools.product(states, repeat=2))
    both = matrix(pairs, lambda it: [(tuple(update(s, i, u) for s in it), p) for i, u, p in maps])
    theta, law = np.tanh(alpha), stationary(chain)
    assert law == pytest.approx([(1 + theta * a * b) / 4 for a, b in states])
    assert hitting_times(both, [0, 5, 10, 15])[3] == pytest.approx(2 + np.exp(2 * alpha))
    assert (chain @ chain)[0, 3] / law[3] == pytest.approx((1 - theta) / 2)
    solved("exam-two-spins")
