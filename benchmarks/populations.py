"""The filter beside the package particles, and the hard-core sampler alone.

"At equal error" is the time of one run × the mean squared error of its estimate of the logarithm.
The peer's models are written as its documentation shows.
"""

import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse, stats

from benchmarks.timing import COMPARISON, Row, compared, seconds, written
from mcbook import data, perfect, sequential

COLUMNS = COMPARISON
FLOWS = data.load("nile")["flow"]
_RUNS, _LOG_PEAK = 300, -np.log(2 * np.pi * 15099) / 2


def _cost(run: Callable[[], float], exact: float) -> float:
    """The time that a typical error of 0.1 would take."""
    run()
    began = time.perf_counter()
    errors = np.array([run() - exact for _ in range(_RUNS)])
    return (time.perf_counter() - began) / _RUNS * float(np.mean(errors**2)) / 0.1**2


def _our_filter(size: int) -> float:
    return sequential.bootstrap_filter(
        FLOWS,
        _FIRST_LEVEL,
        lambda x, rng: x + 1469.1**0.5 * rng.standard_normal(len(x)),
        lambda flow, x: _LOG_PEAK - (flow - x) ** 2 * (0.5 / 15099),
        size,
    ).log_likelihood


_FIRST_LEVEL = stats.norm(1000, 1e5**0.5)


def _their_filter(size: int) -> float:
    import particles
    from particles import distributions, state_space_models

    class Nile(state_space_models.StateSpaceModel):  # type: ignore[misc]
        def PX0(self) -> Any:
            return distributions.Normal(1000, 1e5**0.5)

        def PX(self, t: int, xp: Any) -> Any:
            return distributions.Normal(xp, 1469.1**0.5)

        def PY(self, t: int, xp: Any, x: Any) -> Any:
            return distributions.Normal(x, 15099**0.5)

    run = particles.SMC(fk=state_space_models.Bootstrap(ssm=Nile(), data=FLOWS), N=size)
    run.run()
    return float(run.logLt)


def rows() -> Iterator[Row]:
    for size in (1000, 10_000):
        course_side, peer_side = (
            _cost(partial(side, size), -639.300724) for side in (_our_filter, _their_filter)
        )
        yield compared(
            f"the Nile's filter, {size:,} particles", "particles", course_side, peer_side
        )
    for side in (64, 256, 1024):
        line = sparse.diags_array([1.0, 1.0], offsets=[1, -1], shape=(side, side))
        sample = partial(perfect.hard_core, sparse.kronsum(line, line), 0.5, 1)
        taken = statistics.median(seconds(partial(sample, rng=seed)) for seed in range(7))
        each = f"{written(taken / (side**2 * np.log(side**2)))} × N log N"
        yield f"exact hard-core sample, {side} × {side}, λ = 0.5", "", written(taken), "", "", each
