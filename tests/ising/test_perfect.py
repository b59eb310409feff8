import itertools
import tracemalloc

import numpy as np
import pytest
from laws import LEVEL, averages_to, has_frequencies
from scipy import sparse, special, stats

from mcbook import ising
from mcbook.ising import Ising
from mcbook.ising._fast import bond_search, resumable_cftp, resumable_fill
from mcbook.ising.bonds import bonds_of
from mcbook.ising.exact_samples import METHODS
from mcbook.ising.model import scaled

N = 200_000
each_method = pytest.mark.parametrize("method", METHODS)

#: A triangle with a tail, and a site on its own.
COUPLINGS = np.zeros((5, 5))
COUPLINGS[[0, 0, 1, 2], [1, 2, 2, 3]] = 0.9, 0.2, 0.5, 1.3
COUPLINGS += COUPLINGS.T
FIELDS = np.array([0.7, -0.9, 0.4, -0.6, 0.2])


def boltzmann(couplings, fields):
    states = np.array(list(itertools.product([-1, 1], repeat=len(couplings))))
    return special.softmax([s @ couplings @ s / 2 + np.sum(fields * s) for s in states])


def numbered(samples):
    bits = samples.reshape(len(samples), -1) > 0
    return bits @ (1 << np.arange(bits.shape[1]))[::-1]


def is_independent(run):
    groups = np.clip(run.times, *np.quantile(run.times, [0.05, 0.95], method="nearest"))
    table = stats.contingency.crosstab(numbered(run.samples), groups).count
    return stats.chi2_contingency(table).pvalue > LEVEL


@each_method
def test_a_lopsided_graph(method):
    fields = FIELDS * (method != "random_cluster")
    run = ising.perfect_sample(Ising(COUPLINGS, fields, temperature=1.25), N, method=method, rng=0)
    law = boltzmann(COUPLINGS / 1.25, fields / 1.25)
    assert has_frequencies(numbered(run.samples), law)
    assert set(run.times) <= {2 * (2**k - 1) for k in range(1, 20)}
    assert is_independent(run) == (method == "fill")
    in_time = run.samples[run.times <= np.median(run.times)]
    assert has_frequencies(numbered(in_time), law) == (method == "fill")


@pytest.mark.parametrize("fields", [np.abs(FIELDS), -np.abs(FIELDS), [0, 0, 0, 0.5, 0]])
def test_the_bonds_take_a_field_of_one_sign(fields):
    run = ising.perfect_sample(
        Ising(COUPLINGS, fields, temperature=1), N, method="random_cluster", rng=0
    )
    assert has_frequencies(numbered(run.samples), boltzmann(COUPLINGS, np.array(fields)))


def test_a_weak_field_on_a_cold_torus():
    model = Ising.grid(3, 3, field=0.1, temperature=2, periodic=True)
    samples = ising.perfect_sample(model, N, method="random_cluster", rng=0).samples
    assert has_frequencies(numbered(samples), boltzmann(model.couplings.toarray() / 2, 0.05))


@each_method
def test_any_number_of_cores_gives_the_same_samples(method, monkeypatch):
    runs = []
    for cores in ("1", "3"):
        monkeypatch.setenv("MCBOOK_CORES", cores)
        runs.append(ising.perfect_sample(Ising.grid(8, 8, temperature=3), 40, method=method, rng=1))
    assert np.array_equal(runs[0].samples, runs[1].samples)
    assert np.array_equal(runs[0].times, runs[1].times)


def heat_bath(spins, sites, uniforms):
    """One update of each row, and its chance of +1."""
    chance = special.expit(2 * ((COUPLINGS[sites] * spins).sum(axis=1) + FIELDS[sites]))
    spins[np.arange(len(spins)), sites] = np.where(uniforms < chance, 1, -1)
    return chance


