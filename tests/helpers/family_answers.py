"""Each family's answer from its numbers, by another road than the family's own formula.

The defaults are the numbers of the chapter's exercise.
"""

import itertools
import math

import numpy as np
from scipy import integrate, optimize, special, stats


def metropolis_by_hand(left=1, here=6, right=2, opposite=3):
    weights, ring = np.array([left, here, right, opposite]), np.roll(np.eye(4), 1, axis=1)
    moves = (ring + ring.T) / 2 * np.minimum(1, weights / weights[:, None])
    return 1 - moves[1].sum()


def _least(holds):
    return next(n for n in itertools.count(1) if holds(n))


def _root(f, low, high):
    return optimize.brentq(f, low, high, xtol=1e-13)


def _largest(f, low, high):
    return optimize.minimize_scalar(lambda x: -f(x), bounds=(low, high), options={"xatol": 1e-9}).x


def _gaussian_mean(f):
    points = np.linspace(-20, 20, 401)
    return np.average(f(points), weights=np.exp(-(points**2) / 2))


def _mean_under(density, low, high):
    x = np.linspace(low, high, 40_001)
    return np.average(x, weights=density(x))


def _time_to_reach(matrix, start, goal):
    """The mean number of steps, of which there is at least one."""
    avoiding = np.array(matrix, float)
    avoiding[:, goal] = 0
    return np.linalg.solve(np.eye(len(avoiding)) - avoiding, np.ones(len(avoiding)))[start]


def _limit(step, value):
    for _ in range(5000):
        value = step(value)
    return value


def _tau(correlation):
    return 1 + 2 * np.sum(correlation ** np.arange(1, 50_000))


def start_two_dice(sides=6, total=7):
    return np.mean(np.indices((sides, sides)).sum(axis=0) + 2 == total)


def random_lines(multiplier=293, factor=7):
    states = [0]
    for _ in range(1024):
        states.append((multiplier * states[-1] + 1) % 1024)
    pairs = np.array(list(itertools.pairwise(states)))
    h = next(
        (k, factor)
        for k in sorted(range(-50, 50), key=abs)
        if np.ptp(pairs @ (k, factor) % 1024) == 0
    )
    return np.diff(np.unique(pairs @ h)).min() / 1024 / np.linalg.norm(h)


def random_same_seed(jobs=100, seeds=10_000):
    return 1 - math.perm(seeds, jobs) / seeds**jobs


def inversion_by_hand(served=0.4, level=0.7):
    return _root(lambda x: served + (1 - served) * stats.expon.cdf(x, loc=1) - level, 0, 50)


def inversion_box(tallest=12, others=(5, 2, 1)):
    return stats.geom.mean(
        np.mean([[height < w for height in range(tallest)] for w in (tallest, *others)])
    )


def rejection_best_bound(rate=1):
    def ratio(x):
        return stats.halfnorm.pdf(x) / stats.expon.pdf(x, scale=1 / rate)

    return ratio(_largest(ratio, 0, 6))


def rejection_factor(first=4, second=5, covariance=2, z=(0.5, -1.5)):
    return (np.linalg.cholesky([[first, covariance], [covariance, second]]) @ z)[1]


def integration_darts(level=95, width=0.001):
    z, spread = stats.norm.interval(level / 100)[1].round(3), 4 * stats.bernoulli.std(np.pi / 4)
    return _root(lambda n: z * spread / np.sqrt(n * 1e6) - width, 0.1, 1e4)


def integration_efficiency(gain=5, cost=16):
    time = 1e6
    return (1 / np.sqrt(time / cost)) / (gain / np.sqrt(time))


def integration_no_hits(runs=2000, level=99):
    return stats.binomtest(0, runs, alternative="less").proportion_ci(level / 100).high


def importance_distance(shift=2, size=1000):
    return size * _gaussian_mean(lambda x: (stats.norm.pdf(x, shift) / stats.norm.pdf(x)) ** 2)


def importance_allocation(rare=0.1, spread=9, draws=1000):
    return _largest(
        lambda n: -((1 - rare) ** 2) / (draws - n) - (rare * spread) ** 2 / n, 1, draws - 1
    )


def quasi_curse(dimension=10, finer=2):
    def error(side):  # Of the midpoint rule, for a sum of squares.
        return dimension * (1 / 3 - np.mean(((np.arange(side) + 0.5) / side) ** 2))

    return _least(lambda side: error(side) <= error(1) / finer**2 * 1.0001) ** dimension


