import warnings

import numpy as np
import pytest
from scipy import signal

from mcbook import MonteCarloWarning, diagnostics, ising, mcmc


@pytest.fixture(scope="module")
def arviz():
    """Imported by one worker only: two first imports of the day race for one cache file."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import arviz
    return arviz


def autoregression(rho, shape, seed=0):
    return signal.lfilter([1], [1, -rho], np.random.default_rng(seed).normal(size=shape))


DRAWS = {
    "correlated": autoregression(0.9, (4, 1000)),
    "anticorrelated": autoregression(-0.5, (4, 1000)),
    "capped": autoregression(-0.95, (2, 500)),
    "heavy-tailed": np.sinh(2 * autoregression(0.5, (4, 500))),
    "tied": autoregression(0.7, (3, 400)).round(),
    "binary": 1.0 * (autoregression(0.7, (3, 400)) > 0),
    "odd length": autoregression(0.6, (3, 301)),
    "apart": autoregression(0.3, (2, 200)) + np.array([[0], [5]]),
    "random walk": autoregression(1.0, (2, 100)),
    **{f"{n} draws": autoregression(0.2, (2, n), seed=n) for n in range(8, 30)},
}


@pytest.mark.parametrize("name", DRAWS)
@pytest.mark.parametrize("rows", [slice(None), 0])
@pytest.mark.filterwarnings("ignore:.*draws are worth only")
def test_agreement_with_arviz(arviz, name, rows):
    draws = DRAWS[name][rows]
    for method in ("bulk", "tail", "mean"):
        expected = arviz.ess(draws, method=method)
        assert diagnostics.ess(draws, method) == pytest.approx(expected, rel=1e-6)
    assert diagnostics.mcse(draws) == pytest.approx(np.ravel(arviz.mcse(draws))[0], rel=1e-6)


@pytest.mark.parametrize("name", DRAWS)
def test_rhat_agrees_with_arviz(arviz, name):
    assert diagnostics.rhat(DRAWS[name]) == pytest.approx(arviz.rhat(DRAWS[name]), rel=1e-6)


def test_one_chains_rhat_compares_its_halves():
    draws = autoregression(0.2, 4000)
    assert diagnostics.rhat(draws) < 1.01 < diagnostics.rhat(draws + np.linspace(0, 2, 4000))
    assert diagnostics.rhat(draws * np.repeat([1, 3], 2000)) > 1.01


def test_stacked_traces_go_into_arviz_as_they_are(arviz):
    runs = [mcmc.metropolis(lambda x: -x @ x / 2, [0, 0, 0], 500, rng=seed) for seed in range(4)]
    draws = np.stack([run.draws for run in runs])
    theirs = arviz.ess(arviz.convert_to_dataset(draws))["x"].to_numpy()
    assert [diagnostics.ess(draws[:, :, i]) for i in range(3)] == pytest.approx(theirs)


def test_batch_means():
    assert diagnostics.batch_means([99, 0, 0, 2, 2, 4, 4, 6, 6], 4) == pytest.approx((5 / 3) ** 0.5)
    exact = 1 / (1 - 0.9) / 1000
    assert diagnostics.batch_means(autoregression(0.9, 10**6), 1000) == pytest.approx(
        exact, rel=0.1
    )


def test_one_stuck_chain_among_several_warns():
    with pytest.warns(MonteCarloWarning, match="chain 1 never moved"):
        assert diagnostics.rhat(autoregression(0, (2, 100)) * [[1], [0]]) > 1.01


@pytest.mark.parametrize("rho", [-0.5, 0, 0.5, 0.9])
@pytest.mark.parametrize("method", ["mean", "bulk"])
def test_an_autoregression_has_its_known_time(rho, method):
    time = 10**6 / diagnostics.ess(autoregression(rho, 10**6), method)
    assert time == pytest.approx((1 + rho) / (1 - rho), rel=0.07)


def test_autocorrelation_by_its_definition():
    draws = autoregression(0.8, (2, 61)) + 1e3
    for chain, found in zip(draws, diagnostics.autocorrelation(draws), strict=True):
        x = chain - chain.mean()
        assert found == pytest.approx([x[k:] @ x[: 61 - k] / (x @ x) for k in range(61)], abs=1e-9)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_units_do_not_matter(scale):
    draws = DRAWS["correlated"]
    assert diagnostics.ess(scale * draws, "mean") == pytest.approx(diagnostics.ess(draws, "mean"))


FUNCTIONS = [name for name in diagnostics.__all__ if name.islower() and name != "jackknife"]


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize(
    ("draws", "message"),
    [(np.full(50, 0.1), "constant"), ([*range(50), np.nan], "NaN"), ([1, 2, 3], "only 3 draws")],
)
def test_hopeless_draws_give_nan_and_a_warning(name, draws, message):
    with pytest.warns(MonteCarloWarning, match=message):
        found = getattr(diagnostics, name)(draws)
    if name == "summary":
        found = [list(found[column].values()) for column in ("ess_bulk", "ess_tail", "r_hat")]
    assert np.isnan(found).all()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_coordinates_mistaken_for_chains(name):
    with pytest.raises(ValueError, match=r"draws\[:, i\]"):
        getattr(diagnostics, name)(np.zeros((1000, 2)))


@pytest.mark.parametrize(
    ("draws", "words"),
    [([*range(50), np.nan], "finite"), ([1, 2, 3], "not 3"), (np.zeros((1000, 2)), r"\[:, i\]")],
)
def test_the_jackknife_refuses_such_draws(draws, words):
    with pytest.raises(ValueError, match=words):
        diagnostics.jackknife(np.mean, draws)


def test_an_unknown_method_lists_the_choices():
    with pytest.raises(ValueError, match="bulk, tail, mean"):
        diagnostics.ess(range(100), "median")


@pytest.mark.parametrize(("centre", "spread"), [(1712345678, 30), (1e20, 1e12), (1e-3, 1e-12)])
def test_a_summary_shows_digits_down_to_the_error(centre, spread, rng):
    table = diagnostics.summary(rng.normal(centre, spread, (4, 1000)))
    shown = dict(zip(table, map(float, repr(table).splitlines()[1].split()[1:]), strict=True))
    for column in ("mean", "sd", "5%", "95%"):
        assert abs(shown[column] - table[column]["x"]) <= table["mcse_mean"]["x"]


def test_a_summary_of_a_scalar_and_a_vector_or_of_an_ising_run(rng):
    z = rng.normal([0, 5], 1, (4, 500, 2))
    table = diagnostics.summary({"mu": z[..., 0] - 9, "z": z})
    assert table["mean"] == pytest.approx({"mu": -9, "z[0]": 0, "z[1]": 5}, abs=0.1)
    run = ising.simulate(ising.Ising.grid(4, 4, temperature=5), 2000, rng=rng)
    means = {"energy": run.energy.mean(), "magnetization": run.magnetization.mean()}
    assert diagnostics.summary(run)["mean"] == pytest.approx(means)
    with pytest.raises(ValueError, match="same numbers of chains"):
        diagnostics.summary({"a": z, "b": z[:2]})
