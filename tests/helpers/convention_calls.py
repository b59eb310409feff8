"""A call of each public function, which gives the same result under each ``Variant``."""

import math

import numpy as np
import pandas as pd
from scipy import stats

from mcbook import diagnostics, integrate, ising, markov, mcmc, perfect, sequential, variates


class Variant:
    """Dresses a call's arguments for one convention, or for none. ``used`` says if it has."""

    def __init__(self, convention=None):
        self.convention, self.used = convention, False

    def _is(self, *conventions):
        self.used |= self.convention in conventions
        return self.convention in conventions

    def named(self, values, leads=False):
        """Values for "a", "b", ... The argument that ``leads`` sets the order of the result."""
        pairs = list(zip("abcdefgh", values, strict=False))
        if self._is("labels"):
            return dict(pairs if leads else pairs[::-1])
        return pd.Series(dict(pairs)) if self._is("frames") else values

    def table(self, rows, leads=False):
        names = list("abcdefgh"[: len(rows)])
        frame = pd.DataFrame(rows, names, names)
        if self._is("labels"):
            return frame.iloc[:: 1 if leads else -1, ::-1]
        return frame.to_dict("index") if self._is("frames") else rows

    def array(self, values):
        kind = pd.Series if np.ndim(values) == 1 else pd.DataFrame
        return kind(values) if self._is("frames") else values

    def whole(self, values):
        return np.array(values, int if self._is("integers") else float).tolist()

    @property
    def constant(self):
        return 1024.0 if self._is("constant") else 0.0

    @property
    def scale(self):
        return 2.0**-400 if self._is("scale") else 1.0

    def cut(self, value, is_far):
        """Far from the mass, a log-density is -inf, or else it overflows."""
        overflows = self._is("overflow")
        return (math.exp(1000) if overflows else -math.inf) if is_far else value

    def bell(self, scale=1.0):
        """A standard Gaussian log-density of one point."""
        constant = self.constant
        self._is("overflow")

        def log_density(x):
            squares = float(np.sum((np.asarray(x) / scale) ** 2))
            return self.cut(constant - squares / 2, squares > 50)

        return log_density


def _positions(labels):
    return ["abcdefgh".index(each) if isinstance(each, str) else each for each in labels]


# Chains for a density.


def _walk(sampler, has_gradient=False, step=2.0, **settings):
    def call(v):
        s = v.scale
        start = v.named(v.whole([1, 0]) if s == 1 else [s, 0], leads=True)
        gradient = [lambda x: -(np.asarray(x) / s) / s] * has_gradient
        sizes = v.named([step * s, step * s / 2])
        run = sampler(v.bell(s), *gradient, start, 60, step_size=sizes, rng=1, **settings)
        if not isinstance(start, list):
            assert list(diagnostics.summary(run)["mean"]) == ["a", "b"]
        return run.draws / s

    return call


def _sample(v):
    return mcmc.sample(v.bell(), v.named(v.whole([1]), True), 9, warmup=30, rng=1).draws


def _gibbs(v):
    conditionals = [lambda x, rng: rng.normal(x[1] / 2), lambda x, rng: rng.normal(x[0] / 3, 2)]
    return mcmc.gibbs(v.named(conditionals), v.named(v.whole([1, 2]), True), 9, rng=1).draws


def _within_gibbs(v):
    step = mcmc.metropolis_conditional(v.bell(s := v.scale), 0, step_size=4 * s)
    return mcmc.gibbs([step], [0], 60, rng=1).draws / s


def _leapfrog(v):
    start, momentum = v.named(v.whole([1, 2]), True), v.named(v.whole([3, 0]))
    return mcmc.leapfrog_path(lambda x: -x, start, momentum, 4, step_size=v.named([0.1, 0.3]))


def _unbiased(v):
    s, c = v.scale, v.constant
    run = perfect.unbiased(lambda x: x + c, v.bell(s), stats.norm(0, s), 30, step_size=3 * s, rng=1)
    return (run.value - c) / s, run.stderr / s


def _bounds(v):
    s = v.scale
    return perfect.distance_bounds(v.bell(s), stats.norm(0, s), 9, lag=3, step_size=3 * s, rng=1)


# Models by their priors.


