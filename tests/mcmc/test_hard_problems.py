"""The samplers on drawn targets with exact means. A single chain's error is ``mcse``'s."""

import math
from functools import partial

import numpy as np
import pytest
from hunting import ERRORS, outcome, silently_wrong

from mcbook import diagnostics, mcmc


def bell(dim, decades, rng):
    """A log-density, its gradient, a start, and the exact mean of the first coordinate."""
    scales, centre = 10 ** rng.uniform(-decades, decades, dim), rng.normal(size=dim)

    def log_density(x):
        return -np.sum((x / scales - centre) ** 2) / 2

    return log_density, lambda x: (centre - x / scales) / scales, 0 * scales, scales[0] * centre[0]


def edge(rng):
    shape = rng.uniform(0.3, 1.5)

    def log_density(x):
        return (shape - 1) * math.log(x[0]) - x[0] if x[0] > 0 else -math.inf

    return log_density, lambda x: (shape - 1) / x - 1, [1.0], shape


def far_tail(rng):
    """The Gaussian law beyond a point that it passes with probability about 1e-30."""
    t = rng.uniform(11, 12)
    mean = math.exp(-(t**2) / 2) / math.sqrt(math.pi / 2) / math.erfc(t / math.sqrt(2))
    return lambda x: -(x[0] ** 2) / 2 if x[0] > t else -math.inf, lambda x: -x, [t + 0.1], mean


def nested(rng):
    """A scale, and five effects that are drawn at that scale: a funnel."""
    spread = rng.uniform(2, 3)

    def log_density(x):
        return -((x[0] / spread) ** 2) / 2 - 2.5 * x[0] - x[1:] @ x[1:] * math.exp(-x[0]) / 2

    def gradient(x):
        shrink = math.exp(-x[0])
        return np.r_[-x[0] / spread**2 - 2.5 + x[1:] @ x[1:] * shrink / 2, -x[1:] * shrink]

    return log_density, gradient, np.ones(6), 0


def within_gibbs(f, gradient, start, rng):
    steps = [mcmc.metropolis_conditional(f, k, step_size=2) for k in range(len(start))]
    return mcmc.gibbs(steps, start, 12_000 // max(len(start), 4), rng=rng)


SAMPLERS = {
    "metropolis": lambda f, g, x, rng: mcmc.metropolis(f, x, 8000, rng=rng),
    "mala": lambda f, g, x, rng: mcmc.mala(f, g, x, 4000, step_size=1, rng=rng),
    "hmc": lambda f, g, x, rng: mcmc.hmc(f, g, x, 1500, step_size=0.4, leapfrog_steps=4, rng=rng),
    "gibbs": within_gibbs,
    "tempering": lambda f, g, x, rng: mcmc.parallel_tempering(
        f, x, 4000, temperatures=[1, 2], rng=rng
    ),
    "tuned walk": lambda f, g, x, rng: mcmc.sample(
        f, x, 1500 if len(x) < 9 else 50, warmup=300 if len(x) < 9 else 50, rng=rng
    ),
    "nuts": lambda f, g, x, rng: mcmc.sample(f, x, 500, gradient=g, warmup=200, rng=rng),
}
HARD = {"50 dimensions": partial(bell, 50, 0.5), "any scale": partial(bell, 2, 6)}
HARD |= {"edge": edge, "far tail": far_tail, "nested": nested}


def mean_and_error(sampler, problem, rng):
    draws = np.asarray(SAMPLERS[sampler](*problem, rng))[..., 0]
    draws = draws[..., draws.shape[-1] // 10 :]
    return draws.mean(), diagnostics.mcse(draws)


def is_right(found, exact):
    return abs(found[0] - exact) < ERRORS * found[1]


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_an_easy_target_is_right_and_not_warned_of(sampler, rng):
    for dim in (1, 2):
        *problem, exact = bell(dim, 0.1, rng)
        assert is_right(mean_and_error(sampler, problem, rng), exact)


@pytest.mark.parametrize("kind", HARD)
@pytest.mark.parametrize("sampler", SAMPLERS)
def test_a_hard_target_is_right_or_warned_of(sampler, kind, rng):
    problems = [HARD[kind](rng) for _ in range(1 if sampler in ("nuts", "tuned walk") else 3)]
    cases = [(partial(mean_and_error, sampler, it, rng), exact) for *it, exact in problems]
    assert silently_wrong(cases, is_right) == []


def test_a_ladder_with_a_broken_rung_is_warned_of(rng):
    ladder = partial(mcmc.parallel_tempering, lambda x: -x @ x / 2, np.ones(30), 2000, rng=rng)
    assert "swaps in" in outcome(partial(ladder, temperatures=[1, 100], step_size=0.4))[1][0]


def test_an_overflow_beside_the_draws_is_warned_of_within_gibbs(rng):
    def cut(x):
        return -((x[0] - 171) ** 2) / 2 + 0 * math.gamma(x[0])

    assert "OverflowError" in outcome(partial(within_gibbs, cut, None, [170], rng))[1][0]
