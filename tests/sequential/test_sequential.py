import itertools
import tracemalloc

import numpy as np
import pytest
from exact_answers import kalman
from laws import LEVEL, has_frequencies
from scipy import special, stats

from mcbook import MonteCarloWarning, data, sequential
from mcbook.sequential import swarm

FLOWS, FLIGHTS = data.load("nile")["flow"], data.load("orings")
LEVEL_ONE = stats.norm(1000, 1e5**0.5)


def drift(levels, rng):
    return levels + 1469.1**0.5 * rng.normal(size=len(levels))


def gauge(flow, levels):
    return -((flow - levels) ** 2 / 15099 + np.log(2 * np.pi * 15099)) / 2


def averages(values, exact):
    return stats.ttest_1samp(values, exact).pvalue > LEVEL


@pytest.mark.parametrize("method", ["systematic", "multinomial"])
def test_resampling_is_unbiased_and_skips_zeros(method, rng):
    weights = np.array([0, 3, 0.5, 0, 1.5, 2, 0])
    copies = np.array(
        [sequential.resample(weights, 5, method=method, rng=rng) for _ in range(4000)]
    )
    assert has_frequencies(copies[np.arange(4000), rng.integers(5, size=4000)], weights)
    counts = (copies[..., None] == np.arange(7)).sum(axis=1)
    assert (np.abs(counts - 5 * weights / 7).max() < 1) == (method == "systematic")


def test_annealing_at_one_temperature_is_metropolis(rng):
    energies = np.array([0, 2, 0.5, np.inf])

    def move(x, rng):
        return int(rng.integers(4))

    ends = [
        sequential.anneal(energies.item, move, 1, [0.7] * 25, rng=rng).last for _ in range(2000)
    ]
    assert has_frequencies(ends, np.exp(-energies / 0.7))


def test_annealing_finds_the_shortest_tour_with_a_move_in_place(rng):
    towns = rng.random(8) + 1j * rng.random(8)

    def length(tour):
        return np.abs(towns[tour] - towns[np.roll(tour, 1)]).sum()

    def move(tour, rng):
        i, j = sorted(rng.integers(9, size=2))
        tour[i:j] = tour[i:j][::-1]
        return tour

    start = list(range(8))
    run = sequential.anneal(length, move, start, np.geomspace(1, 0.01, 3000), rng=rng)
    best = min(length([0, *rest]) for rest in itertools.permutations(range(1, 8)))
    assert run.energy == length(run.best) == run.energies.min() == pytest.approx(best)
    assert start == list(range(8))


def test_the_annealed_weight_is_unbiased_and_its_logarithm_is_not(rng):
    def likelihood(x):
        return -2 * (x - 1.5) ** 2

    exact = np.log(np.pi / 2) / 2 + stats.norm(0, 1.25**0.5).logpdf(1.5)
    prior = stats.norm()
    with pytest.warns(MonteCarloWarning, match="collapsed"):
        logs = [
            sequential.annealed_importance(likelihood, prior, 6, [0, 0.4, 1], rng=rng).log_evidence
            for _ in range(1000)
        ]
    assert averages(np.exp(logs), np.exp(exact))
    assert not averages(logs, exact)


def o_rings(points):
    logits = points[:, :1] + points[:, 1:] * (FLIGHTS["fahrenheit"] - 70) / 10
    return special.log_expit((2 * FLIGHTS["damaged"] - 1) * logits).sum(axis=1)


def test_tempering_on_the_o_rings(rng):
    runs = [sequential.tempering(o_rings, stats.norm([0, 0], 5), 2000, rng=rng) for _ in range(20)]
    assert averages([run.log_evidence for run in runs], -14.019406)
    assert averages([run.weights @ run.samples for run in runs], [-1.314538, -2.694401]).all()


def test_temperings_samples_need_no_weights(rng):
    run = sequential.tempering(stats.norm(1, 0.8).logpdf, stats.norm(), 4000, rng=rng)
    assert run.samples.mean() == pytest.approx(1 / 1.64, abs=0.05)


def sharp_gaussian_is_right(rng, dim=10):
    def likelihood(x):
        return -((x - 3) ** 2).sum(axis=1) / 0.02

    exact = dim * (np.log(0.02 * np.pi) / 2 + stats.norm(0, 25.01**0.5).logpdf(3))
    runs = [
        sequential.tempering(likelihood, stats.norm([0] * dim, 5), 1000, rng=rng) for _ in range(8)
    ]
    return np.abs([run.log_evidence - exact for run in runs]).max() < 0.7


def test_tempering_far_from_its_prior(rng):
    assert sharp_gaussian_is_right(rng)


def test_resampling_without_moves_is_caught(rng, monkeypatch):
    monkeypatch.setattr(swarm.Swarm, "scatter", lambda self, power: ([], True))
    assert not sharp_gaussian_is_right(rng)


