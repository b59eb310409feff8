"""A second right answer to each exercise, named after it, and the claims of the text."""

import math

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, readings, says
from laws import follows
from mcbook.course.ch09_metropolis.explorers.walks import acceptance, squared_jump
from scipy import integrate, optimize, special, stats

from mcbook import exercises, explorers, markov, mcmc
from mcbook.mcmc import targets


def metropolis_by_hand(left=1, here=6, right=2, opposite=3):
    weights, ring = np.array([left, here, right, opposite]), np.roll(np.eye(4), 1, axis=1)
    moves = (ring + ring.T) / 2 * np.minimum(1, weights / weights[:, None])
    return 1 - moves[1].sum()


def metropolis_poisson_walk(mean, start, steps, rng):
    path = [start]
    for u in rng.random(steps):
        x = path[-1]
        up, down = min(1, mean / (x + 1)) / 2, min(1, x / mean) / 2
        path.append(x + int(u < up) - int(u > 1 - down))
    return np.array(path)


def metropolis_tuning(spread=2, every=3):
    def rate(step):  # A jump of length s is accepted with probability 2Φ(-s/2).
        return integrate.quad(
            lambda z: 4 * np.exp(-z * z / 2) * special.ndtr(-step * z / spread / 2), 0, 9
        )[0] / np.sqrt(2 * np.pi)

    return numerics.root(lambda step: rate(step) - 1 / every, 0.1, 200)


def metropolis_on_a_graph(adjacency):
    proposal = adjacency / adjacency.sum(axis=1, keepdims=True)
    return markov.metropolis_chain(np.ones(len(adjacency)), proposal).matrix.tolist()


def metropolis_varying_step(log_density, spread, x, rng):
    u, y = rng.uniform(), rng.normal(x, spread(x))
    there, back = (math.exp(-(((y - x) / s) ** 2) / 2) / s for s in (spread(x), spread(y)))
    return y if u * there < back * math.exp(log_density(y) - log_density(x)) else x


def metropolis_cauchy_chain(log_density, start, steps, rng):
    def proposal(x, rng):
        y = math.tan(math.pi * (rng.random() - 0.5))
        return y, math.log1p(y * y) - math.log1p(x * x)

    return mcmc.metropolis(log_density, start, steps, proposal=proposal, rng=rng).draws


def metropolis_which_rule():
    rules = {
        "a": lambda r: min(1, r**2),
        "b": lambda r: 2 * r / (1 + r),
        "c": lambda r: (r + r**2) / (1 + r + r**2),
        "d": lambda r: 1 - math.exp(-r),
    }
    (valid,) = [key for key, h in rules.items() if math.isclose(h(3), 3 * h(1 / 3)) and h(3) <= 1]
    return valid


def metropolis_outlier(middle=2.1, far=-6.5):
    data = np.array([[middle - 0.9], [middle + 0.8], [middle], [far]])
    return numerics.mean_under(
        lambda x: stats.cauchy.pdf(data, x).prod(0) * stats.norm.pdf(x, 0, 2), -20, 20
    )


def test_the_independence_sampler():
    proposal = definitions("9")["independent"]
    trace = mcmc.metropolis(lambda x: -(x**2) / 2, 0.0, 100_000, proposal=proposal, rng=0)
    assert follows(trace.draws[::20], stats.norm)


@pytest.mark.parametrize(("step_size", "dim"), [(2.4, 1), (0.7, 5), (0.3, 50)])
def test_the_random_walk_on_a_gaussian(step_size, dim):
    def mean(power):
        def term(radius):
            jump = step_size * radius
            return jump**power * 2 * stats.norm.cdf(-jump / 2) * stats.chi.pdf(radius, dim)

        return integrate.quad(term, 0, 20)[0]

    assert acceptance(step_size, dim) == pytest.approx(mean(0))
    assert squared_jump(step_size, dim) == pytest.approx(mean(2))


def test_the_known_acceptance_rate():
    assert acceptance(2.4, 1) == pytest.approx(0.44228, abs=5e-6)


@pytest.mark.parametrize(("setting", "balanced"), [((0.67, 0.33, 0.5), 3), ((1, 0, 1), 0)])
def test_both_solutions_of_the_three_rooms(setting, balanced):
    explorer = explorers.show("metropolis-balance")
    for widget, value in zip(explorer.controls.values(), setting, strict=True):
        widget.value = value
    assert "Time in A: 0.500" in explorer.readout
    assert f"{balanced} of 3" in explorer.readout


@pytest.mark.parametrize("exp", [np.exp, math.exp])
def test_leaving_the_log_scale_is_named(exp):
    def step(log_density, spread, x, rng):
        y = rng.normal(x, spread(x))
        return y if rng.random() < exp(log_density(y)) / exp(log_density(x)) else x

    assert "Subtract the logarithms" in exercises.check("metropolis-varying-step", step).message


