"""mcmc.sample on hard posteriors, on hopeless ones, and as users call it."""

import math
import warnings

import arviz
import numba
import numpy as np
import pandas as pd
import posteriors
import pytest
from scipy import stats

from mcbook import MonteCarloWarning, diagnostics, mcmc, plots
from mcbook.mcmc import targets

both = pytest.mark.parametrize("with_gradient", [True, False], ids=["no-u-turn", "random walk"])


def gaussian(x):
    return -np.sum(x**2) / 2


def quietly(*arguments, **settings):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MonteCarloWarning)
        return mcmc.sample(*arguments, rng=0, **settings)


def assert_moments(run, mean, sd):
    draws = run.draws.reshape(*run.diverged.shape, -1)[..., : np.size(mean)]
    for terms, exact in [(draws, mean), ((draws - mean) ** 2, np.square(sd))]:
        assert np.all(np.abs(terms.mean(axis=(0, 1)) - exact) < 4.5 * diagnostics.mcse(terms))
    assert np.min(diagnostics.ess(run)) > run.diverged.size / 10


def uneven():
    return posteriors.regression((0.01, 1, 100, 1e4), 0.999)[0]


PROBLEMS = {
    "eight schools": posteriors.eight_schools,
    "O-rings": posteriors.o_rings,
    "uneven scales": uneven,
    "a poor start": lambda: uneven()._replace(start=np.array([500.0, -500, 500, 50, -5])),
    "ten million deviations away": lambda: posteriors.Problem(
        lambda x: 100 * gaussian(x - 1e6), lambda x: 100 * (1e6 - x), np.zeros(3), [1e6] * 3, 0.1
    ),
    "an edge": lambda: posteriors.Problem(
        lambda x: -x if x > 0 else -math.inf, lambda x: -1.0, 5.0, 1.0, 1.0
    ),
    "a thin box": lambda: posteriors.Problem(
        lambda x: 0 if all(np.abs(x) < [1, 1e-4]) else -math.inf,
        lambda x: [0, 0],
        [0, 0],
        np.zeros(2),
        np.array([1, 1e-4]) / 3**0.5,
    ),
}


@both
@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.usefixtures("one_core")
def test_exact_posteriors(name, with_gradient):
    log_density, gradient, start, mean, sd = PROBLEMS[name]()
    steps, gradient = (700, gradient) if with_gradient else (3000, None)
    assert_moments(quietly(log_density, start, steps, gradient=gradient), mean, sd)


def test_fifty_parameters():
    log_density, gradient, start, mean, sd = posteriors.regression(
        np.geomspace(0.01, 100, 49), 0.99
    )[0]
    assert_moments(quietly(log_density, start, 500, gradient=gradient, chains=2), mean, sd)


def two_modes(x):
    return np.logaddexp(gaussian(x - 15), gaussian(x + 15))


def two_modes_gradient(x):
    return 15 * np.tanh(15 * np.sum(x)) - x


HOPELESS = {
    "between two modes": (two_modes, two_modes_gradient, 0.0, "R-hat is"),
    "in one of two modes": (two_modes, two_modes_gradient, [15.0] * 3, "another mode"),
    "a funnel": (targets.funnel, targets.funnel_gradient, [0, 0], "diverged|effective sample"),
    "only a sum is known": (
        lambda x: gaussian(x.sum()),
        lambda x: np.full(2, -x.sum()),
        [0, 0],
        "improper",
    ),
    "a flat direction": (lambda x: gaussian(x[0]), lambda x: [-x[0], 0], [0, 0], "improper"),
}


@both
@pytest.mark.parametrize("name", HOPELESS)
def test_a_failure_is_never_silent(name, with_gradient):
    log_density, gradient, start, words = HOPELESS[name]
    steps, gradient = (600, gradient) if with_gradient else (2000, None)
    with pytest.warns(MonteCarloWarning, match=words) as caught:
        run = mcmc.sample(log_density, start, steps, gradient=gradient, rng=0)
    assert caught[0].filename == __file__
    assert f"Warning: {run.warnings[0]}" in repr(run)


def test_a_mode_of_no_weight_raises_no_alarm():
    def log_density(x):
        return np.logaddexp(gaussian(x), gaussian(x - 20) - 12)

    assert mcmc.sample(log_density, 0, 3000, rng=0).warnings == ()


@both
def test_compiled_functions_give_the_same_draws_on_any_number_of_cores(with_gradient, monkeypatch):
    functions = numba.njit(lambda x: -(x**4) / 4), numba.njit(lambda x: -(x**3))
    runs = []
    for cores in ("1", "3"):
        monkeypatch.setenv("MCBOOK_CORES", cores)
        runs += [quietly(functions[0], 1, 20_000, gradient=functions[1] if with_gradient else None)]
    assert np.array_equal(*runs)
    assert_moments(runs[0], 0, stats.gennorm(4, scale=2**0.5).std())


@both
def test_compiling_does_not_change_the_chain(with_gradient):
    functions = [
        lambda x: -(x @ x + x[0] * x[1]) / 2,
        (lambda x: -x - x[::-1] / 2) if with_gradient else None,
    ]
    plain, compiled = (
        quietly(f, [1, 2], 5, gradient=g, warmup=0).draws
        for f, g in (functions, [each and numba.njit(each) for each in functions])
    )
    assert compiled == pytest.approx(plain)


