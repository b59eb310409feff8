"""A second right answer to each exercise, named after it, and the claims of the text."""

import itertools
import math

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, readings, says
from laws import LEVEL, averages_to
from scipy import stats

from mcbook import diagnostics, exercises, ising, markov
from mcbook.ising import Ising


def ising_energy(spins, field):
    return Ising.grid(*spins.shape, field=field, periodic=True).energy(spins)


def ising_triangle(coupling=1, temperature=2):
    spins = np.array(list(itertools.product([-1, 1], repeat=3)))
    weights = np.exp(coupling * (spins * np.roll(spins, 1, axis=1)).sum(axis=1) / temperature)
    return np.average(np.ptp(spins, axis=1) == 0, weights=weights)


def ising_heat_bath(couplings, fields, spins, i, temperature, rng):
    return np.sign(couplings[:, i].dot(spins) + fields[i] + rng.logistic(scale=temperature / 2))


def ising_specific_heat(energies, sites, temperature):
    return np.var(sites * energies, ddof=1) / (sites * temperature**2)


def ising_joining():
    return 1 - np.exp(-2 / ising.CRITICAL_TEMPERATURE)


def ising_signs():
    model = Ising.grid(32, 32, temperature=1.5, periodic=True)
    runs = (ising.simulate(model, 1000, method=method, rng=0) for method in ("metropolis", "wolff"))
    return {(1, 1): "a", (1, 0): "b", (0, 0): "c"}[
        tuple(round(run.magnetization.mean()) for run in runs)
    ]


def ising_lone_pixel(noise=0.1):
    return numerics.root(lambda j: noise * np.exp(4 * j) - (1 - noise) * np.exp(-4 * j), 0, 5)


def test_wolffs_chain_is_right_by_clusters_and_wrong_by_flipped_spins(rng):
    wolff, spins = definitions("15")["wolff"], np.ones((4, 4), int)
    law = ising.enumerate_states(ising.Ising.grid(4, 4, temperature=3, periodic=True))
    by_clusters, by_spins, flipped = [], [], 0
    for _ in range(20_000):
        flipped += wolff(spins, 1 - math.exp(-2 / 3), rng)
        by_clusters.append(abs(spins.mean()))
        if flipped >= 16:
            by_spins, flipped = [*by_spins, by_clusters[-1]], 0
    exact = law.probabilities @ np.abs(law.magnetization)
    assert averages_to(by_clusters, exact)
    assert not averages_to(by_spins, exact)


def test_swendsen_wang_on_a_small_torus(rng):
    move, spins, sizes = definitions("15")["swendsen_wang"], np.ones((3, 3)), []
    for _ in range(5000):
        spins = move(spins, 1 - math.exp(-2 / 3), rng)
        sizes.append(abs(spins.mean()))
    law = ising.enumerate_states(ising.Ising.grid(3, 3, temperature=3, periodic=True))
    assert averages_to(sizes, law.probabilities @ np.abs(law.magnetization))


def test_the_posterior_mean_of_a_small_picture(rng):
    posterior_mean, seen = definitions("15")["posterior_mean"], np.array([[1, -1, 1], [1, 1, -1]])
    runs = np.array([posterior_mean(seen, 0.2, 0.5, 300, rng).ravel() for _ in range(40)])
    law = ising.enumerate_states(ising.Ising.grid(2, 3, coupling=0.5, field=math.log(2) * seen))
    exact = law.probabilities @ law.spins.reshape(-1, 6)
    assert stats.ttest_1samp(runs, [exact]).pvalue.min() > LEVEL


def test_the_susceptibility_against_enumeration():
    law = ising.enumerate_states(ising.Ising.grid(4, 4, temperature=3, periodic=True))
    size = np.abs(law.magnetization)
    exact = 16 * (law.probabilities @ size**2 - (law.probabilities @ size) ** 2) / 3
    value, error = figures("ising-observables", side=4, temperature=3.0)[2]
    assert abs(value - exact) < 4 * error + 0.005


def test_cleaning_needs_a_coupling():
    (observed,), (cleaned,), _ = figures("ising-cleaning")
    assert cleaned < observed / 2
    assert figures("ising-cleaning", coupling=0)[:2] == [[observed], [observed]]


def test_at_a_high_noise_the_cleaning_comes_from_stopping_early(rng):
    assert says("15", "about a fifth of the pixels are wrong", "prefers a blank picture")
    assert figures("ising-cleaning", noise=0.4)[1][0] == pytest.approx(20, abs=4)
    spot = np.where(np.hypot(*np.mgrid[-20:20, -20:20]) < 12, 1, -1)

    def wrong(noise, sweeps, copies):
        seen = np.where(rng.random((copies, 40, 40)) < noise, -spot, spot)
        return np.mean(np.sign(ising.restore(seen, noise, sweeps=sweeps, rng=rng)) != spot)

    blank = np.mean(spot == 1)
    assert wrong(0.4, 48, 20) < 0.7 * blank
    assert wrong(0.4, 5000, 3) == pytest.approx(blank, abs=0.03)
    assert wrong(0.2, 5000, 1) < 0.03

    assert says("15", "= 0.08$", "437 pixels and 92 such bonds", "gains 35 and loses 147")
    assert says("15", "ten times as much", "the critical 0.44")
    inside, across = np.sum(spot == 1), sum(np.count_nonzero(np.diff(spot, axis=k)) for k in (0, 1))
    weak, strong = (stats.entropy([e, 1 - e], [1 - e, e]) for e in (0.4, 0.2))
    assert (round(weak, 2), inside, across) == (0.08, 437, 92)
    assert (round(inside * weak), round(1.6 * across), round(strong / weak)) == (35, 147, 10)
    assert round(1 / ising.CRITICAL_TEMPERATURE, 2) == 0.44


