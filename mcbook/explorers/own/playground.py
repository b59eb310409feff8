"""The playground's controls, and what they draw."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from mcbook import diagnostics
from mcbook._support import checks
from mcbook.explorers.controls import choice, ladder, log_slider, sample_count, timeline
from mcbook.explorers.explorer import Explorer, lazy_stages
from mcbook.explorers.own import picture, quadrature
from mcbook.explorers.own.agreement import Judge
from mcbook.explorers.own.density import SECONDS, Density, OutOfTime, Trouble, in_words
from mcbook.explorers.own.runs import METHODS, Experiment, Sampler
from mcbook.explorers.readout import Readout
from mcbook.mcmc import arguments
from mcbook.plots import ESTIMATE
from mcbook.typing import Floats

#: If the first quadrature takes fewer seconds than this, the other temperatures are prepared too.
_QUICK = 0.3


def playground(
    log_density: Callable[[Any], float], start: ArrayLike, *, sampler: Sampler | None = None
) -> Explorer:
    """Your own density, on the line or the plane, under step size, temperature and sample count.

    ``log_density`` and ``start`` are as for ``mcmc.metropolis``. The exact law comes by quadrature,
    which can miss a mode that is narrow and far from the start. A slow, broken or improper function
    gets a message in the picture's place.

    ``sampler(log_density, start, steps, step_size, rng)`` returns the state after each step. Its
    draws are shown beside the library's.

    >>> explorer = playground(lambda x: -abs(x - 3), 0.0)
    >>> "(exact 3.000)" in explorer.readout
    True
    """
    checks.function("log_density", log_density)
    if sampler is not None:
        checks.function("sampler", sampler)
    if np.size(point := arguments.starting_point(start)) > 2:
        raise ValueError(
            f"start has {np.size(point)} coordinates, but the playground draws one or two; for "
            "more, use mcmc.sample and plots.chains"
        )
    began = time.monotonic()
    ground = _Ground(log_density, start, sampler)
    is_quick = time.monotonic() - began < _QUICK
    middle = 10 ** round(np.log10(2.4 * ground.scale / np.sqrt(np.size(point))), 1)
    with nullcontext() if is_quick else lazy_stages():
        return Explorer(
            "The playground",
            "The exact law of a density, with a chain's draws from it, and the chain's first "
            "steps.",
            {
                "step_size": log_slider("Step size σ", middle / 100, middle * 100, middle),
                "temperature": ladder("Temperature T", [0.25, 0.5, 1, 2, 4, 8], 1),
                "samples": sample_count(100, 100_000, 5000),
                "method": choice("Sampler", METHODS),
                "proposal": timeline("Proposal (0 for the whole run)", 60, per_second=3),
            },
            ground.stage,
            ground.draw,
            height=3.5,
        )


class _Ground:
    """A density's laws and runs, each made once. In the place of one, there may be words."""

    def __init__(self, log_density: Any, start: Any, sampler: Sampler | None) -> None:
        self._sampler, self._words, self.scale = sampler, "", 1.0
        self._judges: dict[float, Judge] = {}
        self._law, self._run = cache(self._integrate), lru_cache(4)(self._sample)
        try:
            self._density = Density(log_density, start)
            self._density.allow(SECONDS)
            with np.errstate(all="ignore"):
                self._frame = quadrature.find_frame(self._density)
        except OutOfTime:
            self._words = _TOO_SLOW
        except Exception as error:
            self._words = in_words(error, "log_density")
        if isinstance(law := self._law(1), quadrature.Law):
            widths = [np.ptp(law.quantiles(k, [0.25, 0.75])) / 1.35 for k in range(law.masses.ndim)]
            across = np.linalg.svd(self._frame.factor)[1].min()
            self.scale = float(np.clip(across, min(widths) / len(widths) ** 3, min(widths)))

    def _integrate(self, temperature: float) -> quadrature.Law | str:
        if self._words:
            return self._words
        self._density.allow(3 * SECONDS)
        try:
            with np.errstate(all="ignore"):
                law = quadrature.integrate(self._density, self._frame, temperature)
                self._judges[temperature] = Judge(law)
                return law
        except OutOfTime:
            self._words = _TOO_SLOW
            return self._words
        except Trouble as trouble:
            return str(trouble)

    def _sample(self, experiment: Experiment, method: str, steps: int) -> Floats | str:
        """A path from the start on, by the student's sampler if there is no method."""
        try:
            with np.errstate(all="ignore"):
                if self._sampler and not method:
                    draws = experiment.own(self._sampler, steps)
                else:
                    draws = experiment.library(method, steps).draws.reshape(steps, -1)
        except Trouble as trouble:
            return str(trouble)
        return np.vstack([np.ravel(self._density.start), draws])

    def stage(self, figure: Figure, temperature: float) -> Any:
        if isinstance(law := self._law(temperature), str):
            return figure.add_subplot(frame_on=False, xticks=[], yticks=[])
        return picture.stage(figure, law, self._sampler is not None)

    def draw(
        self,
        axes: Any,
        step_size: float,
        temperature: float,
        samples: int,
        method: str,
        proposal: int,
        seed: int,
    ) -> Readout:
        if isinstance(law := self._law(temperature), str):
            picture.say(axes, law, 70)
            return {"No picture": law}
        experiment = Experiment(self._density, self.scale, temperature, step_size, seed)
        numbers: Readout = {}
        for panel, name in zip(axes[:-1], [method, ""], strict=False):
            who = "Library" if name else "Yours"
            if isinstance(path := self._run(experiment, name, samples), str):
                picture.say(panel, path, 26)
                numbers[who] = path
                continue
            picture.draws(panel, axes[-1], path, ESTIMATE if name else picture.OWN, proposal)
            numbers |= _numbers(who, path, samples, law, self._judges[temperature])
            if name and proposal:
                numbers[f"Proposal {proposal}"] = _step(
                    panel, axes[-1], experiment, name, path, proposal, law
                )
        if not any("mean" in label for label in numbers):
            numbers["Exact mean"] = picture.exact_mean(law)
        return numbers


