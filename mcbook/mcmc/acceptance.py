"""The acceptance rule, which every sampler with a proposal shares. Section 9.2 of the course."""

import numpy as np

from mcbook.typing import Floats


def accept(log_new: float, log_old: float, log_correction: float, log_uniform: float) -> bool:
    """Whether to move from x to y, which happens with probability min(1, r).

    Here log r = log π(y) - log π(x) + ``log_correction``, and the correction is
    log q(x | y) - log q(y | x).
    """
    return log_uniform < log_new - log_old + log_correction


def log_uniforms(rng: np.random.Generator, size: int) -> Floats:
    """Draws of log U, which is minus an exponential variable."""
    return -rng.standard_exponential(size)
