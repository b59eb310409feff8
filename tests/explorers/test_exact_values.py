"""The exact values that explorers print, against quadrature."""

import re

import numpy as np
import pytest
from scipy import integrate, stats

from mcbook import explorers, ising
from mcbook.explorers.ch09_metropolis_walks import acceptance, squared_jump


@pytest.mark.parametrize(("step_size", "dim"), [(2.4, 1), (0.7, 5), (0.3, 50)])
def test_the_random_walk_on_a_gaussian(step_size, dim):
    def mean(power):
        def term(radius):
            jump = step_size * radius
            return jump**power * 2 * stats.norm.cdf(-jump / 2) * stats.chi.pdf(radius, dim)

        return integrate.quad(term, 0, 20)[0]

    assert acceptance(step_size, dim) == pytest.approx(mean(0))
    assert squared_jump(step_size, dim) == pytest.approx(mean(2))


def test_the_known_acceptance_rate():
    assert acceptance(2.4, 1) == pytest.approx(0.44228, abs=5e-6)


@pytest.mark.parametrize(("setting", "balanced"), [((0.67, 0.33, 0.5), 3), ((1, 0, 1), 0)])
def test_both_solutions_of_the_three_rooms(setting, balanced):
    explorer = explorers.show("metropolis-balance")
    for widget, value in zip(explorer.controls.values(), setting, strict=True):
        widget.value = value
    assert "Time in A: 0.500" in explorer.readout
    assert f"{balanced} of 3" in explorer.readout


def figures(name, **settings):
    """The numbers after each label of the readout."""
    explorer = explorers.show(name)
    for control, value in settings.items():
        explorer.controls[control].value = value
    lines = (line.replace(",", "").rpartition(": ")[2] for line in explorer.readout.splitlines())
    return [[float(each) for each in re.findall(r"-?\d+\.?\d*", line)] for line in lines]


def test_the_balls_share_of_the_cube():
    (accepted, expected), _ = figures("rejection-dimension", dim=4)
    assert expected == round(50_000 * np.pi**2 / 32)
    assert stats.binomtest(int(accepted), 50_000, np.pi**2 / 32).pvalue > 1e-4


def test_the_susceptibility_against_enumeration():
    law = ising.enumerate_states(ising.Ising.grid(4, 4, temperature=3, periodic=True))
    size = np.abs(law.magnetization)
    exact = 16 * (law.probabilities @ size**2 - (law.probabilities @ size) ** 2) / 3
    value, error = figures("ising-observables", side=4, temperature=3.0)[2]
    assert abs(value - exact) < 4 * error + 0.005


def test_cleaning_needs_a_coupling():
    (observed,), (cleaned,) = figures("ising-cleaning")
    assert cleaned < observed / 2
    assert figures("ising-cleaning", coupling=0) == [[observed], [observed]]


def test_the_autoregression_at_step_k():
    (mean, exact_mean), (variance, exact_variance), _ = figures("convergence-autoregression")
    assert exact_mean == pytest.approx(6 * 0.9**8, abs=0.005)
    assert exact_variance == pytest.approx(1 - 0.9**16, abs=0.005)
    assert (mean, variance) == pytest.approx((exact_mean, exact_variance), abs=0.09)


def test_darts_at_the_box_and_the_tower():
    throws, box, tower = figures("inversion-darts", first=0.7, throws=5000)
    assert throws == pytest.approx([2.8, 2.8], abs=0.2)
    assert box + tower == pytest.approx([0.7] * 4, abs=0.05)


@pytest.mark.parametrize(("power", "area"), [(0.5, 2 / 3), (1, 2), (2, np.pi)])
def test_the_area_of_the_star_the_diamond_and_the_disc(power, area):
    (kept, trials), (_, exact), (_, mean), _ = figures("rejection-region", power=power)
    assert (exact, mean) == pytest.approx((area, 4 / area), abs=0.005)
    assert stats.binomtest(int(kept), int(trials), area / 4).pvalue > 1e-4


def test_the_effective_size_of_weights_in_two_dimensions():
    (measured, _), (predicted,), *_ = figures("importance-collapse", dim=2)
    moment = integrate.quad(lambda x: stats.norm.pdf(x, 0.5) ** 2 / stats.norm.pdf(x), -15, 15)[0]
    assert predicted == pytest.approx(2000 / moment**2, abs=0.05)
    assert measured == pytest.approx(predicted, rel=0.15)


@pytest.mark.parametrize("rule", ["Midpoint", "Rectangle", "Trapezoid", "Simpson", "Gauss"])
def test_each_rule_keeps_within_its_bound(rule):
    explorer, area = explorers.show("quasi-rules"), integrate.quad(lambda x: np.sin(5 * x), 0, 1)[0]
    explorer.controls["rule"].value = rule
    for panels in (1, 4, 32):
        explorer.controls["panels"].value = panels
        value, error, bound, _ = (line.split(": ")[1] for line in explorer.readout.splitlines())
        assert f"exact {1.2 + area:.6f}" in value
        assert 0 < abs(float(error)) <= float(bound)


@pytest.mark.parametrize(("shift", "spread"), [(1, 1), (0, 2), (5, 0.5)])
def test_the_distance_between_two_gaussians(shift, spread):
    def gap(x):
        return abs(stats.norm.pdf(x) - stats.norm.pdf(x, shift, spread)) / 2

    exact = integrate.quad(gap, -20, 20, points=[0, shift], limit=200)[0]
    (distance,), (apart,), (low, high) = figures("convergence-overlap", shift=shift, spread=spread)
    assert distance == pytest.approx(exact, abs=0.0006)
    assert stats.binomtest(round(1000 * apart), 1000, exact).pvalue > 1e-4
    assert low <= distance <= high


def test_the_hierarchy_helps_only_while_data_are_few():
    (alone,), (together,), *_ = figures("gibbs-machines", watched=0.1)
    assert together < alone / 2
    (alone,), (together,), *_ = figures("gibbs-machines", watched=50)
    assert together == pytest.approx(alone, rel=0.25)


def test_both_estimates_of_the_autocorrelation_time_reach_the_plateau():
    (summed, exact), _, (geyer, _) = figures("diagnostics-window", rho=0.5, cut=10)
    assert exact == 3
    assert (summed, geyer) == pytest.approx((3, 3), abs=0.5)
    assert figures("diagnostics-window", rho=0.5, cut=50)[1] == pytest.approx([3], abs=0.9)


@pytest.mark.parametrize(
    ("fault", "first_alarm"),
    [("One shifted", 0), ("All drifting", 1), ("Cauchy, one shifted", 2), ("One too wide", 3)],
)
def test_each_fault_gets_past_the_repairs_before_its_own(fault, first_alarm):
    alarms = [value >= 1.01 for (value,) in figures("diagnostics-blind-spots", fault=fault)]
    assert alarms == [k >= first_alarm for k in range(4)]


def test_the_upper_kernel_averages_to_the_upper_row():
    rows = [figures("fill-upper-kernel", reached=k)[1] for k in range(3)]
    assert rows == [[0.2, 0.6, 0.2], [0, 0, 1], [0, 0, 1]]
    assert np.array([0.5, 0.3, 0.2]) @ rows == pytest.approx(figures("fill-upper-kernel")[2])


def test_the_length_of_an_attempt_on_three_states():
    (share, exact), (cost,), _, (doubling,) = figures("fill-length", states=3, length=2)
    assert (exact, cost) == (0.75, 3)
    assert stats.binomtest(round(300 * share), 300, 0.75).pvalue > 1e-4
    assert doubling == round(1 + 2 + 4 / 4 + 8 / 64)
