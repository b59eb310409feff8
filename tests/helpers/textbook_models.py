"""Models as a textbook or a newcomer writes them, each with its exact evidence and means.

A model's ``terms`` are its observations' log-densities. They are written for one point, and also
broadcast over many. The exact answers use scipy's densities, and share no code with the terms.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special, stats


class Exact(NamedTuple):
    """The log evidence, and for some of the parameters their posterior mean and deviation."""

    log_evidence: float
    moments: dict


class Model(NamedTuple):
    terms: Callable
    priors: dict
    exact: Exact

    def log_likelihood(self, **parameters):
        return np.sum(self.terms(**parameters))

    def of_rows(self, points):
        """The same likelihood for an array of points, which is many times as quick."""
        widths = [_width(law) for law in self.priors.values()]
        columns = np.split(points, np.cumsum(widths)[:-1], axis=1)
        terms = self.terms(**dict(zip(self.priors, columns, strict=True)))
        return np.nan_to_num(terms.sum(axis=1), nan=-np.inf, neginf=-np.inf)


@cache
def _width(law):
    return np.size(law.mean())


def normal(y, mean, sd):
    return -0.5 * ((y - mean) / sd) ** 2 - np.log(sd) - 0.5 * np.log(2 * np.pi)


# Exact answers.


def _summed(log_masses, firsts, seconds=None):
    """From the cells' masses, and the parameters' means (and variances) in each cell."""
    shares, moments = special.softmax(log_masses), {}
    for name, values in firsts.items():
        mean = shares @ values
        variance = shares @ ((values - mean) ** 2 + (seconds or {}).get(name, 0))
        moments[name] = mean, np.sqrt(variance)
    return Exact(special.logsumexp(log_masses), moments)


def _cells(priors, ranges, count):
    """Midpoints of a grid, and each cell's prior mass. A range "log" is even in the logarithm."""
    axes, masses = [], []
    for name, (low, high, *is_log) in ranges.items():
        ends = np.log([low, high]) if is_log else (low, high)
        step = (ends[1] - ends[0]) / count
        middles = ends[0] + step * (np.arange(count) + 0.5)
        axes.append(np.exp(middles) if is_log else middles)
        masses.append(priors[name].logpdf(axes[-1]) + np.log(step) + (middles if is_log else 0))
    points = [each.ravel() for each in np.meshgrid(*axes)]
    return dict(zip(ranges, points, strict=True)), sum(it.ravel() for it in np.meshgrid(*masses))


def on_a_grid(log_densities, priors, cells=200, **ranges):
    points, log_masses = _cells(priors, ranges, cells)
    columns = {name: values[:, None] for name, values in points.items()}
    return _summed(log_masses + log_densities(**columns).sum(axis=1), points)


def linear(design, y, priors, name, low, high, variance=np.square):
    """Given the noise, the Gaussian coefficients b integrate out. That leaves one dimension."""
    points, log_masses = _cells(priors, {name: (low, high, "log")}, 2000)
    noise, sd = variance(points[name])[:, None], priors["b"].std()[0]
    left, singular, right = np.linalg.svd(design * sd)
    signal, turned, dim = np.r_[singular**2, np.zeros(len(y) - len(singular))], y @ left, len(right)
    log_masses += stats.norm.logpdf(turned, 0, np.sqrt(signal + noise)).sum(axis=1)
    means = sd * (singular * turned[:dim] / (singular**2 + noise)) @ right
    variances = sd**2 * (noise / (singular**2 + noise)) @ right**2
    return _summed(log_masses, points | {"b": means}, {"b": variances})


def _data(seed):
    return np.random.default_rng(seed)


# Regressions with unknown noise.


def _regression(design, truth, noise, sd, prior, high=100):
    y = design @ truth + noise * _data(1).normal(size=len(design))
    priors = {"b": stats.norm(np.zeros(len(truth)), sd), "sigma": prior}
    exact = linear(design, y, priors, "sigma", noise / 10, high)
    return Model(lambda b, sigma: normal(y, b @ design.T, sigma), priors, exact)


def line():
    design = np.vander(np.linspace(0, 10, 30), 2, increasing=True)
    return _regression(design, [1, 2], 0.1, 10, stats.halfcauchy(0, 5))


def line_on_raw_years():
    design = np.vander(np.arange(1990.0, 2020), 2, increasing=True)
    return _regression(design, [-580, 0.3], 0.5, 1000, stats.uniform(0, 100))


def cubic_on_raw_powers():
    design = np.vander(np.linspace(0, 20, 40), 4, increasing=True)
    return _regression(design, [2, -1, 0.5, -0.02], 0.3, 10, stats.expon())


