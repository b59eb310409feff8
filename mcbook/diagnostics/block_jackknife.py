"""The jackknife on blocks: the error of any smooth function of a chain's averages.

Künsch, "The jackknife and the bootstrap for general stationary observations" (1989). Section 11.3
of the course.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks, labels
from mcbook._support.warning import MonteCarloWarning, ignoring
from mcbook.diagnostics.draws import FEWEST_DRAWS, as_chains
from mcbook.diagnostics.effective_size import ess
from mcbook.integrate import Estimate
from mcbook.integrate.trust import HEAVY_TAIL, Terms, tail_index
from mcbook.typing import Floats

_FEWEST_BLOCKS, _MOST_BLOCKS, _WORTH_OF_A_BLOCK = 8, 100, 10


def left_out(statistic: Callable[..., float], series: Sequence[Floats], blocks: int) -> Floats:
    """The statistic of all but one block, for each block. The series lose the same steps."""
    pieces = np.array_split(np.arange(len(series[0])), blocks)
    return np.array([statistic(*(np.delete(x, piece, 0) for x in series)) for piece in pieces])


def jackknife(statistic: Callable[..., Any], *series: ArrayLike) -> Estimate:
    """``statistic(*series)``, with a standard error that allows for every correlation.

    The series come from the same steps of one chain, or of several in the shape ``(chains, n)``,
    which the statistic sees joined end to end. Each block is at least ten times as long as the
    longest autocorrelation time. There is a warning if the run is too short for eight of those,
    or if a series has a heavy tail that affects the statistic.
    The statistic should be smooth, as a function of averages is, and a maximum is not.

    >>> x = np.random.default_rng(1).normal(size=40_000)
    >>> round(jackknife(lambda x: np.mean(x**4) / np.mean(x**2) ** 2, x).value)
    3
    """
    checks.function("statistic", statistic)
    chains = _checked(series)
    joined, worth = [np.concatenate(each) for each in chains], min(map(_worth, chains))

    def number(*parts: Floats) -> float:
        return checks.number("the value of statistic", statistic(*parts))

    value, size = number(*(each.copy() for each in joined)), len(joined[0])
    blocks = int(np.clip(worth / _WORTH_OF_A_BLOCK, _FEWEST_BLOCKS, _MOST_BLOCKS))
    # The statistic may have a longer memory than its series, as a product of two can.
    while (is_linked := _are_linked(values := left_out(number, joined, blocks))) and blocks >= 16:
        blocks //= 2
    unit = np.abs(values - value).max()
    stderr = unit and math.sqrt(blocks - 1) * unit * np.std((values - value) / unit)
    if not stderr:
        problem = "no block changes the statistic, so the standard error of 0 may mean nothing"
        warnings.warn(f"{problem}; did the chain move?", MonteCarloWarning, stacklevel=2)
    elif is_linked or worth < min(_FEWEST_BLOCKS * _WORTH_OF_A_BLOCK, size / 2):
        warnings.warn(
            f"the {size:,} draws are too few beside their memory, so the standard error may be "
            "far too small; run the chain for longer",
            MonteCarloWarning,
            stacklevel=2,
        )
    elif (index := _tail_of_influences(number, joined, value, stderr)) < 2:
        message = f"{HEAVY_TAIL.format(index)}. Do not trust the standard error"
        warnings.warn(message, MonteCarloWarning, stacklevel=2)
    return Estimate(
        value=value, stderr=float(stderr), evaluations=size, degrees_of_freedom=blocks - 1
    )


def _tail_of_influences(
    statistic: Callable[..., float], series: Sequence[Floats], value: float, stderr: float
) -> float:
    """The tail index of the changes in the statistic, when one extreme draw is left out.

    It is looked for only in a series that has a heavy tail itself. A median is then unharmed.
    """
    for column in (column for each in series for column in each.reshape(len(each), -1).T):
        (terms := Terms(len(column))).add(column)
        if terms.tail_index() < 2:
            extremes = np.argsort(-np.abs(column - np.median(column)))[
                : math.isqrt(len(column)) + 1
            ]
            without = [statistic(*(np.delete(x, k, 0) for x in series)) for k in extremes[:201]]
            influences = np.sort(np.abs(np.subtract(without, value))) / stderr
            if (index := tail_index(influences, influences[-1] ** 2)) < 2:
                return index
    return math.inf


def _checked(series: Sequence[ArrayLike]) -> list[Floats]:
    if not series:
        raise TypeError("give the statistic's series after it, as in jackknife(np.var, draws)")
    steps = labels.split("series 0", series[0])[1]
    if steps:
        series = [labels.ordered("a series", each, steps, "the first's") for each in series]
    chains = [as_chains(each) for each in series]
    for k, each in enumerate(chains):
        checks.entries(f"series {k}", np.squeeze(each), np.isfinite(np.squeeze(each)), "finite")
    if len(shapes := {each.shape[:2] for each in chains}) > 1:
        raise ValueError(
            f"the series must come from the same steps, but their (chains, draws) are "
            f"{sorted(shapes)}"
        )
    if chains[0].shape[1] < FEWEST_DRAWS:
        raise ValueError(f"a series needs {FEWEST_DRAWS} draws or more, not {chains[0].shape[1]}")
    return chains


def _worth(chains: Floats) -> float:
    """The least effective size, of the values and of their sizes: a sign can be forgotten first."""
    both = np.stack([chains, np.abs(chains - chains.mean(axis=(0, 1)))], axis=-1)
    with ignoring(MonteCarloWarning):  # A constant series has no memory to speak of.
        sizes = ess(both.reshape(1, -1, both[0, 0].size), "mean")
    return float(np.nanmin([*sizes, math.prod(chains.shape[:2])]))


def _are_linked(values: Floats) -> bool:
    """Whether neighbouring blocks are more alike than chance allows."""
    centred = values - values.mean()
    centred /= np.abs(centred).max() or 1
    return bool(centred[1:] @ centred[:-1] > 2.5 / math.sqrt(len(values)) * (centred @ centred))
