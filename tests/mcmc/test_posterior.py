"""One model, given by its priors, in ``mcmc.posterior`` and in ``sequential.tempering``."""

import math

import numpy as np
import posteriors
import pytest
from hunting import ERRORS
from laws import follows, has_frequencies
from scipy import special, stats

from mcbook import MonteCarloWarning, diagnostics, mcmc, sequential
from mcbook._support.laws import Source
from mcbook._support.unbounded import Unbounded
from mcbook.mcmc._fast import priors as fast

LAWS = [
    stats.norm(3, 2),
    stats.cauchy(loc=[1, -2], scale=3),
    stats.laplace(1, 2),
    stats.t(4, 1, scale=2),
    stats.halfnorm(1, [1, 5]),
    stats.halfcauchy(scale=5),
    stats.expon(-1, 3),
    stats.gamma(a=[0.5, 3], scale=2),
    stats.invgamma(3, scale=2),
    stats.lognorm(0.5, 1, 2),
    stats.uniform([-1, 2], 3),
    stats.beta(0.5, 3, 1, 2),
    stats.weibull_min(2),
    stats.weibull_max([2, 3]),
    stats.truncnorm(-1, 2),
    stats.Normal(mu=1, sigma=2),
    stats.vonmises(2, 1),
    stats.dirichlet([1, 2]),
    stats.multivariate_normal([0, 1], [[2, 1], [1, 2]]),
]
EITHER = pytest.mark.parametrize("method", [mcmc.posterior, sequential.tempering])


def test_the_written_out_priors_are_scipys(rng):
    assert sum(fast._written_out(Source("prior", law)) is not None for law in LAWS) == 13
    change, quick = Unbounded(Source("priors", LAWS)), fast.one_at_a_time(dict(enumerate(LAWS)))
    rows = rng.normal(size=(30, change.width))
    points, log_densities = change.natural(rows)
    found = [quick(row) for row in rows]
    assert np.array([point for point, _ in found]) == pytest.approx(points)
    assert np.ptp([value for _, value in found] - log_densities) < 1e-9


@pytest.mark.parametrize("law", [LAWS[k] for k in (5, 8, 11, 12)], ids=lambda law: law.dist.name)
@pytest.mark.usefixtures("one_core")
def test_without_data_the_posterior_is_the_prior_and_its_support_is_never_left(law):
    def log_likelihood(x):
        assert law.support()[0] <= x <= law.support()[1]
        return 0

    run = mcmc.posterior(log_likelihood, {"x": law}, 4000, chains=2, rng=1)
    assert follows(run["x"][:, ::4].ravel(), law)


@pytest.mark.parametrize(
    ("named", "plain"),
    [
        (posteriors.schools_by_name, posteriors.eight_schools),
        (posteriors.o_rings_by_name, posteriors.o_rings),
    ],
)
def test_one_model_gives_its_exact_means_and_evidence(named, plain):
    (log_likelihood, priors, log_evidence), problem = named(), plain()
    run = mcmc.posterior(log_likelihood, priors, 4000, rng=1)
    population = sequential.tempering(log_likelihood, priors, 2000, rng=1)
    assert (
        abs(population.log_evidence - log_evidence) < ERRORS * population.log_evidence_error < 0.3
    )
    for name, mean, sd in zip(priors, problem.mean, problem.sd, strict=False):
        free = np.log if name == "tau" else np.array
        assert abs(free(run[name]).mean() - mean) < ERRORS * diagnostics.mcse(free(run[name]))
        assert abs(free(population[name]).mean() - mean) < ERRORS * sd / math.sqrt(1000)


def test_vectors_matrices_and_shares_keep_their_shapes_and_names():
    counts, seen = np.array([3, 9, 1]), np.arange(4).reshape(2, 2)

    def log_likelihood(p, m, one):
        assert (p.shape, m.shape, one.shape) == ((3,), (2, 2), (1,))
        m -= seen  # The caller's own copy.
        return counts @ np.log(p) - np.sum(m**2) / 2

    priors = {
        "m": stats.norm(np.zeros((2, 2))),
        "p": stats.dirichlet([1, 1, 1]),
        "one": stats.norm([0]),
    }
    run = mcmc.posterior(log_likelihood, priors, 2500, rng=1)
    population = sequential.tempering(log_likelihood, priors, 1000, rng=1)
    assert [run[name].shape[2:] for name in priors] == [(2, 2), (3,), (1,)]
    assert [population[name].shape for name in priors] == [(1000, 2, 2), (1000, 3), (1000, 1)]
    assert np.array_equal(run["m[1, 0]"], run["m"][..., 1, 0])
    assert all(name in repr(run) for name in ("m[0, 1]", "p[2]"))
    for name, exact in [("m", seen / 2), ("p", (counts + 1) / 16)]:
        assert np.all(
            abs(run[name].mean(axis=(0, 1)) - exact) < ERRORS * diagnostics.mcse(run[name])
        )
    exact = (
        np.log(2)
        + special.gammaln(counts + 1).sum()
        - special.gammaln(16)
        - np.sum(seen**2 / 4 + np.log(2) / 2)
    )
    assert abs(population.log_evidence - exact) < ERRORS * population.log_evidence_error
    with pytest.raises(ValueError, match="did you mean 'one'"):
        run["ones"]