def _with_covariates(count, rows):
    design = np.column_stack([np.ones(rows), _data(2).uniform(0, 10, (rows, count - 1))])
    return _regression(design, np.resize([1, 2, -1.5], count), 0.01, 10, stats.halfcauchy(0, 5))


def five_coefficients():
    return _with_covariates(5, 40)


def ten_coefficients():
    return _with_covariates(10, 60)


def _vague_line(name, prior, variance):
    design = np.vander(np.linspace(0, 10, 25), 2, increasing=True)
    y = design @ [3, -1] + 0.5 * _data(3).normal(size=25)
    priors = {"b": stats.norm([0, 0], 100), name: prior}

    def terms(b, **noise):
        return normal(y, b @ design.T, np.sqrt(variance(noise[name])))

    return Model(terms, priors, linear(design, y, priors, name, 1e-3, 1e3, variance))


def line_with_a_vague_precision():
    return _vague_line("tau", stats.gamma(0.001, scale=1000), np.reciprocal)


def line_with_a_vague_variance():
    return _vague_line("variance", stats.invgamma(0.001, scale=0.001), np.positive)


def two_groups():
    """Each has its own noise, so there are two funnels."""
    first, second = _data(4).normal([[5], [7]], [[0.1], [0.5]], (2, 12))
    priors = {"m1": stats.norm(0, 100), "s1": stats.halfcauchy(0, 5)}
    priors |= {"m2": priors["m1"], "s2": priors["s1"]}
    alone = {"b": stats.norm([0], 100), "s": priors["s1"]}
    a, b = (linear(np.ones((12, 1)), y, alone, "s", 0.01, 100) for y in (first, second))
    moments = {"m1": a.moments["b"], "s1": a.moments["s"], "m2": b.moments["b"]}

    def terms(m1, s1, m2, s2):
        return normal(first, m1, s1) + normal(second, m2, s2)

    return Model(terms, priors, Exact(a.log_evidence + b.log_evidence, moments))


def exponential_decay():
    t = np.linspace(0, 5, 20)
    y = 10 * np.exp(-0.7 * t) + 0.1 * _data(5).normal(size=20)
    priors = {"a": stats.norm(0, 20), "rate": stats.expon(), "sigma": stats.halfnorm(0, 5)}
    exact = on_a_grid(
        lambda a, rate, sigma: stats.norm.logpdf(y, a * np.exp(-rate * t), sigma),
        priors,
        36,
        a=(9.4, 10.5),
        rate=(0.64, 0.76),
        sigma=(0.04, 0.35, "log"),
    )
    return Model(lambda a, rate, sigma: normal(y, a * np.exp(-rate * t), sigma), priors, exact)


def student_errors():
    y = 50 + 0.2 * _data(6).standard_t(3, 30)
    priors = {"mu": stats.norm(0, 100), "s": stats.halfcauchy(0, 10)}
    exact = on_a_grid(
        lambda mu, s: stats.t.logpdf(y, 3, mu, s), priors, 80, mu=(49.5, 50.5), s=(0.05, 1, "log")
    )

    def terms(mu, s):
        return np.log(2 / (np.pi * 3**0.5 * s)) - 2 * np.log1p(((y - mu) / s) ** 2 / 3)

    return Model(terms, priors, exact)


def autoregression():
    y = np.zeros(60)
    for t, noise in enumerate(_data(7).normal(0, 0.3, 59)):
        y[t + 1] = 0.8 * y[t] + noise
    priors = {"rho": stats.uniform(-1, 2), "s": stats.halfnorm(0, 10)}
    exact = on_a_grid(
        lambda rho, s: stats.norm.logpdf(y[1:], rho * y[:-1], s), priors, rho=(0, 1), s=(0.1, 0.7)
    )
    return Model(lambda rho, s: normal(y[1:], rho * y[:-1], s), priors, exact)


# Counts, proportions and lifetimes.


def logistic_on_ages():
    """Far out in the priors p is rounded to 0 or 1, and then the terms are 0 × log 0."""
    rng = _data(8)
    age = rng.integers(20, 70, 60)
    y = rng.random(60) < special.expit(-4 + 0.09 * age)
    priors = {"a": stats.norm(0, 2.5), "b": stats.norm(0, 2.5)}

    def terms(a, b):
        p = 1 / (1 + np.exp(-(a + b * age)))
        return y * np.log(p) + (1 - y) * np.log(1 - p)

    def exact(a, b):
        return stats.logistic.logcdf(np.where(y, 1, -1) * (a + b * age))

    return Model(terms, priors, on_a_grid(exact, priors, a=(-11, 3), b=(-0.06, 0.25)))