def unfaithful(version, rng):
    """Propp-Wilson and Fill on arrays of samples, each with a mistake that may be switched on."""
    samples, waiting, past, length = np.zeros((N, 5)), np.arange(N), [], 1
    while count := len(waiting):
        kept = past if version == "cftp" else []
        new = [(rng.integers(5, size=count), rng.random(count)) for _ in range(length - len(kept))]
        past, low, high = new + kept, -np.ones((count, 5)), np.ones((count, 5))
        if version in ("fill", "reused uniforms"):
            before = []
            for sites, uniforms in past:
                old = low[np.arange(count), sites]
                before.append((old, heat_bath(low, sites, uniforms)))
            for (sites, uniforms), (old, p) in zip(past[::-1], before[::-1], strict=True):
                given = rng.uniform(np.where(old > 0, 0, p), np.where(old > 0, p, 1))
                heat_bath(high, sites, given if version == "fill" else uniforms)
            done = (high < 0).all(axis=1)
        else:
            for step in past:
                stopped = (low == high).all(axis=1) & (version == "forward")
                frozen = low[stopped]
                heat_bath(low, *step), heat_bath(high, *step)
                low[stopped] = high[stopped] = frozen
            done = (low == high).all(axis=1)
        samples[waiting[done]], waiting, length = low[done], waiting[~done], 2 * length
        past = [(sites[~done], uniforms[~done]) for sites, uniforms in past]
        if version == "reused uniforms" and length > 32:
            return np.delete(samples, waiting, axis=0)
    return samples


@pytest.mark.parametrize("version", ["cftp", "fill", "forward", "fresh", "reused uniforms"])
def test_the_wrong_versions_fail_that_test(version):
    samples = unfaithful(version, np.random.default_rng(0))
    passes = has_frequencies(numbered(samples), boltzmann(COUPLINGS, FIELDS))
    assert passes == (version in METHODS)


@pytest.mark.parametrize(
    ("ratio", "rates"),
    [(0.1, [0.06941, 0.60699, 0.97032, 0.99986]), (0.3, [0.00615, 0.16287, 0.64579, 0.95727])],
)
def test_fills_acceptance_rates_on_three_by_three(ratio, rates):
    model = Ising.grid(3, 3, coupling=ratio)
    run = ising.perfect_sample(model, N, method="fill", rng=0)
    assert has_frequencies(numbered(run.samples), boltzmann(model.couplings.toarray(), 0))
    lengths = (run.times + 2) // 4
    for length, rate in zip([16, 32, 64, 128], rates, strict=True):
        accepted, tried = np.sum(lengths == length), np.sum(lengths >= length)
        assert stats.binomtest(accepted, tried, rate).pvalue > LEVEL


@each_method
@pytest.mark.parametrize(
    ("shape", "temperature", "periodic"),
    [((1, 1), 1, True), ((1, 5), 2, False), ((2, 3), 5, True), ((3, 3), 1e6, True)],
)
def test_small_and_awkward_grids(method, shape, temperature, periodic):
    model = Ising.grid(*shape, temperature=temperature, periodic=periodic)
    samples = ising.perfect_sample(model, 5e4, method=method, rng=0).samples
    assert (samples.shape, samples.dtype) == ((50_000, *shape), np.int8)
    assert has_frequencies(numbered(samples), boltzmann(model.couplings.toarray() / temperature, 0))


@pytest.mark.parametrize("method", METHODS[:2])
def test_overwhelming_fields_do_not_overflow(method):
    model = Ising(COUPLINGS, [3, -3, 3, -3, 0], temperature=0.001)
    samples = ising.perfect_sample(model, 2000, method=method, rng=0).samples
    assert (samples[:, :4] == [1, -1, 1, -1]).all()
    assert has_frequencies(samples[:, 4] > 0, [1, 1])