def quasi_halton_digit(index=11):
    return stats.qmc.Halton(2, scramble=False).random(index + 1)[index, 1]


def chains_two_steps(left=0.25, right=0.25, up=0.25):
    throws = {(-1, 0): left, (1, 0): right, (0, 1): up, (0, -1): 1 - left - right - up}
    pairs = itertools.product(throws, repeat=2)
    return sum(throws[a] * throws[b] for a, b in pairs if np.max(np.clip(a, 0, 2) + b) <= 0)


def chains_period(unit=2, laps=(2, 3)):
    returns = {unit * (a * laps[0] + b * laps[1]) for a in range(9) for b in range(9)}
    return np.diff(sorted(returns)).min()


def chains_knight(rows=8, columns=8):
    squares = np.array(list(np.ndindex(rows, columns)))
    moves = ((squares[:, None] - squares) ** 2).sum(axis=2) == 5
    return _time_to_reach(moves / moves.sum(axis=1, keepdims=True), 0, 0)


def chains_cycle(p01=0.4, p02=0.2, p10=0.1, p12=0.3, p21=0.6):
    def current(p):
        rates = np.array([[-p01 - p02, p01, p02], [p10, -p10 - p12, p12], [p, p21, -p - p21]])
        law = np.linalg.solve(np.vstack([rates.T[:2], np.ones(3)]), [0, 0, 1])
        return law[0] * p01 - law[1] * p10

    return _root(current, 0, 1)


def chains_heads(chance=0.5):
    return _time_to_reach(chance * np.eye(4, k=1) + (1 - chance) * np.eye(4)[0], 0, 3)


def convergence_total_variation(first=(0.4, 0.4, 0.1, 0.1), second=(0.2, 0.3, 0.25, 0.25)):
    assert np.allclose([sum(first), sum(second)], 1)
    return max(np.dot(event, first) - np.dot(event, second) for event in np.ndindex(2, 2, 2, 2))


def convergence_relaxation(there=0.9, back=0.8):
    return 1 / (1 - np.abs(np.linalg.eigvals([[1 - there, there], [back, 1 - back]])).min())


def convergence_forgetting(rho=0.99, start=100):
    return _least(lambda k: start * rho**k < 0.1)


def convergence_coins(coins=1000, within=0.01):
    return _root(lambda k: coins * np.exp(-k / coins) - within, 0, 1e5)


def metropolis_tuning(spread=2, every=3):
    def rate(step):  # A jump of length s is accepted with probability 2Φ(-s/2).
        return integrate.quad(
            lambda z: 4 * np.exp(-z * z / 2) * special.ndtr(-step * z / spread / 2), 0, 9
        )[0] / np.sqrt(2 * np.pi)

    return _root(lambda step: rate(step) - 1 / every, 0.1, 200)


def metropolis_outlier(middle=2.1, far=-6.5):
    data = np.array([[middle - 0.9], [middle + 0.8], [middle], [far]])
    return _mean_under(
        lambda x: stats.cauchy.pdf(data, x).prod(0) * stats.norm.pdf(x, 0, 2), -20, 20
    )


def gibbs_conditional(pull=8, y=2):
    return _mean_under(
        lambda x: np.exp(-(x * x * y * y + x * x + y * y - pull * (x + y)) / 2), -20, 20
    )


def gibbs_slowdown(rho=0.98):
    sweep = np.array([[1, 0], [rho, 0]]) @ [[0, rho], [0, 1]]
    covariance = np.array([[1, rho], [rho, 1]])
    return 2 * np.linalg.solve(np.eye(2) - sweep, covariance)[0, 0] - 1


def diagnostics_error_bar(spread=2, first=0.5, second=0.25):
    angles, n = np.linspace(0, np.pi), 10_000
    assert np.min(1 + 2 * first * np.cos(angles) + 2 * second * np.cos(2 * angles)) >= 0
    return spread * np.sqrt(n + 2 * (n - 1) * first + 2 * (n - 2) * second) / n


def diagnostics_how_long(pilot=5000, size=100, spread=2, error=0.05):
    return _root(lambda n: spread / np.sqrt(size * n / pilot) - error, 1, 1e9)


def diagnostics_thinning(rho=0.9, every=10):
    return _tau(rho) / _tau(rho**every) / every