def bioassay():
    dose, deaths = np.array([-0.9, -0.3, -0.1, 0.7]), np.array([0, 1, 3, 5])
    priors = {"a": stats.norm(0, 10), "b": stats.norm(0, 10)}

    def terms(a, b):
        logit = a + b * dose
        return np.log(special.comb(5, deaths)) + deaths * logit - 5 * np.logaddexp(0, logit)

    def exact(a, b):
        return stats.binom.logpmf(deaths, 5, special.expit(a + b * dose))

    return Model(terms, priors, on_a_grid(exact, priors, a=(-6, 14), b=(-5, 55)))


def poisson_on_a_raw_covariate():
    x = np.linspace(10, 40, 30)
    y = _data(9).poisson(np.exp(-1 + 0.1 * x))
    priors, constants = {"a": stats.norm(0, 10), "b": stats.norm(0, 10)}, special.gammaln(y + 1)

    def exact(a, b):
        return stats.poisson.logpmf(y, np.exp(a + b * x))

    return Model(
        lambda a, b: y * (a + b * x) - np.exp(a + b * x) - constants,
        priors,
        on_a_grid(exact, priors, a=(-3.5, 1.5), b=(0.03, 0.17)),
    )


def _rate(counts, a, scale):
    counts, after = np.array(counts), stats.gamma(a + sum(counts), 0, 1 / (1 / scale + len(counts)))
    prior = stats.gamma(a, scale=scale)
    evidence = stats.poisson.logpmf(counts, 1).sum() + prior.logpdf(1) - after.logpdf(1)
    return Model(
        lambda rate: counts * np.log(rate) - rate - special.gammaln(counts + 1),
        {"rate": prior},
        Exact(evidence, {"rate": (after.mean(), after.std())}),
    )


def vague_rate():
    return _rate([3, 7, 4, 6, 2], 0.001, 1000)


def no_events():
    return _rate([0, 0, 0], 0.5, 10)


def coin_under_a_sparse_beta():
    after = stats.beta(3.01, 9.01)
    exact = Exact(stats.betabinom.logpmf(3, 12, 0.01, 0.01), {"p": (after.mean(), after.std())})
    return Model(
        lambda p: np.log(220) + 3 * np.log(p) + 9 * np.log(1 - p),
        {"p": stats.beta(0.01, 0.01)},
        exact,
    )


def censored_lifetimes():
    times = np.minimum(100 * _data(10).weibull(1.5, 30), 120)
    seen, priors = times < 120, {"k": stats.gamma(2), "scale": stats.lognorm(3, scale=10)}

    def terms(k, scale):
        return seen * (np.log(k / scale) + (k - 1) * np.log(times / scale)) - (times / scale) ** k

    def exact(k, scale):
        law = stats.weibull_min(k, scale=scale)
        return np.where(seen, law.logpdf(times), law.logsf(times))

    grid = on_a_grid(exact, priors, 100, k=(0.3, 5, "log"), scale=(30, 1000, "log"))
    return Model(terms, priors, grid)


# Hierarchies.


def eight_schools():
    effects, errors = np.array([[28, 8, -3, 7, -1, 1, 18, 12], [15, 10, 16, 11, 9, 11, 10, 18]])
    priors = {"mu": stats.norm(0, 5), "tau": stats.halfcauchy(0, 5), "z": stats.norm(np.zeros(8))}

    def exact(mu, tau):
        return stats.norm.logpdf(effects, mu, np.hypot(errors, tau))

    grid = on_a_grid(exact, priors, mu=(-20, 30), tau=(1e-5, 200, "log"))
    return Model(lambda mu, tau, z: normal(effects, mu + tau * z, errors), priors, grid)


def random_intercepts():
    rng, group = _data(11), np.repeat(np.arange(5), 4)
    y = 10 + rng.normal(0, 1.5, 5)[group] + rng.normal(size=20)
    priors = {"mu": stats.norm(0, 20), "tau": stats.halfnorm(0, 3), "sigma": stats.halfnorm(0, 3)}
    priors["z"] = stats.norm(np.zeros(5))
    means = y.reshape(5, 4).mean(axis=1)
    contrasts = (y.reshape(5, 4) @ np.linalg.svd(np.ones((4, 1)))[0][:, 1:]).ravel()

    def exact(mu, tau, sigma):
        between = stats.norm.logpdf(2 * means, 2 * mu, np.hypot(sigma, 2 * tau))
        return between + stats.norm.logpdf(contrasts, 0, sigma).sum(axis=1, keepdims=True) / 5

    grid = on_a_grid(exact, priors, 50, mu=(2, 18), tau=(0, 12), sigma=(0.3, 3))
    return Model(lambda mu, tau, sigma, z: normal(y, mu + tau * z[..., group], sigma), priors, grid)


