"""Multilevel splitting: a rare event as a product of events that are not rare.

Glasserman, Heidelberger, Shahabuddin and Zajic (1999). Section 21.4 of the course.
"""

import copy
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator

from mcbook._support import checks
from mcbook._support.running import Progress
from mcbook._support.warning import MonteCarloWarning
from mcbook.integrate import Estimate
from mcbook.typing import Seed

Advance: TypeAlias = Callable[[Any, Any, Generator], Any]


def shares(
    advance: Advance, start: Any, levels: Sequence[Any], size: int, rng: Generator
) -> list[float]:
    """The share of ``size`` paths that reach each level, from copies of those at the one before.

    The product of the shares is unbiased for the probability of reaching the last.
    """
    states, found = [start], []
    for level in levels:
        starts = [copy.deepcopy(states[k]) for k in rng.integers(len(states), size=size)]
        states = [end for state in starts if (end := advance(state, level, rng)) is not None]
        found.append(len(states) / size)
        if not states:
            break
    return found


def splitting(
    advance: Advance,
    start: Any,
    levels: Iterable[Any],
    size: int,
    *,
    runs: int = 20,
    rng: Seed = None,
) -> Estimate:
    """The probability that a Markov chain from ``start`` reaches the last of the ``levels``.

    ``advance(state, level, rng)`` runs the chain until it is at or beyond that level, and returns
    its state then, or None if it fails first. A state that is already there is returned as it is.
    The paths of one run are related, so the error comes from ``runs`` independent ones, with
    ``size`` paths at each level. There is a warning if a level is too hard, or the runs too
    unequal.

    >>> def advance(heads, level, rng):  # Towards twenty heads in a row, one time in a million.
    ...     return level if rng.random() < 1 / 2 else None
    >>> round(1e6 * splitting(advance, 0, range(1, 21), 300, rng=1).value)
    1
    """
    checks.function("advance", advance)
    if not isinstance(levels, Iterable) or not (ladder := list(levels)):
        raise ValueError(f"levels must be a list that ends with the event's, not {levels!r}")
    size, runs = checks.count("size", size, 1), checks.count("runs", runs, 2)
    generator, found = np.random.default_rng(rng), []
    with Progress(runs, "runs") as progress:
        for _ in range(runs):
            found.append(shares(_checked(advance), start, ladder, size, generator))
            progress.advance(1)
    products = np.array([math.prod(each) for each in found])
    mean = float(products.mean())
    spread = float(np.std(products / mean, ddof=1)) if mean else 0.0
    if problem := _problem(found, ladder, size, spread):
        warnings.warn(problem, MonteCarloWarning, stacklevel=2)
    return Estimate(
        value=mean,
        stderr=mean * spread / math.sqrt(runs),
        evaluations=size * sum(map(len, found)),
        degrees_of_freedom=runs - 1,
    )


def _checked(advance: Advance) -> Advance:
    def call(state: Any, level: Any, rng: Generator) -> Any:
        if isinstance(end := advance(state, level, rng), bool | np.bool_):
            raise TypeError(f"advance must return the state at the level, or None, not {end}")
        return end

    return call


def _problem(found: list[list[float]], levels: list[Any], size: int, spread: float) -> str:
    if lost := [levels[len(each) - 1] for each in found if not each[-1]]:
        return (
            f"in {len(lost)} of {len(found)} runs no path reached a level, such as {lost[0]!r}, so "
            "do not trust the standard error; add levels below it, or use more paths"
        )
    # That is the relative variance if all the states at a level have equal chances of the next.
    ideal = float(np.sum(1 / np.mean(found, axis=0) - 1)) / size
    if spread > 0.7 or spread**2 > 10 * ideal + 0.1:
        return (
            f"the runs differ by {spread:.0%} of their mean, so the estimate may be far too low; "
            "use more paths, or levels that measure all of the progress towards the event"
        )
    if not spread and not ideal:
        return "every path reached every level; does advance return None for one that fails?"
    return ""
