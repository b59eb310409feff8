"""A finite Markov chain: checked once, with each property computed on first use."""

import warnings
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mcbook._support import checks, labels
from mcbook._support.warning import MonteCarloWarning
from mcbook.markov import display, hitting, mixing, paths, structure
from mcbook.markov.elimination import stationary_law, total_until_first_state
from mcbook.typing import Floats, Integers, Seed


def _frozen(values: Floats) -> Floats:
    values.flags.writeable = False
    return values


class MarkovChain:
    """The chain that goes from x to y with probability ``matrix[x, y]``.

    ``states`` gives the rows distinct labels, such as strings or tuples; the default is
    0, 1, 2, ... A frame or a dict of dicts brings its own, and its columns are matched to its rows
    by them. Laws are arrays in the order of the states, and can be indexed by a label that is no
    integer. A notebook shows a small chain as its graph, and a large one as its matrix.

    >>> weather = MarkovChain([[0.9, 0.1], [0.3, 0.7]], states=["dry", "wet"])
    >>> weather.stationary
    array([0.75, 0.25])
    >>> weather.mixing_time()
    3
    """

    def __init__(self, matrix: ArrayLike, states: Iterable[Hashable] | None = None) -> None:
        given = given_states(states)
        values, own = labels.square("matrix", matrix, given)
        self._matrix = _frozen(checks.transition_matrix("matrix", values))
        size = len(self._matrix)
        self._states = (own or tuple(range(size))) if given is None else given
        self._index = {state: index for index, state in enumerate(self._states)}
        self._takes_positions = given is None
        if not len(self._states) == len(self._index) == size:
            raise ValueError(
                f"states must be {size} distinct labels, one for each row of the matrix, "
                f"not {checks.brief(self._states)}"
            )

    def __repr__(self) -> str:
        return f"MarkovChain(states={checks.brief(list(self.states))})"

    def _repr_html_(self) -> str:
        return display.as_html(self.matrix, self.states)

    @property
    def matrix(self) -> Floats:
        """The transition matrix, read-only."""
        return self._matrix

    @property
    def states(self) -> tuple[Hashable, ...]:
        """The label of each row."""
        return self._states

    @cached_property
    def _classes(self) -> list[Integers]:
        return structure.communicating_classes(self.matrix)

    @cached_property
    def _closed(self) -> list[Integers]:
        return [each for each in self._classes if structure.is_closed(self.matrix, each)]

    def _labelled(self, classes: list[Integers]) -> list[list[Hashable]]:
        return [[self.states[index] for index in members] for members in classes]

    @property
    def classes(self) -> list[list[Hashable]]:
        """The communicating classes: within each, every state can reach every other."""
        return self._labelled(self._classes)

    @property
    def closed_classes(self) -> list[list[Hashable]]:
        """The classes that cannot be left. Their states are recurrent, all others transient."""
        return self._labelled(self._closed)

    @property
    def is_irreducible(self) -> bool:
        """Whether every state can reach every other."""
        return len(self._classes) == 1

    @cached_property
    def period(self) -> int:
        """The greatest common divisor of the possible return times of an irreducible chain."""
        require_irreducible(self, "period")
        return structure.period(self.matrix)

    @cached_property
    def stationary_distributions(self) -> Floats:
        """One stationary law a row, for each closed class. Every other is a mixture of these."""
        laws = np.zeros((len(self._closed), len(self.matrix)))
        for law, members in zip(laws, self._closed, strict=True):
            law[members] = stationary_law(self.matrix[np.ix_(members, members)])
        return _frozen(laws)

    @property
    def stationary(self) -> Floats:
        """The law π with πP = π, which is unique if there is just one closed class."""
        if len(self._closed) > 1:
            raise ValueError(
                "the stationary law is not unique: the chain has the closed classes "
                f"{checks.brief(self.closed_classes)}; stationary_distributions has a law for each"
            )
        return labels.labelled(self.stationary_distributions[0], self.states)

    @cached_property
    def is_reversible(self) -> bool:
        """Whether an irreducible chain has π(x) P(x, y) = π(y) P(y, x), to relative 1e-9."""
        require_irreducible(self, "is_reversible")
        flow = self.stationary[:, None] * self.matrix
        return bool(np.allclose(flow, flow.T, rtol=1e-9, atol=1e-300))

    @cached_property
    def spectral_gap(self) -> float:
        """One minus the second largest modulus of an eigenvalue.

        It is 0 for a periodic chain or one with several closed classes, and 1 for a single state.
        There is a warning if rounding leaves it with fewer than about three digits.
        """
        closed = self._closed[0]
        if len(self._closed) > 1 or structure.period(self.matrix[np.ix_(closed, closed)]) > 1:
            return 0.0
        gap, doubt = mixing.spectral_gap(self.matrix, self.is_irreducible and self.is_reversible)
        if doubt:
            warnings.warn(f"{doubt}, so do not trust it", MonteCarloWarning, stacklevel=3)
        return gap

    def reversed(self) -> "MarkovChain":
        """The stationary chain run backwards, which goes from x to y by π(y) P(y, x) / π(x)."""
        return self._reversed

    @cached_property
    def _reversed(self) -> "MarkovChain":
        require_irreducible(self, "reversed")
        if self.stationary.min() < 1e-300:
            raise ValueError(
                "the time reversal cannot be computed, as some stationary probabilities are below "
                "1e-300; leave out the states that are all but never visited"
            )
        return MarkovChain(self.matrix.T * self.stationary / self.stationary[:, None], self.states)

    def asymptotic_variance(self, values: ArrayLike) -> float:
        """The limit of n Var(mean of n draws of f) in an irreducible chain, given f's values."""
        require_irreducible(self, "asymptotic_variance")
        f = checks.finite("values", labels.ordered("values", values, self.states, "the states"))
        law = self.stationary
        if f.shape != law.shape:
            raise ValueError(f"values must have one number for each of the {len(law)} states")
        f -= f[law.argmax()]  # First exactly, in case that state has nearly all the mass.
        f -= law @ f
        # Poisson's equation g - P g = f fixes g up to a constant, so let it be 0 at the likeliest
        # state. The chain is soon back there, and the terms of g cancel least.
        order = np.argsort(-np.asarray(law), kind="stable")
        f, law = f[order], np.asarray(law)[order]
        g = total_until_first_state(self.matrix[np.ix_(order, order)], f)
        with np.errstate(all="ignore"):
            variance = float(law @ (f * (2 * g - f)))
        if not np.isfinite(variance):
            raise ValueError("the chain is too nearly reducible for its variance to be found")
        return max(0.0, variance)

    def hitting_times(self, targets: Iterable[Hashable]) -> Floats:
        """From each state, the mean number of steps until the chain is at one of the ``targets``.

        It is 0 at a target, and infinite where the chain may never get there.

        >>> MarkovChain([[0.9, 0.1], [0.3, 0.7]]).hitting_times([1])
        array([10.,  0.])
        """
        is_one = isinstance(targets, Hashable) and targets in self._index
        wanted: list[Any] = (
            [targets] if is_one or not isinstance(targets, Iterable) else list(targets)
        )
        if not wanted or not all(isinstance(s, Hashable) and s in self._index for s in wanted):
            raise ValueError(
                f"targets must be some of the states {checks.brief(list(self.states))}, "
                f"not {checks.brief(targets)}"
            )
        times = hitting.mean_times(self.matrix, [self._index[state] for state in wanted])
        return labels.labelled(times, self.states)

    def distance(self, k: int, *, kind: str = "total_variation") -> float:
        """How far the chain is from π after k steps, from the worst start: between 0 and 1.

        ``kind`` is ``"total_variation"`` for d(k), ``"pairwise"`` for d̄(k), the total variation
        between two starts, or ``"separation"`` for s(k), the largest 1 - Pᵏ(x, y) / π(y).
        """
        law, kind = self.stationary, checks.choice("kind", kind, mixing.KINDS)
        return mixing.worst_distance(mixing.power(self.matrix, checks.count("k", k)), law, kind)

    def mixing_time(self, eps: float = 0.25, *, kind: str = "total_variation") -> int:
        """The first k at which that distance is at most eps, for an irreducible aperiodic chain."""
        eps, kind = checks.fraction("eps", eps), checks.choice("kind", kind, mixing.KINDS)
        require_ergodic(self, "mixing_time")
        return mixing.mixing_time(self.matrix, self.stationary, eps, kind)

    def simulate(self, steps: int, start: Hashable, *, rng: Seed = None) -> NDArray[Any]:
        """A path of ``steps + 1`` states, the start first.

        With tuples for labels, compare the states one by one: ``[x == (0, 0) for x in path]``.
        """
        steps = checks.count("steps", steps)
        checks.fits_in_memory("steps", steps + 1)
        if self._takes_positions and isinstance(start, Hashable) and start not in self._index:
            start = dict[Hashable, Hashable](enumerate(self.states)).get(start, start)
        if not isinstance(start, Hashable) or start not in self._index:
            raise ValueError(
                f"start must be one of the states {checks.brief(list(self.states))}, not {start!r}"
            )
        path = paths.simulate(self.matrix, steps, self._index[start], np.random.default_rng(rng))
        return labels.as_array(self.states)[path]


def given_states(states: Iterable[Hashable] | None) -> labels.Labels:
    """The argument ``states``, as a tuple."""
    if states is None:
        return None
    given = tuple(states.tolist() if isinstance(states, np.ndarray) else states)
    try:
        hash(given)
    except TypeError:
        raise TypeError("states must be labels such as strings or tuples, not lists") from None
    return given


def require_irreducible(chain: MarkovChain, purpose: str) -> None:
    """Refuse a chain with several classes."""
    if not chain.is_irreducible:
        raise ValueError(
            f"{purpose} needs an irreducible chain, but this one is reducible, with the "
            f"classes {checks.brief(chain.classes)}; study one closed class at a time"
        )


def require_ergodic(chain: Any, purpose: str) -> None:
    """Refuse anything but an irreducible aperiodic MarkovChain."""
    if not isinstance(chain, MarkovChain):
        raise TypeError(
            f"chain must be a MarkovChain, not {checks.brief(chain)}; use "
            "markov.MarkovChain(matrix)"
        )
    require_irreducible(chain, purpose)
    if chain.period > 1:
        raise ValueError(
            f"{purpose} needs an aperiodic chain, but this one has period {chain.period}; "
            "its lazy version, (matrix + identity) / 2, has the same stationary law"
        )
