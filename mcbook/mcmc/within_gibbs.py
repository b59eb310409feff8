"""Metropolis within Gibbs: one Metropolis step in the place of a draw from a conditional.

Tierney (1994). Section 10.6 of the course.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks, labels
from mcbook._support.guard import Guard
from mcbook.mcmc import arguments
from mcbook.mcmc.acceptance import accept
from mcbook.mcmc.target import LogDensity, evaluate, one_number
from mcbook.typing import Floats

Conditional: TypeAlias = Callable[[Floats, np.random.Generator], Any]


class MetropolisStep:
    """A conditional that moves the coordinates ``place``, and leaves the others as they are."""

    def __call__(self, x: Floats, rng: np.random.Generator) -> Any:
        self._names, log_density = getattr(x, "labels", None), self.guard.call
        y, log_x = np.array(x, dtype=np.float64), evaluate(log_density, np.asarray(x))
        if log_x == -math.inf:
            raise ValueError(
                f"log_density is -inf at the chain's state {checks.brief(x)}; check the start "
                "and the other conditionals"
            )
        y[self.place] += self._jump(rng.standard_normal(np.shape(y[self.place])))
        moved = accept(evaluate(log_density, y), log_x, 0.0, -rng.standard_exponential())
        return y[self.place] if moved else x[self.place]

    def __init__(self, log_density: LogDensity, place: Any, step_size: ArrayLike) -> None:
        self.place, self._jump = place, arguments.jumps(step_size, np.zeros(np.shape(place)))
        self._log_density, self._names = log_density, None
        self.guard = Guard(self._by_name, one_number)

    def _by_name(self, x: Floats) -> float:
        return self._log_density(labels.labelled(x, self._names))


def metropolis_conditional(
    log_density: LogDensity, index: int | Sequence[int], *, step_size: ArrayLike = 1.0
) -> Conditional:
    """A stand-in for a conditional that cannot be drawn from: one random-walk Metropolis step.

    ``log_density`` is the joint one, and ``index`` the coordinate or block to move.
    ``step_size`` is as in :func:`metropolis`, for that block.

    >>> from mcbook.mcmc import gibbs
    >>> def joint(x):  # given x[0], the law of x[1] is N(x[0], 1)
    ...     return -x[0] ** 4 - (x[1] - x[0]) ** 2 / 2
    >>> conditionals = [metropolis_conditional(joint, 0), lambda x, rng: rng.normal(x[0])]
    >>> gibbs(conditionals, [0, 0], 1000, rng=1).draws.shape
    (1000, 2)
    """
    checks.function("log_density", log_density)
    place = list(index) if isinstance(index, Sequence) else index
    return MetropolisStep(log_density, place, step_size)
