"""The word-wide paths for grids, against exact answers and against the general code."""

import itertools

import numpy as np
import pytest
from laws import averages_to
from scipy.sparse import csgraph

from mcbook import ising
from mcbook.ising import Ising
from mcbook.ising._fast import tiles

each_method = pytest.mark.parametrize("method", ["wolff", "swendsen_wang"])


def by_transfer_matrix(length, temperature):
    """The mean energy a site of the 8 × length torus, as a derivative of log Z."""
    rows = np.array(list(itertools.product([-1, 1], repeat=8)))
    bonds = rows @ rows.T + np.sum(rows * np.roll(rows, 1, axis=1), axis=1)
    step = np.exp(bonds / temperature)
    rest = np.linalg.matrix_power(step / step.max(), length - 1)
    return -np.trace(rest @ (step * bonds)) / np.trace(rest @ step) / 8


@each_method
@pytest.mark.parametrize("shape", [(8, 8), (8, 24), (16, 8)])
@pytest.mark.parametrize("temperature", [1.8, 2.3, 3.5])
def test_oblong_tori_against_a_transfer_matrix(method, shape, temperature):
    model = Ising.grid(*shape, coupling=2, temperature=2 * temperature, periodic=True)
    run = ising.simulate(model, 100_000, method=method, rng=0)
    assert averages_to(run.energy[100:], 2 * by_transfer_matrix(max(shape), temperature))
    assert averages_to(run.magnetization[100:], 0)
    assert run.energy[-1] * model.sites == pytest.approx(model.energy(run.spins))
    assert run.magnetization[-1] == pytest.approx(run.spins.mean())


@each_method
@pytest.mark.parametrize("as_grid", [True, False])
def test_both_paths_give_the_critical_specific_heat(method, as_grid):
    """Bonds of a word that shared their random numbers would change the variance."""
    critical = ising.CRITICAL_TEMPERATURE
    model, exact = Ising.grid(24, 24, periodic=True), ising.kaufman(24, critical)
    model = (model if as_grid else Ising(model.couplings)).at(critical)
    energy = ising.simulate(model, 40_000, method=method, rng=0).energy[100:]
    assert averages_to(energy, exact.energy)
    assert averages_to((24 * (energy - exact.energy) / critical) ** 2, exact.specific_heat)


@each_method
def test_the_start_is_kept_and_the_deep_cold_ends_in_order(method):
    model = Ising.grid(16, 24, temperature=0.01, periodic=True)
    start = np.random.default_rng(0).choice([-1, 1], model.shape)
    assert np.array_equal(ising.simulate(model, 0, method=method, start=start).spins, start)
    assert ising.simulate(model, 500, method=method, start=start, rng=0).energy[-1] == -2


@pytest.mark.parametrize("shape", [(8, 8), (16, 40)])
@pytest.mark.parametrize("density", [0.3, 0.5, 0.7, 1])
def test_a_flood_finds_the_cluster_that_scipy_does(shape, density, rng):
    sites = np.arange(shape[0] * shape[1]).reshape(shape)
    for _ in range(20):
        is_open, graph = rng.random((2, *shape)) < density, np.zeros((sites.size,) * 2)
        for way, axis in enumerate([1, 0]):
            graph[sites, np.roll(sites, -1, axis)] = is_open[way]
        labels = csgraph.connected_components(graph, directed=False)[1].reshape(shape)
        flood, bonds = tiles.new_flood(shape), np.column_stack([*map(tiles.pack, is_open)])
        served, queued = 0, tiles.enter(flood, 0, 0, tiles.ONE)
        while served < queued:
            served, queued = served + 1, tiles.advance(flood, bonds, served, queued)[2]
        assert np.array_equal(tiles.unpack(flood.reached, shape), labels == labels[0, 0])


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("shape", [(8, 8), (8, 24), (32, 16), (64, 64)])
@pytest.mark.parametrize("temperature", [1.5, 2.27, 4])
def test_exact_samples_are_those_of_the_general_search(shape, periodic, temperature):
    grid = Ising.grid(*shape, temperature=temperature, periodic=periodic)
    tiled, general = (
        ising.perfect_sample(model, 6, method="random_cluster", rng=0)
        for model in (grid, Ising(grid.couplings, temperature=temperature))
    )
    assert np.array_equal(tiled.samples.reshape(6, -1), general.samples)
    assert np.array_equal(tiled.times, general.times)