def test_bonds_in_the_deep_cold():
    run = ising.perfect_sample(Ising.grid(3, 5, temperature=0.01), 2000, method=METHODS[2], rng=0)
    assert has_frequencies((run.samples.sum(axis=(1, 2)) + 15) // 30, [1, 1])
    assert (np.ptp(run.samples, axis=(1, 2)) == 0).all()


@pytest.mark.parametrize(
    ("method", "temperature"),
    [("cftp", 4), ("fill", 4), ("random_cluster", 2), (METHODS[2], ising.CRITICAL_TEMPERATURE)],
)
def test_a_torus_against_kaufman(method, temperature):
    model = Ising.grid(12, 12, temperature=temperature, periodic=True)
    s, exact = (
        ising.perfect_sample(model, 4000, method=method, rng=0).samples,
        ising.kaufman(12, temperature),
    )
    energy = -np.mean(s * (np.roll(s, 1, axis=1) + np.roll(s, 1, axis=2)), axis=(1, 2))
    assert averages_to(energy, exact.energy)
    assert averages_to(144 * (energy - exact.energy) ** 2 / temperature**2, exact.specific_heat)


def test_the_search_from_both_ends_agrees_with_scipy():
    bonds = bonds_of(scaled(Ising.grid(7, 9, periodic=True))[0], 63)
    rng, answers = np.random.default_rng(0), set()
    for bond in rng.integers(len(bonds.chance), size=500):
        state = rng.choice([-1, 1], len(bonds.chance)).astype(np.int8)
        state[bond] = -1
        graph = sparse.coo_array((state[state > 0], bonds.ends[state > 0].T), (63, 63))
        a, b = sparse.csgraph.connected_components(graph, directed=False)[1][bonds.ends[bond]]
        assert bond_search.connected(bonds, state, bond) == (a == b)
        answers.add(a == b)
    assert answers == {True, False}


@each_method
def test_pausing_changes_nothing(method, monkeypatch):
    model = Ising.grid(4, 3, temperature=3)
    whole = ising.perfect_sample(model, 30, method=method, rng=1)
    for module in (resumable_fill, resumable_cftp):
        monkeypatch.setattr(module, "BUDGET", 7)
        monkeypatch.setattr(module, "resume", module.resume.py_func)
    paused = ising.perfect_sample(model, 20, method=method, rng=1)
    assert np.array_equal(paused.samples, whole.samples[:20])
    assert np.array_equal(paused.times, whole.times[:20])


@each_method
def test_the_limit_is_an_error_and_raising_it_changes_nothing(method):
    model = Ising.grid(5, 5, temperature=2.5)
    run = ising.perfect_sample(model, 9, method=method, rng=0)
    again = ising.perfect_sample(model, 9, method=method, max_steps=run.times.max(), rng=0)
    assert np.array_equal(run.samples, again.samples)
    with pytest.raises(RuntimeError, match=r"Raise max_steps,? and keep the seed"):
        ising.perfect_sample(model, 9, method=method, max_steps=run.times.max() - 1, rng=0)


def test_a_long_look_back_takes_no_memory():
    model, peaks = Ising.grid(16, 16, temperature=1), []
    for limit in (10**4, 10**4, 10**7):
        tracemalloc.start()
        with pytest.raises(RuntimeError, match="use method='random_cluster'"):
            ising.perfect_sample(model, 1, max_steps=limit, rng=0)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 10_000


@each_method
def test_mistakes_are_named(method):
    assert ising.perfect_sample(Ising.grid(2, 3), 0, method=method).samples.shape == (0, 2, 3)
    with pytest.raises(ValueError, match=r"couplings\[0, 1\] is -1, but a negative coupling"):
        ising.perfect_sample(Ising.grid(2, 2, coupling=-1), 1, method=method)
    for size, message in [(-1, "whole number"), (2.5, "whole number"), (10**12, "too large")]:
        with pytest.raises(ValueError, match=message):
            ising.perfect_sample(Ising.grid(2, 2), size, method=method)
    with pytest.raises(TypeError, match="must be an Ising"):
        ising.perfect_sample(COUPLINGS, 1, method=method)


def test_a_method_must_exist_and_suit_the_model():
    with pytest.raises(ValueError, match="cftp, fill, random_cluster"):
        ising.perfect_sample(Ising.grid(2, 2), 1, method="wolff")
    with pytest.raises(ValueError, match="does not support a field"):
        ising.Sandwich(Ising.grid(2, 2, field=0.1), method="random_cluster")
    with pytest.raises(ValueError, match="does not support a field of both signs"):
        ising.perfect_sample(Ising(COUPLINGS, FIELDS), 1, method="random_cluster")
