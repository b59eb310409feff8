import math

import numba
import numpy as np
import pytest
from laws import averages_to
from scipy import optimize

from mcbook import MonteCarloWarning, mcmc
from mcbook.mcmc import hamiltonian, langevin, metropolis_hastings, targets, tempering


def skewed(x):
    """The logarithm of a Gamma(2) variable, so that exp(x) has mean 2 and second moment 6."""
    return 2 * x - np.exp(x)


def slope(x):
    return 2 - np.exp(x)


def is_right(draws):
    return averages_to(np.exp(draws), 2) and averages_to(np.exp(2 * draws), 6)


SAMPLERS = {
    "mala": lambda f, g, x, n, rng=0: mcmc.mala(f, g, x, n, step_size=0.7, rng=rng),
    "hmc": lambda f, g, x, n, rng=0: mcmc.hmc(
        f, g, x, n, step_size=0.45, leapfrog_steps=3, rng=rng
    ),
    "tempering": lambda f, g, x, n, rng=0: mcmc.parallel_tempering(
        f, x, n, temperatures=[1, 2, 5], rng=rng
    ),
}
each_sampler = pytest.mark.parametrize("name", SAMPLERS)
with_gradient = pytest.mark.parametrize("name", ["mala", "hmc"])


@each_sampler
def test_exact_moments(name):
    assert is_right(SAMPLERS[name](skewed, slope, 0, 50_000).draws)


@pytest.mark.parametrize(
    ("name", "module", "rule"),
    [
        ("mala", langevin, lambda new, old, correction, u: True),
        ("mala", langevin, lambda new, old, correction, u: u < new - old - correction),
        ("hmc", hamiltonian, lambda new, old, correction, u: u < new - old),
        ("tempering", tempering, lambda new, old, correction, u: u < (new - old) / 2),
    ],
    ids=["unadjusted", "correction reversed", "no kinetic energy", "too ready to accept"],
)
@pytest.mark.filterwarnings("ignore:.*too steep a slope")
def test_the_pitfalls_fail_that_test(name, module, rule, monkeypatch):
    assert module.accept is metropolis_hastings.accept
    monkeypatch.setattr(module, "accept", rule)
    assert not is_right(SAMPLERS[name](skewed, slope, 0, 50_000).draws)


@pytest.mark.parametrize("name", [*targets.PLANE, "funnel"])
def test_the_targets_gradients(name):
    f, gradient = (
        targets.PLANE.get(name, targets.funnel),
        targets.GRADIENTS.get(name, targets.funnel_gradient),
    )
    for point in np.random.default_rng(0).normal(size=(5, 2)):
        assert gradient(point) == pytest.approx(optimize.approx_fprime(point, f), abs=1e-4)


def test_one_leapfrog_step_is_the_langevin_proposal():
    arguments = targets.banana, targets.GRADIENTS["Banana"], [0, 0], 100
    one = mcmc.hmc(*arguments, step_size=[0.3, 0.2], leapfrog_steps=1, rng=0)
    assert one.draws == pytest.approx(mcmc.mala(*arguments, step_size=[0.3, 0.2], rng=0).draws)


def test_the_leapfrog_is_reversible():
    gradient, x, p = targets.GRADIENTS["Banana"], np.array([1.0, 0.2]), np.array([0.5, -1.0])
    y, q, end = hamiltonian.leapfrog(gradient, x, p, gradient(x), 0.1, 20)
    assert np.r_[hamiltonian.leapfrog(gradient, y, -q, end, 0.1, 20)[:2]] == pytest.approx(
        np.r_[x, -p]
    )


def test_tempering_weighs_two_unequal_modes_and_every_rung_has_its_law():
    def density(x):
        return np.logaddexp(-8 * (x + 3) ** 2 + math.log(3), -8 * (x - 3) ** 2)

    assert mcmc.metropolis(density, 3, 20_000, step_size=0.5, rng=0).draws.min() > 0
    run = mcmc.parallel_tempering(
        density, 3, 60_000, temperatures=[1, 4, 16, 64], step_size=0.5, rng=0
    )
    assert averages_to(run.draws > 0, 1 / 4)
    assert np.all((run.swap_rates > 0.3) & (run.swap_rates < 1))
    x = np.linspace(-20, 20, 4001)
    assert averages_to(run.ladder[:, 3] ** 2, np.average(x**2, weights=np.exp(density(x) / 64)))


