"""A second right answer to each exercise, named after it, and the claims of the text."""

import math

import asian
import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, readings, says
from laws import LEVEL
from mcbook.course.ch05_importance_sampling import option
from scipy import integrate, special, stats

from mcbook import exercises


def importance_tail_terms(t, rate, size, rng):
    y = stats.expon.isf(rng.random(size), scale=1 / rate)
    return np.where(y > t, np.exp(-y) / stats.expon.pdf(y, scale=1 / rate), 0)


def importance_safe_proposal():
    laws = [stats.norm(0, 10), stats.uniform(-20, 40), stats.cauchy(), stats.laplace(0, 1 / 3)]
    (key,) = [k for k, q in zip("abcd", laws, strict=True) if q.logpdf(230) > -230]
    return key


def importance_weighted_mean(values, log_weights):
    shares = special.softmax(log_weights)
    return shares @ values, 1 / (shares @ shares)


def importance_distance(shift=2, size=1000):
    return size * numerics.gaussian_mean(
        lambda x: (stats.norm.pdf(x, shift) / stats.norm.pdf(x)) ** 2
    )


def importance_mirror():
    u = np.linspace(0, 1, 101)
    values = {"a": u**3, "b": np.sin(np.pi * u), "c": np.cos(np.pi * u)}
    (key,) = [k for k, y in values.items() if np.cov(y, y[::-1])[0, 1] > 0]
    return key


def importance_control(values, controls, control_mean):
    return np.polyval(np.polyfit(controls, values, 1), control_mean)


def importance_allocation(rare=0.1, spread=9, draws=1000):
    return numerics.largest(
        lambda n: -((1 - rare) ** 2) / (draws - n) - (rare * spread) ** 2 / n, 1, draws - 1
    )


def test_the_effective_size_of_weights_in_two_dimensions():
    (measured, _), (predicted,), *_ = figures("importance-collapse", dim=2)
    moment = integrate.quad(lambda x: stats.norm.pdf(x, 0.5) ** 2 / stats.norm.pdf(x), -15, 15)[0]
    assert predicted == pytest.approx(2000 / moment**2, abs=0.05)
    assert measured == pytest.approx(predicted, rel=0.15)


def test_the_gaussian_tail_beyond_four():
    p = stats.norm.sf(4)

    def spread(shift):
        moment = integrate.quad(lambda y: np.exp(-(y**2) + (y - shift) ** 2 / 2), 4, 12, epsabs=0)[
            0
        ]
        return np.sqrt(moment / np.sqrt(2 * np.pi) / p**2 - 1)

    assert says("5", "three times in 100,000", "300 million draws", "with 50,000?")
    assert (round(p, 5), round((spread(0) / 0.01) ** 2, -8)) == (3e-5, 3e8)
    assert (spread(4) / 0.01) ** 2 < 50_000
    assert says("5", "a little above 4", "84 times smaller", "7,000 times smaller")
    best = min(np.arange(30, 51) / 10, key=spread)
    gain = spread(0) / spread(best)
    assert (best, round(gain), round(gain**2, -3)) == (4.1, 84, 7000)
    assert says("5", "lies between 4 and 5", "seven runs in eight", "ten times the probability")
    assert stats.norm.sf(5) < 0.01 * p
    assert (1 - np.diff(stats.norm.cdf([4, 5], 8))[0]) ** 100 == pytest.approx(7 / 8, abs=0.005)
    assert spread(8) / np.sqrt(100) == pytest.approx(10, rel=0.06)


def test_a_narrower_proposal_reports_a_smaller_error(rng):
    assert says("5", "while the median reported error shrinks")

    def reported(spread):
        x = rng.normal(0, spread, (500, 1000))
        return stats.sem(x**2 * stats.norm.pdf(x) / stats.norm.pdf(x, 0, spread), axis=1)

    assert (
        stats.binomtest(
            int(np.sum(reported(0.3) < reported(0.5))), 500, alternative="greater"
        ).pvalue
        < LEVEL
    )


def test_the_collapse_of_the_weights(rng):
    assert says(
        "5", "ten draws at $d = 21$", "less than one from $d = 31$", "little more than half"
    )
    sizes = 2000 * np.exp(-np.arange(101) / 4)
    assert (np.abs(sizes - 10).argmin(), np.argmax(sizes < 1)) == (21, 31)
    first, others = rng.standard_normal((2, 3000, 2000))
    w = special.softmax((first + np.sqrt(99) * others) / 2, axis=1)
    values = (w * first).sum(axis=1)
    covers = np.abs(values - 1 / 2) < 2 * np.linalg.norm(w * (first - values[:, None]), axis=1)
    low, high = stats.binomtest(int(covers.sum()), 3000).proportion_ci(1 - LEVEL)
    assert 0.5 < low < high < 0.65


