"""Coupling from the past for a monotone chain, by following only its two extreme states.

Propp and Wilson (1996). Section 13.5 of the course.
"""

import operator
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from mcbook._support import checks
from mcbook._support.copies import independent
from mcbook._support.running import Progress
from mcbook.perfect.doubling import doubling
from mcbook.perfect.result import KEEP_THE_SEED, PerfectSample
from mcbook.perfect.retrying import same_draws_on_retry
from mcbook.typing import Seed

#: Whether one state is at or below another.
Order: TypeAlias = Callable[[Any, Any], bool]
_PIECE = 1024


def sandwich(
    update: Callable[[Any, float], Any], bottom: Any, top: Any, past: Iterable[float], below: Order
) -> tuple[Any, bool]:
    """Run the least and the greatest state through the past's uniforms, from the earliest on.

    Every other path lies between these two. If they have met by now, their state is a sample.
    """
    low, high = independent(bottom), independent(top)
    for u in past:
        low, high = update(low, u), update(high, u)
        if low is None or high is None or not below(low, high):
            raise _crossed(low, high, u)
    if not (below(bottom, low) and below(high, top)):
        raise ValueError(
            f"the paths reached {checks.brief(low)} and {checks.brief(high)}, which are not both "
            "between bottom and top; these must be the least and the greatest state"
        )
    return low, below(high, low)


@same_draws_on_retry
def monotone_cftp(
    update: Callable[[Any, float], Any],
    bottom: Any,
    top: Any,
    size: int,
    *,
    max_steps: int = 10**7,
    rng: Seed = None,
) -> PerfectSample:
    """Exact draws for the chain x → ``update(x, u)``, with u uniform on [0, 1).

    States are numbers or arrays, ordered componentwise, between ``bottom`` and ``top``. The update
    must keep that order for every u, and use no other randomness. If the two extreme paths cross,
    that is an error; a breach of the order among other states cannot be seen. The look-back T
    doubles from 1, so a sample takes 2 (2T - 1) updates, and memory for one seed a doubling.

    >>> def walk(x, u):
    ...     return max(x - 1, 0) if u < 1 / 2 else min(x + 1, 2)
    >>> np.bincount(monotone_cftp(walk, 0, 2, 6000, rng=1).samples).round(-3)
    array([2000, 2000, 2000])
    """
    checks.function("update", update)
    size, max_steps = checks.count("size", size), checks.count("max_steps", max_steps, 1)
    least, greatest = checks.array("bottom", bottom), checks.array("top", top)
    if least.shape != greatest.shape or not _componentwise(least, greatest):
        raise ValueError(
            f"bottom={checks.brief(bottom)} must be shaped like top={checks.brief(top)}, and at "
            "or below it in every component"
        )
    checks.fits_in_memory("size", size * (least.size + 1))
    is_number = isinstance(bottom, Real)
    below: Order = operator.le if is_number else _componentwise
    generator, samples, times = np.random.default_rng(rng), [], np.zeros(size, dtype=np.int64)

    def copying(x: Any, u: float) -> Any:  # An update may return the same array each time.
        return independent(update(x, u))

    def attempt(past: _Past, _look_back: int) -> tuple[Any, bool]:
        past.double()
        state, has_met = sandwich(update if is_number else copying, bottom, top, past, below)
        progress.advance(int(has_met))
        return state, has_met

    with Progress(size, "samples") as progress:
        for index in range(size):
            state, times[index] = doubling(
                partial(attempt, _Past(generator)), max_steps, KEEP_THE_SEED
            )
            samples.append(independent(state))
    return PerfectSample(samples=np.array(samples).reshape(size, *least.shape), times=times)


class _Past:
    """The uniforms of the times -T, ..., -1, the same on every reading.

    They come in blocks of 1, 1, 2, 4, ... steps. A long block is kept only as its seed.
    """

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng, self.length = rng, 0
        self._recent: list[float] = []
        self._seeded: list[tuple[int, int]] = []

    def double(self) -> None:
        steps = max(self.length, 1)
        if steps < _PIECE:
            self._recent = self._rng.random(steps).tolist() + self._recent
        else:
            self._seeded.insert(0, (int(self._rng.integers(2**63)), steps))
        self.length += steps

    def __iter__(self) -> Iterator[float]:
        for seed, steps in self._seeded:
            replay = np.random.default_rng(seed)
            for _ in range(steps // _PIECE):
                yield from replay.random(_PIECE).tolist()
        yield from self._recent


def _componentwise(low: Any, high: Any) -> bool:
    return bool(np.less_equal(low, high).all())


def _crossed(low: Any, high: Any, u: float) -> Exception:
    if low is None or high is None:
        return TypeError("update returned None; it must return the new state")
    return ValueError(
        f"the paths crossed: at u={u:.6g} the lower one went to {checks.brief(low)} and the upper "
        f"one to {checks.brief(high)}, so update is not monotone; make it so, or use cftp"
    )
