"""The decimals of a square root, as numbers that look random."""

import math

import numpy as np

from mcbook._support import checks
from mcbook.typing import Floats

_MOST_DIGITS = 300_000


def root_digits(number: int, size: int, *, digits: int = 6) -> Floats:
    """The decimals of √``number``, cut into ``size`` blocks and each read as a number in [0, 1).

    At most 300,000 decimals are computed, since the time grows as their square.

    >>> root_digits(2, 3, digits=4)
    array([0.4142, 0.1356, 0.2373])
    """
    number, size = checks.count("number", number), checks.count("size", size)
    digits = checks.count("digits", digits, 1)
    if math.isqrt(number) ** 2 == number:
        raise ValueError(f"number must not be a perfect square, as {number} is")
    if size * digits > _MOST_DIGITS or digits > 15:
        raise ValueError(
            f"size={size} and digits={digits} ask for too much; the limits are 15 digits a "
            f"number and {_MOST_DIGITS:,} in all"
        )

    def blocks(whole: int, count: int) -> list[int]:
        if count <= 1:
            return [whole] * count
        front, back = divmod(whole, 10 ** (digits * (count // 2)))
        return blocks(front, count - count // 2) + blocks(back, count // 2)

    scale = 10 ** (size * digits)
    decimals = math.isqrt(number * scale**2) % scale
    return np.array([block / 10**digits for block in blocks(decimals, size)])
