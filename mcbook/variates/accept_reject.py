"""Rejection sampling: keep the proposals that fall under the density.

Von Neumann (1951). Section 3.2 of the course.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcbook._support import checks
from mcbook._support.laws import Source
from mcbook._support.pointwise import Pointwise
from mcbook._support.running import BATCH, Progress, batch_sizes
from mcbook.typing import Floats, Integers, Law, Seed

_LOG_TOLERANCE = 1e-7


def trials_of(
    log_density: Pointwise, proposal: Source, log_bound: float, count: int, rng: np.random.Generator
) -> tuple[NDArray[Any], Integers]:
    """So many proposals, and which are accepted: each with the chance density / envelope."""
    points = proposal.draw(count, rng)
    log_ratio = log_density(points) - proposal.log_density(points)
    _check_envelope(points, log_ratio, log_bound)
    log_u = -rng.standard_exponential(count)
    return points, np.flatnonzero(log_u < log_ratio - log_bound)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RejectionSample:
    """The accepted points, and the number of proposals up to the last of them."""

    samples: NDArray[Any]
    trials: int

    @property
    def acceptance_rate(self) -> float:
        """Samples over trials: an estimate of (the density's integral) / bound."""
        return len(self.samples) / self.trials if self.trials else math.nan

    def __repr__(self) -> str:
        return f"RejectionSample({len(self.samples):,} samples from {self.trials:,} trials)"


def rejection(
    log_density: Callable[..., Any],
    proposal: Law,
    log_bound: float,
    size: int,
    *,
    max_trials: int = 10**7,
    rng: Seed = None,
) -> RejectionSample:
    """Exact draws from the law proportional to ``exp(log_density)``.

    The envelope is ``exp(log_bound)`` times the proposal's density, and must lie above the
    density everywhere; this is checked at each point drawn. The proposal may be discrete, or have
    several dimensions. ``max_trials`` limits the refusals in a row.

    >>> from scipy import stats
    >>> run = rejection(lambda x: np.log(1 - x**2), stats.uniform(-1, 2), np.log(2), 10_000, rng=1)
    >>> round(run.acceptance_rate, 1)
    0.7
    """
    target = Pointwise("log_density", log_density, logarithm=True)
    source, log_bound = Source("proposal", proposal), checks.number("log_bound", log_bound)
    size, max_trials = checks.count("size", size), checks.count("max_trials", max_trials, 1)
    checks.fits_in_memory("size", size * source.width)
    generator, counts = np.random.default_rng(rng), batch_sizes(BATCH // source.width)

    samples = np.empty((size, *source.shape), source.draw(1, np.random.default_rng(0)).dtype)
    done = proposed = trials = 0
    with Progress(size, "draws") as progress:
        while done < size:
            points, kept = trials_of(target, source, log_bound, next(counts), generator)
            kept = kept[: size - done]

            samples[done : done + len(kept)] = points[kept]
            done += len(kept)
            # The trial numbers of the acceptances; then, if more are needed, the soonest next one.
            marks = np.r_[trials, proposed + kept + 1]
            proposed, trials = proposed + len(points), int(marks[-1])
            _check_patience(np.r_[marks, proposed + 1] if done < size else marks, max_trials)
            progress.advance(len(kept))
    return RejectionSample(samples=samples, trials=trials)


def _check_envelope(points: NDArray[Any], log_ratio: Floats, log_bound: float) -> None:
    worst = log_ratio.argmax()
    if log_ratio[worst] > log_bound + _LOG_TOLERANCE:
        raise ValueError(
            f"the envelope is below the density at {checks.brief(points[worst])}: log_bound is "
            f"{log_bound:.8g}, but must be at least {log_ratio[worst]:.8g} there. If no bound "
            "will do, the proposal's tails are too light"
        )


def _check_patience(marks: NDArray[Any], max_trials: int) -> None:
    if np.diff(marks).max(initial=0) > max_trials:
        raise RuntimeError(
            f"max_trials={max_trials:,} proposals in a row were refused; check that the proposal "
            "reaches the density and that log_bound is not far too high, or raise max_trials"
        )
