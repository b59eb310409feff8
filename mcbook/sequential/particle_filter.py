"""The bootstrap filter: following a hidden Markov chain through noisy observations.

Gordon, Salmond and Smith (1993). Section 19.4 of the course.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcbook._support import checks, labels
from mcbook._support.laws import Source
from mcbook._support.running import Progress
from mcbook.sequential.filter_health import Health
from mcbook.sequential.resampling import systematic
from mcbook.sequential.weights import Weights, normalised
from mcbook.typing import Floats, Integers, Law, Seed


def filtered(
    observations: Iterable[Any],
    points: NDArray[Any],
    move: Callable[[NDArray[Any]], NDArray[Any]],
    score: Callable[[int, Any, NDArray[Any]], Floats],
    fewest: float,
    rng: np.random.Generator,
) -> Iterator["Moment"]:
    """Move the particles, weight them by each observation, and resample if too few count.

    ``score(time, observation, points)`` is the observation's log-density at each point. The
    likelihood is the product of the mean weights, taken before each resampling and at the end.
    """
    size, so_far = len(points), 0.0  # The log-likelihood up to the last resampling.
    log_w, everyone = np.zeros(size), np.arange(size)
    weights = normalised(log_w)
    for time, observation in enumerate(observations):
        parents = everyone
        if time and weights.ess < fewest:
            parents = systematic(weights.shares, size, rng)
            points, log_w, so_far = points[parents], np.zeros(size), so_far + weights.log_mean
        if time:
            points = move(points)
        log_w += score(time, observation, points)
        weights = normalised(log_w, f" at observation {time}")
        yield Moment(points, weights, parents, so_far + weights.log_mean)


class Moment(NamedTuple):
    """The filter after one observation, with the log-likelihood of the observations so far."""

    points: NDArray[Any]
    weights: Weights
    parents: Integers
    log_likelihood: float


class History(NamedTuple):
    """At each time, the particles, their weights, and their ``parents`` at the time before."""

    samples: NDArray[Any]
    weights: Floats
    parents: Integers


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Filtered:
    """Weighted ``samples`` of the last state, given all the observations.

    ``log_likelihood`` is the logarithm of an unbiased estimate of the observations' density.
    ``history`` is None unless it was asked for.
    """

    samples: NDArray[Any]
    weights: Floats
    log_likelihood: float
    history: History | None

    def __repr__(self) -> str:
        return (
            f"Filtered({len(self.weights):,} particles, log-likelihood {self.log_likelihood:.2f})"
        )


def bootstrap_filter(
    observations: Iterable[Any],
    initial: Law,
    move: Callable[[Any, np.random.Generator], Any],
    log_likelihood: Callable[[Any, Any], Any],
    size: int,
    *,
    resample_below: float = 0.5,
    history: bool = False,
    rng: Seed = None,
) -> Filtered:
    """Follow a hidden state with ``size`` particles: move them, weight them, and resample.

    ``initial`` is the law of the state at the first observation, or that state if it is known.
    ``move(points, rng)`` draws the next state for an array of points, each with its own noise.
    A state of integers stays so for as long as ``move`` gives whole numbers.
    ``log_likelihood(observation, points)`` gives the observation's log-density at each, or a plain
    0 if it is missing. The particles are resampled when their effective size is below
    ``resample_below`` × size. Without the ``history``, memory does not grow with the series.

    There is a warning if the weights collapse, if the particles have lost the data, or if they all
    get the same noise.

    >>> from scipy import stats
    >>> def move(x, rng):
    ...     return x + rng.normal(size=len(x))
    >>> run = bootstrap_filter([1, 3], stats.norm(), move, stats.norm.logpdf, 50_000, rng=1)
    >>> round(float(run.weights @ run.samples), 1)
    2.0
    """
    checks.function("move", move)
    checks.function("log_likelihood", log_likelihood)
    size, generator = checks.count("size", size, 1), np.random.default_rng(rng)
    if not 0 <= checks.number("resample_below", resample_below) <= 1:
        raise ValueError(f"resample_below must be a share, from 0 to 1, not {resample_below}")
    total = len(observations) if isinstance(observations, Sized) else None
    points = _first_points(initial, size, total if history and total else 1, generator)
    rows, move = in_time_order(observations), _Untruncated(move)
    health, fewest, kept = Health(size), resample_below * size, []
    now = Moment(points, normalised(np.zeros(size)), np.arange(size), 0.0)

    def step(points: NDArray[Any]) -> NDArray[Any]:
        return _moved(health.moved(move, points, generator), points.shape)

    def score(time: int, observation: Any, points: NDArray[Any]) -> Floats:
        return _scores(log_likelihood(observation, points.copy()), size, time)

    with Progress(total, "observations") as progress:
        for time, new in enumerate(filtered(rows, points, step, score, fewest, generator)):
            if time and now.weights.ess < fewest:
                health.resampled(new.parents, now.weights)
            health.weighted((now := new).weights)
            if history:
                kept.append((now.points.copy(), now.weights.shares, now.parents))
            progress.advance(1)
    health.warn(now.weights)
    return Filtered(
        samples=now.points,
        weights=now.weights.shares,
        log_likelihood=now.log_likelihood,
        history=History(*map(np.array, zip(*kept, strict=True))) if history else None,
    )


def in_time_order(observations: Any) -> Iterable[Any]:
    """The values of a dict or a Series, or a frame's rows, which can be indexed by its columns."""
    if hasattr(observations, "columns"):
        rows, _, columns = labels.table("observations", observations.reset_index(drop=True))
        return [labels.labelled(row, columns) for row in rows]
    if isinstance(observations, Mapping):
        if any(isinstance(key, str) and np.ndim(it) for key, it in observations.items()):
            raise TypeError(
                "observations must have an entry for each time; if this dict has a series under "
                "each name, pass pandas.DataFrame(observations), or else a list of its values"
            )
        return list(observations.values())
    return np.asarray(observations) if hasattr(observations, "iloc") else observations


