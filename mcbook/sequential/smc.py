"""Sequential Monte Carlo with tempering: from the prior to the posterior, with the evidence.

Del Moral, Doucet and Jasra, "Sequential Monte Carlo samplers" (2006). Section 19.3 of the course.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mcbook._support.running import Progress
from mcbook.sequential.resampling import systematic
from mcbook.sequential.swarm import FORGOTTEN, Swarm
from mcbook.sequential.weights import (
    Population,
    Weights,
    normalised,
    warn_if_collapsed,
    warn_if_unmixed,
)
from mcbook.typing import Floats, Integers, Law, Seed

_MOST_STAGES = 2000


def stages(
    swarm: Swarm, rng: np.random.Generator
) -> Iterator[tuple[float, Weights, Integers, bool]]:
    """Reweight, resample and move draws of the prior, until the likelihood's power is 1.

    Each stage gives its power, its weights, each particle's parent, and whether the particles
    mixed. The evidence is the product of the stages' mean weights.
    """
    power = 0.0
    while power < 1:
        rise = _longest_rise(swarm.log_likelihoods, 1 - power)
        weights = normalised(rise * swarm.log_likelihoods)
        power = 1.0 if rise == 1 - power else power + rise
        parents = systematic(weights.shares, len(swarm.points), rng)
        swarm.keep(parents)
        yield power, weights, parents, swarm.scatter(power).have_mixed


def tempering(
    log_likelihood: Callable[..., Any], prior: Law, size: int, *, rng: Seed = None
) -> Population:
    """Carry ``size`` particles from the prior to the posterior, and estimate the evidence.

    Each stage raises the power of the likelihood until the effective size has halved, resamples,
    and moves the particles by Metropolis steps until they have mixed. So the weights end equal.
    The prior is a law with a density, or a list of independent ones. It may be bounded, or
    Dirichlet's. There is a warning if the particles would not mix.

    It may also be a dict of priors by name, with a likelihood that takes those names, as for
    ``mcmc.posterior``. Then ``run["z"]`` has the shape ``(size, *shape of z)``.

    Since the stages adapt, the evidence has a bias, of order 1 / size.

    >>> from scipy import stats
    >>> run = tempering(stats.norm(2, 0.1).logpdf, stats.norm(), 5000, rng=1)
    >>> round(float(run.weights @ run.samples), 2), round(run.log_evidence)
    (1.98, -3)
    """
    generator = np.random.default_rng(rng)
    swarm, powers, log_evidence = Swarm(log_likelihood, prior, size, generator), [0.0], 0.0
    size = len(swarm.points)
    founders, sizes, unmixed = np.arange(size), list[float](), list[float]()

    with Progress(None, "stages") as progress:
        for power, weights, parents, have_mixed in stages(swarm, generator):
            log_evidence += weights.log_mean
            powers.append(power)
            sizes.append(weights.ess)
            unmixed += [] if have_mixed else [power]
            families, founders = (founders, weights.shares), founders[parents]
            _refuse_endless(powers)
            progress.advance(1)
    warn_if_collapsed(
        min(sizes), size, "", "use more particles, or a prior that is nearer the data"
    )
    warn_if_unmixed(unmixed)
    return Population(
        samples=swarm.points,
        weights=np.full(size, 1 / size),
        log_evidence=log_evidence,
        log_evidence_error=_error(sizes, *families),
        powers=np.array(powers),
        names=swarm.names,
    )


def _longest_rise(log_likelihoods: Floats, most: float) -> float:
    """The rise in the power that halves the effective size, or ``most`` if that is less."""
    goal = np.isfinite(log_likelihoods).sum() / 2
    if normalised(most * log_likelihoods).ess >= goal:
        return most
    low, high = -700.0, math.log(most)  # Under a vague prior, the first rise is tiny.
    for _ in range(15):
        middle = (low + high) / 2
        is_short = normalised(math.exp(middle) * log_likelihoods).ess >= goal
        low, high = (middle, high) if is_short else (low, middle)
    return math.exp(low)


def _error(sizes: list[float], founders: Integers, weights: Floats) -> float:
    """The standard error of the log evidence, as the larger of two estimates.

    If the particles mix, the stages' errors are all but independent, and their variances add up.
    If they stay in separate modes, an error persists. That shows in how unequally the last weights
    fall among the descendants of the first particles.
    """
    size = len(weights)
    by_stages = sum(1 / each - 1 / size for each in sizes) * (1 + FORGOTTEN) / (1 - FORGOTTEN)
    by_families = np.square(np.bincount(founders, weights, size) - 1 / size).sum()
    return math.sqrt(max(by_stages, by_families, 0))


def _refuse_endless(powers: list[float]) -> None:
    if len(powers) > _MOST_STAGES and powers[-1] < 1:
        raise RuntimeError(
            f"the power is only {powers[-1]:.3g} after {_MOST_STAGES:,} stages; is the "
            "likelihood unbounded, or far out in the prior's tail?"
        )
