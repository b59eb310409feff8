"""The worked examples of chapter 0, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import integrate


def test_a_draw_in_two_stages():
    first, second = (integrate.quad(lambda x, k=k: -np.log(x) * x**k, 0, 1)[0] for k in (1, 2))
    holds(example("0.1"), first, second - first**2, given=[1 / 48, 1 / 36])


def test_a_walk_between_two_barriers():
    steps = np.eye(3, k=1) / 3 + 2 * np.eye(3, k=-1) / 3
    reached = np.linalg.solve(np.eye(3) - steps, [0, 0, 1 / 3])
    holds(example("0.2"), reached[0], given=[1 / 3, 2 / 3, 1 / 2])
