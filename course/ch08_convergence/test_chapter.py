"""A second right answer to each exercise, named after it, and the claims of the text."""

import itertools
import math

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, printed, readings, says
from laws import averages_to, follows, has_frequencies
from scipy import integrate, stats

from mcbook import exercises, markov


def convergence_total_variation(first=(0.4, 0.4, 0.1, 0.1), second=(0.2, 0.3, 0.25, 0.25)):
    assert np.allclose([sum(first), sum(second)], 1)
    return max(np.dot(event, first) - np.dot(event, second) for event in np.ndindex(2, 2, 2, 2))


def convergence_couple(p, q, size, rng):
    joint = markov.maximal_coupling(p, q)
    return np.transpose(np.divmod(rng.choice(joint.size, size, p=joint.ravel()), len(q)))


def convergence_pairwise(matrix, k):
    rows = np.linalg.matrix_power(matrix, k)
    return 1 - np.minimum(rows[:, None], rows).sum(axis=2).min()


def convergence_relaxation(there=0.9, back=0.8):
    return 1 / (1 - np.abs(np.linalg.eigvals([[1 - there, there], [back, 1 - back]])).min())


def convergence_bias(matrix, stationary, f, start, n):
    return (
        sum(np.linalg.matrix_power(matrix - stationary, k) @ f for k in range(1, n + 1))[start] / n
    )


def convergence_forgetting(rho=0.99, start=100):
    return numerics.least(lambda k: start * rho**k < 0.1)


def convergence_climbing():
    return "b" if abs(np.prod(1 - 1 / np.arange(4.0, 1e6) ** 2) - 3 / 4) < 1e-5 else "c"


def convergence_coins(coins=1000, within=0.01):
    return numerics.root(lambda k: coins * np.exp(-k / coins) - within, 0, 1e5)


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

    assert says("8", "The true mixing time is 275", "600 steps bring the distance")
    assert math.ceil(100 * math.log(400)) == 600
    assert distance(275) <= 1 / 4 < distance(274)


def test_the_autoregression_at_step_k():
    (mean, exact_mean), (variance, exact_variance), _ = figures("convergence-autoregression")
    assert exact_mean == pytest.approx(6 * 0.9**8, abs=0.005)
    assert exact_variance == pytest.approx(1 - 0.9**16, abs=0.005)
    assert (mean, variance) == pytest.approx((exact_mean, exact_variance), abs=0.09)


@pytest.mark.parametrize(("shift", "spread"), [(1, 1), (0, 2), (5, 0.5)])
def test_the_distance_between_two_gaussians(shift, spread):
    def gap(x):
        return abs(stats.norm.pdf(x) - stats.norm.pdf(x, shift, spread)) / 2

    exact = integrate.quad(gap, -20, 20, points=[0, shift], limit=200)[0]
    (distance,), (apart,), (low, high) = figures("convergence-overlap", shift=shift, spread=spread)
    assert distance == pytest.approx(exact, abs=0.0006)
    assert stats.binomtest(round(1000 * apart), 1000, exact).pvalue > 1e-4
    assert low <= distance <= high


def test_the_figures_that_a_formula_gives():
    assert says("8", "62% of the coupled pairs", "0.95 near $m = 3.9$", "by about half a step")
    assert (round(2 * stats.norm.sf(1 / 2), 2), round(2 * stats.norm.ppf(0.975), 1)) == (0.62, 3.9)
    assert 1 / (1 - 0.99) - 1 / math.log(1 / 0.99) == pytest.approx(1 / 2, abs=0.001)
    assert says("8", r"are $1$, $\frac13$ and $\frac16$")
    three = np.array([[12, 4, 2], [6, 9, 3], [6, 6, 6]]) / 18
    assert np.sort(np.linalg.eigvals(three)) == pytest.approx([1 / 6, 1 / 3, 1])