def test_tempering_weighs_two_far_modes_within_a_bounded_prior(rng):
    def likelihood(x):
        assert np.abs(x).max() <= 10
        return np.logaddexp(
            stats.norm(-6, 0.05).logpdf(x), np.log(3) + stats.norm(7, 0.2).logpdf(x)
        )

    runs = [
        sequential.tempering(likelihood, stats.uniform(-10, 20), 2000, rng=rng) for _ in range(10)
    ]
    assert averages([run.weights @ (run.samples > 0) for run in runs], 0.75)
    assert averages([run.log_evidence for run in runs], np.log(4 / 20))


@pytest.mark.parametrize("shift", [-1e5, 1e5])
def test_a_likelihood_of_one_point_that_is_partly_zero(shift, rng):
    run = sequential.tempering(
        lambda x: shift - 9 * x if x > 0 else -np.inf, stats.Normal(), 4000, rng=rng
    )
    assert run.log_evidence - shift == pytest.approx(40.5 + stats.norm.logsf(9), abs=0.15)


def test_weights_that_vanish_or_collapse_are_named(rng):
    with pytest.raises(RuntimeError, match="all 100 particles vanished"):
        sequential.tempering(lambda x: np.where(x > 9, 0, -np.inf), stats.norm(), 100, rng=rng)
    even = stats.uniform()
    even.rvs = lambda size=(), random_state=None: np.linspace(0, 1, *size) if size else 0.5
    with pytest.warns(MonteCarloWarning, match="collapsed onto 3.0 of 100"):
        sequential.tempering(lambda x: np.where(x > 0.975, 0, -np.inf), even, 100, rng=rng)
    with pytest.warns(MonteCarloWarning, match="collapsed at observation 1 onto 1"):
        sequential.bootstrap_filter([1000, 90_000], LEVEL_ONE, drift, gauge, 100, rng=rng)
    with pytest.raises(RuntimeError, match="vanished at observation 0"):
        sequential.bootstrap_filter([-9], stats.expon(), drift, stats.uniform.logpdf, 100, rng=rng)


def nile_is_right(rng, **settings):
    runs = [
        sequential.bootstrap_filter(FLOWS, LEVEL_ONE, drift, gauge, 2000, rng=rng, **settings)
        for _ in range(40)
    ]
    log_likelihood, level = kalman(FLOWS)
    return averages([np.exp(run.log_likelihood - log_likelihood) for run in runs], 1) and averages(
        [run.weights @ run.samples for run in runs], level
    )


@pytest.mark.parametrize("below", [0.5, 1])
def test_the_filter_follows_the_nile(below, rng):
    assert kalman(FLOWS) == pytest.approx((-639.300724, 798.3703), abs=1e-4)
    assert nile_is_right(rng, resample_below=below)


def test_no_resampling_is_caught(rng):
    with pytest.warns(MonteCarloWarning, match="collapsed"):
        assert not nile_is_right(rng, resample_below=0)


def test_the_history_links_each_particle_to_its_parent(rng):
    def move(x, rng):
        x += 1
        return x

    past = sequential.bootstrap_filter(
        FLOWS[:9], LEVEL_ONE, move, gauge, 300, history=True, rng=rng
    ).history
    before = np.take_along_axis(past.samples[:-1], past.parents[1:], axis=1)
    assert past.samples[1:] == pytest.approx(before + 1)
    assert len(set(past.parents[1])) < 300


def test_memory_does_not_grow_with_the_series(rng):
    peaks = []
    for years in (200, 2000):
        tracemalloc.start()
        sequential.bootstrap_filter(
            itertools.repeat(900, years), LEVEL_ONE, drift, gauge, 2000, rng=rng
        )
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sequential.resample([0, 0]), "all zero"),
        (lambda: sequential.resample([1], method="stratified"), "choose from"),
        (lambda: sequential.anneal(abs, max, 0, [1, 0]), r"temperatures\[1\] is 0"),
        (lambda: sequential.anneal(lambda x: np.nan, max, 0, [1]), "energy is nan"),
        (lambda: sequential.annealed_importance(abs, stats.norm(), 9, [0.1, 1]), "rise from 0"),
        (lambda: sequential.tempering(np.log, stats.norm(), 99), "log_likelihood is nan"),
        (lambda: sequential.tempering(lambda x: -9 * x, stats.poisson(5), 99), "have a density"),
        (lambda: sequential.bootstrap_filter([], LEVEL_ONE, drift, gauge, 9), "empty"),
        (lambda: sequential.bootstrap_filter([1, np.nan], LEVEL_ONE, drift, gauge, 9), "missing"),
        (
            lambda: sequential.bootstrap_filter([1, 2], LEVEL_ONE, lambda x, rng: 0, gauge, 9),
            "move must",
        ),
    ],
)
def test_mistakes_are_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()