def _model(v):
    s, c = v.scale, v.constant
    v.cut(0, False)

    def log_likelihood(b, a):
        return v.cut(c - (a / s - 1) ** 2 - (b / s) ** 2, abs(a / s) > 5)

    return log_likelihood, {"a": stats.norm(0, 3 * s), "b": stats.laplace(0, s)}, s, c


def _posterior(v):
    *model, s, _ = _model(v)
    run = mcmc.posterior(*model, 400, chains=2, rng=1)
    return np.round(run["a"].mean() / s), np.round(1.5 * run["a"].std() / s)


def _tempering(v):
    *model, s, c = _model(v)
    run = sequential.tempering(*model, 100, rng=1)
    return np.r_[run["a"] / s, run.log_evidence - c, run.log_evidence_error]


def _annealed(v):
    *model, s, c = _model(v)
    run = sequential.annealed_importance(
        *model, 40, v.array([0, 0.3, 1]), step_size=v.named([s, s / 3]), rng=1
    )
    return np.r_[run["a"] / s, run.log_evidence - c]


def _drift(points, rng):
    points[:, 0] = points[:, 0] + points[:, 1] / 2 + rng.normal(size=len(points))
    return points


def _filter(v, history=False):
    c, seen = v.constant, v.named([0.5, 1.2, 0.7], leads=True)
    start = v.named(v.whole([0, 1]), leads=True)
    run = sequential.bootstrap_filter(
        seen, start, _drift, lambda y, x: c - (y - x[:, 0]) ** 2, 50, history=history, rng=1
    )
    return run if history else np.r_[run.samples[:, 0], run.log_likelihood - 3 * c]


def _smooth(v):
    run, c = _filter(v, history=True), v.constant
    return sequential.smooth(run, lambda x, y: c - (y[0] - x[:, 0] - 0.5) ** 2 / 2, 3, rng=1)


def _particle_mcmc(v):
    s, c = v.scale, v.constant

    def model(b, a):
        shift = v.cut(a / s, abs(a / s) > 6)
        return [0, 1], _drift, lambda y, x: c - (y - x[:, 0] - shift - b / s) ** 2

    v.cut(0, False)
    priors = {"a": stats.norm(0, s), "b": stats.norm(0, s)}
    start, sizes = v.named(v.whole([1, 0]) if s == 1 else [s, 0]), v.named([4 * s, s / 2])
    run = sequential.particle_mcmc(
        v.array([0.5, 1.2]), model, priors, start, 30, size=20, step_size=sizes, rng=1
    )
    assert list(diagnostics.summary(run)["mean"]) == ["a", "b"]
    return run.draws / s


def _anneal(v):
    bell, s = v.bell(), v.scale

    def move(x, rng):
        x[0] += 5 * rng.normal()
        return x

    cooling = v.array(s * np.geomspace(3, 0.1, 50))
    return sequential.anneal(lambda x: -s * bell(x), move, v.whole([3]), cooling, rng=1).last


def _splitting(v):
    def advance(x, level, rng):
        x[0] += rng.random()
        return x if x[0] > level else None

    return sequential.splitting(advance, v.whole([0]), v.array([0.3, 0.8]), 30, runs=3, rng=1).value


# Averages.


def _average(estimate):
    def call(v):
        s, c = v.scale, v.constant
        found = estimate(lambda x: c + s * np.exp(x))
        return (found.value - c) / s, found.stderr / s

    return call


def _importance(v):
    estimate = _average(
        lambda f: integrate.importance(f, v.bell(), stats.t(1), 500, self_normalized=True, rng=1)
    )
    return estimate(v)


def _quadrature(v):
    s, c = v.scale, v.constant
    return (integrate.quadrature(lambda x: c + s * np.exp(x[:, 0]), 1, 4) - c) / s


def _rejection(v):
    s = v.scale
    bound = v.constant + 2 + math.log(s)
    return variates.rejection(v.bell(s), stats.cauchy(0, s), bound, 50, rng=1).samples / s


#: With few binary digits, so that adding a constant rounds nothing.
_DRAWS = np.round(np.random.default_rng(1).normal(size=(2, 400)) * 2**30) / 2**30


