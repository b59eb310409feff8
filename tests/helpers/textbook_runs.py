"""Each method on a textbook model: its errors, in units of the stated ones, and its warnings."""

import warnings
from typing import NamedTuple

import numpy as np

from mcbook import diagnostics, mcmc, sequential


class Outcome(NamedTuple):
    evidence: list
    means: list
    said: list


#: Log-densities in standard form, up to constants, as one would write them out for ``sample``.
_BY_HAND = {
    "norm": lambda y: -y * y / 2,
    "halfnorm": lambda y: -y * y / 2,
    "halfcauchy": lambda y: -np.log1p(y * y),
    "expon": lambda y: -y,
    "uniform": lambda y: 0 * y,
    "gamma": lambda y, a: (a - 1) * np.log(y) - y,
    "invgamma": lambda y, a: -(a + 1) * np.log(y) - 1 / y,
    "lognorm": lambda y, s: -np.log(y) - (np.log(y) / s) ** 2 / 2,
    "pareto": lambda y, b: -(b + 1) * np.log(y),
    "beta": lambda y, a, b: (a - 1) * np.log(y) + (b - 1) * np.log1p(-y),
    "vonmises": lambda y, kappa: kappa * np.cos(y),
}


def _places(model):
    ends = np.cumsum([0] + [np.size(law.mean()) for law in model.priors.values()])
    return {name: slice(*ends[k : k + 2]) for k, name in enumerate(model.priors)}


def _steps(model):
    """About what an R-hat of 1.01 asks of a random walk."""
    return 1000 + 200 * sum(np.size(law.mean()) for law in model.priors.values())


def _of_population(model, run):
    means, places = run.weights @ run.samples, _places(model)
    errors = [
        (means[places[name]] - mean) / sd * np.sqrt(run.ess)
        for name, (mean, sd) in model.exact.moments.items()
    ]
    return [(run.log_evidence - model.exact.log_evidence) / run.log_evidence_error], errors


def _of_chains(model, run):
    draws, places = np.asarray(run), _places(model)
    errors = (draws.mean(axis=(0, 1)), diagnostics.mcse(draws))
    return [], [
        (errors[0][places[name]] - mean) / errors[1][places[name]]
        for name, (mean, _) in model.exact.moments.items()
    ]


def tempering(model, rng):
    run = sequential.tempering(model.of_rows, list(model.priors.values()), 1000, rng=rng)
    return _of_population(model, run)


def annealed_importance(model, rng):
    """A small population finds the powers, and each of its stages is cut into several."""
    given = model.of_rows, list(model.priors.values())
    found = sequential.tempering(*given, 300, rng=rng).powers
    cuts = np.linspace(1, len(found) - 1, (len(found) - 2) * max(5, len(found)) + 1)
    powers = np.r_[0, np.exp(np.interp(cuts, range(1, len(found)), np.log(found[1:])))]
    return _of_population(model, sequential.annealed_importance(*given, 1000, powers, rng=rng))


def posterior(model, rng):
    return _of_chains(
        model, mcmc.posterior(model.log_likelihood, model.priors, _steps(model), rng=rng)
    )


def sample(model, rng):
    """On the natural scales, with a guard for each prior's support, from 0, 0.5 or 1.5."""
    if "dirichlet" in type(law := next(iter(model.priors.values()))).__name__:
        return _sample_shares(model, law.alpha, rng)
    parts, start = [], []
    for (name, law), place in zip(model.priors.items(), _places(model).values(), strict=True):
        shapes, loc, scale = law.dist._parse_args(*law.args, **law.kwds)
        ends = np.ravel(law.support())[[0, -1]].tolist()
        low, high = (-np.pi, np.pi) if law.dist.name == "vonmises" else ends
        place = place if np.ndim(loc) else int(place.start)
        parts.append((name, place, low, high, _BY_HAND[law.dist.name], shapes, loc, scale))
        start += [next(x for x in (0, 0.5, 1.5) if low < x < high)] * np.size(loc)

    def log_density(x):
        log_prior, named = 0.0, {}
        for name, place, low, high, formula, shapes, loc, scale in parts:
            named[name] = value = x[place]
            if isinstance(place, int) and not low < value < high:
                return -np.inf
            log_prior += formula((value - loc) / scale, *shapes).sum()
        return log_prior + model.log_likelihood(**named)

    return _of_chains(model, mcmc.sample(log_density, start, _steps(model), rng=rng))


def _sample_shares(model, alpha, rng):
    """The last share is what the others leave."""

    def log_density(x):
        p = np.append(x, 1 - x.sum())
        return (alpha - 1) @ np.log(p) + model.log_likelihood(p=p) if p.min() > 0 else -np.inf

    draws = mcmc.sample(log_density, np.full(len(alpha) - 1, 1 / len(alpha)), 1000, rng=rng).draws
    return _of_chains(model, np.dstack([draws, 1 - draws.sum(axis=2)]))


METHODS = {each.__name__: each for each in (tempering, annealed_importance, posterior, sample)}


def outcome(method, model, rng):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        evidence, means = METHODS[method](model, rng)
    return Outcome(evidence, np.hstack(means).tolist(), [str(each.message) for each in said])
