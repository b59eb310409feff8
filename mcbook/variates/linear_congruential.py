"""The linear congruential generator, to study. For real work, use ``numpy.random.default_rng``.

Hull and Dobell (1962) give its period. Section 1.2 of the course.
"""

import math

import numpy as np

from mcbook._support import checks
from mcbook._support.running import fill
from mcbook.typing import Floats


def congruential(
    multiplier: int, increment: int, modulus: int, size: int, *, seed: int = 1
) -> Floats:
    """The outputs y / N of the recurrence y ← (a y + b) mod N, after y = ``seed``.

    >>> congruential(5, 3, 16, 4) * 16
    array([ 8., 11., 10.,  5.])
    """
    a, b, n = _recurrence(multiplier, increment, modulus)
    y = checks.count("seed", seed)

    def draw(count: int) -> Floats:
        nonlocal y
        outputs = [(y := (a * y + b) % n) / n for _ in range(count)]
        # Beyond 2**53, (N - 1) / N would round to 1.
        return np.minimum(outputs, 1 - 2.0**-53)

    return fill(size, draw)


def has_full_period(multiplier: int, increment: int, modulus: int) -> bool:
    """Whether y ← (a y + b) mod N visits all N values, by Hull and Dobell's conditions.

    >>> has_full_period(5, 3, 16), has_full_period(65539, 0, 2**31)
    (True, False)
    """
    a, b, n = _recurrence(multiplier, increment, modulus)
    # Every prime factor of N divides a - 1 just when N divides a high enough power of it.
    shares_primes = pow(a - 1, n.bit_length(), n) == 0
    return math.gcd(b, n) == 1 and shares_primes and (n % 4 != 0 or a % 4 == 1)


def _recurrence(multiplier: int, increment: int, modulus: int) -> tuple[int, int, int]:
    return (
        checks.count("multiplier", multiplier),
        checks.count("increment", increment),
        checks.count("modulus", modulus, 2),
    )
