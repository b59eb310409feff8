"""The Ising model at temperatures and fields of any size."""

import itertools
import math
from functools import partial

import numpy as np
import pytest
from hunting import ERRORS, outcome, silently_wrong
from scipy import stats

from mcbook import diagnostics, ising
from mcbook.ising import Ising


def by_summing(couplings, fields, temperature):
    """The mean of the energy and its variance, over all the states."""
    spins = np.array(list(itertools.product([-1, 1], repeat=len(fields))))
    energies = -np.einsum("ki,ij,kj->k", spins, couplings, spins) / 2 - spins @ fields
    weights = np.exp((energies.min() - energies) / temperature)
    mean = np.average(energies, weights=weights)
    return mean, np.average((energies - mean) ** 2, weights=weights)


@pytest.mark.parametrize("temperature", [1e-300, 1e-30, 1e-3, 1e3, 1e6, 1e10, 1e30, 1e200])
def test_the_formulas_at_extreme_temperatures(temperature):
    """To first order in 1 / T, a site's energy is -2 / T and its specific heat 2 / T²."""
    hot = (-2 / temperature, 2 / temperature / temperature)
    energy, heat = hot if temperature > 1 else (-2, 0)
    for found in (ising.onsager(temperature), ising.kaufman(8, temperature)):
        assert found.energy == pytest.approx(energy, rel=1e-5, abs=0)
        assert found.specific_heat == pytest.approx(heat, rel=1e-5, abs=0 if heat else 1e-11)
    assert ising.yang(temperature) == (temperature < 1)


@pytest.mark.parametrize("side", [2, 3, 4])
def test_kaufmans_formula_at_drawn_temperatures(side, rng):
    ring = np.roll(np.eye(side), 1, axis=1) + np.roll(np.eye(side), -1, axis=1)
    couplings = np.kron(ring, np.eye(side)) + np.kron(np.eye(side), ring)
    for temperature in 10 ** np.r_[rng.uniform(0, 7, 10), 2.2, 2.6, 3]:
        mean, variance = by_summing(couplings, np.zeros(side**2), temperature)
        found = ising.kaufman(side, temperature)
        assert found.energy == pytest.approx(mean / side**2, rel=1e-6, abs=0)
        heat = variance / (side * temperature) ** 2
        assert found.specific_heat == pytest.approx(heat, rel=1e-6, abs=0)


def drawn_model(least, most, rng):
    couplings = np.triu(rng.random((8, 8)) * (rng.random((8, 8)) < 0.4), 1)
    model = couplings + couplings.T, rng.random(8) * rng.choice([-0.3, 0, 0.3])
    temperature = 10 ** rng.uniform(least, most)
    return Ising(*model, temperature=temperature), *by_summing(*model, temperature)


@pytest.mark.parametrize("method", ["cftp", "fill", "random_cluster"])
def test_exact_samples_are_right_or_refused(method, rng):
    for least, most in [(0, 30), (0, 1), (-30, -1), (-1, 0)] * 3:
        model, mean, variance = drawn_model(least, most, rng)
        draw = partial(ising.perfect_sample, model, 1000, method=method, max_steps=10**4, rng=rng)
        run, said = outcome(draw)
        assert not said or (least < 0 and method != "random_cluster")
        if run:
            spins = run.samples.astype(float)
            energies = -((spins @ model.couplings) * spins).sum(axis=1) / 2 - spins @ model.fields
            assert abs(energies.mean() - mean) < ERRORS * math.sqrt(variance / 1000) + 1e-9


@pytest.mark.parametrize("method", ["metropolis", "heat_bath", "wolff", "swendsen_wang"])
def test_a_chains_energy_is_right_or_its_error_warns(method, rng):
    def energy(model):
        """One chain cannot show that it is frozen, so two start from opposite states."""
        starts = np.outer([1, -1], np.ones(8))
        runs = [ising.simulate(model, 2000, method=method, start=it, rng=rng) for it in starts]
        energies = 8 * np.array([run.energy[200:] for run in runs])
        return energies.mean(), diagnostics.mcse(energies)

    def is_right(found, exact):
        return abs(found[0] - exact) < ERRORS * found[1]

    for model, mean, _ in [drawn_model(0, 30, rng) for _ in range(5)]:
        assert is_right(energy(model), mean)
    frozen, cold = (
        [(partial(energy, it), mean) for it, mean, _ in (drawn_model(*span, rng) for _ in range(n))]
        for span, n in [((-30, -2), 5), ((-0.7, 0), 60)]
    )
    assert silently_wrong(frozen, is_right) == []
    # Now and then both chains miss a state that is rare but long-lived, and nothing can show it.
    assert stats.binom.sf(len(silently_wrong(cold, is_right)) - 1, len(cold), 0.02) > 0.001
