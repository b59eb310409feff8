"""The course's samplers, and a student's own, run on a density at some temperature."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mcbook import mcmc
from mcbook._support import checks
from mcbook._support.compiling import own
from mcbook.explorers.own.density import SECONDS, Density, OutOfTime, Trouble, in_words
from mcbook.mcmc.target import LogDensity, Point
from mcbook.typing import Floats

Sampler: TypeAlias = Callable[[LogDensity, Point, int, float, np.random.Generator], Any]
METHODS = ("Random-walk Metropolis", "Langevin (MALA)", "Hamiltonian (HMC)", "Parallel tempering")


class Experiment(NamedTuple):
    """What the controls ask for. ``scale`` is the least of the density's widths."""

    density: Density
    scale: float
    temperature: float
    step_size: float
    seed: int

    def log_density(self, x: Point) -> float:
        """At this temperature."""
        return self.density(x) / self.temperature

    def gradient(self, x: Point) -> Point:
        """By differences, and 0 at the edge of the support. Any such guess leaves the law exact."""
        nudges = 1e-5 * self.scale * np.eye(np.size(x)).reshape(-1, *np.shape(x))
        rises = [self.log_density(x + each) - self.log_density(x - each) for each in nudges]
        slopes = [rise / (2e-5 * self.scale) if abs(rise) < np.inf else 0.0 for rise in rises]
        return np.array(slopes).reshape(np.shape(x))[()]

    def library(self, method: str, steps: int, log_density: LogDensity | None = None) -> mcmc.Trace:
        """A run of one of the METHODS."""
        f, start = log_density or self.log_density, self.density.start
        settings: dict[str, Any] = {"step_size": self.step_size, "rng": self.seed}
        self.density.allow(SECONDS)
        try:
            match METHODS.index(method):
                case 0:
                    return mcmc.metropolis(f, start, steps, **settings)
                case 1:
                    return mcmc.mala(f, self.gradient, start, steps, **settings)
                case 2:
                    return mcmc.hmc(f, self.gradient, start, steps, leapfrog_steps=5, **settings)
                case _:
                    return mcmc.parallel_tempering(
                        f, start, steps, temperatures=[1, 3, 9], **settings
                    )
        except OutOfTime:
            raise Trouble(
                f"log_density is too slow for {steps:,} steps in {SECONDS:g} s. Lower the sample "
                f"count."
            ) from None
        except Exception as error:
            raise Trouble(in_words(error, "log_density")) from None

    def proposal(self, method: str, step: int) -> Floats | None:
        """A run of that many steps begins as a longer one does, and last looks at its proposal."""
        seen: list[Point] = []

        def watched(x: Point) -> float:
            seen.append(own(x))
            return self.log_density(x)

        trace = self.library(method, step, watched)
        has_none = method == METHODS[-1] or step - 1 in trace.divergent_steps
        return None if has_none else np.ravel(seen[-1])

    def own(self, sampler: Sampler, steps: int) -> Floats:
        """The draws of the student's sampler, with a row for each."""
        start, rng = own(self.density.start), np.random.default_rng(self.seed)
        self.density.allow(SECONDS)
        try:
            result = sampler(self.log_density, start, steps, self.step_size, rng)
        except OutOfTime:
            raise Trouble(
                f"Your sampler is too slow, or never stops: {steps:,} steps took over {SECONDS:g} "
                f"s."
            ) from None
        except Exception as error:
            raise Trouble(in_words(error, "Your sampler")) from None
        try:
            draws = checks.finite("your sampler's result", result)
        except (TypeError, ValueError) as error:
            raise Trouble(f"Your sampler must return its draws: {error}") from None
        if not draws.ndim or not len(draws) or draws.size != len(draws) * np.size(start):
            raise Trouble(
                f"Your sampler must return a state for each step, in the shape "
                f"{(steps, *np.shape(start))}, not {draws.shape}."
            )
        return draws.reshape(len(draws), -1)
