"""A posterior from its priors and its likelihood: ``sample``, in coordinates without bounds.

Section 18.5 of the course.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from mcbook._support.model import Model
from mcbook._support.unbounded import Unbounded
from mcbook.mcmc._fast.priors import one_at_a_time
from mcbook.mcmc.chains import Chains
from mcbook.mcmc.flat_target import FlatTarget
from mcbook.mcmc.tuned_chains import FromModel, tuned
from mcbook.typing import Floats, Law, Seed


def posterior(
    log_likelihood: Callable[..., Any],
    priors: Mapping[str, Law],
    steps: int,
    *,
    chains: int = 4,
    rng: Seed = None,
) -> Chains:
    """Tuned chains for a model, with the warnings of :func:`sample`.

    ``priors`` gives each parameter's name a scipy law with a density, and they are independent. A
    law with an array for a parameter makes a vector. ``log_likelihood`` takes those names, on their
    natural scales, and is only asked about values that the priors allow. ``run["z"]`` has the shape
    ``(chains, steps, *shape of z)``. ``sequential.tempering`` takes the same two arguments.

    For a hierarchy, give standard priors, and build the rest in the likelihood, as in
    ``mu + tau * z``. The sampler is a random walk, which suits up to a few dozen coordinates.

    >>> from scipy import stats
    >>> def seven_in_ten(p):
    ...     return 7 * np.log(p) + 3 * np.log(1 - p)
    >>> run = posterior(seven_in_ten, {"p": stats.uniform()}, 2000, rng=1)
    >>> run["p"].shape, round(float(run["p"].mean()), 1)
    ((4, 2000), 0.7)
    """
    model = Model(log_likelihood, priors)
    change, natural = Unbounded(model.priors.law), one_at_a_time(priors)

    with np.errstate(all="ignore"):
        starts = _starts(model, change)
    # The walk first tries steps of 1, so each coordinate is measured in its prior's own unit.
    spreads = np.subtract(*np.quantile(starts, [0.75, 0.25], axis=0))
    units = np.ldexp(1.0, np.frexp(spreads)[1])

    def log_density(row: Floats) -> float:
        point, log_prior = natural(units * row)  # That includes the Jacobian.
        return log_prior + model.log_likelihood(point) if log_prior > -math.inf else -math.inf

    def as_given(rows: Floats) -> Floats:
        return change.natural(units * rows)[0]

    with np.errstate(all="ignore"):
        target = FlatTarget(log_density, None, starts[0] / units)
    extras = FromModel(as_given, model.cut_off, starts[1:13] / units)
    return tuned(target, steps, chains, None, model.priors.names, rng, extras)


def _starts(model: Model, change: Unbounded) -> Floats:
    """The priors' medians and some of their draws, with the likeliest first."""
    points, log_likelihoods = model.starts()
    rows = change.free(points)
    heights = change.natural(rows)[1] + log_likelihoods
    if heights.max() == -math.inf:
        raise ValueError(
            f"log_likelihood is -inf at all of {len(points)} draws from the priors; are the data "
            "possible in this model? If a parameter is confined, give it a prior that says so"
        )
    return np.asarray(rows[np.argsort(-heights, kind="stable")])
