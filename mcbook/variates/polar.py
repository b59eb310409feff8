"""The polar method: Box and Muller's, with the angle from a point of the disc.

Devroye (1986). Section 3.3 of the course.
"""

import numpy as np

from mcbook._support.running import fill
from mcbook.typing import Floats, Seed


def polar_method(size: int, *, rng: Seed = None) -> Floats:
    """Standard Gaussians without sine or cosine, by stretching uniform points of the disc.

    >>> print(polar_method(50_000, rng=1).std().round(1))
    1.0
    """
    generator = np.random.default_rng(rng)

    def draw(count: int) -> Floats:
        gaussians = np.empty(0)
        while len(gaussians) < count:
            points = 2 * generator.random((max(count, 1024), 2)) - 1
            square = np.square(points).sum(axis=1)
            inside = (square > 0) & (square < 1)
            stretch = np.sqrt(-2 * np.log(square[inside]) / square[inside])
            gaussians = np.append(gaussians, points[inside] * stretch[:, None])
        return gaussians[:count]

    return fill(size, draw)
