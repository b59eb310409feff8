"""Other right answers to chapter 23's milestones, and the claims of its text."""

import re

import numpy as np
import pytest
from chapter_code import printed, says
from mcbook.course.ch23_a_critical_point import explorers
from scipy import integrate, optimize

from mcbook import exercises, ising


def critical_reweight(values, energies, t_run, t):
    return np.average(
        values, weights=np.exp((energies - energies.mean()) * (t - t_run) / (t * t_run))
    )


def critical_binder(run, t_run, t):
    squares = run[0] ** 2 / critical_reweight(run[0] ** 2, run[1], t_run, t)
    return 1 - critical_reweight(squares**2, run[1], t_run, t) / 3


def critical_crossing(small, large, t_run):
    low, high = 0.97 * t_run, 1.03 * t_run
    while high - low > 1e-9:
        middle = (low + high) / 2
        is_cold = critical_binder(large, t_run, middle) > critical_binder(small, t_run, middle)
        low, high = (middle, high) if is_cold else (low, middle)
    return low


def critical_error(small, large, t_run, blocks):
    both, places = np.array([small, large]), np.arange(len(small[0])) * blocks // len(small[0])
    values = [critical_crossing(*both[..., places != b], t_run) for b in range(blocks)]
    return np.std(values, ddof=1) * (blocks - 1) / np.sqrt(blocks)


def critical_exponents(small, large, t_run):
    """The derivative of a mean is its covariance with the energy, over T²."""
    t, logs = critical_crossing(small, large, t_run), []
    for m, e in (small, large):
        a, b, c, d, first, mean = (
            critical_reweight(it, e, t_run, t) for it in (m**2, m**4, m**2 * e, m**4 * e, abs(m), e)
        )
        logs.append(np.log([b / a**2 * (d / b - 2 * c / a + mean), 1 / first]))
    return (logs[1] - logs[0]) / np.log(2)


def critical_peak():
    model = ising.Ising.grid(12, 12, temperature=2.44, periodic=True)
    run = ising.simulate(model, 150_000, method="swendsen_wang", rng=2)
    m, e = np.abs(run.magnetization[100:]), 144 * run.energy[100:]

    def minus_chi(t):
        return -critical_reweight((m - critical_reweight(m, e, 2.44, t)) ** 2, e, 2.44, t) / t

    return optimize.minimize_scalar(minus_chi, bounds=(2.3, 2.6)).x


def critical_potts_measures(colours):
    shares, side = np.bincount(colours.ravel(), minlength=3) / colours.size, len(colours)
    pairs = [
        colours[i, j] == other
        for i, j in np.ndindex(side, side)
        for other in (colours[i - 1, j], colours[i, j - 1])
    ]
    return np.sqrt((3 * shares @ shares - 1) / 2), -sum(pairs)


def critical_potts_move(colours, t, rng):
    """Swendsen and Wang's, by merging labels."""
    side, labels = len(colours), list(range(colours.size))
    for i, j in np.ndindex(side, side):
        for a, b in [((i + 1) % side, j), (i, (j + 1) % side)]:
            if colours[i, j] == colours[a, b] and rng.exponential() < 1 / t:
                one, other = labels[side * i + j], labels[side * a + b]
                labels = [one if each == other else each for each in labels]
    return rng.integers(3, size=colours.size)[labels].reshape(side, side)


def critical_potts_point(colours=3, in_a_column=1, in_a_row=2):
    """The model is its own dual where the product of the two exp(J/T) - 1 counts the colours."""
    return optimize.brentq(
        lambda t: np.expm1(in_a_column / t) * np.expm1(in_a_row / t) - colours, 0.5, 3
    )


def test_the_other_critical_points():
    others = [critical_potts_point(*it) for it in [(3, 1, 1), (3, 2, 2), (2, 1, 2)]]
    slips = exercises.catalog()["critical-potts-point"].mistakes
    assert list(slips.values()) == pytest.approx(others, abs=5e-4)


