"""A second right answer to each exercise, named after it, and the claims of the text."""

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, readings, says
from scipy import integrate, optimize, stats

from mcbook import diagnostics, mcmc
from mcbook.mcmc import targets


def beyond_unadjusted(spread=0.5, ratio=1):
    step = spread * ratio
    return numerics.limit(lambda v: (1 - step**2 / 2 / spread**2) ** 2 * v + step**2, 0)


def beyond_correction(gradient, x, y, step_size):
    there, back = (stats.norm(z + step_size**2 * gradient(z) / 2, step_size) for z in (x, y))
    return back.logpdf(x).sum() - there.logpdf(y).sum()


def beyond_mass(gradient, x, p, step_size, steps, mass):
    for _ in range(steps):
        new = x + step_size * p / mass + step_size**2 * gradient(x) / (2 * mass)
        x, p = new, p + step_size * (gradient(x) + gradient(new)) / 2
    return [x, p]


def beyond_orbit():
    settings = {"step_size": 2 * np.pi / 100, "leapfrog_steps": 100, "rng": 0}
    run = mcmc.hmc(lambda x: -x * x / 2, np.negative, 1, 50, **settings)
    return "c" if run.acceptance_rate > 0.9 and np.ptp(run.draws) < 0.1 else "a"


def beyond_swap(cold=3, loss=2, temperature=4):
    here, there = np.exp([-cold, -cold - loss])
    return min(1, there * here ** (1 / temperature) / (here * there ** (1 / temperature)))


def beyond_jacobian(u):
    return stats.hypsecant.logpdf(u - np.log(5))


EFFECTS = np.array([28, 8, -3, 7, -1, 1, 18, 12])
ERRORS = np.array([15, 10, 16, 11, 9, 11, 10, 18])


def test_the_chapters_own_code_fails_when_centred_and_is_right_when_not():
    chapter = definitions("12")
    chapter.update(effects=EFFECTS, errors=ERRORS)

    def marginal(tau, mu):
        spread = np.hypot(ERRORS, tau)
        return (
            np.exp(-(mu**2) / 50 - np.sum(((EFFECTS - mu) / spread) ** 2) / 2)
            / spread.prod()
            / (25 + tau**2)
            * 1e12
        )

    def integral(f):
        return integrate.dblquad(
            lambda t, m: f(t, m) * marginal(t, m), -25, 35, 0, 300, epsrel=1e-5
        )[0]

    draws, divergences = chapter["four_chains"](
        chapter["centred"], chapter["centred_gradient"], 1.0
    )
    assert divergences > 0
    assert diagnostics.rhat(draws[:, :, 1]) > 1.01
    assert diagnostics.ess(draws[:, :, 1]) < 400

    draws, divergences = chapter["four_chains"](
        chapter["non_centred"], chapter["non_centred_gradient"], 0.25
    )
    mu, tau, total = draws[:, :, 0], np.exp(draws[:, :, 1]), integral(lambda t, m: 1)
    assert divergences == 0
    for values, f in [(mu, lambda t, m: m), (tau, lambda t, m: t)]:
        assert diagnostics.rhat(values) < 1.01
        assert abs(values.mean() - integral(f) / total) < stats.norm.isf(5e-5) * diagnostics.mcse(
            values
        )


def test_the_variances_of_the_three_langevin_chains():
    (adjusted, _), (unadjusted, _), _ = figures("beyond-langevin", step_size=1.4)
    assert (adjusted, unadjusted) == pytest.approx((1, 1 / (1 - 1.4**2 / 4)), rel=0.04)
    assert figures("beyond-langevin", step_size=0.3)[2][0] == pytest.approx(1 / 3, abs=0.06)


def test_the_funnel_diverges_only_when_centred():
    assert figures("beyond-funnel")[0][0] > 0
    (divergences, _), (deep, exact), _ = figures("beyond-funnel", form="Non-centred")
    assert (divergences, exact) == (0, round(stats.norm.cdf(-4.5 / 3), 2))
    assert says("12", "the neck gets the right proportion", r"2\log(\varepsilon/2) = -2.1")
    assert deep == pytest.approx(exact, abs=0.035)
    assert round(2 * np.log(0.7 / 2), 1) == -2.1


@pytest.mark.parametrize("sigma", [0.3, 1.4, 1.9])
def test_the_variance_with_the_correction_reversed(sigma):
    assert says("12", r"$1/(3 - \sigma^2/2)$")
    x = np.linspace(-3, 3, 13)
    there = stats.norm.logpdf(x, (1 - sigma**2 / 2) * x[:, None], sigma)
    accepted = np.minimum(0, (x[:, None] ** 2 - x**2) / 2 + there - there.T)
    flow = -(3 - sigma**2 / 2) * x[:, None] ** 2 / 2 + there + accepted
    assert flow == pytest.approx(flow.T)