@each_sampler
def test_compiled_chunked_and_shifted_runs_make_the_same_chain(name):
    def gaussian(x):
        return -(x**2) / 2

    def gradient(x):
        return -x

    plain = SAMPLERS[name](gaussian, gradient, 0, 500).draws
    assert np.array_equal(SAMPLERS[name](gaussian, gradient, 0, 37).draws, plain[:37])
    assert np.array_equal(
        SAMPLERS[name](lambda x: gaussian(x) - 1e5, gradient, 0, 500).draws, plain
    )
    assert SAMPLERS[name](
        numba.njit(gaussian), numba.njit(gradient), 0, 500
    ).draws == pytest.approx(plain)


@each_sampler
def test_lists_in_several_dimensions(name):
    run = SAMPLERS[name](targets.gaussian, lambda x: [-x[0], -x[1]], [0, 0], 10_000)
    assert run.draws.shape == (10_000, 2)
    assert averages_to(run.draws[:, 1] ** 2, 1)


@each_sampler
def test_moves_outside_the_support_are_refused(name):
    draws = SAMPLERS[name](
        lambda x: -x * x / 2 if x > 0 else -np.inf, lambda x: -x, 1, 20_000
    ).draws
    assert draws.min() > 0
    assert averages_to(draws, math.sqrt(2 / math.pi))


@each_sampler
@pytest.mark.parametrize("bad", [math.nan, math.inf])
def test_a_bad_density_on_the_way_is_an_error(name, bad):
    with pytest.raises(ValueError, match=f"log_density is {bad} at"):
        SAMPLERS[name](lambda x: bad if x > 1 else -x * x / 2, lambda x: -x, 0, 1000)


@with_gradient
def test_bad_gradients_are_named(name):
    with pytest.raises(ValueError, match="gradient is nan at"):
        SAMPLERS[name](lambda x: -x * x / 2, lambda x: math.nan if x > 1 else -x, 0, 1000)
    with pytest.raises(ValueError, match="one partial derivative"):
        SAMPLERS[name](targets.gaussian, lambda x: 0.0, [0, 0], 10)


@pytest.mark.parametrize("exp", [np.exp, math.exp])
def test_diverging_paths_are_refused_counted_and_warned_of(exp):
    functions = lambda x: -exp(x) - exp(-x), lambda x: exp(-x) - exp(x)
    with pytest.warns(MonteCarloWarning, match="diverged"):
        run = mcmc.hmc(*functions, 0, 20_000, step_size=1.0, leapfrog_steps=8, rng=0)
    assert run.divergences > 100
    assert np.isfinite(run.draws).all()


def test_a_start_far_out_is_no_divergence():
    run = mcmc.hmc(
        lambda x: -x * x / 2, np.negative, 300, 50, step_size=0.1, leapfrog_steps=15, rng=0
    )
    assert (run.divergences, abs(run.draws[-1]) < 5) == (0, True)


@pytest.mark.parametrize("temperatures", [[2, 4], [1, 1], [1, 0.5], [], 3])
def test_a_bad_ladder_is_named(temperatures):
    with pytest.raises(ValueError, match="must rise from 1"):
        mcmc.parallel_tempering(skewed, 0, 10, temperatures=temperatures)


@with_gradient
def test_a_gradient_of_the_wrong_sign_warns(name):
    with pytest.warns(MonteCarloWarning, match="sign reversed"):
        SAMPLERS[name](targets.gaussian, lambda x: x, [0, 0], 1)


def test_a_path_that_leaves_the_gradients_domain_is_refused():
    functions = lambda x: -(x**1.5) if x > 0 else -math.inf, lambda x: -1.5 * math.sqrt(x)
    with pytest.warns(MonteCarloWarning, match="diverged"):
        run = mcmc.hmc(*functions, 1, 30_000, step_size=0.2, leapfrog_steps=3, rng=0)
    assert averages_to(run.draws**1.5, 2 / 3)
