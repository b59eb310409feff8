import numpy as np
import pytest
from hunting import covers
from scipy import signal

from mcbook import MonteCarloWarning, diagnostics, ising


def autoregression(rho, shape, rng):
    noise = rng.normal(size=shape)
    noise[..., 1:] *= np.sqrt(1 - rho**2)
    return signal.lfilter([1], [1, -rho], noise)


def kurtosis(second, fourth):
    return fourth.mean() / second.mean() ** 2


@pytest.mark.parametrize("rho", [0, 0.9, -0.9])
def test_the_error_of_a_ratio_is_exact_where_independent_averages_are_far_off(rho, rng):
    """The kurtosis errs as the mean of the fourth Hermite polynomial, whose variance is 24."""
    runs, exact = (
        autoregression(rho, (25, 30_000), rng),
        np.sqrt(24 * (1 + rho**4) / (1 - rho**4) / 30_000),
    )
    found = [diagnostics.jackknife(kurtosis, x**2, x**4) for x in runs]
    assert all(covers(each, 3) for each in found)
    assert np.sqrt(np.mean([each.stderr**2 for each in found])) == pytest.approx(exact, rel=0.12)
    assert np.hypot(diagnostics.mcse(runs[0] ** 4), 6 * diagnostics.mcse(runs[0] ** 2)) > 2 * exact


def test_a_memory_that_the_signs_hide_is_found(rng):
    runs = autoregression(0.99, (25, 40_000), rng) * rng.choice([-1, 1], size=(25, 40_000))
    errors = np.array([diagnostics.jackknife(np.var, x).stderr for x in runs])
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(np.sqrt(2 * 99.5 / 40_000), rel=0.15)


def test_a_memory_that_only_a_product_has_is_found(rng):
    signs, slow = rng.choice([-1, 1], size=20_000), np.sign(autoregression(0.9995, 20_000, rng))
    with pytest.warns(MonteCarloWarning, match="too few beside their memory"):
        diagnostics.jackknife(lambda x, y: np.mean(x * y), signs, signs * np.sort(slow))


def test_binders_cumulant():
    model = ising.Ising.grid(4, 4, temperature=ising.CRITICAL_TEMPERATURE, periodic=True)
    m = ising.simulate(model, 40_000, method="wolff", rng=1).magnetization[100:]
    binder = diagnostics.jackknife(lambda m: 1 - kurtosis(m**2, m**4) / 3, m)
    assert covers(binder, 0.6171993184)
    assert binder.stderr < 0.001


@pytest.mark.parametrize("unit", [1, 1e-170, 1e170])
def test_several_chains_in_any_unit(unit, rng):
    x = autoregression(0.5, (4, 5000), rng)
    found = diagnostics.jackknife(np.mean, x * unit)
    assert (found.value / unit, found.evaluations) == (pytest.approx(x.mean()), 20_000)
    assert found.stderr / unit == pytest.approx(np.sqrt(3 / 20_000), rel=0.3)


def test_what_cannot_be_trusted_warns(rng):
    with pytest.warns(MonteCarloWarning, match="too few"):
        diagnostics.jackknife(np.mean, autoregression(0.99, 2000, rng))
    with pytest.warns(MonteCarloWarning, match="did the chain move"):
        diagnostics.jackknife(np.mean, np.ones(500))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((np.mean,), "give the statistic's series"),
        ((np.dot, range(20), range(30)), "the same steps"),
        ((np.mean, [1.0, np.nan] * 9), r"series 0\[1\] is nan"),
        ((np.square, range(20)), "value of statistic must be a number"),
        ((np.mean, [1, 2]), "8 draws or more"),
    ],
)
def test_a_mistake_is_named(arguments, words):
    with pytest.raises((TypeError, ValueError), match=words):
        diagnostics.jackknife(*arguments)
