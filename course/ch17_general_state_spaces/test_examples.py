"""The worked examples of chapter 17, each by another route."""

import numpy as np
from numpy.linalg import matrix_power
from on_paper import example, holds
from scipy import integrate, stats


def test_a_law_with_an_atom():
    # The states are: still at 2, below 2, and above 2.
    below = stats.norm.cdf(2)
    law = matrix_power(0.4 * np.eye(3) + 0.6 * np.array([0, below, 1 - below]), 2)[0]
    holds(example("17.1"), law[0], 1 - law[0], below, law[1], 1 - law[2], given=[0.4])


def test_a_return_time_on_infinitely_many_states():
    matrix = np.eye(40, k=1) / 3
    matrix[:, 0] = 1 - matrix.sum(axis=1)
    law = matrix_power(matrix, 100)[0]
    times = np.linalg.solve(np.eye(40) - matrix * (np.arange(40) != 2), np.ones(40))
    holds(example("17.2"), law[0], law[2], times[2], given=[1 / 3])


def test_two_gaussians():
    x = np.linspace(-10, 11, 21_001)
    g, h = stats.norm.pdf(x), stats.norm.pdf(x, 1)
    squared = integrate.trapezoid((np.sqrt(g) - np.sqrt(h)) ** 2, x)
    distance = integrate.trapezoid(np.abs(g - h), x) / 2
    results = np.log(1 - squared / 2), squared, squared / 2, squared**0.5, distance
    holds(example("17.3"), *results, given=[1 / 2])


def test_a_drift_a_small_set_and_a_rate():
    starts, y = np.linspace(0, 6, 7), (np.arange(8000) + 0.5) / 1000
    steps = stats.uniform(0, starts[:, None] + 2)
    slope, b = np.polyfit(starts, steps.mean().ravel(), 1)
    common = steps.pdf(y).min(axis=0)
    delta = common.sum() / 1000
    beta, far_slope = delta / (2 * b), (slope * 6 + 2 * b) / 6
    near, far = np.linspace(0, 6, 100), np.linspace(6, 600, 100)
    factors = (
        np.max((2 + beta * far_slope * far) / (2 + beta * far)),
        np.max((2 * (1 - delta) + beta * (slope * near + 2 * b)) / (2 + beta * near)),
    )
    holds(
        example("17.4"), slope, b, b / (1 - slope), common.max(), delta, beta, far_slope, *factors
    )