def test_recording_before_the_step_is_named():
    right = exercises.catalog()["metropolis-poisson-walk"].reference

    def early(mean, start, steps, rng):
        return [start, *right(mean, start, steps - 1, rng)]

    assert "before each step" in exercises.check("metropolis-poisson-walk", early).message


def walk_on_a_grid(x, log_density, step_size):
    """The Gaussian random walk's matrix and law, on evenly spaced points."""
    proposal = stats.norm.pdf(x - x[:, None], scale=step_size) * (x[1] - x[0])
    matrix = proposal * np.exp(np.minimum(0, log_density - log_density[:, None]))
    law = np.exp(log_density)
    return matrix + np.diag(1 - matrix.sum(axis=1)), law / law.sum()


def exact_time(matrix, law, f):
    f = f - law @ f
    return 2 * (law * f) @ np.linalg.solve(np.eye(len(f)) - matrix + law, f) / (law @ f**2) - 1


def test_the_price_of_a_step_size():
    def time(step_size):
        x = np.linspace(-6, 6, 401)
        return exact_time(*walk_on_a_grid(x, -(x**2) / 2, step_size), x)

    assert says("9", "near $2.4$", "between four and five", "at most about a third")
    assert says("9", "nearly a hundred times")
    best = time(2.4)
    assert 4 < best < min(5, time(2.3), time(2.6))
    assert 1 - best / max(time(1.2), time(4.8)) == pytest.approx(1 / 3, abs=0.03)
    assert 90 < time(0.1) / best < 100


def test_the_step_size_in_high_dimension():
    assert says("9", r"$\ell = 2.38$", "**0.234**", "near 1.3", "one proposal in a thousand")
    assert says("9", "from $1.07$ at $d = 5$ to half of that at $d = 20$")
    top = optimize.minimize_scalar(lambda s: -2 * s**2 * stats.norm.cdf(-s / 2), bounds=(1, 4))
    assert (round(top.x, 2), round(-top.fun, 1)) == (2.38, 1.3)
    assert round(2 * stats.norm.cdf(-top.x / 2), 3) == 0.234
    assert round(acceptance(1, 50), 3) == 0.001
    sizes = np.linspace(0.1, 2, 1901)
    assert [round(sizes[squared_jump(sizes, d).argmax()], 2) for d in (5, 20)] == [1.07, 0.53]


def test_the_step_that_finds_the_second_mode(rng):
    def found(step_size):
        target = targets.PLANE["Two modes"]
        runs = (
            mcmc.metropolis(target, [-3, 2.5], 300, step_size=step_size, rng=rng)
            for _ in range(100)
        )
        return np.mean([np.ptp(run.draws[:, 0]) > 4 and run.draws[:, 0].max() > 2 for run in runs])

    assert says("9", r"seldom does at $\sigma = 0.79$, and usually does at $1.6$")
    assert found(0.79) < 0.3 < 0.7 < found(1.6)


def test_a_narrow_independence_sampler_waits_in_the_tail():
    def leaving(y):
        return stats.norm.pdf(y, scale=0.5) * min(1, math.exp(1.5 * (y * y - 9)))

    assert says("9", "some 400,000 steps")
    assert round(1 / integrate.quad(leaving, -6, 6, points=[-3, 3], epsabs=0)[0], -5) == 400_000


def test_barkers_rule_is_slower_by_at_most_about_two(rng):
    assert says("9", "at most twice Metropolis's, plus 1")
    for weights, f in rng.random((30, 2, 5)):
        chains = (
            markov.metropolis_chain(weights, np.full((5, 5), 0.2), acceptance=rule)
            for rule in ("metropolis", "barker")
        )
        quick, slow = (exact_time(chain.matrix, chain.stationary, f) for chain in chains)
        assert quick <= slow <= 2 * quick + 1


def test_the_crossings_between_two_valleys():
    def crossings(temperature, step_size):
        """Their mean number in 20,000 steps: the flow out of one valley that reaches the other."""
        x = np.linspace(-2, 2, 200)
        matrix, law = walk_on_a_grid(x, -5 * (x * x - 1) ** 2 / temperature, step_size)
        between, arrives = np.abs(x) < 0.7, 1.0 * (x > 0.7)
        inner = np.eye(between.sum()) - matrix[np.ix_(between, between)]
        arrives[between] = np.linalg.solve(inner, matrix[between] @ arrives)
        return 2 * 20_000 * (law * (x < -0.7)) @ matrix @ arrives

    assert says("9", "from dozens to about ten, and then to none", r"resume near $\sigma = 0.5$")
    assert 24 < crossings(2, 0.25) < 100
    assert round(crossings(1, 0.25), -1) == 10
    assert max(crossings(0.5, 0.25), crossings(0.32, 0.4)) < 0.5
    assert 1 < crossings(0.32, 0.5) < 10 < 500 < crossings(0.32, 2)


