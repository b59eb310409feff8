"""Mean hitting times, from the equations h = 1 + P h off the targets."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from mcbook.markov.elimination import total_until_first_state
from mcbook.typing import Floats


def mean_times(matrix: Floats, targets: list[int]) -> Floats:
    """0 at the targets, and infinity wherever there is a way to miss them for ever."""
    moves, targets = matrix.copy(), sorted(set(targets))
    moves[targets] = 0
    backwards = sparse.csr_array(moves.T > 0)

    def can_reach(states: list[int]) -> Any:
        return np.isfinite(csgraph.dijkstra(backwards, indices=states, min_only=True))

    stranded = np.flatnonzero(np.logical_not(can_reach(targets))).tolist()
    times = np.where(can_reach(stranded), np.inf, 0.0) if stranded else np.zeros(len(matrix))
    sure = np.setdiff1d(np.flatnonzero(times == 0), targets)
    # The targets become one state, the first.
    merged = np.zeros((len(sure) + 1,) * 2)
    merged[1:, 0], merged[1:, 1:] = (
        moves[sure][:, targets].sum(axis=1),
        moves[np.ix_(sure, sure)],
    )
    times[sure] = total_until_first_state(merged, np.ones(len(merged)))[1:]
    if not np.isfinite(times[sure]).all():
        raise ValueError("a mean time is finite, but beyond 1e308, which is the largest float")
    return times