def test_the_variance_reductions():
    assert says("5", "from 0.411 to 0.223", "0.7 halves the variance", "0.95 divides it by ten")
    u = (np.arange(100_000) + 0.5) / 100_000
    assert round(stats.bernoulli(np.pi / 4).std(), 3) == 0.411
    assert round(np.sqrt(1 - u**2).std(), 3) == 0.223
    assert [round(1 / (1 - rho**2)) for rho in (0.7, 0.95)] == [2, 10]
    assert says("5", "ten strata do better")
    f = np.exp(u - 1)
    control, antithetic = 1 - np.corrcoef(f, u)[0, 1] ** 2, 1 + np.corrcoef(f, f[::-1])[0, 1]
    assert f.reshape(10, -1).var(axis=1).mean() / f.var() < min(control, antithetic)


def importance_counterexample(x):
    return 5 * x**4


def test_the_mean_that_plain_draws_miss():
    assert says("5", r"about $7 \times 10^{10}$", "Half of the mean", "97 runs in 100")
    assert f"{np.expm1(25):.0e}" == "7e+10"
    assert stats.norm.expect(lambda z: np.exp(5 * z - 12.5), lb=5, ub=20) == pytest.approx(0.5)
    assert round(stats.norm.cdf(5) ** 100_000, 2) == 0.97


def test_the_control_variate_on_the_option(rng):
    assert says("5", "a factor of 36", "by about 1,300", "a little over 200,000")
    names = definitions("5")
    arithmetic, geometric = names["payoffs"](100, rng.normal(size=(400_000, 12)))
    assert names["geometric_price"](100) == pytest.approx(asian.geometric_price())
    line = stats.linregress(geometric - asian.geometric_price(), arithmetic)
    spread = arithmetic.std() * (1 - line.rvalue**2) ** 0.5
    assert line.intercept == pytest.approx(asian.price(), abs=4 * spread / 400_000**0.5)
    assert round(arithmetic.std() / spread) == 36
    assert 200_000 < (1.96 * spread / 0.001) ** 2 < 230_000


def test_the_sensitivity_and_its_errors():
    assert says("5", "near $h = 10$", "error of about 0.025", "is 0.016 for any", "about 0.59")
    assert round((asian.price(100.05) - asian.price(99.95)) / 0.1, 4) == option.SLOPE
    errors = np.mean([(option._estimates(seed) - option.SLOPE) ** 2 for seed in range(8)], (0, 3))  # noqa: SLF001
    independent, common = np.sqrt(errors)
    assert (independent.argmin(), independent.min()) == (6, pytest.approx(0.025, abs=0.003))
    assert common[:4] == pytest.approx(0.016, abs=0.001)


def test_a_latin_hypercube_has_one_point_in_each_slice(rng):
    points = definitions("5")["latin_hypercube"](50, 3, rng)
    assert (np.arange(50) == np.sort((50 * points).astype(int), axis=0).T).all()
    assert not np.array_equal(*np.argsort(points, axis=0).T[:2])


@pytest.mark.parametrize(
    ("density", "mistake"),
    [
        (lambda x: 0.25 / (1 - x) ** 0.75, ""),
        (lambda x: 0.05 / (1 - x) ** 0.95, ""),
        (lambda x: 101 * x**100, ""),
        (lambda x: 5001 * x**5000, ""),
        (lambda x: 2000 * math.exp(2000 * (x - 1)), ""),
        (lambda x: 0.5 + 5e5 * (x > 1 - 1e-6), ""),
        (lambda x: 0.5 / (1 - x) ** 0.5, "does not lean far enough"),
        (lambda x: 0.03 / (1 - x), "is not normalised"),
        (lambda x: 50 * max(x - 0.8, 0), "is not positive"),
        (lambda x: 0, "is not positive"),
    ],
)
def test_a_counterexample_may_have_a_pole_or_underflow(density, mistake):
    verdict = exercises.check("importance-counterexample", density)
    assert (verdict.passed, verdict.mistake) == (not mistake, mistake)


def test_the_explorers_error_bars_fail_for_most_seeds():
    assert says("5", "a low estimate with a small error", "little more than half of the runs")
    far = readings("importance-shift", 100, shift=8, samples=100)
    assert np.mean((far[1, 0] < far[1, 1] / 10) & (far[2, 0] < far[2, 1] / 100)) > 0.8
    mean, error, *_ = readings("importance-collapse", 100, dim=100)[3]
    assert 0.45 < np.mean(np.abs(mean - 0.5) < 2 * error) < 0.7
    narrow, half, same, wide = (
        readings("importance-tails", 4, spread=s)[1:3, 0] for s in (0.3, 0.5, 1, 1.5)
    )
    assert (narrow < half).all()
    assert (wide[1] < same[1]).all()


def test_the_gains_and_the_sensitivity_for_several_seeds():
    assert says("5", "Even then, ten strata do better", "an error of about 0.025", "is 0.016")
    straight, symmetric = (
        readings("importance-reductions", 10, integrand=name)[2:, 1]
        for name in ("exp(u − 1), nearly straight", "4u(1 − u), symmetric")
    )
    assert (straight[2] > straight[:2]).all()
    assert symmetric[:2] / [[0.5], [1]] == pytest.approx(1, abs=0.25)
    assert readings("importance-sensitivity", 4, h=10)[0, 0] == pytest.approx(0.025, abs=0.005)
    assert readings("importance-sensitivity", 4, h=0.1)[1, 0] == pytest.approx(0.016, abs=0.004)
