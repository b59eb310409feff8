"""The conventions of docs/library.md, for every public function of the mathematics.

A function's parameters say which conventions concern it. It then has a call in
``convention_calls.py`` that meets each one, or a reason here. A parameter with a new name fails
the test until it is classified.
"""

import inspect
from functools import cache

import numpy as np
import pandas as pd
import public_names
import pytest
from convention_calls import CALLS, Variant
from hunting import ERRORS
from scipy import stats

from mcbook import MonteCarloWarning, diagnostics, integrate, mcmc, sequential

SUBJECTS = "variates integrate markov mcmc diagnostics perfect ising sequential experiments"
LABELLED = "weights laws first second matrix proposal_matrix adjacency couplings fields values "
LABELLED += "mean covariance start momentum conditionals series spins "
LOGARITHMS = "log_density log_likelihood energy "
#: Each convention, and the parameters that it concerns.
CONCERNS = {
    "labels": LABELLED + "step_size",
    "frames": LABELLED + "draws observations points path uniforms maps observed samples powers",
    "integers": "start initial bottom top point mean momentum",
    "constant": LOGARITHMS + "log_step f simulator draws series values",
    "scale": LOGARITHMS + "f simulator draws series values weights first second",
    "overflow": LOGARITHMS,
}
#: No convention here concerns these: counts, single numbers, choices, laws, the library's own
#: objects, and functions whose values are used as they come.
PLAIN = """self size steps rng method names batches level dim panels rule gauss_points sequence
replicates strata self_normalized control control_mean distribution proposal model temperature
temperatures rows cols coupling field periodic sweeps side max_steps noise record site states k kind
targets eps scan acceptance blocks gradient leapfrog_steps index chains warmup chain lag length
fugacity common share residual update move resample_below history run advance levels runs quantiles
multiplier increment modulus seed quantile log_bound max_trials number digits probability max_terms
bins statistic sides samplers prior priors"""

_ARRAYS = "it takes arrays, in which numpy gives -inf for an overflow"
_NO_NAMES = "its coordinates come from a law or a position, and have no labels"
_ANY_OBJECT = "a state is any object, which is passed on as it is"
REASONS = {
    ("mcmc.sample", "scale"): "it learns the scale from the start, within 10¹³",
    ("mcmc.metropolis_conditional", "labels"): _NO_NAMES,
    ("perfect.unbiased", "labels"): _NO_NAMES,
    ("perfect.distance_bounds", "labels"): _NO_NAMES,
    ("perfect.unbiased", "integers"): "initial is a law",
    ("perfect.distance_bounds", "integers"): "initial is a law",
    ("sequential.bootstrap_filter", "overflow"): _ARRAYS,
    ("sequential.bootstrap_filter", "scale"): "only the caller's functions compute with a state",
    ("sequential.anneal", "labels"): _ANY_OBJECT,
    ("sequential.splitting", "labels"): _ANY_OBJECT,
    ("experiments.frequencies", "frames"): "samples is a count",
    ("experiments.magnetization", "frames"): "samples is a count",
    **{
        ("markov.MarkovChain.simulate", convention): "start is one of the chain's states"
        for convention in ("labels", "frames", "integers")
    },
}


def is_result(value):
    """A class that only holds what a function returns."""
    holders = (tuple, dict)
    return inspect.isclass(value) and (
        hasattr(value, "__dataclass_fields__") or issubclass(value, holders)
    )


FUNCTIONS = {
    name: set(inspect.signature(value).parameters)
    for name, value in public_names.objects().items()
    if name.partition(".")[0] in SUBJECTS.split() and callable(value) and not is_result(value)
}


@cache
def usual(name):
    return CALLS[name](Variant())


@pytest.mark.filterwarnings("ignore::mcbook.MonteCarloWarning")  # The runs are short.
@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_keeps_every_convention_that_concerns_it(name):
    assert FUNCTIONS[name] <= set(" ".join([PLAIN, *CONCERNS.values()]).split())
    for convention, parameters in CONCERNS.items():
        variant = Variant(convention)
        found = CALLS[name](variant) if name in CALLS else None
        if variant.used:
            np.testing.assert_allclose(found, usual(name), 1e-6, 1e-8, err_msg=convention)
        is_concerned = bool(FUNCTIONS[name] & set(parameters.split()))
        assert ((name, convention) in REASONS) == (is_concerned and not variant.used), convention


def _without_data(priors):
    return lambda **_: 0.0, priors


def _particle_mcmc(priors):
    def model(**_):
        return 0.0, lambda x, rng: x, lambda y, x: 0 * x

    start = {name: law.mean() if callable(law.mean) else law.mean for name, law in priors.items()}
    return sequential.particle_mcmc([0], model, priors, start, 1500, size=1, step_size=1, rng=1)


