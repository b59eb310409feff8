"""Grassmann-Taksar-Heyman elimination, which solves every linear system on a chain.

Watch a chain only while it is outside its last state, and you see a Markov chain with one state
fewer. Remove the states one by one like this, then put them back in turn. The probability of
leaving a state is taken as a sum of entries, never as 1 minus the diagonal. With no subtraction
there is no cancellation: even a probability of 1e-300 comes out to nearly full relative precision.

Sections 7.4 and 7.6 of the course set these systems up.
"""

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.running import Progress
from mcbook.typing import Floats

_BLOCK = 48


def stationary_law(matrix: Floats) -> Floats:
    """Solve ``law @ matrix == law`` for an irreducible chain, in about n³/3 multiplications."""
    watched, leaving = _without_states(matrix)
    law = np.zeros(len(watched))
    law[0] = 1.0
    for state in range(1, len(law)):
        # Balance reads law[state] * leaving[state] == entering. Scaling the earlier states down,
        # not this one up, keeps a law that spans hundreds of orders of magnitude from overflowing.
        entering = law[:state] @ watched[:state, state]
        total = entering + leaving[state]
        law[:state] *= leaving[state] / total
        law[state] = entering / total
    return law / float(law.sum())


def total_until_first_state(matrix: Floats, costs: Floats) -> Floats:
    """Solve ``h == costs + matrix @ h`` with ``h[0] == 0``: the mean cost of reaching state 0.

    Every state must lead there. Beyond the range of a float, the result is not finite.
    """
    (watched, leaving), totals = _without_states(matrix), np.array(costs, dtype=np.float64)
    with np.errstate(all="ignore"):
        for state in range(len(totals) - 1, 0, -1):
            # The cost of a stay in this state and the later ones goes to the states that enter it.
            totals[state] /= leaving[state]
            totals[:state] += watched[:state, state] * totals[state]
        totals[0] = 0
        for state in range(1, len(totals)):
            totals[state] += watched[state, :state] @ totals[:state]
    return totals


def _without_states(matrix: Floats) -> tuple[Floats, Floats]:
    """Remove all states but the first. Returns what each was like when it was removed.

    That is the chance of leaving it; in its row, where to; and in its column, of entering it.
    """
    watched = matrix.copy()
    size = len(watched)
    leaving = np.ones(size)
    with Progress(size, "states") as progress:
        for stop in range(size, 1, -_BLOCK):
            first = max(1, stop - _BLOCK)
            _remove_states(watched, leaving, first, stop)
            # The detours through a whole block reach the remaining states in one matrix product.
            watched[:first, :first] += watched[:first, first:stop] @ watched[first:stop, :first]
            progress.advance(stop - first)
    return watched, leaving


@compiled
def _remove_states(watched: Floats, leaving: Floats, first: int, stop: int) -> None:
    """Remove states stop - 1, ..., first, updating only their own rows and columns."""
    for last in range(stop - 1, first - 1, -1):
        exits = watched[last, :last]
        leaving[last] = exits.sum()
        if leaving[last] > 0:
            exits /= leaving[last]
        for x in range(last):
            skipped = first if x < first else 0
            row, onward, entering = watched[x, skipped:last], exits[skipped:], watched[x, last]
            for y in range(len(row)):
                row[y] += entering * onward[y]