@EITHER
@pytest.mark.filterwarnings("ignore::mcbook.MonteCarloWarning")  # The runs are short.
def test_calibration(method, rng):
    """With so few data, a missing Jacobian would put the true scale above most of the draws."""
    priors, ranks = {"scale": stats.expon(), "p": stats.beta(2, 1)}, []
    for _ in range(120):
        truth = {name: law.rvs(random_state=rng) for name, law in priors.items()}
        y, heads = rng.normal(0, truth["scale"]), rng.random() < truth["p"]

        def log_likelihood(scale, p, y=y, heads=heads):
            return -math.log(scale) - (y / scale) ** 2 / 2 + math.log(p if heads else 1 - p)

        run = method(
            log_likelihood, priors, 80, **{"chains": 1} if method is mcmc.posterior else {}, rng=rng
        )
        ranks.append([np.sum(run[name].ravel()[::20] < truth[name]) for name in priors])
    assert all(has_frequencies(each, [1] * 5) for each in np.transpose(ranks))


@EITHER
def test_missing_data_are_named(method):
    heights = np.array([1.0, np.nan, 2.0])
    with pytest.raises(ValueError, match="data are missing: heights is NaN in 1 of its 3"):
        method(lambda mu: -np.sum((heights - mu) ** 2), {"mu": stats.norm()}, 100)


@EITHER
@pytest.mark.parametrize(
    ("log_likelihood", "priors", "words"),
    [
        (lambda s: -np.log(s), {"s": stats.norm(3, 2)}, "prior of s allows values below 0"),
        (lambda s: -math.log(s), {"s": stats.norm()}, "prior of s allows values below 0"),
        (lambda p: np.log(1 - p), {"p": stats.expon()}, "prior of p allows values above 1"),
        (lambda k: 0, {"k": stats.poisson(3)}, "prior of k is discrete"),
        (lambda x: 0, {"x": stats.norm}, "prior of x must be a law with its parameters"),
        (lambda x: 0, {"x": lambda mu: stats.norm(mu)}, "depends on other parameters"),
        (lambda x: 0, {"x": 3.0}, "prior of x must be a frozen"),
        (lambda x: 0, {"x": stats.norm(0, -1)}, "prior of x has parameters that are not allowed"),
        (lambda x: 0, {"x": stats.norm(np.nan)}, "missing"),
        (lambda x: 0, {"x": stats.wishart(3, np.eye(2))}, "not wishart"),
        (lambda y: 0, {"x": stats.norm()}, r"as in def log_likelihood\(x\)"),
        (lambda x: x * np.ones(3), {"x": stats.norm()}, "add up the terms"),
        (lambda x: 0, {}, "must give each parameter a law"),
        (lambda x: -np.inf, {"x": stats.norm()}, "-inf at all|vanished"),
    ],
)
def test_a_mistake_is_named(method, log_likelihood, priors, words):
    with pytest.raises((TypeError, ValueError, RuntimeError), match=words):
        method(log_likelihood, priors, 200, rng=1)


def test_data_far_from_a_vague_prior_are_reached():
    y = 1e4 + 0.01 * stats.norm.ppf(np.linspace(0.01, 0.99, 50))

    def log_likelihood(mu, precision):
        return 25 * np.log(precision) - precision * np.sum((y - mu) ** 2) / 2

    priors = {"mu": stats.norm(0, 1e5), "precision": stats.gamma(1e-3, scale=1e6)}
    run = mcmc.posterior(log_likelihood, priors, 1000, rng=1)
    assert abs(run["mu"].mean() - 1e4) < ERRORS * diagnostics.mcse(run["mu"]) < 1e-3


def test_a_warning_has_the_callers_names_and_points_at_the_callers_line():
    with pytest.warns(MonteCarloWarning, match="size of rate is only") as said:
        mcmc.posterior(lambda rate: 0, {"rate": stats.expon()}, 60, rng=1)
    assert said[0].filename == __file__
