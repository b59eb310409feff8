"""Steps with a covariance L Lᵀ, as steps of size 1 in the coordinates u, where x = start + L u."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.compiling import compiled
from mcbook.mcmc import arguments
from mcbook.mcmc.target import Gradient, InvalidDensityError, InvalidGradientError, LogDensity
from mcbook.typing import Floats


class Whitening:
    """A gradient sampler's ``target``, in the coordinates that its step size asks for.

    Unless that is a covariance matrix, they are the user's own.
    """

    def __init__(
        self, log_density: LogDensity, gradient: Gradient, start: Any, step_size: Any
    ) -> None:
        self._origin = x = arguments.starting_point(start)
        self._factor = factor = arguments.step_factor(step_size, start)
        self.scale = arguments.step_sizes(step_size if factor is None else 1, start)[()]
        checks.function("gradient", gradient)
        self.target = target = arguments.target_of(log_density, start, gradient)
        f, g, log_x, slope = target.log_density, target.gradient, target.log_start, target.slope
        self.log_density, self.gradient, self.state = f, g, (x, log_x, slope)
        if factor is not None:
            made: Callable[[Any], Any] = compiled if target.is_compiled else lambda each: each
            transposed = factor.T.copy()
            self.log_density = made(lambda u: f(x + factor @ u))
            self.gradient = made(lambda u: transposed @ g(x + factor @ u))
            self.state = np.zeros_like(x), log_x, transposed @ slope

    def restored(self, points: Floats) -> Floats:
        """Points in the user's coordinates."""
        return points if self._factor is None else self._origin + points @ self._factor.T

    @contextmanager
    def running(self) -> Iterator[None]:
        """Let overflows pass to the sampler, and put an error's point in the user's terms."""
        try:
            with np.errstate(all="ignore"):
                yield
        except (InvalidDensityError, InvalidGradientError) as error:
            error.args = error.args[0], self.restored(error.args[1])
            raise
