"""Checking draws, and the two transformations that the diagnostics share."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mcbook._support import checks
from mcbook._support.warning import MonteCarloWarning
from mcbook.typing import Floats

FEWEST_DRAWS = 8


def as_chains(draws: ArrayLike) -> Floats:
    """The draws in the shape (chains, n, *coordinates)."""
    values = checks.array("draws", draws)
    if hasattr(draws, "diverged"):  # What mcmc.sample returns has its chains first.
        return values
    if hasattr(draws, "draws") or values.ndim == 1:  # A Trace is one chain, whatever its shape.
        return values[None]
    if values.ndim == 0:
        raise ValueError("draws must have shape (n,), (chains, n) or (chains, n, dim), not ()")
    if values.shape[0] > values.shape[1]:
        raise ValueError(
            f"draws has shape {values.shape}, which would mean more chains than draws; if this "
            "is one chain in several dimensions, pass one coordinate, draws[:, i], or draws[None]"
        )
    return values


def _problem(chains: Floats) -> tuple[str, bool]:
    """What to warn of, and whether there is no result to give."""
    if chains.shape[1] < FEWEST_DRAWS:
        problem = f"there are only {chains.shape[1]} draws a chain, and {FEWEST_DRAWS} are needed"
    elif not np.isfinite(chains).all():
        problem = "the draws hold NaN or infinity"
    elif (stuck := np.flatnonzero((chains == chains[:, :1]).all(axis=1))).size == len(chains):
        problem = "the draws are constant: no chain ever moved"
    else:
        return (
            f"chain {stuck[0]} never moved, so do not trust the result" if stuck.size else "",
            False,
        )
    return f"{problem}, so the result is NaN", True


def by_coordinate(
    diagnostic: Callable[[Floats], Any],
    chains: Floats,
    *,
    has_units: bool = False,
    shape: tuple[int, ...] = (),
) -> Any:
    """A diagnostic of each coordinate's (chains, n) draws: a float, or an array of that ``shape``.

    It sees the draws in units of the largest, so that no square can overflow or vanish.
    """
    results = np.full(shape + chains.shape[2:], np.nan)
    for where in np.ndindex(chains.shape[2:]):
        draws = chains[(..., *where)]
        message, is_hopeless = _problem(draws)
        if message:
            prefix = f"in coordinate {', '.join(map(str, where))}, " if where else ""
            warnings.warn(prefix + message, MonteCarloWarning, stacklevel=3)
        if not is_hopeless:
            power = np.frexp(np.abs(draws).max())[1]
            value = diagnostic(np.ldexp(draws, -power))
            results[(..., *where)] = np.ldexp(value, power) if has_units else value
    return results if results.ndim else float(results)


def split(chains: Floats) -> Floats:
    """Each chain as two, so that a drift shows as disagreement. A middle draw is left out."""
    half = chains.shape[1] // 2
    return np.concatenate([chains[:, :half], chains[:, -half:]])


def normal_scores(chains: Floats) -> Floats:
    """Each draw replaced by the Gaussian quantile of its rank, which tames heavy tails."""
    # scipy's rankdata sorts stably, which equal draws do not need, and which is much slower.
    order = np.argsort(chains, axis=None)
    ordered, scores = chains.ravel()[order], np.empty(chains.size)
    ties = np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1], True])
    ranks = (ties[:-1] + 1 + ties[1:]) / 2
    scores[order] = np.repeat(special.ndtri((ranks - 3 / 8) / (chains.size + 1 / 4)), np.diff(ties))
    return scores.reshape(chains.shape)
