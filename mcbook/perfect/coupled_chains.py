"""Two Metropolis chains, one a lag ahead of the other, coupled so that they meet."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook._support.compiling import own, total
from mcbook._support.laws import Source
from mcbook._support.running import Progress
from mcbook.integrate.estimate import Estimate
from mcbook.integrate.moments import Moments
from mcbook.integrate.trust import Terms
from mcbook.mcmc import arguments
from mcbook.mcmc.acceptance import accept
from mcbook.mcmc.target import LogDensity, Point, evaluate, guarded, one_number
from mcbook.typing import Floats, Law, Seed

_PILOTS = 40


class _Pairs:
    """Makes runs of the two chains. X_t and Y_t have the same law, and X_t meets Y_(t - lag)."""

    def __init__(
        self, log_density: LogDensity, initial: Law, step_size: Any, max_steps: Any, rng: Seed
    ) -> None:
        checks.function("log_density", log_density)
        self._log_density, self._source = (
            guarded(log_density, one_number),
            Source("initial", initial),
        )
        self._rng, self._limit = np.random.default_rng(rng), checks.count("max_steps", max_steps, 1)
        self._scale = arguments.step_sizes(step_size, np.zeros(self._source.shape))[()]
        self._starts = self._fresh_starts()

    def _fresh_starts(self) -> Iterator[Point]:
        while True:
            yield from self._source.draw(256, self._rng).astype(np.float64)

    def _state(self, x: Point) -> tuple[Point, float]:
        return x, evaluate(self._log_density, x)

    def _partner(self, x: Point, y: Point, z: Point) -> Point | None:
        """Y's proposal, or None if it is the same as X's, x + scale × z: as often as can be."""
        gap = (x - y) / self._scale
        if -self._rng.standard_exponential() < total(z * z - (z + gap) ** 2) / 2:
            return None
        return y + self._scale * (z - 2 * total(z * gap) / total(gap * gap) * gap)  # z, mirrored

    def run(self, lag: int, last: int) -> Iterator[tuple[int, Point, Point | None]]:
        """t, X_t and Y_(t - lag), until ``last`` and the meeting. Y is None unless they differ."""
        x, y = self._state(next(self._starts)), self._state(next(self._starts))
        for t in range(max(lag + self._limit, last) + 1):
            is_apart = t >= lag and x is not y
            if t >= max(lag, last + 1) and not is_apart:
                return
            yield t, x[0], y[0] if is_apart else None
            z, log_u = (
                self._rng.standard_normal(self._source.shape or None),
                -self._rng.standard_exponential(),
            )
            for_x = for_y = self._state(x[0] + self._scale * z)
            if is_apart and (mirrored := self._partner(x[0], y[0], z)) is not None:
                for_y = self._state(mirrored)
            x = for_x if accept(for_x[1], x[1], 0.0, log_u) else x
            y = for_y if t >= lag and accept(for_y[1], y[1], 0.0, log_u) else y
        if x is not y and -math.inf in (x[1], y[1]):
            raise ValueError(
                f"a chain began at {checks.brief(min(x, y, key=lambda it: it[1])[0])}, where "
                "log_density is -inf, and never found the support; give an initial law inside it"
            )
        if x is not y:
            raise RuntimeError(
                f"two chains had not met after max_steps={self._limit:,} steps, and leaving them "
                "out would bias the result. Raise max_steps and keep the seed, as an integer. If "
                "no limit is enough, change step_size, or see whether the target has modes that a "
                "walk cannot cross"
            )

    def waits(self, lag: int, size: int) -> Floats:
        """For each of that many pairs, the steps that the two chains take together to meet."""
        waits = []
        with Progress(size, "pairs") as progress:
            for _ in range(size):
                waits.append(sum(y is not None for _, _, y in self.run(lag, 0)))
                progress.advance(1)
        return np.array(waits, np.float64)


def _value(name: str, function: Callable[[Point], Any], x: Point) -> float:
    """A user's function at one point."""
    if isinstance(value := function(own(x)), float):
        return float(value)
    if (values := checks.array(f"the value of {name}", value)).size != 1:
        raise ValueError(f"{name} must return one number for one point, not shape {values.shape}")
    return float(values.item())


