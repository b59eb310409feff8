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
