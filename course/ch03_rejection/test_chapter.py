"""A second right answer to each exercise, named after it, and the claims of the text."""

import math

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, readings, says
from laws import follows
from scipy import stats


def rejection_first_try():
    x, u = np.random.default_rng(0).random((2, 50_000))
    return "a" if stats.kstest(x[u < x], stats.beta(2, 1).cdf).pvalue > 1e-4 else "b"


def rejection_best_bound(rate=1):
    def ratio(x):
        return stats.halfnorm.pdf(x) / stats.expon.pdf(x, scale=1 / rate)

    return ratio(numerics.largest(ratio, 0, 6))


def rejection_gaussian_tail(a, size, rng):
    return stats.norm.isf(rng.random(size) * stats.norm.sf(a))


def rejection_correlated_pair(rho, size, rng):
    common, apart = rng.normal(size=(2, size)) * np.sqrt([[1 + rho], [1 - rho]]) / math.sqrt(2)
    return list(zip(common + apart, common - apart, strict=True))


def rejection_wedge(size, rng):
    return np.sort(np.sqrt(rng.random((size, 2))))[:, ::-1]


def rejection_ball(size, rng):
    points = rng.uniform(-1, 1, (3 * size, 3))
    return points[(points**2).sum(axis=1) < 1][:size]


def test_a_point_of_the_disc(rng):
    point = definitions("3")["point_in_disc"]
    x, y = np.transpose([point(rng) for _ in range(20_000)])
    assert follows(x, stats.semicircular)
    assert follows(y, stats.semicircular)


def test_the_balls_share_of_the_cube():
    (accepted, expected), _ = figures("rejection-dimension", dim=4)
    assert expected == round(50_000 * np.pi**2 / 32)
    assert stats.binomtest(int(accepted), 50_000, np.pi**2 / 32).pvalue > 1e-4


@pytest.mark.parametrize(("power", "area"), [(0.5, 2 / 3), (1, 2), (2, np.pi)])
def test_the_area_of_the_star_the_diamond_and_the_disc(power, area):
    (kept, trials), (_, exact), (_, mean), _ = figures("rejection-region", power=power)
    assert (exact, mean) == pytest.approx((area, 4 / area), abs=0.005)
    assert stats.binomtest(int(kept), int(trials), area / 4).pvalue > 1e-4


def test_the_figures_that_a_formula_gives():
    assert says(
        "3", "thirty trials", "radius 2.15", "thinnest near radius 1", "one trial in 38,000"
    )
    x = np.linspace(0, 1, 100_001)
    assert round(1 / np.trapezoid((1 - x**0.3) ** (1 / 0.3), x)) == 30
    radii = stats.rayleigh.ppf(np.arange(10) / 10)
    thinnest = np.diff(radii).argmin()
    assert radii[thinnest] < 1 < radii[thinnest + 1]
    assert (round(radii[-1], 2), round(0.9**-100, -3)) == (2.15, 38_000)


def test_the_ball_in_two_ten_and_twenty_dimensions():
    assert says("3", "79% of its square", "one in 400 for $d = 10$", "one in 40 million")
    shares = np.cumprod(np.pi / 2 / np.arange(2, 21, 2))
    assert shares[[0, 4, 9]] == pytest.approx([0.79, 1 / 400, 1 / 40e6], rel=0.02)


def test_the_envelopes_of_the_gamma_law():
    assert says("3", "= 1.827$", "at $x = 3$, when $M = 1.83$", "the mean is still exactly 3")
    x = np.linspace(0, 40, 40_001)
    target, proposal = stats.gamma.pdf(x, 3), stats.expon.pdf(x, scale=3)
    ratio = target / proposal
    assert (x[ratio.argmax()], ratio.max()) == pytest.approx((3, 1.827), abs=0.0005)
    assert np.average(x, weights=np.minimum(target, 0.5 * proposal)) == pytest.approx(3, abs=1e-5)


def test_the_ziggurat_seldom_evaluates_the_density():
    assert says("3", "With 256 strips, over 98 times in 100")
    base = 3.6541528853610088
    area = base * math.exp(-(base**2) / 2) + math.sqrt(2 * math.pi) * stats.norm.sf(base)
    widths = [area / math.exp(-(base**2) / 2), base]
    while len(widths) < 256:
        widths.append(
            math.sqrt(-2 * math.log(math.exp(-(widths[-1] ** 2) / 2) + area / widths[-1]))
        )
    assert math.exp(-(widths[-1] ** 2) / 2) + area / widths[-1] == pytest.approx(1)
    assert 0.98 < np.mean(np.divide([*widths[1:], 0], widths)) < 0.99


def rejection_in_order():
    return ["(e)", "(a)", "(d)", "(b)"]


def rejection_factor(first=4, second=5, covariance=2, z=(0.5, -1.5)):
    return (np.linalg.cholesky([[first, covariance], [covariance, second]]) @ z)[1]


def test_the_explorers_figures_hold_for_several_seeds():
    assert says(
        "3", "thirty trials on average", "the mean is still exactly 3", "Half of the points"
    )
    thin = readings("rejection-region", 10, power=0.3, trials=20_000)
    assert thin[2, 0] == pytest.approx(30, rel=0.15)
    _, _, mean, variance = readings("rejection-envelope", 10, bound=0.5)[:, 0]
    assert mean == pytest.approx(3, abs=0.06)
    assert variance.min() > 4
    assert readings("rejection-disc", 10)[1, 0] == pytest.approx(0.5, abs=0.045)


def test_each_strip_becomes_a_ring_with_a_tenth_of_the_points():
    assert says("3", "thinnest near radius 1", "beyond radius 2.15")
    strips = [readings("rejection-box-muller", 5, strip=k / 10) for k in range(10)]
    radii = stats.rayleigh.ppf(np.arange(10) / 10)
    assert [each[0, 0, 0] for each in strips] == pytest.approx(radii, abs=0.005)
    thinnest = np.diff(radii).argmin()
    assert radii[thinnest] < 1 < radii[thinnest + 1]
    assert round(radii[-1], 2) == 2.15
    assert np.array([each[1, 0] for each in strips]) == pytest.approx(0.1, abs=0.03)