def test_the_step_for_an_unadjusted_bias_of_a_twentieth():
    assert says("12", r"for $\sigma$ up to 0.43")
    within, beyond = (np.sum(s**2 * (1 - s**2 / 2) ** (2 * np.arange(500))) for s in (0.43, 0.44))
    assert within < 1.05 < beyond


def test_the_leapfrog_paths():
    assert says("12", "$s = 0.22$", "$L = 31$", "$L = 63$", "fewer than one momentum in 5,000")
    assert round(np.linalg.eigvalsh([[1, 0.95], [0.95, 1]])[0] ** 0.5, 2) == 0.22
    assert [figures("beyond-leapfrog", step_size=e)[0] == [] for e in (0.44, 0.46)] == [False, True]
    leapfrog = definitions("12")["leapfrog"]
    ends = np.array([leapfrog(np.negative, 1.0, 0.0, 0.1, k)[0] for k in range(1, 81)])
    assert (1 + ends.argmin(), 1 + ends.argmax()) == (31, 63)
    climb = targets.PLANE["Two modes"]([-2.4, -0.7]) - targets.PLANE["Two modes"]([0, 0])
    assert stats.chi2.sf(2 * climb, 2) < 1 / 5000


def test_the_race_on_the_ridge(rng):
    assert says("12", "about four times the others'", "The Langevin sampler gains nothing there")
    f, g, start = targets.PLANE["Correlated"], targets.GRADIENTS["Correlated"], [0, 0]
    walk, drift, glide = (
        diagnostics.ess(run.draws[:, 0])
        for run in (
            mcmc.metropolis(f, start, 40_000, step_size=1.0, rng=rng),
            mcmc.mala(f, g, start, 40_000, step_size=0.4, rng=rng),
            mcmc.hmc(f, g, start, 5000, step_size=0.3, leapfrog_steps=8, rng=rng),
        )
    )
    assert round(glide / walk) == 4
    assert drift < 1.2 * walk


@pytest.mark.parametrize(("speed", "error", "rate"), [(2, 1, 0.234), (2, 3, 0.574), (1, 2, 0.651)])
def test_the_best_acceptance_rates(speed, error, rate):
    def accepted(step):
        return 2 * stats.norm.cdf(-(step**error) / 2)

    assert says("12", f"| {rate} |")
    best = optimize.minimize_scalar(lambda step: -(step**speed) * accepted(step), bounds=(0.1, 3))
    assert round(accepted(best.x), 3) == rate


def test_the_ladder_of_temperatures():
    def swap_rate(ratio):
        energy = 20 * (np.linspace(-3, 3, 601) ** 2 - 1) ** 2
        cold, hot = (np.exp(-energy / t) / np.exp(-energy / t).sum() for t in (1, ratio))
        return np.minimum(np.outer(cold, hot), np.outer(hot, cold)).sum()

    assert says("12", "2.5 is too cool, and 5 begins to work", "from about 0.16 to nearly 0.8")
    assert [round(swap_rate(100 ** (1 / gaps)), 2) for gaps in (1, 7)] == [0.16, 0.79]
    cool, warm = (figures("beyond-tempering", hottest=t)[0][0] for t in (2.5, 5))
    assert cool < 0.1 < 0.25 < warm


def test_the_schools_differ_no_more_than_their_errors_explain():
    assert says("12", "differ no more than their standard errors would explain")
    pooled = np.average(EFFECTS, weights=1 / ERRORS**2)
    assert np.sum(((EFFECTS - pooled) / ERRORS) ** 2) < len(EFFECTS) - 1


def test_the_race_for_several_seeds():
    assert says("12", "typically about four times", "the random walk does about as well")
    ridge, banana, modes = (
        readings("beyond-race", 7, target=name, percent=100)[1:, 1]
        for name in ("Correlated", "Banana", "Two modes")
    )
    assert 3 < np.median(ridge[2] / ridge[0]) < 5.5
    assert np.median(banana[1:] / banana[0], axis=1).max() < 2
    assert (modes[1:] > 2 * modes[0]).all()


def test_the_ladder_and_the_funnel_for_several_seeds():
    assert says(
        "12", "5 begins to work", "no path diverges, and the neck gets the right proportion"
    )
    cool, warm = (readings("beyond-tempering", 9, hottest=t)[0, 0] for t in (2.5, 5))
    assert np.median(cool) < 0.1 < 0.25 < np.median(warm)
    assert readings("beyond-tempering", 5, hottest=100, rungs=2)[2, 0] == pytest.approx(
        0.16, abs=0.05
    )
    centred, free = (readings("beyond-funnel", 9, form=f)[:, 0] for f in ("Centred", "Non-centred"))
    assert centred[0].min() > 0 == free[0].max() == np.median(centred[1])
    assert free[1] == pytest.approx(0.067, abs=0.04)
