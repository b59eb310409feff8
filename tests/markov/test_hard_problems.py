"""Chains with probabilities down to 1e-30, against answers in closed form or in fractions."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hunting import silently_wrong

from mcbook import markov
from mcbook.markov import MarkovChain


def birth_and_death(up, down):
    matrix = np.diag(up, 1) + np.diag(down, -1)
    return MarkovChain(matrix + np.diag(1 - matrix.sum(axis=1)))


def is_close(found, exact):
    return found == pytest.approx(exact, rel=1e-3, abs=0)


def test_the_law_and_the_hitting_times(rng):
    for size in (3, 9, 50):
        up, down = 10 ** rng.uniform(-30 if size < 50 else -4, -0.4, (2, size - 1))
        weights = [Fraction(1)]
        for rise, fall in zip(up, down, strict=True):
            weights.append(weights[-1] * Fraction(rise) / Fraction(fall))
        climb = sum(sum(weights[: k + 1]) / (weights[k] * Fraction(up[k])) for k in range(size - 1))
        chain = birth_and_death(up, down)
        np.testing.assert_allclose(chain.stationary, [float(w / sum(weights)) for w in weights])
        assert chain.hitting_times([size - 1])[0] == pytest.approx(float(climb))


def gap(chain):
    return chain.spectral_gap


def test_the_gap_of_a_chain_that_is_nearly_reducible(rng):
    rates = 10 ** rng.uniform(-30, -1, 30)
    cases = [(partial(gap, birth_and_death([p], [2 * p])), 3 * p) for p in rates]
    turn = np.roll(np.eye(3), 1, axis=1)  # The other eigenvalues are 1 - p + p ω.
    cases += [
        (
            partial(gap, MarkovChain((1 - p) * np.eye(3) + p * turn)),
            -math.expm1(math.log1p(-3 * p * (1 - p)) / 2),
        )
        for p in rates
    ]
    assert silently_wrong(cases, is_close) == []


def test_the_gap_of_a_chain_whose_eigenvalues_are_ill_conditioned(rng):
    """A winning streak forgets its start in n steps exactly, so its other eigenvalues are 0."""
    cases = []
    for size in rng.integers(3, 60, 10):
        p, streak = rng.uniform(0.3, 0.9), np.eye(size, k=1)
        streak[-1, -1] = 1
        matrix = p * streak + (1 - p) * np.eye(size)[0]
        cases.append((partial(gap, MarkovChain(matrix)), 1))
    assert silently_wrong(cases, is_close) == []


def test_the_gap_of_an_easy_chain(rng):
    for size in (2, 5, 50):
        p, q = rng.uniform(0.05, 0.25, 2)
        chain = birth_and_death([p] * (size - 1), [q] * (size - 1))
        assert is_close(gap(chain), p + q - 2 * math.sqrt(p * q) * math.cos(math.pi / size))
        steps = rng.dirichlet(np.ones(size))  # A walk on a circle has Fourier's eigenvectors.
        circle = MarkovChain([np.roll(steps, k) for k in range(size)])
        assert is_close(gap(circle), 1 - np.abs(np.fft.fft(steps))[1:].max())


def test_the_mixing_time_of_a_slow_chain(rng):
    cases = [
        (birth_and_death([p], [p]).mixing_time, math.ceil(math.log(1 / 2) / math.log1p(-2 * p)))
        for p in 10 ** rng.uniform(-30, -1, 30)
    ]
    assert silently_wrong(cases, is_close) == []


def test_the_distance_between_laws_that_differ_in_a_rare_state(rng):
    for p in 10 ** rng.uniform(-30, -5, 20):
        assert is_close(markov.total_variation([1, p], [1, 0]), p)
        assert is_close(markov.hellinger([1, p], [1, 0]), math.sqrt(p))
        assert is_close(markov.maximal_coupling([1, p], [1, 0])[1, 0], p)
        assert is_close(markov.maximal_coupling([1, 0], [1, p])[0, 1], p)


def test_metropolis_and_gibbs_keep_a_law_of_any_range(rng):
    weights = 10 ** rng.uniform(-30, 0, (3, 4))
    law = weights.ravel() / weights.sum()
    for rule in ("metropolis", "barker"):
        chain = markov.metropolis_chain(law, markov.holding_walk(12).matrix, acceptance=rule)
        np.testing.assert_allclose(chain.stationary, law)
    for scan in ("systematic", "random"):
        np.testing.assert_allclose(markov.gibbs_chain(weights, scan=scan).stationary, law)
