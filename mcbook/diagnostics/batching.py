"""Batch means: the error of a chain's average, from the averages of its stretches.

Geyer (1992). Section 11.3 of the course.
"""

import math
from typing import Any

from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook.diagnostics.draws import as_chains, by_coordinate, split
from mcbook.diagnostics.effective_size import FEWEST_WORTH, effective_size, warn_if_short
from mcbook.typing import Floats


def batch_means(draws: ArrayLike, batches: int = 20) -> Any:
    """The standard error of the average, from the means of ``batches`` stretches of each chain.

    Each stretch must be much longer than the chain's memory, or the result is too small. There
    is a warning if a stretch is worth less than one draw. Draws that do not fill a stretch are left
    out at the start.

    >>> round(batch_means([1, 3, 1, 3, 5, 7, 5, 7], batches=2), 6)  # the means are 2 and 6
    2.0
    """
    batches = checks.count("batches", batches, 2)

    def error(chains: Floats) -> float:
        if batches > (n := chains.shape[1]):
            raise ValueError(f"batches={batches} is more than the {n} draws of a chain")
        means = chains[:, n % batches :].reshape(len(chains) * batches, -1).mean(axis=1)
        needed, advice = max(len(means), FEWEST_WORTH), "use fewer batches, or a longer chain"
        warn_if_short(effective_size(split(chains)), chains.size, needed, advice)
        return float(means.std(ddof=1)) / math.sqrt(len(means))

    return by_coordinate(error, as_chains(draws), has_units=True)
