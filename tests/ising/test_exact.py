import itertools

import numpy as np
import pytest
from scipy import sparse

from mcbook import ising
from mcbook.ising import CRITICAL_TEMPERATURE, Ising


@pytest.mark.parametrize(
    ("alpha", "partition", "all_up", "size"),
    [(0.1, 543.8228306657, 0.00610514, 0.3154178), (0.3, 899.2301883844, 0.04069952, 0.4467377)],
)
def test_the_free_three_by_three_grid(alpha, partition, all_up, size):
    law = ising.enumerate_states(Ising.grid(3, 3, temperature=1 / alpha))
    assert np.exp(law.log_partition) == pytest.approx(partition, rel=1e-12)
    assert law.probabilities[-1] == pytest.approx(all_up, abs=1e-8)
    assert law.probabilities @ np.abs(law.magnetization) == pytest.approx(size, abs=1e-7)


@pytest.mark.parametrize(
    ("side", "energy", "heat"),
    [
        (4, -1.5656237876, 0.7832668259),
        (8, -1.4915891074, 1.1455592399),
        (32, -1.4336584661, 1.8467675900),
    ],
)
def test_the_critical_torus(side, energy, heat):
    found = ising.kaufman(side, CRITICAL_TEMPERATURE)
    assert (found.energy, found.specific_heat) == pytest.approx((energy, heat), abs=2e-9)


@pytest.mark.parametrize("side", [2, 3, 4])
@pytest.mark.parametrize("temperature", [0.01, 1, 2.2, 2.4, 7, 1e6])
def test_kaufman_against_enumeration(side, temperature):
    law = ising.enumerate_states(Ising.grid(side, side, temperature=temperature, periodic=True))
    energy = law.probabilities @ law.energy
    heat = side**2 * (law.probabilities @ (law.energy - energy) ** 2) / temperature**2
    found = ising.kaufman(side, temperature)
    assert (found.energy, found.specific_heat) == pytest.approx((energy, heat), abs=1e-8)


@pytest.mark.parametrize("temperature", [0.01, 1.5, 2.0, 2.6, 5])
def test_onsager_is_the_limit_of_kaufman(temperature):
    finite, infinite = ising.kaufman(200, temperature), ising.onsager(temperature)
    assert (finite.energy, finite.specific_heat) == pytest.approx(
        (infinite.energy, infinite.specific_heat), abs=1e-6
    )


def test_yang_against_the_low_temperature_series():
    x = np.exp(-4 / 0.9)
    assert ising.yang(0.9) == pytest.approx(1 - 2 * x**2 - 8 * x**3 - 34 * x**4, abs=1e-7)
    assert (ising.yang(0.001), ising.yang(2.3), ising.yang(1e6)) == (1, 0, 0)


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (1, 5), (2, 2), (2, 3), (3, 2), (3, 4)])
@pytest.mark.parametrize("periodic", [False, True])
def test_a_grids_energy_bond_by_bond(shape, periodic):
    rng = np.random.default_rng(0)
    spins, field = rng.choice([-1, 1], shape), rng.normal(size=shape)
    energy = -(field * spins).sum()
    for i, j in itertools.product(*map(range, shape)):
        for k, m in [(i + 1, j), (i, j + 1)]:
            other = k % shape[0], m % shape[1]
            if other != (i, j) and (periodic or other == (k, m)):
                energy -= 0.7 * spins[i, j] * spins[other]
    model = Ising.grid(*shape, coupling=0.7, field=field, periodic=periodic)
    law = ising.enumerate_states(model)
    (index,) = np.flatnonzero((law.spins == spins).all(axis=(1, 2)))
    assert (model.energy(spins), law.energy[index] * model.sites) == pytest.approx((energy, energy))


@pytest.mark.parametrize("form", [np.array, np.float32, sparse.csr_matrix, sparse.coo_array])
def test_the_forms_of_couplings(form):
    assert Ising(form([[0, 2], [2, 0]]), 1).energy([1, 1]) == -4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: Ising([[0, 1], [0, 0]]),
            r"couplings\[0, 1\] is 1, but must be equal to its mirror",
        ),
        (lambda: Ising([[0, 1], [1, 2]]), r"couplings\[1, 1\] is 2"),
        (lambda: Ising([[0, np.nan], [np.nan, 0]]), r"couplings\[0, 1\] is nan"),
        (lambda: Ising([[0, 1]]), "square"),
        (lambda: Ising([[0]], [1, 2]), "fields must be"),
        (lambda: Ising.grid(2, 2, temperature=0), "temperature must be greater than 0"),
        (lambda: Ising.grid(2, 3, field=np.ones((3, 2))), r"shape \(2, 3\)"),
        (lambda: Ising.grid(10**6, 10**6), "too large"),
        (lambda: Ising.grid(1, 2).energy([0, 1]), r"np.where\(x > 0, 1, -1\)"),
        (lambda: ising.enumerate_states(Ising.grid(10, 10)), r"2\*\*100 states, and the limit"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