def test_the_pull_of_the_cauchy_prior():
    assert says("9", "about 0.7 for an observation near 2.5", "about 2,000 bring")
    theta, observed = np.linspace(-6, 15, 421), np.arange(0, 9.5, 0.5)
    logs = -((theta - observed[:, None]) ** 2) / 2 - np.log1p(theta**2)
    pulls = observed - np.exp(logs) @ theta / np.exp(logs).sum(axis=1)
    assert (observed[pulls.argmax()], round(pulls.max(), 1)) == (2.5, 0.7)
    assert figures("metropolis-posterior", observation=9)[3] == [round(pulls[-1], 2)]
    matrix, law = walk_on_a_grid(theta, logs[6], 2.5)
    variance = law @ theta**2 - (law @ theta) ** 2
    assert round(variance * exact_time(matrix, law, theta) / 0.05**2, -3) == 2000


def metropolis_false_step():
    x = np.linspace(-6, 6, 120)
    law, moves = stats.norm.pdf(x) / stats.norm.pdf(x).sum(), {}
    for size in (1, 5):
        proposal = stats.norm.pdf(x[:, None], x, size) * (x[1] - x[0])
        moves[size] = markov.metropolis_chain(law, proposal + np.diag(1 - proposal.sum(1))).matrix
    holds = {1: np.allclose(law @ moves[1], law), 3: np.allclose(law * (x < 0) @ moves[1], law / 2)}
    assert not np.allclose(law @ np.where(x[:, None] < 0, moves[1], moves[5]), law, atol=1e-3)
    return min(step for step in holds if not holds[step])


def metropolis_own_walk(log_density, start, steps, step_size, rng):
    states = [(start, log_density(start))]
    for jump, level in zip(
        rng.normal(0, step_size, steps), rng.exponential(size=steps), strict=True
    ):
        offer = states[-1][0] + jump, log_density(states[-1][0] + jump)
        states.append(offer if offer[1] + level > states[-1][1] else states[-1])
    return [x for x, _ in states[1:]]


def test_the_playground_is_the_one_that_the_text_lists_and_shows_the_fault(rng):
    names, shown = definitions("09"), explorers.show("metropolis-playground")
    assert says(
        "09", "`explorers.playground(bumps, 2.0, sampler=thrifty)` gives", "is flat wherever"
    )
    assert explorers.playground(names["bumps"], 2.0, sampler=names["thrifty"]).png == shown.png
    for seed in range(4):
        found = [shown.snapshot(seed=seed, temperature=t, samples=20_000).numbers for t in (1, 0.5)]
        errors = [int(each["Yours: against the law"].split()[2]) for each in found]
        assert 4 < errors[0] < errors[1]
        assert all(each["Library: against the law"].startswith("agrees") for each in found)
        assert found[0]["Yours: moves, effective size"] > found[0]["Library: moves, effective size"]
    draws = np.array(names["thrifty"](names["bumps"], 2.0, 200_000, 4.0, rng))
    heights = np.histogram(draws, np.linspace(0.6, 4.6, 6))[0]
    assert heights.max() < 1.2 * heights.min()


def test_the_crossings_collapse_for_several_seeds():
    assert says("9", "and then to none for most seeds")
    hot, warm, cold = (
        readings("metropolis-temperature", 10, temperature=t)[1, 0] for t in (2, 1, 0.5)
    )
    assert hot.min() > 36
    assert 3 < warm.min() <= warm.max() < 24
    assert np.mean(cold == 0) > 0.5


def test_the_explorers_figures_hold_for_several_seeds():
    assert says("9", "about 2,000 bring the standard error", "Neither law depends on")
    assert readings("metropolis-posterior", 10, samples=2000)[1, 0] == pytest.approx(0.05, rel=0.25)
    for step_size in (0.1, 10):
        means = readings("metropolis-hastings", 5, step_size=step_size)[:, 0]
        assert means - [[3], [2], [1]] == pytest.approx(0, abs=0.3)
    best = readings("metropolis-step-size", 10, step_size=2.5, samples=20_000)[1, 0]
    assert 20_000 / best == pytest.approx(4.5, abs=0.6)
    assert readings("metropolis-independence", 5, start=3)[2, 0].min() == 5000


def test_recording_only_the_moves_is_named():
    def moves(log_density, start, steps, step_size, rng):
        states = definitions("09")["thrifty"](log_density, start, steps, step_size, rng)
        return list(dict.fromkeys(states))

    assert "record the present state again" in str(exercises.check("metropolis-own-walk", moves))


def test_metropolis_by_hand_by_a_library():
    ring = (np.roll(np.eye(4), 1, 1) + np.roll(np.eye(4), -1, 1)) / 2
    found = markov.metropolis_chain([1, 6, 2, 3], ring).matrix[1, 1]
    assert exercises.check("metropolis-by-hand", found)


def test_metropolis_outlier_by_a_library():
    def log_posterior(t):
        return -t * t / 8 - sum(math.log1p((x - t) ** 2) for x in (1.2, 2.9, 2.1, -6.5))

    found = mcmc.metropolis(log_posterior, 0, 200_000, step_size=2, rng=0).draws.mean()
    assert exercises.check("metropolis-outlier", found)
