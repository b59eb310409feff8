"""A second right answer to each exercise, named after it, and the claims of the text."""

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, readings, says
from scipy import stats

from mcbook import MonteCarloWarning, diagnostics, explorers, markov, mcmc
from mcbook.plots import marks


def diagnostics_error_bar(spread=2, first=0.5, second=0.25):
    angles, n = np.linspace(0, np.pi), 10_000
    assert np.min(1 + 2 * first * np.cos(angles) + 2 * second * np.cos(2 * angles)) >= 0
    return spread * np.sqrt(n + 2 * (n - 1) * first + 2 * (n - 2) * second) / n


def diagnostics_exact_time(matrix, stationary, f):
    f = f - stationary @ f
    covariances = [stationary @ (f * (np.linalg.matrix_power(matrix, k) @ f)) for k in range(99)]
    return 1 + 2 * sum(covariances[1:]) / covariances[0]


def diagnostics_lag(x, k):
    return np.correlate(x - x.mean(), x - x.mean(), "full")[len(x) - 1 + k] / (len(x) * x.var())


def diagnostics_how_long(pilot=5000, size=100, spread=2, error=0.05):
    return numerics.root(lambda n: spread / np.sqrt(size * n / pilot) - error, 1, 1e9)


def diagnostics_thinning(rho=0.9, every=10):
    return numerics.tau(rho) / numerics.tau(rho**every) / every


def diagnostics_reading():
    return " B "


def diagnostics_median(x, batches):
    return stats.sem([np.quantile(part, 0.5) for part in np.split(x, batches)])


def test_the_bound_on_the_autocorrelation_time_is_reached(rng):
    pebble = markov.pebble_chain(3)
    times = [pebble.asymptotic_variance(f) / f.var() for f in rng.normal(size=(50, 9))]
    column = np.tile([-1, 0, 1], 3)
    assert max(times) < pebble.asymptotic_variance(column) / column.var() == pytest.approx(7)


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


def variance_factor(rho, n):
    """The variance of an autoregression's mean over that of n independent draws."""
    return np.sum(rho ** np.abs(np.arange(n) - np.arange(n)[:, None])) / n


def autoregressions(rho, n, runs, rng):
    draw = definitions("11")["autoregression"]
    return np.array([draw(rho, n, rng) for _ in range(runs)])


def test_the_figures_worked_by_hand():
    assert says("11", "that is 19", "it is $1/3$", "is $5/3$", "by only 5%", "about 35%")
    times = [variance_factor(rho, 1000) for rho in (0.9, -0.5, 0.25)]
    assert times == pytest.approx([19, 1 / 3, 5 / 3], rel=0.01)
    assert round(0.9**-0.5 - 1, 2) == 0.05
    assert round(2 * stats.norm.cdf(1.96 / times[0] ** 0.5) - 1, 2) == 0.35


@pytest.mark.filterwarnings("ignore:.*draws are worth only")
def test_the_corrected_interval_needs_a_long_run(rng):
    def covered(runs):
        return np.mean(np.abs(runs.mean(axis=1)) < 1.96 * diagnostics.mcse(runs.T[None]))

    assert says("11", r"a hundred times $\tau$ or more", "usually too large")
    assert covered(autoregressions(0.9, 1900, 1000, rng)) == pytest.approx(0.95, abs=0.025)
    short = autoregressions(0.9, 40, 1000, rng)
    assert covered(short) < 0.85
    assert np.mean(diagnostics.ess(short.T[None], "mean") > 40 / variance_factor(0.9, 40)) > 0.5


@pytest.mark.parametrize(("rho", "samples"), [(0.99, 100), (0.9, 1000), (-0.5, 2000)])
def test_every_intervals_centre_lies_within_the_picture(rho, samples, monkeypatch):
    explorer, room = explorers.show("diagnostics-coverage"), []

    def intervals(axes, values, half_widths, truth):
        room.append(axes.get_ylim()[1] - np.abs(values).max())
        return 0.0

    explorer.controls["rho"].value, explorer.controls["samples"].value = rho, samples
    monkeypatch.setattr(marks, "intervals", intervals)
    explorer.new_seed()
    assert min(room) > 0


def test_how_soon_each_estimate_reaches_the_plateau():
    assert says("11", r"two or three times $\tau$ lags", r"five to ten times $\tau$")
    assert 1 + 2 * np.sum(0.9 ** np.arange(1, 2 * 19 + 1)) > 0.98 * 19
    shares = [variance_factor(0.9, k * 19) / 19 for k in (5, 10)]
    assert shares == pytest.approx([0.9, 0.95], abs=0.005)


def test_the_top_of_a_short_runs_sum_is_usually_too_low(rng):
    assert says("11", "in about three runs out of four it is too low")
    runs = autoregressions(0.999, 20_000, 400, rng)
    tops = (2 * diagnostics.autocorrelation(runs).cumsum(axis=1) - 1).max(axis=1)
    assert np.mean(tops < 1999) == pytest.approx(0.75, abs=0.07)