def test_the_exact_values_and_the_errors():
    text = printed("23")
    assert "U = 0.6171993184" in text
    assert "U = 0.5815276591" in text
    obvious, honest = map(
        float, re.search(r"independent: \S+ ± (\S+)\njackknife: +\S+ ± (\S+)", text).groups()
    )
    assert says("23", "some four times too wide", "some ten standard errors away")
    assert 3 < obvious / honest < 5.5
    value, error, exact = map(float, re.search(r"(2\.3\d+) ± (\S+) \(exact (\S+)\)", text).groups())
    assert abs(value - exact) < 4 * error
    assert 7 < (value - 2.269) / error < 14
    slip = exercises.catalog()["critical-peak"].mistakes["gives the peak of the specific heat"]
    heats = [ising.kaufman(12, slip + each).specific_heat for each in (-0.003, 0, 0.003)]
    assert np.argmax(heats) == 1


@pytest.mark.parametrize("seed", range(3))
def test_the_peaks_are_biased_and_the_crossings_are_not(seed):
    assert says(
        "23",
        "about halves the peak's distance",
        "above $T_c$ by about $0.06$",
        "within about $0.01$",
    )
    found = explorers.curves(60_000, seed)
    distances = found.peaks - ising.CRITICAL_TEMPERATURE
    assert distances[1:] / distances[:-1] == pytest.approx([0.5, 0.5], abs=0.1)
    assert distances[-1] == pytest.approx(0.06, abs=0.012)
    assert found.crossing(0) == pytest.approx(ising.CRITICAL_TEMPERATURE, abs=0.02)
    assert np.interp(2.269, explorers.GRID, found.cumulants[-1]) == pytest.approx(0.6107, abs=0.003)


def reach(side, sweeps, seed):
    return 0.01 * np.sum(explorers.one_run(side, sweeps, seed)[1] >= 50)


def exact_reach(side, share):
    """The share is Z(b + d)² / Z(b) Z(b + 2d), and the slope of log Z is minus Kaufman's energy."""

    def slope(b):
        return -(side**2) * ising.kaufman(side, 1 / b).energy

    def log_z(d):
        return integrate.quad(slope, 1 / 2.3, 1 / 2.3 + d)[0]

    def excess(d):
        return 2 * log_z(d) - log_z(2 * d) - np.log(share)

    hot, cold = (1 / (1 / 2.3 + optimize.brentq(excess, 0, end)) for end in (-0.15, 0.15))
    return hot - cold


@pytest.mark.parametrize("seed", range(4))
def test_the_reach_of_one_run(seed):
    assert says("23", "only two or three times as wide")
    assert 1.7 < reach(32, 40_000, seed) / reach(32, 400, seed) < 3.2


def test_doubling_the_side_a_little_more_than_halves_the_reach():
    assert says("23", "or a little more than halves it")
    # A short run has not seen its largest weights, and overstates its reach. The ratios are tested.
    exact = -np.diff(np.log([exact_reach(side, 50 / 400) for side in (16, 32, 64)]))
    assert ((np.log(2) < exact) & (exact < np.log(2.5))).all()
    found = -np.diff(np.log([[reach(it, 400, seed) for it in (16, 32, 64)] for seed in range(16)]))
    assert (abs(found.mean(axis=0) - exact) < 4 * found.std(axis=0, ddof=1) / np.sqrt(16)).all()


def test_the_collapse_is_best_at_the_exact_values():
    assert says("23", "$T_c = 2.269$, $\\nu = 1$ and $\\gamma/\\nu = 7/4$")
    best = explorers.collapsed(2.27, 1, 1.75)[2]
    for wrong in [(2.25, 1), (2.29, 1), (2.27, 0.85), (2.27, 1.2)]:
        assert explorers.collapsed(*wrong, 1.75)[2][0] > best[0]
    assert all(explorers.collapsed(2.27, 1, ratio)[2][1] > best[1] for ratio in (1.65, 1.9))
