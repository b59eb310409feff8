"""Inputs that have one plain meaning, which they must get."""

import math

import numba
import numpy as np
import pytest
from laws import averages_to, follows
from scipy import stats

from mcbook import MonteCarloWarning, diagnostics, integrate, ising, mcmc, perfect, plots, variates
from mcbook._support import running

SAMPLERS = {
    "metropolis": lambda f, g, x, n, size: mcmc.metropolis(f, x, n, step_size=size, rng=0),
    "proposal": lambda f, g, x, n, size: mcmc.metropolis(
        f, x, n, proposal=lambda x, rng: (x + rng.normal(size=len(x)), 0.0), rng=0
    ),
    "mala": lambda f, g, x, n, size: mcmc.mala(f, g, x, n, step_size=size, rng=0),
    "hmc": lambda f, g, x, n, size: mcmc.hmc(f, g, x, n, step_size=size, leapfrog_steps=2, rng=0),
    "tempering": lambda f, g, x, n, size: mcmc.parallel_tempering(
        f, x, n, temperatures=[1, 2], step_size=size, rng=0
    ),
    "gibbs": lambda f, g, x, n, size: mcmc.gibbs(
        [mcmc.metropolis_conditional(f, [0, 1], step_size=size)], x, n, blocks=[[0, 1]], rng=0
    ),
}
DIAGNOSTICS = [diagnostics.ess, diagnostics.rhat, diagnostics.mcse, diagnostics.batch_means]


def shifting(x):
    x -= 1
    return -(x @ x) / 2


def shifting_slope(x):
    x -= 1
    x *= -1
    return x


def in_one_buffer(function, shape):
    buffer = np.zeros(shape)

    def reusing(x):
        buffer[...] = function(x)
        return buffer

    return reusing


@pytest.mark.parametrize("name", SAMPLERS)
def test_functions_that_change_their_argument_or_reuse_their_result(name):
    def run(f, g):
        return SAMPLERS[name](f, g, [0.0, 0.0], 300, 0.8).draws

    clean = run(lambda x: -((x - 1) @ (x - 1)) / 2, lambda x: 1 - x)
    assert np.array_equal(run(shifting, shifting_slope), clean)
    assert np.array_equal(run(in_one_buffer(shifting, ()), in_one_buffer(shifting_slope, 2)), clean)
    if name in ("metropolis", "mala"):
        assert run(numba.njit(shifting), numba.njit(shifting_slope)) == pytest.approx(clean)


def test_the_same_in_an_integrand_and_a_monotone_update():
    def doubling(x):
        x *= 2
        return x

    def value(f):
        return integrate.importance(f, stats.norm.logpdf, stats.norm(1, 2), 500, rng=0).value

    assert (
        value(doubling) == value(in_one_buffer(lambda x: 2 * float(x), 1)) == value(lambda x: 2 * x)
    )
    buffer = np.zeros(1)

    def walk(x, u):
        return np.clip(x + (1 if u < 0.5 else -1), 0, 3)

    def reusing(x, u):
        buffer[:] = walk(x, u)
        return buffer

    runs = [
        perfect.monotone_cftp(f, np.zeros(1), np.full(1, 3), 50, rng=0) for f in (walk, reusing)
    ]
    assert np.array_equal(runs[0].samples, runs[1].samples)


@pytest.mark.parametrize("name", sorted(SAMPLERS.keys() - {"proposal"}))
def test_a_covariance_matrix_as_the_step_size(name):
    covariance = np.array([[100, 0.999], [0.999, 0.01]])
    precision = np.linalg.inv(covariance)
    target = lambda x: -(x @ precision @ x) / 2, lambda x: -precision @ x
    draws = SAMPLERS[name](*target, [1.0, 0.01], 10_000, 0.8 * covariance).draws
    assert averages_to(draws[:, 0] * draws[:, 1], 0.999)
    assert diagnostics.ess(draws[:, 0]) > 300
    with pytest.raises(ValueError, match="positive definite"):
        SAMPLERS[name](*target, [0, 0], 10, [[1, 2], [2, 1]])


@pytest.mark.parametrize("exp", [np.exp, math.exp])
def test_mala_names_an_overflow(exp):
    steep = lambda x: -exp(x) - exp(-x), lambda x: exp(-x) - exp(x)
    with pytest.warns(MonteCarloWarning, match="proposals overflowed"):
        run = mcmc.mala(*steep, 9, 50, step_size=1, rng=0)
    assert run.divergences == 50


