"""The bounding chain for the hard-core model: one path that speaks for all, where it can.

Häggström and Nelander (1999), and Huber (2004). Section 20.1 of the course.
The neighbours of a site are ``others[starts[site]:starts[site + 1]]``, and ``chance`` is
fugacity / (1 + fugacity). ``uniform(key, k)`` is the same number whenever it is asked for.
"""

import numpy as np
from numpy.typing import NDArray

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Key, uniform
from mcbook.typing import Integers

#: In this order, the greatest mark among a site's neighbours is all that it needs to know of them.
EMPTY, UNKNOWN, OCCUPIED = 0, 1, 2
Marks = NDArray[np.int8]


def attempt(
    starts: Integers, others: Integers, chance: float, key: Key, look_back: int
) -> tuple[Marks, bool]:
    """Begin ``look_back`` sweeps ago, knowing nothing. If all is known by now, it is a sample."""
    marks = np.full(len(starts) - 1, UNKNOWN, np.int8)
    for ago in reversed(range(look_back)):
        unknown = sweep(starts, others, chance, key, ago, marks)
    return marks, unknown == 0


@compiled(inner=True)
def sweep(
    starts: Integers, others: Integers, chance: float, key: Key, time: int, marks: Marks
) -> int:
    """Give each site a heat-bath update, as far as it is known. Returns how many are not."""
    unknown = 0
    for site in range(len(marks)):
        mark = EMPTY
        if uniform(key, time * len(marks) + site) < chance:
            greatest = EMPTY
            for k in range(starts[site], starts[site + 1]):
                greatest = max(greatest, marks[others[k]])
            mark = OCCUPIED - greatest  # Occupied if all are empty, empty if one is occupied.
        marks[site] = mark
        unknown += mark == UNKNOWN
    return unknown
