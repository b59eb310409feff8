"""R-hat: whether chains, and the halves of each, agree with each other.

Gelman and Rubin (1992), in the form of Vehtari and others (2021). Section 11.4 of the course.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook.diagnostics.draws import as_chains, by_coordinate, normal_scores, split
from mcbook.typing import Floats


def spread_ratio(halves: Floats) -> float:
    """The spread of all the draws, over the spread within a half-chain."""
    n, within = halves.shape[1], halves.var(axis=1, ddof=1).mean()
    if not np.ptp(halves, axis=1).any():
        return math.inf if np.ptp(halves) else 0.0
    return math.sqrt((n - 1) / n + halves.mean(axis=1).var(ddof=1) / within)


def rhat(draws: ArrayLike, *, method: str = "full") -> Any:
    """The rank-normalised split R-hat. Above 1.01, the chains have not yet mixed.

    It is the larger of two ratios: one for the draws, which compares the chains' locations, and one
    for their distances from the median, which compares their spreads. For a single chain it
    compares the two halves.

    The weaker forms, for study, are ``"ranks"`` (the first ratio alone), ``"split"`` (on the draws
    rather than their ranks) and ``"plain"`` (of whole chains, of which there must be two).

    >>> chains = np.random.default_rng(1).normal(size=(4, 1000))
    >>> rhat(chains) < 1.01 < rhat(chains + [[0], [0], [0], [1]])
    True
    """
    chains = as_chains(draws)
    checks.choice("method", method, ("full", "ranks", "split", "plain"))
    if method == "plain" and len(chains) < 2:
        raise ValueError("method='plain' compares whole chains, so draws needs two rows or more")

    def ratio(chains: Floats) -> float:
        halves = chains if method == "plain" else split(chains)
        if method != "full":
            return spread_ratio(normal_scores(halves) if method == "ranks" else halves)
        folded = np.abs(halves - np.median(halves))
        return max(spread_ratio(normal_scores(each)) for each in (halves, folded))

    return by_coordinate(ratio, chains)
