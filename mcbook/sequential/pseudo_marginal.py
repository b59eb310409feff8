"""Particle MCMC: a Metropolis chain whose likelihood is estimated by a filter.

Andrieu, Doucet and Holenstein (2010). Section 22.4 of the course.
"""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook._support.model import Priors
from mcbook._support.running import streams, without_progress
from mcbook._support.warning import MonteCarloWarning, ignoring
from mcbook.mcmc import Trace, metropolis
from mcbook.sequential.particle_filter import bootstrap_filter, in_time_order
from mcbook.sequential.weights import VanishedError
from mcbook.typing import Floats, Law, Seed

_MOST_NOISE, _TRIALS = 3.0, 12


def particle_mcmc(
    observations: Iterable[Any],
    model: Callable[..., Any],
    priors: Mapping[str, Law],
    start: ArrayLike | Mapping[str, ArrayLike],
    steps: int,
    *,
    size: int,
    step_size: ArrayLike | Mapping[str, ArrayLike],
    rng: Seed = None,
) -> Trace:
    """A random walk whose stationary law is exactly the posterior, for any ``size`` of the filter.

    ``priors`` are as for ``mcmc.posterior``. ``model`` takes their names, and returns the triple
    ``(initial, move, log_likelihood)`` of :func:`bootstrap_filter`. ``start``, ``step_size`` and
    the draws are as for ``mcmc.metropolis``, with the coordinates in the order of the priors, or
    given by their names. A step goes round the circle of an angle, and along Dirichlet's simplex.

    A filter that loses all its particles estimates 0, and that proposal is refused. There is a
    warning if the log-likelihood's estimate is so noisy that the chain will stick.

    >>> from scipy import stats
    >>> def model(drift):
    ...     return 0.0, lambda x, rng: x + rng.normal(drift, 1, len(x)), lambda y, x: -(y - x) ** 2
    >>> priors = {"drift": stats.norm()}
    >>> particle_mcmc([0, 1, 3], model, priors, [1], 100, size=50, step_size=1, rng=1).draws.shape
    (100, 1)
    """
    named, (for_walk, for_filter) = Priors(priors), streams(rng, 2)
    named.check_parameters("model", model)
    rows = list(in_time_order(observations))

    def estimate(point: Floats) -> float:
        point = named.folded(point[None])[0]
        if (log_prior := named.log_density(point)) == -math.inf:
            return -math.inf
        try:
            with (
                ignoring(MonteCarloWarning),
                without_progress(),
            ):  # A poor estimate is unbiased too.
                run = bootstrap_filter(
                    rows, *_triple(model(**named.named(point))), size, rng=for_filter
                )
        except VanishedError:
            return -math.inf
        return float(log_prior + run.log_likelihood)

    point = _point(start, named)
    first = [_first_estimate(estimate, point, named)]

    def log_density(x: Floats) -> float:
        return first.pop() if first else estimate(x)  # The start has its estimate already.

    # That evaluates each proposal once, and keeps the present state's value: it is all we need.
    sizes = named.in_order("step_size", step_size)
    trace = metropolis(log_density, point, steps, step_size=sizes, rng=for_walk)
    trace = replace(trace, draws=named.folded(trace.draws), names=named.names)
    if len(trace):
        _warn_if_noisy([estimate(trace.draws[-1]) for _ in range(_TRIALS)])
    return trace


def _triple(parts: Any) -> tuple[Any, Any, Any]:
    if not isinstance(parts, tuple | list) or len(parts) != 3:
        raise TypeError(
            f"model must return (initial, move, log_likelihood), not {checks.brief(parts)}"
        )
    return parts[0], parts[1], parts[2]


def _point(start: Any, priors: Priors) -> Floats:
    point = checks.finite("start", priors.in_order("start", start)).ravel()
    if point.size != len(priors.names):
        raise ValueError(f"start must have a number for each of {', '.join(priors.names)}")
    return point


def _first_estimate(estimate: Callable[[Floats], float], point: Floats, priors: Priors) -> float:
    for _ in range(_TRIALS):
        if (value := estimate(point)) > -math.inf:
            return value
    raise ValueError(
        f"the prior or the estimated likelihood is 0 at the start, {priors.written(point)}; start "
        "where the model can explain the data, or use more particles"
    )


def _warn_if_noisy(estimates: list[float]) -> None:
    possible = [each for each in estimates if each > -math.inf]
    if 2 * len(possible) < len(estimates) or np.std(possible, ddof=1) > _MOST_NOISE:
        warnings.warn(
            "the filter's log-likelihood is very noisy where the chain ends, so the chain sticks, "
            "and its errors may be far too small; raise size until that has a standard deviation "
            "near 1",
            MonteCarloWarning,
            stacklevel=3,
        )
