"""Every estimator of an integral, on drawn problems with exact answers."""

import math
from functools import partial

import numpy as np
import pytest
from hunting import covers, outcome, silently_wrong
from scipy import special, stats

from mcbook import MonteCarloWarning, integrate

SIZE = 4096


def first(x):
    return x if x.ndim == 1 else x[:, 0]


def cube(dim):
    return stats.uniform() if dim == 1 else stats.uniform(np.zeros(dim), 1)


def flat(x):
    return np.zeros(len(x))


def by_qmc(sequence, f, dim, rng):
    def on_rows(x):
        return f(x[:, 0] if dim == 1 else x)

    return integrate.quasi_monte_carlo(on_rows, dim, SIZE // 16, sequence=sequence, rng=rng)


METHODS = {
    "plain": lambda f, dim, rng: integrate.monte_carlo(f, cube(dim), SIZE, rng=rng),
    "antithetic": lambda f, dim, rng: integrate.antithetic(f, cube(dim), SIZE, rng=rng),
    "control": lambda f, dim, rng: integrate.control_variate(
        f, cube(dim), SIZE, control=first, control_mean=1 / 2, rng=rng
    ),
    "ten strata": lambda f, dim, rng: integrate.stratified(f, cube(dim), SIZE, rng=rng),
    "thin strata": lambda f, dim, rng: integrate.stratified(
        f, cube(dim), SIZE, strata=SIZE // 2, rng=rng
    ),
    "importance": lambda f, dim, rng: integrate.importance(f, flat, cube(dim), SIZE, rng=rng),
    "self-normalised": lambda f, dim, rng: integrate.importance(
        f, flat, cube(dim), SIZE, self_normalized=True, rng=rng
    ),
    **{name: partial(by_qmc, name) for name in ("sobol", "halton", "latin")},
}


def exponential(dim, steepest, rng):
    a = rng.uniform(0.2, steepest, dim)
    return lambda x: np.exp(x.reshape(len(x), -1) @ a), dim, np.prod(np.expm1(a) / a)


def pole(rng):
    power = rng.uniform(0.2, 0.95)
    return lambda x: x**-power, 1, 1 / (1 - power)


def rare(rng):
    chance = 10 ** rng.choice([rng.uniform(-4, -2), -30])
    return lambda x: 1.0 * (x < chance), 1, chance


def step(rng):
    place = rng.choice([rng.random(), 0.5 + 1e-5 * rng.random()])
    return lambda x: np.where(x < place, 7.0, 2.0), 1, 2 + 5 * place


def peak(rng):
    width = 10 ** rng.uniform(-5, -2)
    return stats.norm(rng.uniform(0.2, 0.8), width).pdf, 1, 1


def lognormal(rng):
    spread = rng.uniform(0.5, 4)
    return lambda x: np.exp(spread * special.ndtri(x)), 1, math.exp(spread**2 / 2)


def tiny(rng):
    f, dim, exact = exponential(2, 2, rng)
    return lambda x: 1e-250 * f(x), dim, 1e-250 * exact


HARD = {"50 dimensions": partial(exponential, 50, 3), "rare": rare, "step": step}
HARD |= {"peak": peak, "tiny": tiny}


@pytest.mark.parametrize("method", METHODS)
def test_an_easy_integral_is_right_and_not_warned_of(method, rng):
    for dim in [1, 1, 1, 2, 5, 50] * 2:
        f, _, exact = exponential(dim, 2 if dim < 50 else 0.3, rng)
        assert covers(METHODS[method](f, dim, rng), exact)


@pytest.mark.parametrize("kind", HARD)
@pytest.mark.parametrize("method", METHODS)
def test_a_hard_integral_is_right_or_warned_of(method, kind, rng):
    problems = [HARD[kind](rng) for _ in range(20)]
    cases = [(partial(METHODS[method], f, dim, rng), exact) for f, dim, exact in problems]
    assert silently_wrong(cases) == []


@pytest.mark.parametrize("method", METHODS)
def test_a_heavy_tail_seldom_goes_unseen(method, rng):
    """A sample that has missed the far tail looks like one from a lighter law, so some must."""
    problems = [kind(rng) for kind in (pole, lognormal) for _ in range(100)]
    cases = [(partial(METHODS[method], f, dim, rng), exact) for f, dim, exact in problems]
    assert stats.binom.sf(len(silently_wrong(cases)) - 1, len(cases), 0.01) > 0.001


@pytest.mark.parametrize("is_ratio", [False, True])
def test_importance_sampling_with_any_proposal(is_ratio, rng):
    def tail(level, centre, spread):
        proposal = stats.norm(centre, spread)
        return integrate.importance(
            lambda x: x > level,
            stats.norm.logpdf,
            proposal,
            SIZE,
            self_normalized=is_ratio,
            rng=rng,
        )

    levels = [*rng.uniform(1, 12, 40), stats.norm.isf(1e-30)]
    cases = [
        (partial(tail, t, t * rng.uniform(0, 1.5), rng.uniform(0.5, 2)), stats.norm.sf(t))
        for t in levels
    ]
    assert silently_wrong(cases) == []
    assert is_ratio or covers(tail(levels[-1], levels[-1], 1), 1e-30)


def test_a_control_whose_mean_is_not_the_one_given(rng):
    with pytest.warns(MonteCarloWarning, match="control_mean"):
        integrate.control_variate(np.exp, cube(1), SIZE, control=first, control_mean=0.55, rng=rng)


@pytest.mark.parametrize("is_ratio", [False, True])
def test_a_density_that_overflows_counts_as_zero_as_in_mcmc(is_ratio, rng):
    def run(log_density, proposal):
        return integrate.importance(
            np.square, log_density, proposal, SIZE, self_normalized=is_ratio, rng=rng
        )

    def logistic(x):
        return -math.log(4 * math.cosh(x / 2) ** 2)

    assert covers(run(logistic, stats.cauchy(0, 5)), math.pi**2 / 3)
    law = stats.gamma(170)
    _, said = outcome(lambda: run(lambda x: law.logpdf(x) + 0 * math.gamma(x), law))
    assert "OverflowError" in said[0]
    with pytest.raises(ValueError, match=r"log_density is nan at -"):
        run(lambda x: math.log(x) - x, stats.norm(1))


@pytest.mark.parametrize("rule", ["rectangle", "midpoint", "trapezoid", "simpson", "gauss"])
def test_a_rule_has_its_stated_order_at_any_scale(rule, rng):
    f, dim, exact = tiny(rng)
    coarse, fine = (integrate.quadrature(f, dim, n, rule=rule) / exact - 1 for n in (20, 40))
    order = {"rectangle": 1, "midpoint": 2, "trapezoid": 2}.get(rule, 4)
    assert math.log2(coarse / fine) == pytest.approx(order, abs=0.05)