def test_counting_a_bond_twice():
    assert says("15", "= 0.73$", "becomes 0.88")
    laws = (ising.enumerate_states(Ising.grid(1, 2, coupling=alpha)) for alpha in (0.5, 1))
    assert [round(2 * law.probabilities[0], 2) for law in laws] == [0.73, 0.88]


def test_where_enumeration_stops():
    assert says("15", "The library stops at 22")
    with pytest.raises(ValueError, match="22"):
        ising.enumerate_states(Ising.grid(1, 23))


@pytest.mark.parametrize(("side", "same"), [(4, True), (3, False)])
def test_the_wrong_sign_has_the_same_specific_heat_on_an_even_torus(side, same):
    assert says("15", "On a torus of even side")
    models = (Ising.grid(side, side, coupling=j, temperature=3, periodic=True) for j in (1, -1))
    right, wrong = (
        np.cov(law.energy, aweights=law.probabilities, ddof=0)
        for law in map(ising.enumerate_states, models)
    )
    assert np.isclose(right, wrong) == same


def test_some_patterns_turn_over_for_ever_whatever_the_temperature():
    def meets_no_field(spins):
        for site in np.ndindex(3, 3):
            if spins[site[0]].sum() + spins[:, site[1]].sum() != 2 * spins[site]:
                return False
            spins[site] *= -1
        return True

    assert says("15", "**reducible at every temperature**")
    assert sum(map(meets_no_field, ising.enumerate_states(Ising.grid(3, 3)).spins.copy())) == 8


def test_the_heat_bath_against_metropolis_at_random_sites():
    assert says("15", "at most about twice as slowly")
    law = ising.enumerate_states(Ising.grid(2, 3, temperature=2))
    flips = np.eye(64)[np.arange(64) ^ 2 ** np.arange(6)[:, None]].mean(axis=0)
    quick, slow = (
        markov.metropolis_chain(law.probabilities, flips, acceptance=rule).asymptotic_variance(
            law.energy
        )
        for rule in ("metropolis", "barker")
    )
    assert quick < slow < 2 * quick + np.cov(law.energy, aweights=law.probabilities, ddof=0)


def test_how_the_observables_change_with_the_side(rng):
    assert says("15", "halves when $n$ doubles", r"grows as $\log n$", "a factor of 3.4")
    models = (Ising.grid(n, n, temperature=3.3, periodic=True) for n in (16, 32))
    small, large = (
        np.abs(ising.simulate(model, 10_000, rng=rng).magnetization[100:]).mean()
        for model in models
    )
    assert small / large == pytest.approx(2, abs=0.3)
    heats = np.linspace(2.25, 2.4, 51)
    peaks = [max(ising.kaufman(n, t).specific_heat for t in heats) for n in (16, 32, 64)]
    assert np.diff(peaks) == pytest.approx(np.diff(peaks).mean(), rel=0.03)
    assert round(2 ** (7 / 4), 1) == 3.4


def test_critical_slowing_down(rng):
    def time(side, method, sweeps):
        model = Ising.grid(side, side, temperature=ising.CRITICAL_TEMPERATURE, periodic=True)
        m = np.abs(ising.simulate(model, sweeps, method=method, rng=rng).magnetization[500:])
        return len(m) / diagnostics.ess(m, "mean")

    assert says("15", "about four times slower", "a thousand or more")
    assert says("16", "tens of thousands of sweeps")
    small, large = (time(side, "heat_bath", 150_000) for side in (16, 32))
    assert 3.2 < large / small < 5.5
    assert 10_000 < large * 4**3 < 100_000
    assert large * 4**3 > 1000 * time(32, "wolff", 4000)


def test_the_clusters_and_the_cleaning_for_several_seeds():
    assert says("15", "more than a few dozen spins", "more than half of this lattice", "a fifth")
    hot, critical, cold = (readings("ising-cluster", 20, temperature=t) for t in (3.3, 2.27, 1.6))
    assert np.mean(hot[1, 1] < 50) > 0.8
    assert np.mean(critical[2, 0] > 50) > 0.6
    assert cold[2, 0].min() > 95
    assert readings("ising-cleaning", 8, noise=0.4)[1, 0] == pytest.approx(20, abs=5)


def test_ising_triangle_by_a_library():
    found = ising.enumerate_states(Ising(1 - np.eye(3), temperature=2)).probabilities[[0, -1]].sum()
    assert exercises.check("ising-triangle", found)
