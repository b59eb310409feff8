"""Backward sampling: whole paths of a hidden chain, given all of its observations.

Godsill, Doucet and West, "Monte Carlo smoothing for nonlinear time series" (2004). Section 22.3 of
the course.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcbook._support import checks
from mcbook._support.running import Progress
from mcbook.sequential.particle_filter import Filtered, History
from mcbook.sequential.resampling import multinomial
from mcbook.sequential.weights import normalised
from mcbook.typing import Floats, Seed


def backward_path(
    history: History, log_step: Callable[[NDArray[Any], Any], Floats], rng: np.random.Generator
) -> NDArray[Any]:
    """Draw the last state from the filter, and each earlier one given the state after it."""
    path: list[Any] = []
    for points, weights in zip(history.samples[::-1], history.weights[::-1], strict=True):
        shares = (
            normalised(np.log(weights) + log_step(points, path[-1])).shares if path else weights
        )
        path.append(points[multinomial(shares, 1, rng)[0]])
    return np.array(path[::-1])


def smooth(
    run: Filtered, log_step: Callable[[Any, Any], Any], size: int, *, rng: Seed = None
) -> NDArray[Any]:
    """``size`` paths, in the shape ``(size, times, *shape of a state)``, from a filter's history.

    ``log_step(points, state)`` gives the log-density of a move from each of an array of points to
    that one state, up to terms in the state alone. The work goes as size × times × particles. The
    paths are independent given the filter, and share its error.

    >>> from scipy import stats
    >>> from mcbook.sequential import bootstrap_filter
    >>> def move(x, rng):
    ...     return x + rng.normal(size=len(x))
    >>> model = [0, 5], stats.norm(), move, stats.norm.logpdf
    >>> run = bootstrap_filter(*model, 5000, history=True, rng=1)
    >>> smooth(run, lambda x, after: -((after - x) ** 2) / 2, 200, rng=1).mean(axis=0).round()
    array([1., 3.])
    """
    if not isinstance(run, Filtered) or run.history is None:
        raise ValueError("run must come from bootstrap_filter(..., history=True)")
    checks.function("log_step", log_step)
    size, generator = checks.count("size", size), np.random.default_rng(rng)
    times, _, *shape = run.history.samples.shape
    checks.fits_in_memory("size", size * times * math.prod(shape))
    paths = np.empty((size, times, *shape), run.history.samples.dtype)

    def checked(points: NDArray[Any], state: Any) -> Floats:
        values = checks.array("the value of log_step", log_step(points.copy(), state.copy()))
        if values.shape != (len(points),) or not -math.inf < values.max() < math.inf:
            raise ValueError(
                f"log_step must give a number or -inf for each of the {len(points):,} points, and "
                f"allow the filter's own moves, but for a move to {checks.brief(state)} it gave "
                f"{checks.brief(values)}"
            )
        return values

    with Progress(size, "paths") as progress, np.errstate(divide="ignore"):
        for path in paths:
            path[:] = backward_path(run.history, checked, generator)
            progress.advance(1)
    return paths
