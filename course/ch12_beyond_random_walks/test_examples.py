"""The worked examples of chapter 12, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import optimize, stats


def test_one_langevin_proposal():
    def proposal(x):
        return stats.norm(x / 2)

    y = proposal(1).ppf(stats.norm.cdf(1.5))
    plain = stats.norm.logpdf(y) - stats.norm.logpdf(1)
    correction = proposal(y).logpdf(1) - proposal(1).logpdf(y)
    logs = np.array([plain, plain + correction])
    holds(example("12.1"), y, proposal(1).mean(), correction, *logs, *np.exp(logs))


def test_one_leapfrog_step():
    # Verlet's form: the position by Taylor's formula, and the momentum by the mean force.
    x, p, step = 1, 1.25, 0.5
    new_x = x + step * p - step**2 / 2 * x**3
    new_p = p - step * (x**3 + new_x**3) / 2
    before, after = x**4 / 4 + p**2 / 2, new_x**4 / 4 + new_p**2 / 2
    results = (new_x - x) / step, new_x, new_p, before, after, after - before
    holds(example("12.2"), *results, np.exp(before - after), given=[p, step, step / 2])


def test_how_much_of_the_funnel_is_lost():
    def trace(y, step):
        kick = np.array([[1, 0], [-step / 2 * np.exp(-y), 1]])
        return np.trace(kick @ [[1, step], [0, 1]] @ kick)

    law = stats.norm(0, 3)
    depth, wanted = optimize.brentq(lambda y: trace(y, 0.2) + 2, -20, 0), law.ppf(0.001)
    step = optimize.brentq(lambda step: trace(wanted, step) + 2, 0, 1)
    results = depth, depth / 3, law.cdf(depth), wanted, wanted / 3, step
    holds(example("12.3"), *results, given=[0.2, 0.001])


def test_a_positive_parameter_on_the_log_scale():
    u = np.linspace(-3, 2, 11)
    assert np.allclose(stats.gumbel_l.logpdf(u), u - np.exp(u))
    assert np.allclose(stats.gumbel_l.cdf(u), stats.expon.cdf(np.exp(u)))
    holds(example("12.4"), stats.gumbel_l.cdf(0))
