"""What long runs share: chunks that can be interrupted, a progress bar, random streams."""

import math
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mcbook._support import checks
from mcbook.typing import Seed

BATCH = 2**16
_SECONDS_BEFORE_BAR = 2.0
_SECONDS_PER_CHUNK = 0.05
_BAR = "{l_bar}{bar}| {n:,}/{total:,}{unit} [{elapsed}<{remaining}]"
_COUNTED = "{n:,}{unit} [{elapsed}]"
_bars_hidden = ContextVar("bars_hidden", default=False)


@contextmanager
def without_progress() -> Iterator[None]:
    """Show no progress bar for the work inside."""
    token = _bars_hidden.set(True)
    try:
        yield
    finally:
        _bars_hidden.reset(token)


class Progress:
    """A bar that appears once work has lasted two seconds, unless TQDM_DISABLE is set.

    The first piece of work is not timed, since it is where numba compiles.
    """

    def __init__(self, total: int | None, unit: str) -> None:
        self._total, self._unit, self._done = total, unit, 0
        self._started: float | None = None
        self._hidden = _bars_hidden.get() or bool(os.environ.get("TQDM_DISABLE"))
        self._bar: Any = None
        self._output: Any = None

    def advance(self, amount: int) -> None:
        """Count some more of the work as done."""
        self._done += amount
        if self._bar is not None:
            self._bar.update(amount)
        elif self._started is None:
            self._started = time.monotonic()
        elif (
            not (self._hidden or self._done == self._total)
            and time.monotonic() - self._started > _SECONDS_BEFORE_BAR
        ):
            self._show()

    def _show(self) -> None:
        ipython = sys.modules.get("IPython")
        is_widget = hasattr(ipython and ipython.get_ipython(), "kernel")
        tqdm = import_module("tqdm.notebook" if is_widget else "tqdm").tqdm
        self._bar = tqdm(
            total=self._total,
            initial=self._done,
            unit=f" {self._unit}",
            bar_format=_COUNTED if self._total is None else _BAR,
            leave=False,
            disable=False,
            **({"display": False} if is_widget else {}),
        )
        if is_widget:
            # A closed widget that stayed in the cell's output would be an error once it was saved.
            self._bar.displayed = True
            self._output = sys.modules["IPython.display"].display(
                self._bar.container, display_id=True
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()
        if self._output is not None:
            self._output.update({}, raw=True)


def chunks(total: int, unit: str, largest: int = 2**18) -> Iterator[slice]:
    """Cut ``range(total)`` into slices that each take a fraction of a second.

    Python handles an interrupt only between calls of compiled code, hence the cutting. The cuts
    depend on the clock, so the caller's result must not depend on them: see :func:`streams`.
    """
    done, size = 0, 1
    with Progress(total, unit) as progress:
        while done < total:
            began, stop = time.monotonic(), min(total, done + size)
            yield slice(done, stop)
            progress.advance(stop - done)
            done = stop
            if time.monotonic() - began < _SECONDS_PER_CHUNK:
                size = min(4 * size, max(1, largest))


def streams(rng: Seed, count: int) -> list[np.random.Generator]:
    """Independent generators, seeded from ``rng``.

    With one stream for each kind of random number, a run is the same however it is cut into
    chunks, and a longer run begins with the shorter one.
    """
    seeds = np.random.default_rng(rng).integers(2**63, size=(count, 4))
    return [np.random.default_rng(seed) for seed in seeds]


def batch_sizes(largest: int) -> Iterator[int]:
    """Powers of two that grow to at most ``largest``, whatever the clock says.

    This is for work whose result, or its rounding, depends on where the cuts fall.
    """
    cap = 1 << (max(largest, 1).bit_length() - 1)
    size = min(1024, cap)
    while True:
        yield size
        size = min(4 * size, cap)


def batches(total: int, unit: str, width: int = 1) -> Iterator[slice]:
    """Cut ``range(total)`` into fixed slices that fit the cache, at ``width`` numbers an item."""
    done, sizes = 0, batch_sizes(BATCH // width)
    with Progress(total, unit) as progress:
        while done < total:
            stop = min(total, done + next(sizes))
            yield slice(done, stop)
            progress.advance(stop - done)
            done = stop


def length(piece: slice) -> int:
    """The number of items in a chunk or a batch."""
    return int(piece.stop - piece.start)


def fill(
    size: Any, draw: Callable[[int], ArrayLike], shape: tuple[int, ...] = (), dtype: Any = float
) -> NDArray[Any]:
    """A sample of a size that a user gave, made batch by batch by ``draw(count)``."""
    size = checks.count("size", size)
    checks.fits_in_memory("size", size * math.prod(shape))
    sample = np.empty((size, *shape), dtype)
    for batch in batches(size, "draws", math.prod(shape)):
        sample[batch] = draw(length(batch))
    return sample
