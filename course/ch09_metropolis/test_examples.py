"""The worked examples of chapter 9, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import integrate, optimize, stats


def accepted(forward, backward):
    """The part of a flow that is left when it is cut down to the flow the other way."""
    return min(forward, backward) / forward


def test_one_row():
    proposal = np.array([[0, 1 / 2, 1 / 2], [1, 0, 0], [1 / 4, 0, 3 / 4]])
    flows = np.diag([4, 1, 2]) @ proposal
    row = np.minimum(flows, flows.T)[0] / 4
    holds(example("9.1"), *row[1:], 1 - row.sum(), accepted(flows[0, 1], flows[1, 0]))


def test_a_step_size():
    def rate(size):
        # Two Gaussian densities a jump apart overlap in twice the tail beyond half the jump.
        jump, target = stats.halfnorm(scale=size), stats.norm(10, 3)
        return integrate.fixed_quad(lambda s: jump.pdf(s) * 2 * target.sf(10 + s / 2), 0, 60, n=60)[
            0
        ]

    size = optimize.brentq(lambda each: rate(each) - 1 / 4, 5, 30)
    holds(example("9.2"), size, 6 / size, given=[1 / 4])


def test_a_correction():
    there, back = (stats.uniform(x / 2, 1.5 * x).pdf(y) for x, y in [(1, 1.5), (1.5, 1)])
    now, then = stats.expon.pdf([1, 1.5])
    results = there, back, then / now, accepted(now * there, then * back)
    holds(example("9.3"), *results, given=[1.5, 0.75, 0.5])
