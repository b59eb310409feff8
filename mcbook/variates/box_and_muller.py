"""Two Gaussians from two uniforms, through polar coordinates.

Box and Muller (1958). Section 3.3 of the course.
"""

import numpy as np

from mcbook._support.running import fill
from mcbook.typing import Floats, Seed
from mcbook.variates.disc import from_polar


def box_muller(size: int, *, rng: Seed = None) -> Floats:
    """Standard Gaussians, made in pairs: radius √(-2 log(1 - U)), angle 2πV.

    >>> round(float(box_muller(100_000, rng=1).var()), 1)
    1.0
    """
    generator = np.random.default_rng(rng)

    def draw(count: int) -> Floats:
        u, v = generator.random(((count + 1) // 2, 2)).T
        return from_polar(np.sqrt(-2 * np.log1p(-u)), v).ravel()[:count]

    return fill(size, draw)
