"""Uniform points in a disc, by a change of variables.

Section 3.3 of the course.
"""

import numpy as np

from mcbook._support.running import fill
from mcbook.typing import Floats, Seed


def uniform_disc(size: int, *, rng: Seed = None) -> Floats:
    """Uniform points in the unit disc, of shape (size, 2): radius √U, angle 2πV.

    >>> print(np.mean(np.hypot(*uniform_disc(200_000, rng=1).T) < 1 / 2).round(2))
    0.25
    """
    generator = np.random.default_rng(rng)

    def draw(count: int) -> Floats:
        u, v = generator.random((count, 2)).T
        return from_polar(np.sqrt(u), v)

    return fill(size, draw, (2,))


def from_polar(radius: Floats, turns: Floats) -> Floats:
    """Points of the plane, with their angles given as shares of a whole turn."""
    angle = 2 * np.pi * turns
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