def unbiased(
    f: Callable[[Point], float],
    log_density: LogDensity,
    initial: Law,
    size: int,
    *,
    step_size: ArrayLike = 1.0,
    max_steps: int = 10**5,
    rng: Seed = None,
) -> Estimate:
    """E f(X) under ``exp(log_density)``, without bias, from ``size`` pairs of chains.

    Each pair gives an average along one random walk, plus the differences from its lagged partner
    until they meet (Jacob, O'Leary and Atchadé). Both start from the law ``initial``. A pilot sets
    the burn-in and the lag to a time by which nine pairs in ten have met. ``step_size`` is one
    number, or one for each coordinate. A mode that no pair finds does not show in the error.

    >>> from scipy import stats
    >>> mean = unbiased(lambda x: x, lambda x: -(x**2) / 2, stats.norm(9), 400, step_size=2, rng=1)
    >>> abs(mean.value) < 3 * mean.stderr < 0.1
    True
    """
    checks.function("f", f)
    size, pairs = (
        checks.count("size", size, 2),
        _Pairs(log_density, initial, step_size, max_steps, rng),
    )
    lag = int(np.quantile(pairs.waits(1, _PILOTS), 0.9)) + 1
    lag = max(lag, int(np.quantile(pairs.waits(lag, _PILOTS), 0.9)))
    first, last, results, calls = lag, 4 * lag - 1, np.zeros(size), 0

    with Progress(size, "pairs") as progress:
        for k in range(size):
            for t, x, y in pairs.run(lag, last):
                # The averaged times s for which this difference is one of s + lag, s + 2 lag, ...
                uses = 0 if y is None else min(max((t - first) // lag, 0), 3)
                if weight := uses + (first <= t <= last):
                    results[k] += weight * _value("f", f, x)
                if uses:
                    results[k] -= uses * _value("f", f, y)
                calls += bool(weight) + bool(uses)
            progress.advance(1)
    if not np.isfinite(results).all():
        raise ValueError("f is NaN or infinite at a point that a chain visited; it must be finite")
    moments, terms = Moments(), Terms(size)
    moments.add(results / (3 * lag))
    terms.add(results - np.median(results) if np.ptp(results) else np.ones(size))
    terms.warn_if_unreliable("a few pairs met very late: try another step_size or initial law")
    return Estimate(value=float(moments.mean[0]), stderr=moments.stderr(), evaluations=calls)


def distance_bounds(
    log_density: LogDensity,
    initial: Law,
    size: int,
    *,
    lag: int,
    step_size: ArrayLike = 1.0,
    max_steps: int = 10**5,
    rng: Seed = None,
) -> Floats:
    """For t = 0, 1, ..., an estimated bound on a random walk's total variation from its target.

    It is the mean over ``size`` pairs of the number of lags that are still to go at time t before
    they meet (Biswas, Jacob and Vanetti), and is 0 from its last entry on. The lag should be about
    the mixing time. Values below about 1 / size cannot be trusted, and a mode that every pair
    misses is missed by the bound too.

    >>> from scipy import stats
    >>> bounds = distance_bounds(lambda x: -(x**2) / 2, stats.norm(9), 200, lag=60, rng=1)
    >>> bool(bounds[5] > 0.9 and bounds[50] < 0.1)
    True
    """
    size, lag = checks.count("size", size, 1), checks.count("lag", lag, 1)
    waits = _Pairs(log_density, initial, step_size, max_steps, rng).waits(lag, size)
    return np.array(
        [np.ceil((waits - t) / lag).clip(0).mean() for t in range(int(waits.max()) + 1)]
    )