@both
def test_a_seed_fixes_the_draws_and_a_longer_run_continues_them(with_gradient):
    gradient = np.negative if with_gradient else None
    short, long = (quietly(gaussian, [0, 0], n, gradient=gradient, warmup=50) for n in (30, 200))
    assert np.array_equal(short.draws, long.draws[:, :30])
    assert len(np.unique(long.draws[:, -1, 0])) == 4


@pytest.mark.parametrize("jit", [lambda f: f, numba.njit], ids=["plain", "compiled"])
def test_functions_of_a_matrix_that_change_their_argument(jit):
    def log_density(x):
        x -= 1
        return -(x * x).sum() / 2

    def gradient(x):
        x -= 1
        return -x

    run = quietly(jit(log_density), np.zeros((2, 2)), 400, gradient=jit(gradient), warmup=200)
    assert (run.draws.shape, run.names[1]) == ((4, 400, 2, 2), "x[0, 1]")
    assert_moments(run, np.ones(4), 1)


@both
@pytest.mark.parametrize("jit", [lambda f: f, numba.njit], ids=["plain", "compiled"])
def test_nan_is_named_with_its_point(jit, with_gradient):
    gradient = jit(lambda x: -x) if with_gradient else None
    with pytest.raises(ValueError, match=r"log_density is nan at \[-"):
        quietly(jit(lambda x: 0 * np.sqrt(x + 1) - x * x / 2), 1.0, 500, gradient=gradient)


def test_an_error_in_a_compiled_function_reaches_the_caller():
    @numba.njit
    def log_density(x):
        if x < -2:
            raise KeyError("too low")
        return -x * x / 2

    with pytest.raises(KeyError, match="too low"):
        quietly(log_density, 0.0, 5000)


def test_a_wrong_gradient_is_noticed():
    with pytest.warns(MonteCarloWarning) as caught:
        run = mcmc.sample(gaussian, [1, 2], 5, gradient=lambda x: x, chains=1, warmup=0, rng=0)
    assert "sign reversed" in str(caught[0].message)
    assert "Warning: gradient does not match" in repr(run)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"steps": 0}, "steps must"),
        ({"chains": 0}, "chains must"),
        ({"warmup": -1}, "warmup must"),
        ({"names": ["a"]}, "2 different names"),
        ({"names": ["a", "a"]}, "2 different names"),
        ({"start": [0, np.nan]}, r"start\[1\] is nan"),
        ({"gradient": lambda x: 0.0}, "gradient returned shape"),
        ({"steps": 10**12}, "too large"),
    ],
)
def test_mistakes_are_named(settings, words):
    with pytest.raises(ValueError, match=words):
        mcmc.sample(**{"log_density": gaussian, "start": [0, 0], "steps": 10, **settings})


@pytest.mark.parametrize("steps", [1, 3, 40])
def test_a_short_run_warns_and_still_shows_itself(steps):
    with pytest.warns(MonteCarloWarning, match="too short|effective sample size"):
        run = mcmc.sample(gaussian, [0, 0], steps, warmup=20, rng=0)
    assert "r_hat" in repr(run)
    assert plots.chains(run).png


@pytest.fixture(scope="module")
def run():
    return mcmc.sample(gaussian, {"<b>": 0, "$σ_$": 1}, 2000, rng=0)


def test_the_summary_is_arvizs_and_goes_into_pandas(run):
    own = pd.DataFrame(diagnostics.summary(run))
    theirs = arviz.summary(arviz.convert_to_dataset(run.draws), round_to="none")
    shared = ["mean", "sd", "mcse_mean", "ess_bulk", "ess_tail", "r_hat"]
    assert own.index.tolist() == ["<b>", "$σ_$"]
    assert own[shared].to_numpy() == pytest.approx(theirs[shared].to_numpy(), rel=1e-6)
    assert own.loc["<b>", "95%"] == np.quantile(run["<b>"], 0.95)
    assert diagnostics.rhat(run).tolist() == own["r_hat"].tolist()


def test_a_summary_of_derived_quantities(run):
    table = diagnostics.summary({"square": run["<b>"] ** 2, "same": run["<b>"]})
    assert table["r_hat"]["same"] == diagnostics.summary(run)["r_hat"]["<b>"]
    assert table["mean"]["square"] == pytest.approx(1, abs=4 * table["mcse_mean"]["square"])


def test_names_stay_text(run):
    assert "&lt;b&gt;" in run._repr_html_()
    assert "<b>" not in run._repr_html_()
    assert repr(plots.chains(run)) == "Traces, ranks and pairs of <b>, $σ_$ in 4 chains"


@pytest.mark.parametrize("scale", [1e-170, 1e170])
def test_the_summary_scales(run, scale):
    plain, scaled = diagnostics.summary(run.draws), diagnostics.summary(scale * run.draws)
    for column in ("mean", "sd", "5%", "mcse_mean"):
        assert scaled[column]["x[0]"] / scale == pytest.approx(plain[column]["x[0]"])
    assert max(map(len, repr(scaled).splitlines())) < 100


def test_the_picture_shows_the_worst_coordinates_and_the_divergences(rng):
    draws = rng.normal(size=(2, 200, 7))
    draws[..., 6] = draws[..., 6].cumsum(axis=1)
    assert "x[6]" in repr(plots.chains(draws))
    assert "of x[2] in" in repr(plots.chains(draws, only="x[2]"))
    run = quietly(targets.funnel, [0, 0], 200, gradient=targets.funnel_gradient, warmup=100)
    assert f"with {run.divergences} divergences" in repr(plots.chains(run))
