"""Other right answers to chapter 17's exercises, and the claims of its text."""

import itertools

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, printed, readings, says
from laws import follows
from mcbook.course.ch17_general_state_spaces import explorers
from scipy import integrate, signal, stats

from mcbook import exercises, markov


def general_with_the_atom(stay=0.8, start=1, steps=3):
    chance = 1
    for _ in range(steps):
        chance = stay * chance + (1 - stay) * stats.norm.cdf(start)
    return chance


def general_moments(a, c, s):
    powers = a ** np.arange(300)
    return c * powers.sum(), s**2 * powers @ powers


def general_several_steps():
    """Every pattern of moves on three states, with every set of states that ν may charge."""
    subsets = np.array(list(itertools.product([False, True], repeat=3))[1:])
    is_enough = dict.fromkeys("cabd", True)  # The weakest hypothesis is first.
    for moves in map(np.array, itertools.product(subsets, repeat=3)):
        roots = np.linalg.eigvals(moves / moves.sum(axis=1, keepdims=True))
        if np.any((abs(roots) > 0.999) & (abs(roots - 1) > 0.001)):  # It is periodic.
            powers = np.array([np.linalg.matrix_power(moves, n) for n in range(1, 13)])
            for reaches in (powers[:, :, charged] for charged in subsets):  # By n, x and B.
                for letter, uniform_in in zip("cabd", [(), (2,), (1,), (1, 2)], strict=True):
                    is_enough[letter] &= not reaches.all(axis=uniform_in).any(axis=0).all()
    assert is_enough["a"] != is_enough["b"]
    return next(letter for letter in is_enough if is_enough[letter])


def walk_with_drift(p, size=600):
    up, down = (np.eye(size)[np.clip(np.arange(size) + k, 0, size - 1)] for k in (1, -1))
    return markov.MarkovChain(p * up + (1 - p) * down)


def mean_return(chain, state):
    return 1 + chain.matrix[state] @ chain.hitting_times([state])


def general_return(up=0.4, state=2):
    matrix = up * np.eye(200, k=1) + (1 - up) * np.eye(200, k=-1)
    return numerics.time_to_reach(matrix + np.diag(1 - matrix.sum(axis=1)), state, state)


def general_product(m, sigma, dim):
    overlap, _ = integrate.quad(
        lambda x: (stats.norm.pdf(x) * stats.norm.pdf(x, m, sigma)) ** 0.5, -20, 20
    )
    return 2 - 2 * overlap**dim


def general_false_step():
    return 4 if np.prod(1 - 1 / np.arange(2, 10**6) ** 2) == pytest.approx(0.5, abs=1e-5) else None


def general_in_order():
    return list("cead")


def general_counterexample():
    return markov.holding_walk(4).matrix


def general_residual(x, c, rho, rng):
    y = rng.normal(rho * x, np.sqrt(1 - rho**2), 100)
    whole, common = np.exp(-np.square([y - rho * x, abs(y) + rho * c]) / (2 - 2 * rho**2))
    return y[rng.random(100) * whole > common][0]


def general_drift_bound(factor=0.5, noise=1):
    return 1 + numerics.limit(lambda v: factor**2 * v + noise, 0)


def test_the_walks_return_times(rng):
    assert says("17", "is $5.5$", "that is $25.5$", "more than half", "one walk in ten")
    assert [mean_return(walk_with_drift(p), 0) for p in (0.45, 0.49)] == pytest.approx([5.5, 25.5])
    assert np.mean(explorers.return_times(0.55, 20_000, 3000, rng) > 3000) == pytest.approx(
        0.1, abs=0.009
    )
    times = explorers.return_times(0.5, 100_000, 400, rng)
    assert np.mean(times > 100) / np.mean(times > 400) == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(("mean", "variance"), [(0, 0.5), (2.7, 0.19), (-0.1, 0.99)])
def test_the_distances_between_gaussians(mean, variance):
    x = np.linspace(-12, 12, 200_001)
    g, h = stats.norm.pdf(x), stats.norm.pdf(x, mean, variance**0.5)
    exact = np.trapezoid([np.abs(g - h) / 2, (g**0.5 - h**0.5) ** 2], x)
    assert explorers.gaussian_distances(mean, 1 - variance) == pytest.approx(exact, rel=1e-5)


def test_the_autoregressions_rate():
    assert says("17", "a quarter too high", r"22 at $\rho = 0.9$", r"\rho^{2n}x^2/4")
    assert "H² = 0.2983891, and by the formula 0.2983891" in printed("17")
    distance, squared = explorers.gaussian_distances(3 * 0.9**80, 0.9**160)
    assert (squared**0.5 / distance, squared / (9 * 0.9**160 / 4)) == pytest.approx(
        (1.25, 1), abs=0.01
    )
    assert says("17", "then nearly a half too high")
    distance, squared = explorers.gaussian_distances(0.0, 0.9**60)
    assert 1.4 < squared**0.5 / distance < 1.5
    near, far = (figures("general-hellinger", start=x)[0][0] for x in (3, 30))
    assert far - near == round(np.log(10) / np.log(1 / 0.9)) == 22


