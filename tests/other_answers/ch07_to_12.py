import itertools

import numpy as np
from scipy import optimize, stats

from mcbook import markov, mcmc


def chains_two_steps():
    return np.linalg.matrix_power(markov.pebble_chain().matrix, 2)[0, 0]


def chains_ehrenfest(balls):
    return (
        np.diag(np.arange(1, balls + 1), -1) / balls + np.diag(np.arange(balls, 0, -1), 1) / balls
    )


def chains_law_after(initial, matrix, k):
    return initial if k == 0 else chains_law_after(matrix.T.dot(initial), matrix, k - 1)


def chains_period():
    edges = np.zeros((9, 9))
    for loop in ([0, 1, 2, 3], [0, 4, 5, 6, 7, 8]):
        edges[loop, np.roll(loop, -1)] = 1
    return markov.graph_walk(edges).period


def chains_knight():
    squares = np.array(list(itertools.product(range(8), repeat=2)))
    return 1 / markov.graph_walk(np.abs(squares[:, None] - squares).prod(axis=2) == 2).stationary[0]


def chains_cycle():
    def chain(p):
        return markov.MarkovChain([[0.4, 0.4, 0.2], [0.1, 0.6, 0.3], [p, 0.6, 0.4 - p]])

    return next(p for p in np.arange(41) / 100 if chain(p).is_reversible)


def chains_reversal(matrix, stationary):
    return np.diag(1 / stationary) @ matrix.T @ np.diag(stationary)


def convergence_total_variation():
    gaps = np.subtract([0.4, 0.4, 0.1, 0.1], [0.2, 0.3, 0.25, 0.25])
    return max(gaps @ event for event in itertools.product([0, 1], repeat=4))


def convergence_couple(p, q, size, rng):
    joint = markov.maximal_coupling(p, q)
    return np.transpose(np.divmod(rng.choice(joint.size, size, p=joint.ravel()), len(q)))


def convergence_pairwise(matrix, k):
    rows = np.linalg.matrix_power(matrix, k)
    return 1 - np.minimum(rows[:, None], rows).sum(axis=2).min()


def convergence_relaxation():
    return 1 / markov.MarkovChain([[0.1, 0.9], [0.8, 0.2]]).spectral_gap


def convergence_bias(matrix, stationary, f, start, n):
    return (
        sum(np.linalg.matrix_power(matrix - stationary, k) @ f for k in range(1, n + 1))[start] / n
    )


def convergence_forgetting():
    return next(k for k in itertools.count() if 100 * 0.99**k < 0.1)


def convergence_climbing():
    return "b" if abs(np.prod(1 - 1 / np.arange(4.0, 1e6) ** 2) - 3 / 4) < 1e-5 else "c"


def gibbs_conditional():
    x, y = np.linspace(-9, 9, 2001), 2
    return np.average(x, weights=np.exp(-(x**2 * y**2 + x**2 + y**2 - 8 * x - 8 * y) / 2))


def gibbs_triangle(x, y, rng):
    while (x := rng.random()) + y > 1:
        pass
    return [x, (1 - x) * (1 - rng.random())]


def gibbs_slowdown():
    return 1 + 2 * sum(0.98 ** (2 * k) for k in range(1, 2000))


def gibbs_update_matrix(weights):
    states = list(np.ndindex(weights.shape))
    return [[(j == m) * weights[k, m] / weights[:, m].sum() for k, m in states] for _, j in states]


def gibbs_trapped():
    x, y = np.mgrid[-4:6:0.4, -4:6:0.4] + 0.01
    regions = {
        "a": (np.hypot(x, y) > 1) & (np.hypot(x, y) < 2),
        "b": ((abs(x - 0.5) < 0.5) | (abs(x - 4.5) < 0.5)) & (abs(y - 0.5) < 0.5),
        "c": (np.hypot(x, y) < 1) | (np.hypot(x - 2, y - 2) < 1),
    }
    (key,) = [k for k, region in regions.items() if not markov.gibbs_chain(region).is_irreducible]
    return key


def gibbs_hierarchy(counts, b, rng):
    mean = rng.exponential(size=1 + sum(counts)).sum() / (b + len(counts))
    return np.array([mean, rng.chisquare(4) / (2 + 2 * mean)])


def diagnostics_error_bar():
    n = 10_000
    return np.sqrt(4 * (n + 2 * (n - 1) * 0.5 + 2 * (n - 2) * 0.25)) / n


def diagnostics_exact_time(matrix, stationary, f):
    f = f - stationary @ f
    covariances = [stationary @ (f * (np.linalg.matrix_power(matrix, k) @ f)) for k in range(99)]
    return 1 + 2 * sum(covariances[1:]) / covariances[0]


def diagnostics_lag(x, k):
    return np.correlate(x - x.mean(), x - x.mean(), "full")[len(x) - 1 + k] / (len(x) * x.var())


def diagnostics_how_long():
    return optimize.brentq(lambda n: 2 / np.sqrt(n * 100 / 5000) - 0.05, 1, 1e7)


def diagnostics_thinning():
    lags = np.arange(-2000, 2001)
    return np.sum(0.9 ** abs(lags)) / (10 * np.sum(0.9 ** abs(10 * lags)))


def diagnostics_reading():
    return " B "


def beyond_unadjusted():
    return sum(0.5**2 * (1 - 0.5**2 / 2 * 4) ** (2 * k) for k in range(99))


def beyond_correction(gradient, x, y, step_size):
    there, back = (stats.norm(z + step_size**2 * gradient(z) / 2, step_size) for z in (x, y))
    return back.logpdf(x).sum() - there.logpdf(y).sum()


def beyond_mass(gradient, x, p, step_size, steps, mass):
    for _ in range(steps):
        new = x + step_size * p / mass + step_size**2 * gradient(x) / (2 * mass)
        x, p = new, p + step_size * (gradient(x) + gradient(new)) / 2
    return [x, p]


def beyond_orbit():
    settings = {"step_size": 2 * np.pi / 100, "leapfrog_steps": 100, "rng": 0}
    run = mcmc.hmc(lambda x: -x * x / 2, np.negative, 1, 50, **settings)
    return "c" if run.acceptance_rate > 0.9 and np.ptp(run.draws) < 0.1 else "a"


def beyond_swap():
    return np.exp(-5 / 1 - 3 / 4) / np.exp(-3 / 1 - 5 / 4)


def beyond_jacobian(u):
    return stats.hypsecant.logpdf(u - np.log(5))


def convergence_coins():
    return next(k for k in itertools.count() if 1000 * 0.999**k <= 0.01)


def gibbs_groups(y, errors, mu, rng):
    shrink = errors**2 / (errors**2 + 4)
    theta = [rng.normal(a + s * (mu - a), 2 * s**0.5) for a, s in zip(y, shrink, strict=True)]
    weight = 9 / (9 + 4 / len(y))
    return [*theta, weight * np.mean(theta) + 3 * np.sqrt(1 - weight) * rng.normal()]


def diagnostics_median(x, batches):
    return stats.sem([np.quantile(part, 0.5) for part in np.split(x, batches)])