TAKING_PRIORS = {
    "mcmc.posterior": lambda it: mcmc.posterior(*_without_data(it), 500, chains=1, rng=1),
    "sequential.tempering": lambda it: sequential.tempering(*_without_data(it), 500, rng=1),
    "sequential.annealed_importance": lambda it: sequential.annealed_importance(
        *_without_data(it), 500, [0, 0.5, 1], rng=1
    ),
    "sequential.particle_mcmc": _particle_mcmc,
}
PRIORS = {
    "Dirichlet": (stats.dirichlet([1, 2]), [1 / 3, 2 / 3]),
    "circular": (stats.vonmises(1, 2), stats.vonmises(1, 2).expect(lb=-np.pi, ub=np.pi)),
    "correlated": (stats.multivariate_normal([0, 1], [[2, 1], [1, 1]]), [0, 1]),
    "newer": (stats.Uniform(a=1, b=4), 2.5),
    "vector": (stats.gamma([2, 3]), [2, 3]),
}


@pytest.mark.filterwarnings("ignore::mcbook.MonteCarloWarning")
@pytest.mark.parametrize("name", [it for it in FUNCTIONS if FUNCTIONS[it] & {"prior", "priors"}])
def test_a_function_with_priors_takes_all_that_posterior_does(name):
    for kind, (law, mean) in PRIORS.items():
        draws = TAKING_PRIORS[name]({"x": law})["x"].reshape(1, -1, np.size(mean))
        assert np.all(abs(draws.mean(axis=1) - mean) < ERRORS * diagnostics.mcse(draws)), kind
        assert kind != "circular" or np.abs(draws).max() <= np.pi


def _pareto(u):
    return u ** (-1 / 1.1)


HEAVY = {
    "monte_carlo": lambda f: integrate.monte_carlo(f, stats.uniform(), 10_000, rng=1),
    "importance": lambda f: integrate.importance(
        f, lambda u: 0 * u, stats.uniform(), 10_000, rng=1
    ),
    "replicate": lambda f: integrate.replicate(lambda rng: f(rng.random()), 10_000, rng=1),
    "jackknife": lambda f: diagnostics.jackknife(np.mean, f(np.random.default_rng(1).random(9999))),
}


@pytest.mark.parametrize("name", HEAVY)
@pytest.mark.parametrize(("origin", "sign"), [(0, 1), (1000, -1), (-1e6, 1)])
def test_a_heavy_tail_is_warned_of_from_any_origin(name, origin, sign):
    with pytest.warns(MonteCarloWarning, match="a few draws dominate"):
        HEAVY[name](lambda u: origin + sign * _pareto(u))
    assert HEAVY[name](lambda u: origin + sign * np.log(u)).stderr < 0.02


def test_the_jackknife_warns_of_a_tail_only_if_it_affects_the_statistic(rng):
    draws = rng.pareto(1.2, 10_000)
    found = diagnostics.jackknife(lambda x: np.mean(np.log1p(x)), draws)
    assert abs(found.value - 1 / 1.2) < ERRORS * found.stderr
    with pytest.warns(MonteCarloWarning, match="tail index"):
        diagnostics.jackknife(lambda x, y: x.mean() / y.mean(), rng.random(10_000), draws)


def test_a_filter_keeps_counts_as_integers_and_finds_columns_by_name(rng):
    def move(x, rng):
        return rng.binomial(x, 0.5)

    def score(y, x):
        return stats.poisson.logpmf(y["cases"], x)

    seen = pd.DataFrame({"day": [1, 2], "cases": [4, 1]})
    run = sequential.bootstrap_filter(seen, 4, move, score, 20_000, rng=rng)
    later = stats.binom.pmf(range(5), 4, 0.5) @ stats.poisson.pmf(1, range(5))
    assert run.log_likelihood == pytest.approx(np.log(stats.poisson.pmf(4, 4) * later), abs=0.02)
    assert run.samples.dtype.kind == "i"


def test_advice_on_a_prior_is_given_only_if_it_is_true():
    """The likelihood fails from 0.5 on, so it does fail above 1, but a beta prior is no cure."""
    with pytest.raises(ValueError, match="is nan") as error:
        sequential.tempering(lambda x: np.log(0.5 - x), {"x": stats.norm()}, 100, rng=1)
    assert "beta" not in str(error.value)


def test_a_huge_negative_number_is_an_edge(rng):
    def log_density(x):
        return x[0] if x @ x < 1 else -1e300

    x = mcmc.sample(log_density, [0.7, 0.7], 1500, rng=rng).draws[..., 0]
    assert abs(x.mean() - 0.240194) < ERRORS * diagnostics.mcse(x)  # I₂(1) / I₁(1)
