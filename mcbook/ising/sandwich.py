"""The top and the bottom path of a monotone coupling, to be watched as they close in."""

from functools import partial

import numpy as np

from mcbook._support import checks
from mcbook._support.splitmix import new_keys
from mcbook.ising import random_site
from mcbook.ising._fast import bond_search
from mcbook.ising.bonds import bonds_of
from mcbook.ising.exact_samples import require_order
from mcbook.ising.model import Ising, Spins, checked, scaled
from mcbook.perfect._fast.collecting import BUDGET
from mcbook.typing import Seed


class Sandwich:
    """The two extreme states, run forwards by the coupling that ``perfect_sample`` uses.

    With ``method="cftp"`` a state has a spin for each site. With ``"random_cluster"`` it has +1 or
    -1 for each bond, open or closed. The time until they meet has the law of the look-back that
    coupling from the past needs, but the state in which they meet is not an exact sample.

    >>> pair = Sandwich(Ising.grid(4, 4, temperature=5), rng=1)
    >>> pair.undecided, pair.advance(100).undecided
    (16, 0)
    """

    def __init__(self, model: Ising, *, method: str = "cftp", rng: Seed = None) -> None:
        graph, fields = scaled(checked(model))
        require_order(model, checks.choice("method", method, ("cftp", "random_cluster")))
        if method == "cftp":
            self._squeeze, size = partial(random_site.squeeze, graph, fields), model.sites
        else:
            if model.fields.any():
                raise ValueError("a Sandwich of bonds does not support a field; use perfect_sample")
            bonds = bonds_of(graph, model.sites)
            self._squeeze, size = partial(bond_search.squeeze, bonds), len(bonds.chance)
        self._low, self._high = np.full(size, -1, np.int8), np.ones(size, np.int8)
        self._key, self._time = new_keys(np.random.default_rng(rng), 1)[0], 0

    @property
    def states(self) -> Spins:
        """A copy of the lower and the upper state, as two rows."""
        return np.array([self._low, self._high])

    @property
    def undecided(self) -> int:
        """The number of places in which they differ."""
        return int(np.count_nonzero(self._low != self._high))

    def advance(self, sweeps: int = 1) -> "Sandwich":
        """Make that many updates for each site or bond. Returns the sandwich itself."""
        end = self._time + checks.count("sweeps", sweeps) * len(self._low)
        while self._time < end:  # In pieces, so that it can be interrupted.
            start, self._time = self._time, min(self._time + BUDGET, end)
            self._squeeze(self._low, self._high, self._key, -start, -self._time)
        return self
