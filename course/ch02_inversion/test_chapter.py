"""A second right answer to each exercise, named after it, and the claims of the text."""

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, readings, says
from scipy import optimize, stats


def inversion_weibull(shape, scale, size, rng):
    return scale * rng.weibull(shape, size)


def inversion_by_hand(served=0.4, level=0.7):
    return numerics.root(lambda x: served + (1 - served) * stats.expon.cdf(x, loc=1) - level, 0, 50)


def inversion_truncated(a, b, u):
    return stats.truncexpon(b - a, loc=a).ppf(u)


def inversion_poisson(mean, rng):
    count, time = 0, rng.exponential()
    while time < mean:
        count, time = count + 1, time + rng.exponential()
    return count


def inversion_tower(weights, u):
    return next(k for k in range(len(weights)) if u < sum(weights[: k + 1]) / sum(weights))


def inversion_alias_law(threshold, alias):
    return (threshold + (1 - threshold) @ np.eye(len(alias))[alias]) / len(alias)


def test_bisection_inverts_a_density_and_respects_atoms_and_gaps(rng):
    chapter, u = definitions("2"), rng.random(1000)
    assert chapter["by_bisection"](chapter["hump"], u, -np.pi, np.pi) == pytest.approx(
        stats.cosine.ppf(u), abs=1e-9
    )
    die = stats.randint(1, 7)
    assert chapter["by_bisection"](die.cdf, u, 0, 9) == pytest.approx(die.ppf(u), abs=1e-9)


def test_darts_at_the_box_and_the_tower():
    throws, box, tower = figures("inversion-darts", first=0.7, throws=5000)
    assert throws == pytest.approx([2.8, 2.8], abs=0.2)
    assert box + tower == pytest.approx([0.7] * 4, abs=0.05)


def test_the_figures_that_a_formula_gives():
    assert says("2", "within about 0.05 of either end", "= 0.55$", "a factor of $10^{12}$")
    assert (round(stats.cauchy.sf(6), 2), round(np.tan(1 / 2), 2)) == (0.05, 0.55)
    assert round(np.log10(2.0**40)) == 12
    assert says("2", "About one seed in a hundred", "here near 0.3")
    assert round(1 - (1 - 1 / (10**6 + 1)) ** 10_000, 3) == 0.01
    assert round(optimize.brentq(lambda p: p - 2 * (1 - p) / 5, 0, 1), 1) == 0.3


def test_the_binomial_search_underflows(rng):
    assert says("2", "a few hundred if $p = 0.9$")
    binomial = definitions("2")["binomial"]
    assert binomial(300, 0.9, rng) < 300
    assert {binomial(330, 0.9, rng) for _ in range(20)} == {330}


def test_three_dozen_draws_tell_each_slip_from_the_right_law():
    """The best test's two error rates add up to at most the laws' affinity to the power n."""
    assert says("2", "A few dozen draws expose each mistake")
    x, p = np.linspace(0, 30, 3001), np.array([0.5, 0.1, 0.2, 0.2])
    exponential = np.trapezoid(np.sqrt(stats.expon.pdf(x, 0, 1 / 2) * stats.expon.pdf(x, 0, 2)), x)
    cauchy, tower = 1 / np.sqrt(np.pi), np.sqrt(p * np.roll(p, -1)).sum()
    assert max(exponential, cauchy, tower) ** 36 < 0.02


def counter(x):
    return np.where(x < 0, 0, 1 - np.exp(-np.maximum(x - 1, 0)) / 2)


def counter_quantile(u):
    grid = np.arange(-1000, 9000) / 1000
    return grid[np.argmax(counter(grid) >= u)]


def inversion_false_step():
    x = counter_quantile(0.3)
    holds = {2: counter(x) >= 0.3, 3: counter(x - 1e-9) < 0.3, 4: counter(x) <= 0.3}
    return min(step for step in holds if not holds[step])


def test_both_inequalities_of_the_inverse_can_be_strict():
    assert says("2", "F(F^{-1}(0.3)) = 0.5", "F^{-1}(F(0.7)) = 0$")
    assert (counter(counter_quantile(0.3)), counter_quantile(counter(0.7))) == (0.5, 0)
    assert counter_quantile(0.5 - 1e-9) == counter_quantile(0.5) < counter_quantile(0.5 + 1e-9)


def inversion_box(tallest=12, others=(5, 2, 1)):
    return stats.geom.mean(
        np.mean([[height < w for height in range(tallest)] for w in (tallest, *others)])
    )


def test_half_of_the_lines_hit_the_jump_and_none_the_gap():
    assert says("2", "Half of the lines hit the counter's jump, and none lands in its gap")
    atom, beyond, _ = readings("inversion-carry", 10, law="An atom and a gap", samples=10_000)[:, 0]
    assert atom == pytest.approx(0.5, abs=0.02)
    assert (beyond == atom).all()


def test_the_cheapest_box_for_several_seeds():
    assert says("2", "here near 0.3", "rises towards $m = 4$ throws")
    low, level, high, tall = (
        readings("inversion-darts", 10, first=p)[0, 0] for p in (0.15, 0.3, 0.4, 0.95)
    )
    assert (level < np.minimum(low, high)).all()
    assert tall == pytest.approx(3.8, rel=0.15)
