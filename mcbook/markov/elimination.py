"""Grassmann-Taksar-Heyman elimination, which solves every linear system on a chain.

Watch a chain only while it is outside its last state, and you see a Markov chain with one state
fewer. Remove the states one by one like this, then put them back in turn. The probability of
leaving a state is taken as a sum of entries, never as 1 minus the diagonal. With no subtraction
there is no cancellation: even a probability of 1e-300 comes out to nearly full relative precision.

Grassmann, Taksar and Heyman (1985). Sections 7.4 and 7.6 of the course set these systems up.
"""

import numpy as np

from mcbook._support.compiling import is_plain
from mcbook.markov._fast import blocks
from mcbook.typing import Floats

_FEW_STATES = 16


def without_states(matrix: Floats) -> tuple[Floats, Floats]:
    """Remove all states but the first. Returns what each was like when it was removed.

    That is, in its row, where it went when it left, and in its column, the chances of entering it;
    and then the chance of leaving it.
    """
    watched, leaving = matrix.copy(), np.ones(len(matrix))
    for last in range(len(matrix) - 1, 0, -1):
        leaving[last] = watched[last, :last].sum()
        watched[last, :last] /= leaving[last] or 1
        # A move from x to y may now be a detour through the state that has gone.
        watched[:last, :last] += np.outer(watched[:last, last], watched[last, :last])
    return watched, leaving


def stationary_law(matrix: Floats) -> Floats:
    """Solve ``law @ matrix == law`` for an irreducible chain, in about n³/3 multiplications."""
    watched, leaving = _quickly(matrix)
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
    (watched, leaving), totals = _quickly(matrix), np.array(costs, dtype=np.float64)
    with np.errstate(all="ignore"):
        for state in range(len(totals) - 1, 0, -1):
            # The cost of a stay in this state and the later ones goes to the states that enter it.
            totals[state] /= leaving[state]
            totals[:state] += watched[:state, state] * totals[state]
        totals[0] = 0
        for state in range(1, len(totals)):
            totals[state] += watched[state, :state] @ totals[:state]
    return totals


def _quickly(matrix: Floats) -> tuple[Floats, Floats]:
    is_large = len(matrix) > _FEW_STATES and not is_plain()
    return blocks.without_states(matrix) if is_large else without_states(matrix)
