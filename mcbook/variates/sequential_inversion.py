"""Inversion on the integers: add up the masses until they pass a uniform.

Devroye (1986). Section 2.4 of the course.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from mcbook._support import checks
from mcbook._support.laws import open_uniforms
from mcbook._support.running import fill
from mcbook.typing import Integers, Seed


def sequential_search(
    probability: Callable[[int], float], size: int, *, max_terms: int = 10**6, rng: Seed = None
) -> Integers:
    """Draws from the law on 0, 1, 2, ... that gives k the mass ``probability(k)``.

    The masses must sum to 1. They are added up only as far as the largest uniform requires, which
    may be at most ``max_terms`` terms, and then 50 further as a check.

    >>> round(float(sequential_search(lambda k: 0.5 ** (k + 1), 100_000, rng=1).mean()), 1)
    1.0
    """
    checks.function("probability", probability)
    max_terms, generator = checks.count("max_terms", max_terms, 1), np.random.default_rng(rng)
    sums = [0.0]

    def draw(count: int) -> Integers:
        uniforms = open_uniforms(generator, count)
        largest = uniforms.max()
        while sums[-1] < largest:
            sums.append(sums[-1] + _mass(probability, len(sums) - 1, sums[-1], max_terms))
        return np.searchsorted(sums[1:], uniforms)

    sample = fill(size, draw, dtype=np.int64)
    # Masses that add up to more than 1 may show it only beyond the largest draw.
    with suppress(LookupError, ArithmeticError):
        for k in range(len(sums) - 1, len(sums) + 50):
            sums.append(sums[-1] + _mass(probability, k, sums[-1], k + 1))
    return sample


def _mass(probability: Callable[[int], float], k: int, so_far: float, max_terms: int) -> float:
    if k >= max_terms:
        raise RuntimeError(
            f"the first max_terms={max_terms:,} probabilities add up to only {so_far:.9g}; "
            "if they do sum to 1, the law has a very long tail: raise max_terms"
        )
    mass = checks.number(f"probability({k})", probability(k))
    if mass < 0 or so_far + mass > 1 + 1e-9:
        raise ValueError(
            f"probability({k}) is {mass:g}, after terms that add up to {so_far:g}; "
            "the probabilities must be 0 or more, and sum to 1"
        )
    return mass
