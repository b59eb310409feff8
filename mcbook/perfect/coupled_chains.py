"""Two Metropolis chains, one a lag ahead of the other, coupled by reflection so that they meet.

Jacob, O'Leary and Atchadé (2020). Section 20.4 of the course.
"""

import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.compiling import total
from mcbook._support.guard import Guard
from mcbook._support.laws import Source
from mcbook._support.running import Progress
from mcbook._support.warning import MonteCarloWarning
from mcbook.mcmc import arguments
from mcbook.mcmc.acceptance import accept
from mcbook.mcmc.target import LogDensity, Point, evaluate, one_number
from mcbook.typing import Floats, Law, Seed


def reflected(x: Point, y: Point, z: Point, scale: Any, rng: np.random.Generator) -> Point | None:
    """The proposal from y, given that the one from x is x + scale × z, with z standard Gaussian.

    As often as can be it is the very same point, and the result is None. Otherwise z is mirrored in
    the plane that is halfway between x and y.
    """
    gap = (x - y) / scale
    if -rng.standard_exponential() < total(z * z - (z + gap) ** 2) / 2:
        return None
    return y + scale * (z - 2 * total(z * gap) / total(gap * gap) * gap)


class Pairs:
    """Makes runs of the two chains. X_t and Y_t have the same law, and X_t meets Y_(t - lag)."""

    def __init__(
        self, log_density: LogDensity, initial: Law, step_size: Any, max_steps: Any, rng: Seed
    ) -> None:
        checks.function("log_density", log_density)
        self._guard, self._source = Guard(log_density, one_number), Source("initial", initial)
        self._ends: list[Point] = []
        self._rng, self._limit = np.random.default_rng(rng), checks.count("max_steps", max_steps, 1)
        self._scale = arguments.step_sizes(step_size, np.zeros(self._source.shape))[()]
        self._starts = self._fresh_starts()

    def _fresh_starts(self) -> Iterator[Point]:
        while True:
            yield from self._source.draw(256, self._rng).astype(np.float64)

    def _state(self, x: Point) -> tuple[Point, float]:
        return x, evaluate(self._guard.call, x)

    def run(self, lag: int, last: int) -> Iterator[tuple[int, Point, Point | None]]:
        """t, X_t and Y_(t - lag), until ``last`` and the meeting. Y is None unless they differ."""
        scale, rng = self._scale, self._rng
        x, y = self._state(next(self._starts)), self._state(next(self._starts))
        for t in range(max(lag + self._limit, last) + 1):
            is_apart = t >= lag and x is not y
            if t >= max(lag, last + 1) and not is_apart:
                self._ends.append(x[0])
                return
            yield t, x[0], y[0] if is_apart else None
            z = rng.standard_normal(self._source.shape or None)
            log_u = -rng.standard_exponential()  # The two chains share it.
            for_x = for_y = self._state(x[0] + scale * z)
            if is_apart and (other := reflected(x[0], y[0], z, scale, rng)) is not None:
                for_y = self._state(other)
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
                "out would bias the result. Raise max_steps and keep the seed, by leaving rng as "
                "it is. If no limit is enough, change step_size, or see whether the target has "
                "modes that a walk cannot cross"
            )

    def waits(self, lag: int, size: int) -> Floats:
        """For each of that many pairs, the steps that the two chains take together to meet."""
        waits = []
        with Progress(size, "pairs") as progress:
            for _ in range(size):
                waits.append(sum(y is not None for _, _, y in self.run(lag, 0)))
                progress.advance(1)
        return np.array(waits, np.float64)

    def warn_if_cut_off(self) -> None:
        """Warn the sampler's caller if the density overflowed beside where the runs ended."""
        if self._guard.has_overflowed and (problem := self._guard.cut_off(self._ends)):
            warnings.warn(problem, MonteCarloWarning, stacklevel=4)
