"""The multigamma coupler: exact draws from a chain whose every step has a part in common.

Murdoch and Green (1998). Section 20.3 of the course.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.copies import independent
from mcbook._support.laws import Source
from mcbook._support.running import Progress
from mcbook.perfect.result import KEEP_THE_SEED, PerfectSample, out_of_steps
from mcbook.perfect.retrying import same_draws_on_retry
from mcbook.typing import Law, Seed


def since_the_common_step(
    x: Any,
    steps: int,
    residual: Callable[[Any, np.random.Generator], Any],
    rng: np.random.Generator,
) -> Any:
    """All paths met at x, a draw of the common part, ``steps`` ago. Every later step is R's."""
    for _ in range(steps - 1):
        x = independent(residual(x, rng))
        if x is None:
            raise TypeError("residual returned None; it must return the new state")
    return x


@same_draws_on_retry
def minorisation(
    common: Law,
    share: float,
    residual: Callable[[Any, np.random.Generator], Any],
    size: int,
    *,
    max_steps: int = 10**7,
    rng: Seed = None,
) -> PerfectSample:
    """Exact draws for the kernel P(x, ·) = ``share`` × ``common`` + (1 - share) × R(x, ·).

    ``common`` is a law, and ``residual(x, rng)`` draws from R(x, ·). The last step that came from
    the common part lies a geometric time back, and all the steps since are R's. This is Murdoch and
    Green's multigamma coupler. A sample takes 1 / share steps on average.

    >>> from scipy import stats
    >>> halving = minorisation(stats.uniform(), 0.5, lambda x, rng: x / 2, 40_000, rng=1)
    >>> round(float(halving.samples.mean()), 2)
    0.33
    """
    checks.function("residual", residual)
    if not 0 < checks.number("share", share) <= 1:
        raise ValueError(f"share must be above 0 and at most 1, not {share}")
    source, generator = Source("common", common), np.random.default_rng(rng)
    size, max_steps = checks.count("size", size), checks.count("max_steps", max_steps, 1)
    checks.fits_in_memory("size", size * (source.width + 1))
    times = generator.geometric(share, size)
    if times.max(initial=0) > max_steps:
        raise out_of_steps(max_steps, KEEP_THE_SEED)

    samples = list(source.draw(size, generator))
    with Progress(size, "samples") as progress:
        for k, steps in enumerate(times):
            samples[k] = since_the_common_step(samples[k], steps, residual, generator)
            progress.advance(1)
    checks.finite("the states that residual gave", samples)
    return PerfectSample(samples=np.array(samples).reshape(size, *source.shape), times=times)