def test_a_regeneration_is_a_draw_from_the_common_part(rng):
    assert says("17", "near $0.35$", "one step in eight")
    path = signal.lfilter([0.19**0.5], [1, -0.9], rng.normal(size=100_000))
    times = definitions("17")["regenerations"](path, 0.35, 0.9, rng)
    assert follows(
        np.abs(path[times]), stats.truncnorm(0.315 / 0.19**0.5, np.inf, -0.315, 0.19**0.5)
    )
    assert round(len(path) / len(times)) == 8
    rates = {c: figures("general-regeneration", c=c)[2][1] for c in (0.25, 0.35, 0.45)}
    assert max(rates, key=rates.get) == 0.35


def test_the_proofs_rate_is_poor():
    assert says("17", "above $0.9998$")
    delta = 2 * stats.norm.cdf(-0.9 * 3**0.5 / 0.19**0.5)  # The least small set is V ≤ 4.
    assert 0.9998 < 1 - delta / 2 < 1


def test_the_ways_home(rng):
    assert says(
        "17", "a steady $0.4$ a step", "at $0.26$", "three to four times as long", "be $0.063$"
    )
    path = np.empty(20_001)
    times = np.array(
        [
            [
                np.median([explorers.way_home(k, x, rng, path) for _ in range(1500)])
                for x in (20.0, 40.0)
            ]
            for k in range(3)
        ]
    )
    assert 20 / np.diff(times[:2]).ravel() == pytest.approx([0.4, 0.26], abs=0.025)
    assert 3.4 < times[2, 1] / times[2, 0] < 4.7
    assert "exact 0.063" in printed("17")


def general_laplace_drift(step=2, gamma=0.25):
    ends = np.array([10 - step, 10 + step])
    moves = np.minimum(1, stats.laplace.pdf(ends) / stats.laplace.pdf(10)) / 2
    return moves @ np.exp(gamma * (ends - 10)) + 1 - moves.sum()


def test_the_drift_on_the_laplace_target(rng):
    limit = 1 / 2 + 2 * np.exp(1 / 8) * stats.norm.sf(1 / 2) - np.exp(1 / 2) * stats.norm.sf(1)
    assert says("17", f"= {limit:.3f} .$$")
    growth, y = definitions("17")["growth"], 1 + rng.normal(size=10**6)
    assert growth(5) == pytest.approx(limit, abs=1e-4)
    ends = np.where(rng.random(len(y)) < np.exp(1 - np.abs(y)), y, 1)
    assert np.exp((np.abs(ends) - 1) / 2).mean() == pytest.approx(growth(1), abs=0.002)


def test_the_null_recurrent_walk_gives_a_straight_line_for_several_seeds():
    assert says("17", "a straight line in the right panel")
    n = np.array([100, 1000, 10_000])
    for seed in range(5):
        times = explorers.return_times(0.5, 50_000, 10_000, np.random.default_rng(seed))
        assert (times > n[:, None]).mean(axis=1) == pytest.approx((2 * np.pi * n) ** -0.5, rel=0.25)
    assert readings("general-drift", 5, p=0.5)[2, 0] == pytest.approx(0.004, abs=0.0011)
    assert readings("general-drift", 5, p=0.49)[1, 0] == pytest.approx(25.5, abs=4)


def test_the_ways_home_and_the_regenerations_for_several_seeds():
    assert says("17", "about twice the time", "three to four times as long", "one step in eight")
    near, far = (readings("general-tails", 9, start=x)[:, 0] for x in (20, 40))
    assert far[:2] / near[:2] == pytest.approx(2, abs=0.3)
    assert 3 < np.median(far[2] / near[2]) < 4
    assert readings("general-regeneration", 5, c=0.35)[2, 0] == pytest.approx(1 / 8, abs=0.015)


@pytest.mark.parametrize("memory", [0.5, 0.8, 0.95])
def test_the_atom_shrinks_while_the_autoregression_slides(memory):
    assert says("17", "shrinks by the factor $p$ at each step", "slides towards the limit")
    for steps in (1, 2, 5, 25):
        found = readings("general-atom", 5, steps=steps, memory=memory)[:, 0]
        assert found[0] == pytest.approx(memory**steps, abs=0.05)
        assert found[1:] == pytest.approx(2 * memory**steps, abs=0.13)


def test_general_return_by_a_library():
    found = mean_return(walk_with_drift(0.4, 100), 2)
    assert exercises.check("general-return", found)
