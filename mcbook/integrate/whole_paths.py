"""The mean of a simulator, whose one draw may be a whole path of random length.

Asmussen and Glynn, "Stochastic Simulation" (2007). Section 21.2 of the course.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.running import Progress
from mcbook.integrate.estimate import Estimate
from mcbook.integrate.moments import Moments
from mcbook.integrate.trust import Terms
from mcbook.typing import Seed

_BATCH = 256


def replicate(
    simulator: Callable[[np.random.Generator], Any], size: int, *, rng: Seed = None
) -> Estimate:
    """The mean of ``size`` calls of ``simulator(rng)``, which returns one number.

    For importance sampling, that is a path's value times its weight. It warns if every call gave
    the same, or if a few dominate.

    >>> def throws_for_a_six(rng):
    ...     return 1 if rng.integers(6) == 5 else 1 + throws_for_a_six(rng)
    >>> round(replicate(throws_for_a_six, 5000, rng=1).value)
    6
    """
    checks.function("simulator", simulator)
    size, generator = checks.count("size", size, 2), np.random.default_rng(rng)
    moments, terms = Moments(), Terms(size)
    with Progress(size, "draws") as progress:
        for done in range(0, size, _BATCH):
            values = np.array(
                [_number(simulator(generator)) for _ in range(min(_BATCH, size - done))]
            )
            moments.add(values)
            terms.add(values)
            progress.advance(len(values))
    advice = "draw from rng alone, and for a rare event tilt the paths, or split them"
    terms.warn_if_unreliable(advice, moments.stderr() <= 1e-15 * abs(moments.mean[0]))
    return Estimate(value=float(moments.mean[0]), stderr=moments.stderr(), evaluations=size)


def _number(value: Any) -> float:
    return checks.number(
        "the value of simulator", int(value) if isinstance(value, bool | np.bool_) else value
    )
