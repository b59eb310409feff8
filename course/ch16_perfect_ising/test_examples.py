"""The worked examples of chapter 16, each by another route."""

import itertools

import numpy as np
from on_paper import example, holds
from scipy import special, stats

LOW, HIGH = (
    special.softmax(0.5 * np.outer([1, -1], neighbours).sum(axis=1))[0]
    for neighbours in ([1, 1, -1, -1], [1, 1, 1, -1])
)
UNIFORMS = (np.arange(100_000) + 0.5) / 100_000


def test_one_update_of_both_lattices():
    holds(example("16.1"), LOW, HIGH, np.mean((UNIFORMS < LOW) != (UNIFORMS < HIGH)))


def test_one_step_back():
    upper = UNIFORMS[UNIFORMS >= LOW] < HIGH
    holds(example("16.2"), LOW, HIGH, upper.sum() / len(UNIFORMS), upper.mean())


def test_a_noise_floor():
    def rough(samples):
        return 16 * stats.halfnorm.mean(scale=stats.poisson.std(samples / 16)) / samples / 2

    exact = 16 * stats.binom(1600, 1 / 16).expect(lambda count: abs(count / 1600 - 1 / 16)) / 2
    results = rough(1600), rough(25_600), exact, stats.halfnorm.mean() / 2
    holds(example("16.3"), *results, given=[1 / 4, 4 / 40])


def test_the_bonds_of_a_triangle():
    def weight(bonds):
        """The joint weight of chapter 15, summed over the spins."""
        allowed = sum(
            all(spins["abc".index(i)] == spins["abc".index(j)] for i, j in bonds)
            for spins in itertools.product([-1, 1], repeat=3)
        )
        return allowed * (2 / 3) ** len(bonds) * (1 / 3) ** (3 - len(bonds))

    thresholds, histories = set(), []
    for bonds in {"ab", "bc", "ca"}, set():
        histories.append([])
        for bond, u in [("ab", 0.6), ("bc", 0.3), ("ca", 0.8), ("ab", 0.6)]:
            opened, closed = bonds | {bond}, bonds - {bond}
            thresholds.add(threshold := weight(opened) / (weight(opened) + weight(closed)))
            bonds = opened if u < threshold else closed
            histories[-1].append(bond in bonds)
        assert bonds == {"bc"}
    assert histories == [[True, True, False, False], [False, True, False, False]]
    holds(example("16.4"), *thresholds, given=[0.6, 0.3, 0.8])
