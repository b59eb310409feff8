"""Each family's answer from its numbers, by another road than the family's own formula.

The defaults are the numbers of the chapter's exercise.
"""

import numpy as np


def metropolis_by_hand(left=1, here=6, right=2, opposite=3):
    weights, ring = np.array([left, here, right, opposite]), np.roll(np.eye(4), 1, axis=1)
    moves = (ring + ring.T) / 2 * np.minimum(1, weights / weights[:, None])
    return 1 - moves[1].sum()


ANSWERS = {
    name.replace("_", "-"): each
    for name, each in list(globals().items())
    if getattr(each, "__module__", "") == __name__ and not name.startswith("_")
}