def test_the_least_shift_that_r_hat_sees(rng):
    assert says("11", "one chain in four by less than about 0.3", "about fifty in each chain")
    chains, last = rng.normal(size=(4, 50_000)), np.array([[0], [0], [0], [1]])
    assert diagnostics.rhat(chains + 0.27 * last) < 1.01 < diagnostics.rhat(chains + 0.34 * last)
    many = autoregressions(0.9, 50 * 19, 900, rng)
    assert diagnostics.rhat(many, method="plain") == pytest.approx(1.01, abs=0.002)


def test_four_chains_in_two_modes():
    assert says(
        "11", "little more than the number of chains", "wrong by hundreds of standard errors"
    )
    assert 4 <= figures("diagnostics-four-chains", gap=12)[1][0] <= 8
    (rhat,), (bulk,), (tail,), (mean, error, _) = figures(
        "diagnostics-four-chains", gap=12, start="All on the right"
    )
    assert (round(rhat, 2), min(bulk, tail) > 1000, mean > 200 * error) == (1, True, True)


@pytest.mark.parametrize("m", [2, 3, 10])
def test_the_identity_behind_thinning(m):
    assert says("11", r"\sum_{i=1}^{m-1} (1 - \lambda^i)(1 - \lambda^{m-i})")
    x = np.linspace(-0.99, 0.99, 23)
    difference = m * (1 + x**m) - (1 - x**m) * (1 + x) / (1 - x)
    assert difference == pytest.approx(sum((1 - x**i) * (1 - x ** (m - i)) for i in range(1, m)))


@pytest.mark.filterwarnings("ignore:.*draws are worth only")
def test_the_shapes_that_the_diagnostics_take():
    assert says("11", "`(n,)` for one chain or `(chains, n)`", "`(chains, n, dim)`")
    traces = [mcmc.metropolis(lambda x: -(x @ x) / 2, [0, 0, 0], 200, rng=k) for k in range(2)]
    stacked = np.stack([trace.draws for trace in traces])
    for diagnostic in (diagnostics.ess, diagnostics.mcse, diagnostics.rhat):
        forms = stacked[0, :, 0], stacked[:, :, 0], traces[0], traces, stacked
        assert [np.shape(diagnostic(each)) for each in forms] == [(), (), (3,), (3,), (3,)]
        with pytest.raises(ValueError, match="more chains than draws"):
            diagnostic(traces[0].draws)


def test_the_three_corner_cases(rng):
    assert says("11", "three unusual cases", "fewer than 8 draws")
    for draws in (np.ones(50), rng.normal(size=(2, 7))):
        with pytest.warns(MonteCarloWarning):
            assert np.isnan(diagnostics.ess(draws))
    assert diagnostics.ess(rng.normal(size=(2, 8))) > 0
    assert diagnostics.rhat(np.arange(100)) > 1.01


def diagnostics_jackknife(top, bottom, blocks):
    places = np.arange(len(top)) * blocks // len(top)
    values = np.array([top[places != b].mean() / bottom[places != b].mean() for b in range(blocks)])
    return np.sqrt(np.sum((values - values.mean()) ** 2) * (blocks - 1) / blocks)


def test_the_jackknife_of_the_kurtosis(rng):
    names, exact = definitions("11"), np.sqrt(24 * (1 + 0.9**4) / (1 - 0.9**4) / 20_000)
    assert says("11", f"the exact error is {exact:.3f}", "more than three times too wide")
    runs = [names["autoregression"](0.9, 20_000, rng) for _ in range(12)]
    errors = [names["jackknife"](names["kurtosis"], x, 30) for x in runs]
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(exact, rel=0.25)
    assert (
        np.mean([np.hypot(diagnostics.mcse(x**4), 6 * diagnostics.mcse(x**2)) for x in runs])
        > 3 * exact
    )
    assert names["jackknife"](np.mean, runs[0], 20) == pytest.approx(
        names["batch_means"](runs[0], 20)
    )


def test_the_alarms_of_r_hat_for_several_seeds():
    assert says("11", "has the size 1.5, each", "At 0.3 itself, the verdict depends on the seed")
    for first, fault in enumerate(["All drifting", "Cauchy, one shifted", "One too wide"], 1):
        alarms = readings("diagnostics-blind-spots", 10, fault=fault)[:, 0] >= 1.01
        assert (alarms.argmax(axis=0) == first).all()
    small, border, large = (
        np.mean(readings("diagnostics-blind-spots", 20, fault="One shifted", size=s)[3, 0] >= 1.01)
        for s in (0.2, 0.3, 0.4)
    )
    assert small < 0.2 < border < 0.8 < large


def test_the_coverage_and_the_four_chains_for_several_seeds():
    assert says("11", "about 35%, and more draws", "the bulk size falls to 6")
    naive, corrected, _ = readings("diagnostics-coverage", 4, samples=2000)[:, 0]
    assert naive == pytest.approx(35, abs=12)
    assert corrected.min() > 90
    rhat, bulk, *_ = readings("diagnostics-four-chains", 5)[:, 0]
    assert rhat.min() > 1.01
    assert bulk.min() > 12
    assert (readings("diagnostics-four-chains", 5, gap=12)[1, 0] == 6).all()
