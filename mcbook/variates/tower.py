"""Tower sampling: inversion for a list of weights.

Krauth (2006). Section 2.5 of the course.
"""

import numpy as np

from mcbook._support.laws import running_sums
from mcbook.typing import Integers
from mcbook.variates.tables import Table


class TowerTable(Table):
    """Stack the weights, and find by bisection the one that a uniform height falls in.

    The set-up takes time m, and a draw log m.

    >>> TowerTable([0, 3, 0]).sample(4)
    array([1, 1, 1, 1])
    """

    def _prepare(self) -> None:
        self._tops = running_sums(self._law)

    def _draw(self, count: int, rng: np.random.Generator) -> Integers:
        # With side="right", a uniform of exactly 0 passes over any leading zero weights.
        return np.searchsorted(self._tops, rng.random(count), side="right")