def beta_binomial_hierarchy():
    n = np.array([20, 19, 25, 18, 30, 22, 27, 20, 24, 16])
    y = np.array([1, 4, 2, 6, 3, 0, 9, 2, 5, 1])
    priors = {"mean": stats.uniform(), "count": stats.pareto(1.5)}

    def terms(mean, count):
        a, b = mean * count, (1 - mean) * count
        return np.log(special.comb(n, y)) + special.betaln(a + y, b + n - y) - special.betaln(a, b)

    def exact(mean, count):
        return stats.betabinom.logpmf(y, n, mean * count, (1 - mean) * count)

    evidence, moments = on_a_grid(exact, priors, 120, mean=(0, 1), count=(1, 1e5, "log"))
    return Model(terms, priors, Exact(evidence, {"mean": moments["mean"]}))


# Mixtures.


def mixture_weight():
    y = np.r_[_data(12).normal(0, 1, 30), _data(13).normal(3, 1, 10)]
    priors = {"w": stats.beta(1, 1)}

    def terms(w):
        return np.log(w * np.exp(normal(y, 0, 1)) + (1 - w) * np.exp(normal(y, 3, 1)))

    def exact(w):
        return np.log(w * stats.norm.pdf(y) + (1 - w) * stats.norm.pdf(y, 3))

    return Model(terms, priors, on_a_grid(exact, priors, w=(0, 1)))


def mixture_means():
    """The labels can be exchanged, so the posterior has two modes."""
    y = np.r_[_data(14).normal(-2, 1, 15), _data(15).normal(3, 1, 25)]
    priors = {"m1": stats.norm(0, 10), "m2": stats.norm(0, 10)}

    def terms(m1, m2):
        return np.logaddexp(np.log(0.48) + normal(y, m1, 1), np.log(0.52) + normal(y, m2, 1))

    def exact(m1, m2):
        return np.log(0.48 * stats.norm.pdf(y, m1) + 0.52 * stats.norm.pdf(y, m2))

    return Model(terms, priors, on_a_grid(exact, priors, 120, m1=(-5, 5), m2=(-5, 5)))


# Simplices, circles and a disc.


def _shares(alpha, counts):
    counts, after = np.array(counts), stats.dirichlet(np.add(alpha, counts))
    orders = special.gammaln(counts.sum() + 1) - special.gammaln(counts + 1).sum()
    evidence = stats.dirichlet_multinomial.logpmf(counts, [alpha] * len(counts), counts.sum())
    return Model(
        lambda p: counts * np.log(p),
        {"p": stats.dirichlet([alpha] * len(counts))},
        Exact(evidence - orders, {"p": (after.mean(), np.sqrt(after.var()))}),
    )


def die():
    return _shares(1, [8, 12, 9, 11, 5, 15])


def sparse_dirichlet():
    return _shares(0.01, [12, 3, 0, 0, 1])


def _direction(centre):
    angles, priors = _data(16).vonmises(centre, 1, 6), {"angle": stats.vonmises(1)}
    exact = on_a_grid(
        lambda angle: stats.vonmises.logpdf(angles, 1, angle), priors, 2000, angle=(-np.pi, np.pi)
    )
    log_area = np.log(2 * np.pi * np.i0(1))
    return Model(lambda angle: np.cos(angles - angle) - log_area, priors, exact)


def direction():
    return _direction(1.5)


def direction_near_pi():
    return _direction(2.9)


def disc():
    """A huge negative number stands for -inf. The posterior is exp(x) on the unit disc."""
    total, mean = 2 * np.pi * special.iv(1, 1), special.iv(2, 1) / special.iv(1, 1)
    moments = {"x": (mean, np.sqrt(1 - 3 * mean - mean**2)), "y": (0, np.sqrt(mean))}
    return Model(
        lambda x, y: np.where(x**2 + y**2 < 1, x, -1e300),
        {"x": stats.uniform(-2, 4), "y": stats.uniform(-2, 4)},
        Exact(np.log(total / 16), moments),
    )


REGRESSIONS = [
    line,
    line_on_raw_years,
    cubic_on_raw_powers,
    five_coefficients,
    ten_coefficients,
    line_with_a_vague_precision,
    line_with_a_vague_variance,
    two_groups,
    exponential_decay,
    student_errors,
    autoregression,
    logistic_on_ages,
    bioassay,
    poisson_on_a_raw_covariate,
]
OTHERS = [
    vague_rate,
    no_events,
    coin_under_a_sparse_beta,
    censored_lifetimes,
    eight_schools,
    random_intercepts,
    beta_binomial_hierarchy,
    mixture_weight,
    mixture_means,
    die,
    sparse_dirichlet,
    direction,
    direction_near_pi,
    disc,
]
MODELS = {make.__name__: cache(make) for make in REGRESSIONS + OTHERS}