def test_when_the_same_coin_overtakes_independent_coins():
    assert says("8", "until about step 65")
    down, up = (np.eye(12)[np.clip(np.arange(12) + step, 0, 11)] for step in (-1, 1))
    same, independent = (
        (np.kron(down, down) + np.kron(up, up)) / 2,
        np.kron(down + up, down + up) / 4,
    )

    def apart(pairs):
        unmet = pairs * (1 - np.eye(12).ravel())
        laws = itertools.accumulate([unmet] * 250, np.matmul, initial=np.eye(144)[11])
        return np.array([law.sum() for law in laws])

    lead = apart(same) - apart(independent)
    assert lead[6:65].min() > 0 > lead[65:].max()


def test_without_reversibility_the_eigenvalues_do_not_bound_the_distance():
    assert says("8", "one step earlier the distance is still $1/2$")
    coins = (np.eye(16)[2 * np.arange(16) % 16] + np.eye(16)[2 * np.arange(16) % 16 + 1]) / 2
    assert (np.linalg.matrix_power(coins, 4) == 1 / 16).all()
    assert np.abs(np.linalg.matrix_power(coins, 3)[0] - 1 / 16).sum() / 2 == 1 / 2


def test_a_narrow_door_sets_the_relaxation_time():
    assert says("8", "Halving a small weight nearly doubles", "a distance of about $1/2$")

    def rooms(door):
        weights = np.kron(np.eye(2), np.ones((5, 5)))
        weights[4, 5] = weights[5, 4] = door
        return weights / weights.sum(axis=1, keepdims=True), weights.sum(axis=1) / weights.sum()

    wide, narrow = (1 / (1 - np.sort(np.linalg.eigvals(rooms(w)[0]).real)[-2]) for w in (0.5, 0.25))
    assert 1.8 < narrow / wide < 2
    assert figures("convergence-distances")[1] == [round(wide, 1)]
    matrix, stationary = rooms(0.5)
    assert np.abs(matrix - stationary).sum(axis=1).max() / 2 == pytest.approx(1 / 2, abs=0.01)


@pytest.mark.parametrize(("start", "rho", "rate"), [(6, 0.9, 0.9), (6, -0.9, 0.9), (0, 0.9, 0.81)])
def test_the_rate_of_the_autoregression(start, rho, rate):
    assert says("8", r"falls as $|\rho|^k$, whatever the sign", r"falls as $\rho^{2k}$")
    x = np.linspace(-9, 9, 3601)
    laws = (stats.norm.pdf(x, start * rho**k, math.sqrt(1 - rho ** (2 * k))) for k in (60, 61))
    before, after = (np.abs(law - stats.norm.pdf(x)).sum() for law in laws)
    assert after / before == pytest.approx(rate, abs=0.001)


def convergence_in_order():
    return "b, e, a, c"


def test_the_rings_complex_eigenvalues():
    assert says("8", r"$0.2 + 0.8\,e^{2\pi i j/6}$")
    for value in 0.2 + 0.8 * np.exp(2j * np.pi * np.arange(6) / 6):
        assert f"{value.real:z6.3f} {value.imag:+z.3f}i" in printed("8")


def test_the_two_couplings_for_several_seeds():
    assert says("8", "until about step 65, and more after that", "62% of the coupled pairs")
    for step, sign in [(30, 1), (120, -1)]:
        same, own = (
            readings("convergence-coupling", 10, step=step, way=way)[1:, 0]
            for way in ("With the same coin", "Independently until they meet")
        )
        assert (np.sign(same[0] - own[0]) == sign).all()
        assert (np.minimum(same[0], own[0]) > same[1]).all()
    assert 1 - readings("convergence-overlap", 10)[1, 0] == pytest.approx(0.62, abs=0.06)


def test_convergence_relaxation_by_a_library():
    found = 1 / markov.MarkovChain([[0.1, 0.9], [0.8, 0.2]]).spectral_gap
    assert exercises.check("convergence-relaxation", found)
