"""Halton's sequence: points that are more even than chance would make them.

Halton (1960). Section 6.4 of the course.
"""

import math
from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from mcbook._support import checks
from mcbook._support.running import batches
from mcbook.typing import Floats, Integers


def radical_inverse(indices: Integers, base: int) -> Floats:
    """Mirror each index's digits about the point: 6 = 110 in base 2 becomes 0.011."""
    mirrored, place = np.zeros(len(indices)), 1.0
    while indices.any():
        indices, digit = np.divmod(indices, base)
        place /= base
        mirrored += digit * place
    return mirrored


def halton(dim: int, size: int) -> Floats:
    """The first points of Halton's sequence, from the origin on, of shape (size, dim).

    Coordinate j is van der Corput's sequence in the j-th prime base.

    >>> halton(1, 6).ravel()
    array([0.   , 0.5  , 0.25 , 0.75 , 0.125, 0.625])
    """
    dim, size = checks.count("dim", dim, 1), checks.count("size", size)
    checks.fits_in_memory("size", size * dim)
    points, bases = np.empty((size, dim)), list(islice(primes(), dim))
    for batch in batches(size, "points", dim):
        indices = np.arange(batch.start, batch.stop)
        points[batch] = np.column_stack([radical_inverse(indices, base) for base in bases])
    return points


def primes() -> Iterator[int]:
    """2, 3, 5, 7, ..."""
    return (n for n in count(2) if all(n % k for k in range(2, math.isqrt(n) + 1)))
