"""A second right answer to each exercise, named after it, and the claims of the text."""

import numerics
import numpy as np
import pytest
from chapter_code import definitions, readings, says
from scipy import integrate, stats
from scipy.stats import qmc

from mcbook import exercises, explorers
from mcbook.integrate import star_discrepancy


def quasi_simpson(f, a, b, panels):
    x = np.linspace(a, b, 2 * panels + 1)
    return integrate.simpson(f(x), x=x)


def quasi_curse(dimension=10, finer=2):
    def error(side):  # Of the midpoint rule, for a sum of squares.
        return dimension * (1 / 3 - np.mean(((np.arange(side) + 0.5) / side) ** 2))

    return numerics.least(lambda side: error(side) <= error(1) / finer**2 * 1.0001) ** dimension


def quasi_discrepancy(points):
    return stats.kstest(points, "uniform").statistic


def quasi_halton_digit(index=11):
    return stats.qmc.Halton(2, scramble=False).random(index + 1)[index, 1]


def quasi_thinning():
    return "c" if qmc.Halton(1, scramble=False).random(999)[::2].max() < 0.5 else "a"


def quasi_shifted(f, points, shifts):
    averages = (
        f(np.modf(points + shifts[:, None])[0].reshape(-1, 2)).reshape(len(shifts), -1).mean(1)
    )
    return averages.mean(), stats.sem(averages)


def test_sobols_construction():
    points = set(map(definitions("6")["sobol"], range(16)))
    assert points == set(map(tuple, stats.qmc.Sobol(2, scramble=False).random(16)))


def test_dropping_sobols_first_point_empties_a_box():
    points = np.array(list(map(definitions("6")["sobol"], range(17))))

    def boxes(block):
        return len(set(map(tuple, (4 * block).astype(int))))

    assert (boxes(points[:16]), boxes(points[1:])) == (16, 15)


@pytest.mark.parametrize("rule", ["Midpoint", "Rectangle", "Trapezoid", "Simpson", "Gauss"])
def test_each_rule_keeps_within_its_bound(rule):
    explorer, area = explorers.show("quasi-rules"), integrate.quad(lambda x: np.sin(5 * x), 0, 1)[0]
    explorer.controls["rule"].value = rule
    for panels in (1, 4, 32):
        explorer.controls["panels"].value = panels
        value, error, bound, _ = (line.split(": ")[1] for line in explorer.readout.splitlines())
        assert f"exact {1.2 + area:.6f}" in value
        assert 0 < abs(float(error)) <= float(bound)


def slope(counts, errors):
    return np.polyfit(np.log(counts), np.log(np.abs(errors)), 1)[0]


def test_the_figures_that_a_formula_gives():
    assert says("6", "to seven decimals", "more than $10^{13}$", "which is 2.13")
    assert abs(quasi_simpson(np.exp, 0, 1, 10) - (np.e - 1)) < 1e-7
    assert 1e13 < ((np.e**2 - 1) / 2 - (np.e - 1) ** 2) / 1e-7**2 < 1e14
    assert round(stats.t.ppf(0.975, 15), 2) == 2.13


def test_the_discrepancies_of_16_and_256_points(rng):
    assert says("6", "a little better than random points", "by about 4", "divided by 11 or 12")
    sizes = np.array([16, 256])
    grid = 1 - (1 - 0.5 / np.sqrt(sizes)) ** 2
    random = [np.mean([star_discrepancy(rng.random((n, 2))) for _ in range(100)]) for n in sizes]
    assert (grid < random).all()
    assert round(grid[0] / grid[1]) == round(random[0] / random[1]) == 4
    for sequence, gain in [(qmc.Halton, 11), (qmc.Sobol, 12)]:
        points = sequence(2, scramble=False).random(256)
        assert round(star_discrepancy(points[:16]) / star_discrepancy(points)) == gain


def test_haltons_high_coordinates_leave_a_strip():
    assert says("6", "the bases 101 and 103", "at 5,000 points a strip is still empty")
    x, y = qmc.Halton(27, scramble=False).random(5000).T[25:]
    assert (x[1], y[1]) == pytest.approx((1 / 101, 1 / 103))
    assert np.diff(np.sort((y - x) % 1)).max() > 0.02


def test_a_kink_and_a_jump_lower_the_order_of_simpsons_rule():
    assert says("6", "rules to order 2, and a jump reduces every rule to order 1")
    panels, c = np.arange(10, 1000, 7), 0.5**0.5
    kink = [quasi_simpson(lambda x: abs(x - c), 0, 1, n) - (1 - c) for n in panels]
    jump = [quasi_simpson(lambda x: 1.0 * (x < c), 0, 1, n) - c for n in panels]
    assert (slope(panels, kink), slope(panels, jump)) == pytest.approx((-2, -1), abs=0.2)


def test_only_the_matrix_scramble_improves_the_rate(rng):
    assert says(
        "6", "still falls about as $1/n$", "improves to $n^{-3/2}$", "linear matrix scramble"
    )
    smooth, counts = definitions("6")["smooth"], 2 ** np.arange(6, 13)

    def rate(sets):
        errors = [(smooth(points) - 1).cumsum()[counts - 1] / counts for points in sets]
        return slope(counts, np.sqrt(np.mean(np.square(errors), axis=0)))

    # In base 2, a permutation for each place flips that digit or leaves it.
    digits = (qmc.Sobol(3, scramble=False).random(4096) * 2**30).astype(int)
    permuted = ((digits ^ rng.integers(2**30, size=3)) / 2**30 for _ in range(300))
    assert rate(permuted) == pytest.approx(-1, abs=0.15)
    assert rate(qmc.Sobol(3, rng=rng).random(4096) for _ in range(300)) == pytest.approx(
        -1.5, abs=0.2
    )


def test_the_rates_explorer_changes_one_thing_at_a_time():
    assert says("6", "on the line they are the same points", "Simpson's rule at $d = 3$ or 4")

    def errors(dim):
        explorer.controls["dim"].value = dim
        lines = (line.split(": ") for line in explorer.readout.splitlines())
        return {name: float(value.lstrip("< ")) for name, value in lines}

    explorer = explorers.show("quasi-rates")
    line, plane, four = errors(1), errors(2), errors(4)
    assert line["Halton, shifted"] == line["Sobol, shifted"] > 100 * line["Sobol, scrambled"]
    assert plane["Simpson"] < plane["Sobol, scrambled"]
    assert four["Sobol, scrambled"] < four["Simpson"]


def test_where_scrambled_points_overtake_simpson_for_several_seeds():
    assert says("6", "overtake Simpson's rule at $d = 3$ or 4")
    plane, four = (readings("quasi-rates", 4, dim=dim)[:, 0] for dim in (2, 4))
    assert (plane[3] < plane[8]).all()
    assert (four[8] < four[3]).all()
    assert says("6", "with a kink or a jump they are ahead by $d = 2$")
    for smoothness in ("With a kink", "With a jump"):
        errors = readings("quasi-rates", 4, dim=2, smoothness=smoothness)[:, 0]
        assert (errors[8] < errors[3]).all()


def test_quasi_halton_digit_by_a_library():
    found = qmc.Halton(2, scramble=False).random(12)[11, 1]
    assert exercises.check("quasi-halton-digit", found)