_TOO_SLOW = "log_density is too slow to play with: its exact law needs tens of thousands of calls."


def _numbers(who: str, path: Floats, steps: int, law: quadrature.Law, judge: Judge) -> Readout:
    draws, moves = path[1:], np.diff(path, axis=0).any(axis=1).mean()
    worth = np.nan_to_num(diagnostics.ess(draws[None]), nan=1).min() if len(draws) > 2 else 1
    exact = picture.exact_mean(law)
    numbers = {
        f"{who}: mean": f"{picture.written(draws.mean(axis=0), law)} (exact {exact})",
        f"{who}: moves, effective size": f"{moves:.0%}, {worth:,.0f}",
        f"{who}: against the law": judge.verdict(draws),
    }
    if abs(len(draws) - steps) > 1:
        numbers[f"{who}: draws"] = f"{len(draws):,} for {steps:,} steps"
    return numbers


def _step(
    axes: Any,
    trace: Any,
    experiment: Experiment,
    method: str,
    path: Floats,
    step: int,
    law: quadrature.Law,
) -> str:
    here, is_accepted = path[step - 1], bool((path[step] != path[step - 1]).any())
    with np.errstate(all="ignore"):
        there = path[step] if is_accepted else experiment.proposal(method, step)
        if there is None:
            return "the chain stays"
        rise = (experiment.density.at(there) - experiment.density.at(here)) / experiment.temperature
        ratio = np.exp(rise)
    picture.proposal(axes, trace, here, there, step, is_accepted)
    fate = "accepted" if is_accepted else "refused"
    return (
        f"to {picture.written(there, law)}, where the density is {ratio:.2g} times as high: {fate}"
    )