class _Untruncated:
    """A move that is given integers as floats, since numpy truncates what is stored in integers.

    A move that needs integers, as counts or as indices, fails on the floats, and is then given
    the integers.
    """

    def __init__(self, move: Callable[[Any, np.random.Generator], Any]) -> None:
        self._move, self._needs_integers = move, False

    def __call__(self, points: NDArray[Any], rng: np.random.Generator) -> Any:
        if self._needs_integers or points.dtype.kind not in "iu":
            return self._move(points, rng)
        before = rng.bit_generator.state
        try:
            moved = np.asarray(self._move(points.astype(np.float64), rng))
        except (TypeError, IndexError, ValueError):
            self._needs_integers, rng.bit_generator.state = True, before
            return self._move(points, rng)
        is_whole = moved.dtype.kind == "f" and np.all(
            (abs(moved) < 2**53) & (moved == moved.round())
        )
        return moved.astype(np.int64) if is_whole else moved


def _first_points(initial: Any, size: int, times: int, rng: np.random.Generator) -> NDArray[Any]:
    """Draws from a law, or copies of a known state. They must fit in memory so many times."""
    initial = labels.split("initial", initial)[0]
    if np.asarray(initial).dtype.kind in "biuf":
        checks.fits_in_memory("size", size * (checks.finite("initial", initial).size + 2) * times)
        return np.repeat(np.asarray(initial)[None], size, axis=0)
    source = Source("initial", initial)
    checks.fits_in_memory("size", size * (source.width + 2) * times)
    return source.draw(size, rng)


def _moved(result: Any, shape: tuple[int, ...]) -> NDArray[Any]:
    if (points := np.asarray(result)).shape != shape:
        raise ValueError(
            f"move must return all the points, in shape {shape}, not {checks.brief(result)}"
        )
    return points


def _scores(result: Any, size: int, time: int) -> Floats:
    scores = np.asarray(result)
    if scores.shape != (size,) and (scores.shape or scores != 0):
        raise ValueError(
            f"log_likelihood must give one number for each of the {size:,} points, but at "
            f"observation {time} it gave shape {scores.shape}; add up over the coordinates only"
        )
    if not scores.max() < math.inf:
        raise ValueError(
            f"log_likelihood is {scores.max()} at observation {time}; it must be a number or -inf, "
            "and 0 if the observation is missing"
        )
    return scores
