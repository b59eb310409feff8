"""``sequential.tempering`` beside dynesty and particles, in processor time at equal true error.

That is the time of one run × the mean squared error of its log evidence, against the exact value,
scaled to an error of 0.1. dynesty calls the likelihood at one point, so beside it tempering has the
same function by names. particles takes arrays, so beside it tempering does too.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import textbook_models
from scipy import special, stats

from benchmarks.timing import COMPARISON, Row, compared
from mcbook import data, sequential

COLUMNS = COMPARISON
_QUICK_RUNS, _SLOW_RUNS = 40, 8


def _o_rings() -> Any:
    flights = data.load("orings")
    t, signs = (flights["fahrenheit"] - 70) / 10, 2 * flights["damaged"] - 1
    return textbook_models.Model(
        lambda b: special.log_expit(signs * (b[..., :1] + b[..., 1:] * t)),
        {"b": stats.norm([0, 0], 5)},
        textbook_models.Exact(-14.019406, {}),
    )


def _cost(run: Callable[[int], float], exact: float, runs: int) -> float:
    began = time.process_time()
    errors = np.array([run(seed) - exact for seed in range(runs)])
    return (time.process_time() - began) / runs * float(np.mean(errors**2)) / 0.1**2


def _by_names(model: Any, seed: int) -> float:
    return sequential.tempering(model.log_likelihood, model.priors, 1000, rng=seed).log_evidence


def _by_arrays(model: Any, seed: int) -> float:
    prior = list(model.priors.values())
    return sequential.tempering(model.of_rows, prior, 2000, rng=seed).log_evidence


def _dynesty(model: Any, seed: int) -> float:
    """With 300 live points and its other defaults. The priors' quantiles are written out."""
    import dynesty

    spreads, has_noise = model.priors["b"].std(), "sigma" in model.priors

    def transform(u: Any) -> Any:
        b = spreads * special.ndtri(u[: len(spreads)])
        return np.append(b, 5 * np.tan(np.pi / 2 * u[-1])) if has_noise else b

    def log_likelihood(x: Any) -> Any:
        return (
            model.log_likelihood(b=x[:-1], sigma=x[-1]) if has_noise else model.log_likelihood(b=x)
        )

    dim, rng = len(spreads) + has_noise, np.random.default_rng(seed)
    sampler = dynesty.NestedSampler(log_likelihood, transform, dim, nlive=300, rstate=rng)
    sampler.run_nested(print_progress=False)
    return float(sampler.results.logz[-1])


def _particles(model: Any, waste_free: bool, seed: int) -> float:
    """With 2,000 particles and its default moves. The noise is sampled as its logarithm."""
    import particles
    from particles import distributions, smc_samplers

    class LogHalfCauchy(distributions.ProbDist):  # type: ignore[misc]
        def rvs(self, size: Any = None) -> Any:
            return np.log(stats.halfcauchy.rvs(0, 5, size))

        def logpdf(self, x: Any) -> Any:
            return -np.log(np.pi * np.cosh(x - np.log(5)))

    laws = {f"b{k}": distributions.Normal(0, it) for k, it in enumerate(model.priors["b"].std())}
    laws |= {"log_sigma": LogHalfCauchy()} if "sigma" in model.priors else {}

    class Static(smc_samplers.StaticModel):  # type: ignore[misc]
        def loglik(self, theta: Any, t: Any = None) -> Any:
            columns = [np.exp(theta[it]) if it == "log_sigma" else theta[it] for it in laws]
            return model.of_rows(np.column_stack(columns))

    np.random.seed(seed)  # noqa: NPY002 (It has no other source of random numbers.)
    static = Static([0], distributions.StructDist(laws))
    steps = smc_samplers.AdaptiveTempering(static, wastefree=waste_free)
    run = particles.SMC(fk=steps, N=200 if waste_free else 2000)
    run.run()
    return float(run.logLt)


def rows() -> Iterator[Row]:
    models = {
        "the O-rings": _o_rings(),
        "a line with unknown noise": textbook_models.line(),
        "five coefficients, noise 0.01": textbook_models.five_coefficients(),
    }
    for name, model in models.items():
        quick, slow = (
            partial(_cost, exact=model.exact.log_evidence, runs=runs)
            for runs in (_QUICK_RUNS, _SLOW_RUNS)
        )
        _particles(model, True, 0)  # It compiles its resampling.
        peer = min(quick(partial(_particles, model, each)) for each in (True, False))
        yield compared(f"{name}, by arrays", "particles", quick(partial(_by_arrays, model)), peer)
        peer = slow(partial(_dynesty, model))
        yield compared(f"{name}, by names", "dynesty", slow(partial(_by_names, model)), peer)