@pytest.mark.parametrize(
    ("newer", "frozen"),
    [
        (stats.Normal(mu=1, sigma=2), stats.norm(1, 2)),
        (stats.Uniform(a=0, b=3), stats.uniform(0, 3)),
        (stats.Binomial(n=10, p=0.5), stats.binom(10, 0.5)),
    ],
)
def test_scipys_newer_laws(newer, frozen):
    log_density = getattr(frozen, "logpmf", None) or frozen.logpdf
    for estimate in (
        integrate.monte_carlo(np.square, newer, 4000, rng=0),
        integrate.antithetic(np.square, newer, 4000, rng=0),
        integrate.stratified(np.square, newer, 4000, rng=0),
        integrate.control_variate(
            np.square, newer, 4000, control=np.positive, control_mean=frozen.mean(), rng=0
        ),
        integrate.importance(np.square, log_density, newer, 4000, rng=0),
    ):
        assert abs(estimate.value - frozen.moment(2)) < 4 * estimate.stderr
    assert variates.rejection(log_density, newer, 0, 100, rng=0).acceptance_rate == 1
    sample = variates.mixture([1], [newer], 2000, rng=0)
    assert averages_to(sample, frozen.mean())
    assert plots.histogram(sample, newer).png == plots.histogram(sample, frozen).png


def test_a_newer_law_with_several_coordinates():
    points = variates.mixture([1], [stats.Normal(mu=[0, 5], sigma=[1, 2])], 2000, rng=0)
    assert follows(points[:, 1], stats.norm(5, 2))


@pytest.mark.parametrize("scale", [1e-170, 1e170, 1e-305, 1e305])
@pytest.mark.filterwarnings("ignore:.*draws are worth only")
def test_every_diagnostic_scales_with_its_draws(scale, rng):
    draws = rng.normal(size=(2, 200)).cumsum(axis=1)
    unitless = [
        diagnostics.autocorrelation,
        diagnostics.rhat,
        lambda x: diagnostics.rhat(x, method="plain"),
    ]
    for function in [
        *unitless,
        *(lambda x, m=m: diagnostics.ess(x, m) for m in ("bulk", "tail", "mean")),
    ]:
        assert function(scale * draws) == pytest.approx(function(draws), rel=1e-3, abs=1e-12)
    for function in (diagnostics.mcse, diagnostics.batch_means):
        assert function(scale * draws) / scale == pytest.approx(function(draws))


def test_a_slice_of_a_trace():
    with pytest.warns(MonteCarloWarning):
        run = mcmc.hmc(
            mcmc.targets.funnel,
            mcmc.targets.funnel_gradient,
            [0, 0],
            999,
            step_size=1,
            leapfrog_steps=5,
            rng=0,
        )
    late = run[500:]
    assert np.array_equal(late.draws, run.draws[500:])
    assert (late.divergent_steps + 500).tolist() == [k for k in run.divergent_steps if k >= 500]
    assert (len(run[::10]), run[:, 1].shape, np.mean(run)) == (100, (999,), run.draws.mean())
    tempered = SAMPLERS["tempering"](lambda x: -x * x, None, 0, 50, 1)[10::2]
    assert np.array_equal(tempered.ladder[:, 0], tempered.draws)
    assert plots.trace(tempered).png == plots.trace(tempered.draws).png


@pytest.mark.parametrize("function", DIAGNOSTICS)
@pytest.mark.filterwarnings("ignore:.*draws are worth only")
def test_a_diagnostic_of_traces_and_of_several_coordinates(function):
    runs = [mcmc.metropolis(lambda x: -(x @ x), [0, 0], 300, rng=seed) for seed in range(3)]
    draws = np.array([run.draws for run in runs])
    by_hand = [function(draws[:, :, k]) for k in range(2)]
    assert function(draws).tolist() == function(runs).tolist() == by_hand
    assert function(runs[0]).tolist() == [function(draws[0, :, k]) for k in range(2)]
    assert np.array_equal(
        diagnostics.autocorrelation(runs[0])[:, 1], diagnostics.autocorrelation(draws[0, :, 1])
    )


def test_a_stack_of_lattices(rng):
    model, stack = ising.Ising.grid(3, 4, field=0.3), rng.choice([-1, 1], (5, 3, 4))
    assert model.energy(stack) == pytest.approx([model.energy(each) for each in stack])
    assert ising.restore(stack, 0.2, rng=0).shape == stack.shape
    assert plots.lattice(stack).description.startswith("4 of 5 lattices")


def test_a_bar_counts_in_whole_numbers_and_does_not_time_compilation(monkeypatch, capsys):
    monkeypatch.setenv("TQDM_DISABLE", "")
    clock = [0.0]
    monkeypatch.setattr(running.time, "monotonic", lambda: clock[0])
    with running.Progress(17_000, "draws") as progress:
        for clock[0] in (60.0, 60.1):
            progress.advance(1000)
        assert capsys.readouterr().err == ""
        clock[0] = 63.0
        progress.advance(1000)
    assert "3,000/17,000 draws" in capsys.readouterr().err
