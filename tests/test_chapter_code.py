"""What students copy from the chapters, against exact answers."""

import math

import numpy as np
import pytest
from chapter_code import definitions
from laws import LEVEL, averages_to, follows, has_frequencies
from scipy import integrate, stats

from mcbook import ising, markov, mcmc
from mcbook.ising.comparisons import state_numbers


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_buffons_needle(rng):
    crossed = definitions("4")["crossings"](0.8, 10**6, rng)
    assert stats.binomtest(crossed.sum(), 10**6, 1.6 / math.pi).pvalue > LEVEL


def test_sobols_construction():
    points = set(map(definitions("6")["sobol"], range(16)))
    assert points == set(map(tuple, stats.qmc.Sobol(2, scramble=False).random(16)))


def test_the_pebble_that_stays_is_uniform(rng):
    pebbles = definitions("7")["pebbles_that_stay"](1.0, 100_000, rng)
    assert averages_to(np.abs(pebbles).max(axis=1) > 0.8, 0.36)


def test_the_independence_sampler():
    proposal = definitions("9")["independent"]
    trace = mcmc.metropolis(lambda x: -(x**2) / 2, 0.0, 100_000, proposal=proposal, rng=0)
    assert follows(trace.draws[::20], stats.norm)


def test_the_hierarchical_model(rng):
    y, t = np.array([0, 7, 2]), np.array([0.5, 2.0, 1.0])

    def marginal(beta):
        return math.exp(-beta) * stats.nbinom.pmf(y, 2, beta / (beta + t)).prod()

    def mean(f):
        weighted, total = (
            integrate.quad(lambda b, g=g: g(b) * marginal(b), 0, 60)[0] for g in (f, np.ones_like)
        )
        return weighted / total

    draws = definitions("10")["hierarchy"](y, t, 50_000, rng)
    assert averages_to(draws[:, 0], mean(lambda beta: beta))
    assert averages_to(draws[:, 2], mean(lambda beta: 9 / (beta + 2)))


def test_the_bound_on_the_autocorrelation_time_is_reached(rng):
    pebble = markov.pebble_chain(3)
    times = [pebble.asymptotic_variance(f) / f.var() for f in rng.normal(size=(50, 9))]
    column = np.tile([-1, 0, 1], 3)
    assert max(times) < pebble.asymptotic_variance(column) / column.var() == pytest.approx(7)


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


@pytest.mark.parametrize("alpha", [0.5, -1])
def test_propp_wilson_is_exact_unless_the_coupling_is_negative(alpha, rng):
    chapter = definitions("16")
    draws = [chapter["propp_wilson"](chapter["grid"](2), alpha, rng) for _ in range(8000)]
    law = ising.enumerate_states(ising.Ising.grid(2, 2, coupling=alpha)).probabilities
    assert has_frequencies(state_numbers(np.array(draws)), law) == (alpha > 0)


def test_fills_attempts_are_exact(rng):
    chapter = definitions("16")
    tries = [chapter["attempt"](chapter["grid"](2), 0.5, 12, rng) for _ in range(30_000)]
    states = state_numbers(np.array([spins for spins, _ in tries]))
    law = ising.enumerate_states(ising.Ising.grid(2, 2, coupling=0.5)).probabilities
    assert has_frequencies(states[[accepted for _, accepted in tries]], law)
    assert not has_frequencies(states, law)


def test_eulers_constant_as_a_gumbel_mean(rng):
    value, stderr = definitions("4")["estimate"](-np.log(-np.log(rng.random(10**6))))
    assert abs(value - np.euler_gamma) < 4 * stderr
    assert stderr == pytest.approx(math.pi / math.sqrt(6e6), rel=0.01)


def test_bisection_inverts_a_density_and_respects_atoms_and_gaps(rng):
    chapter, u = definitions("2"), rng.random(1000)
    assert chapter["by_bisection"](chapter["hump"], u, -np.pi, np.pi) == pytest.approx(
        stats.cosine.ppf(u), abs=1e-9
    )
    die = stats.randint(1, 7)
    assert chapter["by_bisection"](die.cdf, u, 0, 9) == pytest.approx(die.ppf(u), abs=1e-9)


def test_a_point_of_the_disc(rng):
    point = definitions("3")["point_in_disc"]
    x, y = np.transpose([point(rng) for _ in range(20_000)])
    assert follows(x, stats.semicircular)
    assert follows(y, stats.semicircular)


def test_dropping_sobols_first_point_empties_a_box():
    points = np.array(list(map(definitions("6")["sobol"], range(17))))

    def boxes(block):
        return len(set(map(tuple, (4 * block).astype(int))))

    assert (boxes(points[:16]), boxes(points[1:])) == (16, 15)


def test_walking_outside_adds_pebbles_as_a_logarithm(rng):
    inside = definitions("7")["pebbles_inside"]
    gains = [np.diff(inside(1.0, 4000, rng)[[399, -1]])[0] for _ in range(4000)]
    exact = sum(math.erf(math.sqrt(3 / (2 * k))) ** 2 for k in range(401, 4001))
    assert exact == pytest.approx(6 / math.pi * math.log(10), rel=0.01)
    assert averages_to(gains, exact)


def test_the_kernels_on_the_line(rng):
    chapter = definitions("8")
    crowd = chapter["crowd"]
    assert follows(crowd(chapter["gaussian_walk"], 2, 9, rng), stats.norm(2, 3))
    stayers = crowd(chapter["staying"], 1000, 3, rng)
    assert has_frequencies(stayers == 1000, [1 - 0.8**3, 0.8**3])
    assert follows(stayers[stayers != 1000], stats.norm)
    for steps, sign in [(4, 1), (9, -1)]:
        sizes = sign * crowd(chapter["alternating"], 0, steps, rng)
        assert follows(sizes, stats.halfnorm(scale=math.sqrt(steps)))


def test_coupled_coins_meet_at_the_coupon_collectors_time(rng):
    coupling_time = definitions("8")["coupling_time"]
    times = [coupling_time(6, rng) for _ in range(5000)]
    assert averages_to(times, sum(6 / k for k in range(1, 7)))


def test_the_mixing_time_of_a_hundred_coins():
    def distance(k):
        """Given that j coins have been tossed, the number of heads is binomial."""
        tossed, j = np.eye(101)[0], np.arange(101)
        for _ in range(k):
            tossed = tossed * j / 100 + np.roll(tossed * (1 - j / 100), 1)
        law = stats.binom.pmf(j[:, None], j, 1 / 2) @ tossed
        return markov.total_variation(law, stats.binom.pmf(j, 100, 1 / 2))

    assert distance(275) <= 1 / 4 < distance(274)


def test_fill_needs_the_reversal_to_be_monotone(rng):
    chapter = definitions("14")
    streak = markov.MarkovChain(np.eye(4)[[[0, 0, 0, 0], [1, 2, 3, 3]]].mean(axis=0))
    samples = [chapter["fill"](streak.reversed(), rng) for _ in range(3000)]
    assert has_frequencies(samples, [4, 2, 1, 1])
    z, accepted = np.transpose([chapter["attempt"](streak, 3, rng) for _ in range(4000)])
    assert has_frequencies(z[accepted == 1], [4, 2, 1, 2])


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