def beyond_unadjusted(spread=0.5, ratio=1):
    step = spread * ratio
    return _limit(lambda v: (1 - step**2 / 2 / spread**2) ** 2 * v + step**2, 0)


def beyond_swap(cold=3, loss=2, temperature=4):
    here, there = np.exp([-cold, -cold - loss])
    return min(1, there * here ** (1 / temperature) / (here * there ** (1 / temperature)))


def past_contraction(stretch=2, shrink=8):
    return _root(lambda p: stretch**p * (1 / shrink) ** (1 - p) - 1, 0, 1)


def past_doubling(least=37, first=1):
    return first + (past_doubling(least, 2 * first) if first < least else 0)


def fill_cost(flip=0.01, length=100):
    law = np.linalg.matrix_power([[1 - flip, flip], [flip, 1 - flip]], length)[0]
    return length * stats.geom.mean(np.min(law / 0.5))


def fill_upper_by_hand(low=0.3, high=0.8, cut=0.5):
    u = (np.arange(1000) + 0.5) / 1000
    return np.mean(np.searchsorted([0.1, cut], u[np.searchsorted([low, high], u) == 1]) == 2)


def ising_triangle(coupling=1, temperature=2):
    spins = np.array(list(itertools.product([-1, 1], repeat=3)))
    weights = np.exp(coupling * (spins * np.roll(spins, 1, axis=1)).sum(axis=1) / temperature)
    return np.average(np.ptp(spins, axis=1) == 0, weights=weights)


def ising_lone_pixel(noise=0.1):
    return _root(lambda j: noise * np.exp(4 * j) - (1 - noise) * np.exp(-4 * j), 0, 5)


def exact_ising_first_update(alpha=0.3):
    agrees, differs = np.exp([4 * alpha, -4 * alpha])
    return (agrees - differs) / (agrees + differs)


def exact_ising_floor(now=0.089, wanted=0.002):
    return _root(lambda millions: now * np.sqrt(0.01 / millions) - wanted, 0.01, 1e4)


def general_with_the_atom(stay=0.8, start=1, steps=3):
    chance = 1
    for _ in range(steps):
        chance = stay * chance + (1 - stay) * stats.norm.cdf(start)
    return chance


def general_return(up=0.4, state=2):
    matrix = up * np.eye(200, k=1) + (1 - up) * np.eye(200, k=-1)
    return _time_to_reach(matrix + np.diag(1 - matrix.sum(axis=1)), state, state)


def general_drift_bound(factor=0.5, noise=1):
    return 1 + _limit(lambda v: factor**2 * v + noise, 0)


def general_laplace_drift(step=2, gamma=0.25):
    ends = np.array([10 - step, 10 + step])
    moves = np.minimum(1, stats.laplace.pdf(ends) / stats.laplace.pdf(10)) / 2
    return moves @ np.exp(gamma * (ends - 10)) + 1 - moves.sum()


def bayes_how_many(length=0.2):
    low, high = stats.norm.interval(0.95, scale=np.arange(1.0, 5000) ** -0.5)
    return np.argmax(high - low <= length)


def bayes_trials(count=24, mean=1):
    return (
        1
        / integrate.quad(
            lambda x: stats.norm.pdf(x) * np.exp(-count * (x - mean) ** 2 / 2),
            mean - 5,
            mean + 5,
            points=[mean],
        )[0]
    )


def particles_too_low(variance=4):
    weight = stats.lognorm(np.sqrt(variance))
    return weight.cdf(weight.mean())


def particles_next_power(slope=2, share=0.5):
    def moment(power):
        return _gaussian_mean(lambda x: np.exp(power * slope * x))

    return _root(lambda rise: moment(rise) ** 2 / moment(2 * rise) - share, 0, 2 / slope)


def exactness_ring(fugacity=2):
    sizes = np.array([sum(x) for x in np.ndindex((2,) * 5) if not np.dot(x, np.roll(x, 1))])
    return np.average(sizes, weights=fugacity**sizes)


def exactness_averaged(x=(7, 6, 4, 5, 3), y=(8, 7, 4, 1)):
    return np.mean([sum(x[k:]) - sum(y[k:]) for k in (1, 2, 3)])


ANSWERS = {
    name.replace("_", "-"): each
    for name, each in list(globals().items())
    if getattr(each, "__module__", "") == __name__ and not name.startswith("_")
}
