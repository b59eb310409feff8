"""Sequential Monte Carlo with tempering: from the prior to the posterior, with the evidence.

Del Moral, Doucet and Jasra, "Sequential Monte Carlo samplers" (2006). Section 19.3 of the course.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mcbook._support.running import Progress
from mcbook.sequential.evidence_error import Evidence, Lineages, loss
from mcbook.sequential.resampling import systematic
from mcbook.sequential.swarm import Problem, Swarm
from mcbook.sequential.weights import (
    Population,
    Weights,
    normalised,
    warn_if_collapsed,
    warn_if_cut_off,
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
        _, have_mixed = swarm.scatter(power)
        yield power, weights, parents, have_mixed


def tempering(
    log_likelihood: Callable[..., Any], prior: Law, size: int, *, rng: Seed = None
) -> Population:
    """Carry ``size`` particles from the prior to the posterior, and estimate the evidence.

    Each stage raises the power of the likelihood until the effective size has halved, resamples,
    and moves the particles by Metropolis steps until they have mixed. So the weights end equal.
    The steps are proposed from a mixture that is fitted to the particles, and along any funnel
    that they show. There is a warning if the particles would not mix. The prior is a law with a
    density, or a list of independent ones. It may be bounded, circular, or Dirichlet's.

    It may also be a dict of priors by name, with a likelihood that takes those names, as for
    ``mcmc.posterior``. Then ``run["z"]`` has the shape ``(size, *shape of z)``.

    Since the stages adapt, the evidence has a bias, of order 1 / size. Particles that lag make it
    too low as well, so it is checked by importance sampling from the last mixture. If that is
    clearly higher, the difference is added to the log evidence, and counted in its error.

    >>> from scipy import stats
    >>> run = tempering(stats.norm(2, 0.1).logpdf, stats.norm(), 5000, rng=1)
    >>> round(float(run.weights @ run.samples), 2), round(run.log_evidence)
    (1.98, -3)
    """
    problem, generator = Problem(log_likelihood, prior), np.random.default_rng(rng)
    size = problem.checked_size(size)
    swarm, lineages = Swarm(problem, size, generator), Lineages(size)
    powers, log_evidence, sizes, unmixed = [0.0], 0.0, list[float](), list[float]()

    with Progress(None, "stages") as progress:
        for power, weights, parents, have_mixed in stages(swarm, generator):
            log_evidence += weights.log_mean
            powers.append(power)
            sizes.append(weights.ess)
            unmixed += [] if have_mixed else [power]
            lineages.add(weights.shares, parents)
            _refuse_endless(powers)
            progress.advance(1)
    warn_if_collapsed(
        min(sizes), size, "", "use more particles, or a prior that is nearer the data"
    )
    warn_if_unmixed(unmixed)
    warn_if_cut_off(problem.cut_off(swarm.points))
    lost = loss(Evidence(log_evidence, lineages.error()), swarm.direct_log_weights())
    return Population(
        samples=swarm.points,
        weights=np.full(size, 1 / size),
        log_evidence=log_evidence + lost,
        log_evidence_error=math.hypot(lineages.error(), lost),
        powers=np.array(powers),
        names=problem.names,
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


def _refuse_endless(powers: list[float]) -> None:
    if len(powers) > _MOST_STAGES and powers[-1] < 1:
        raise RuntimeError(
            f"the power is only {powers[-1]:.3g} after {_MOST_STAGES:,} stages; is the "
            "likelihood unbounded, or far out in the prior's tail?"
        )