def _diagnostic(function, has_units=False):
    def call(v):
        s = v.scale
        return np.divide(function(v.array(v.constant + s * _DRAWS)), s if has_units else 1)

    return call


def _summary(v):
    s, c = v.scale, v.constant
    columns = {"a": c + s * _DRAWS[0], "b": c + s * _DRAWS[1]}
    table = diagnostics.summary(pd.DataFrame(columns) if v._is("frames") else columns)
    return (table["mean"]["b"] - c) / s, table["sd"]["a"] / s, table["ess_bulk"]["b"]


def _jackknife(v):
    s, c = v.scale, v.constant
    x, y = map(v.array, c + s * _DRAWS)
    if v._is("labels"):
        x, y = pd.Series(x, range(1, 401)), pd.Series(y, range(1, 401)).iloc[::-1]
    found = diagnostics.jackknife(lambda x, y: np.mean(np.maximum(x, y)), x, y)
    return (found.value - c) / s, found.stderr / s


# Finite laws, chains and spins.

_MATRIX = np.array([[0.5, 0.5, 0], [0.2, 0.3, 0.5], [0.1, 0.1, 0.8]])
_LINKS = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]]) * [[1, 1, 1], [1, 1, 2], [1, 2, 1]]
_SPINS = np.array([[1, -1, 1], [1, 1, -1]])


def _weights(v, values=(1, 2, 5), leads=True):
    return v.named([v.scale * each for each in values], leads)


def _magnet(v):
    return ising.Ising(v.table(_LINKS, leads=True), v.named([0.1, 0, 0.7]))


def _table(kind):
    return lambda v: _positions(kind(_weights(v)).sample(20, rng=1).tolist())


def _distance(function):
    return lambda v: function(_weights(v), _weights(v, (4, 1, 1), leads=False))


def _monotone(v):
    def update(x, u):
        x[0] = min(x[0] + 0.5, 1) if u < 0.5 else max(x[0] - 0.5, 0)
        return x

    return perfect.monotone_cftp(update, v.whole([0]), v.whole([1]), 20, rng=1).samples


