"""The effective sample size, and the standard error that follows from it.

Geyer (1992), and Vehtari and others (2021). Section 11.3 of the course.
"""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook._support.warning import MonteCarloWarning
from mcbook.diagnostics.correlation import autocovariance
from mcbook.diagnostics.draws import as_chains, by_coordinate, normal_scores, split
from mcbook.typing import Floats

#: A shorter run shows too little of its own memory for that to be estimated.
FEWEST_WORTH = 50


def effective_size(halves: Floats) -> float:
    """N / τ, where disagreement between the half-chains counts as correlation at every lag."""
    if np.ptp(halves) == 0:
        return float(halves.size)
    n = halves.shape[1]
    covariance = autocovariance(halves)
    within = covariance[0] * n / (n - 1)
    overall = covariance[0] + halves.mean(axis=1).var(ddof=1)
    correlation = 1 - (within - covariance) / overall
    correlation[0] = 1.0
    return float(halves.size / max(integrated_time(correlation), 1 / math.log10(halves.size)))


def integrated_time(correlation: Floats) -> float:
    """τ = 1 + 2 Σ ρ[k], summed only as far as the estimates rise above their noise.

    For a reversible chain the pairs ρ[2j] + ρ[2j + 1] are positive and decreasing (Geyer). So stop
    at the first pair that is not positive, and lower any that exceeds an earlier one.
    """
    count = max(1, (len(correlation) - 1) // 2)
    pairs = correlation[: 2 * count].reshape(count, 2).sum(axis=1)
    stop = int(np.argmax(pairs <= 0)) if (pairs <= 0).any() else count - 1
    # Counting the next even lag once steadies the estimate when correlations alternate in sign.
    last = correlation[2 * stop] if pairs[stop] >= 0 else max(correlation[2 * stop], 0.0)
    return float(2 * np.minimum.accumulate(pairs[:stop]).sum() - 1 + last)


def ess(draws: ArrayLike, method: str = "bulk") -> Any:
    """The number of independent draws that would be as informative as these.

    ``method`` says for what: ``"mean"`` for their average; ``"bulk"`` for the centre of the law,
    through ranks, so that it needs no moments; ``"tail"`` for the worse of the 5% and 95%
    quantiles. Negative correlation can lift it above the number N of draws, up to N log₁₀ N.

    >>> independent = np.random.default_rng(1).normal(size=5000)
    >>> round(ess(np.repeat(independent, 4)), -3)
    5000.0
    """
    method = checks.choice("method", method, ("bulk", "tail", "mean"))

    def size(chains: Floats) -> float:
        if method == "tail":
            below = [chains <= quantile for quantile in np.quantile(chains, [0.05, 0.95])]
            return min(effective_size(split(events.astype(np.float64))) for events in below)
        halves = split(chains)
        return effective_size(normal_scores(halves) if method == "bulk" else halves)

    return by_coordinate(size, as_chains(draws))


def mcse(draws: ArrayLike) -> Any:
    """The standard error of the draws' average: their s.d. over √ess(draws, "mean").

    There is a warning if the draws are worth fewer than 50, for the result may be far too small.

    >>> round(mcse(np.random.default_rng(1).normal(size=10_000)), 2)
    0.01
    """

    def error(chains: Floats) -> float:
        size = effective_size(split(chains))
        warn_if_short(size, chains.size, FEWEST_WORTH, "run the chain for longer")
        return float(chains.std(ddof=1)) / math.sqrt(size)

    return by_coordinate(error, as_chains(draws), has_units=True)


def warn_if_short(size: float, draws: int, needed: int, advice: str) -> None:
    """Warn a diagnostic's caller if correlation has left an effective size below what is needed."""
    if size < min(needed, draws / 5):
        warnings.warn(
            f"the {draws:,} draws are worth only about {size:.0f}, so the standard error may be "
            f"far too small; {advice}",
            MonteCarloWarning,
            stacklevel=5,
        )