_U = stats.uniform()
CALLS = {
    "mcmc.metropolis": _walk(mcmc.metropolis, step=5.0),
    "mcmc.mala": _walk(mcmc.mala, True, 1.0),
    "mcmc.hmc": _walk(mcmc.hmc, True, 0.5, leapfrog_steps=3),
    "mcmc.parallel_tempering": _walk(mcmc.parallel_tempering, temperatures=[1, 4]),
    "mcmc.sample": _sample,
    "mcmc.gibbs": _gibbs,
    "mcmc.metropolis_conditional": _within_gibbs,
    "mcmc.leapfrog_path": _leapfrog,
    "mcmc.posterior": _posterior,
    "mcmc.targets.funnel": lambda v: mcmc.targets.funnel(np.array(v.whole([1, 2]))),
    "mcmc.targets.funnel_gradient": lambda v: mcmc.targets.funnel_gradient(
        np.array(v.whole([1, 2]))
    ),
    "perfect.unbiased": _unbiased,
    "perfect.distance_bounds": _bounds,
    "perfect.monotone_cftp": _monotone,
    "perfect.hard_core": lambda v: (
        perfect.hard_core(v.table(np.sign(_LINKS), True), 1, 9, rng=1).samples
    ),
    "perfect.pitfalls.coalesce": lambda v: perfect.pitfalls.coalesce(
        v.array(perfect.pitfalls.WALK), 9, "past", rng=1
    ),
    "sequential.tempering": _tempering,
    "sequential.annealed_importance": _annealed,
    "sequential.bootstrap_filter": _filter,
    "sequential.smooth": _smooth,
    "sequential.particle_mcmc": _particle_mcmc,
    "sequential.anneal": _anneal,
    "sequential.splitting": _splitting,
    "sequential.resample": lambda v: _positions(sequential.resample(_weights(v), 9, rng=1)),
    "integrate.monte_carlo": _average(lambda f: integrate.monte_carlo(f, _U, 200, rng=1)),
    "integrate.antithetic": _average(lambda f: integrate.antithetic(f, _U, 200, rng=1)),
    "integrate.stratified": _average(lambda f: integrate.stratified(f, _U, 200, rng=1)),
    "integrate.control_variate": _average(
        lambda f: integrate.control_variate(f, _U, 200, control=abs, control_mean=0.5, rng=1)
    ),
    "integrate.quasi_monte_carlo": _average(lambda f: integrate.quasi_monte_carlo(f, 1, 8, rng=1)),
    "integrate.replicate": _average(
        lambda f: integrate.replicate(lambda rng: f(rng.random()), 200, rng=1)
    ),
    "integrate.importance": _importance,
    "integrate.quadrature": _quadrature,
    "integrate.star_discrepancy": lambda v: integrate.star_discrepancy(
        v.array(integrate.halton(2, 9))
    ),
    "integrate.worst_box": lambda v: integrate.worst_box(v.array(integrate.halton(2, 9)))[0],
    "diagnostics.autocorrelation": _diagnostic(diagnostics.autocorrelation),
    "diagnostics.batch_means": _diagnostic(diagnostics.batch_means, has_units=True),
    "diagnostics.ess": _diagnostic(diagnostics.ess),
    "diagnostics.mcse": _diagnostic(diagnostics.mcse, has_units=True),
    "diagnostics.rhat": _diagnostic(diagnostics.rhat),
    "diagnostics.summary": _summary,
    "diagnostics.jackknife": _jackknife,
    "variates.AliasTable": _table(variates.AliasTable),
    "variates.TowerTable": _table(variates.TowerTable),
    "variates.RejectionTable": _table(variates.RejectionTable),
    "variates.rejection": _rejection,
    "variates.mixture": lambda v: variates.mixture(
        _weights(v), v.named([stats.norm(k) for k in (0, 5, 9)]), 9, rng=1
    ),
    "variates.correlated_gaussians": lambda v: variates.correlated_gaussians(
        v.named(v.whole([0, 7]), True), v.table([[1, 1], [1, 9]]), 5, rng=1
    ),
    "variates.serial_test": lambda v: variates.serial_test(v.array(stats.norm.cdf(_DRAWS[0]))),
    "markov.MarkovChain": lambda v: markov.MarkovChain(v.table(_MATRIX, True)).stationary,
    "markov.MarkovChain.asymptotic_variance": lambda v: (
        markov.MarkovChain(_MATRIX, "abc").asymptotic_variance(
            v.named(v.constant + v.scale * np.array([1, 0, 5]))
        )
        / v.scale**2
    ),
    "markov.graph_walk": lambda v: markov.graph_walk(v.table(_LINKS, True)).matrix,
    "markov.metropolis_chain": lambda v: markov.metropolis_chain(
        _weights(v, leads=False), v.table(_MATRIX, True)
    ).stationary["a" if v.convention in ("labels", "frames") else 0],
    "markov.gibbs_chain": lambda v: np.sort(
        markov.gibbs_chain(v.table(v.scale * (1 + _MATRIX), True)).stationary
    ),
    "markov.fitted_chain": lambda v: markov.fitted_chain(v.array([0, 1, 1, 0, 1])).matrix,
    "markov.total_variation": _distance(markov.total_variation),
    "markov.hellinger": _distance(markov.hellinger),
    "markov.maximal_coupling": _distance(markov.maximal_coupling),
    "markov.noise_floor": lambda v: markov.noise_floor(_weights(v, leads=False), 50),
    "ising.Ising": lambda v: _magnet(v).energy([1, -1, 1]),
    "ising.Ising.at": lambda v: _magnet(v).at(2, fields=v.named([1, 0, 3])).energy([1, 1, -1]),
    "ising.Ising.energy": lambda v: _magnet(v).energy(v.named([1, 1, -1])),
    "ising.simulate": lambda v: (
        ising.simulate(_magnet(v), 3, start=v.named(v.whole([1, 1, -1])), rng=1).energy
    ),
    "ising.wolff_cluster": lambda v: ising.wolff_cluster(_magnet(v), v.named([1, 1, -1]), 0, rng=1),
    "ising.restore": lambda v: ising.restore(v.array(_SPINS), 0.2, sweeps=5, rng=1),
    "ising.state_numbers": lambda v: ising.state_numbers(v.array(_SPINS)),
}
