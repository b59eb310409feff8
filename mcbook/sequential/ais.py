"""Annealed importance sampling: independent runs from the prior to the posterior, with weights.

Neal, "Annealed importance sampling" (2001). Section 19.2 of the course.
"""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook._support.running import Progress
from mcbook.mcmc import arguments
from mcbook.sequential.evidence_error import loss, of_weights
from mcbook.sequential.mixing import FORGOTTEN
from mcbook.sequential.resampling import systematic
from mcbook.sequential.swarm import MOST_MOVES, Particles, Problem, Swarm
from mcbook.sequential.weights import (
    Population,
    has_collapsed,
    normalised,
    warn_if_collapsed,
    warn_if_cut_off,
    warn_if_unmixed,
)
from mcbook.typing import Floats, Law, Seed


def log_weights(runs: Particles, powers: Floats, move: Callable[[float, float], None]) -> Floats:
    """Carry draws of the prior through the laws prior × likelihood ** power, and weight them.

    ``move(before, power)`` must keep the law at the new power. The mean weight is the evidence.
    """
    log_w = np.zeros(len(runs.points))
    with Progress(len(powers) - 1, "stages") as progress:
        for before, power in itertools.pairwise(powers):
            log_w += (power - before) * runs.log_likelihoods  # Where the run is before it moves.
            move(before, power)
            progress.advance(1)
    return log_w


def annealed_importance(
    log_likelihood: Callable[..., Any],
    prior: Law,
    size: int,
    powers: ArrayLike,
    *,
    step_size: ArrayLike = 1.0,
    move: Callable[[Any, float, np.random.Generator], Any] | None = None,
    rng: Seed = None,
) -> Population:
    """Independent weighted runs, through ``powers`` of the likelihood that rise from 0 to 1.

    At each power the runs are reweighted, and then moved until they have mixed: by a random-walk
    step of ``step_size``, and by as many other Metropolis steps as a pilot population needed. The
    prior is as for :func:`tempering`; a bounded one is walked on a logarithmic scale. Or else
    ``move(points, power, rng)`` moves them all, and must keep prior × likelihood ** power.
    The evidence is estimated without bias. Its logarithm is too low on average. If the pilot
    shows that it is clearly too low in this run, the difference is counted in the error.

    >>> from scipy import stats
    >>> run = annealed_importance(stats.norm(2).logpdf, stats.norm(), 9000, [0, 0.3, 1], rng=1)
    >>> round(run.log_evidence, 1), round(float(stats.norm(0, 2**0.5).logpdf(2)), 1)
    (-2.3, -2.3)
    """
    ladder, generator = _checked(powers), np.random.default_rng(rng)
    problem, pilot = Problem(log_likelihood, prior), None
    size = problem.checked_size(size)
    if move is None:
        pilot = _Pilot(problem, Swarm(problem, size, generator), step_size, generator)
    runs = pilot.runs if pilot else Particles(problem, problem.prior.draw(size, generator))

    def by_given_move(_before: float, power: float) -> None:
        if move:
            runs.place(_like(runs.points, move(runs.points.copy(), power, generator)))

    log_w = log_weights(runs, ladder, pilot.lead if pilot else by_given_move)
    weights = normalised(log_w)
    warn_if_collapsed(
        min(weights.ess, max(_cautious_size(log_w), 1)),
        len(log_w),
        "",
        "use more powers, or try tempering",
    )
    warn_if_unmixed(pilot.unmixed if pilot else [])
    warn_if_cut_off(problem.cut_off(runs.points[log_w > log_w.max() - 5]))
    evidence = of_weights(log_w)
    lost = loss(evidence, pilot.direct_log_weights()) if pilot else 0.0
    return Population(
        samples=runs.points,
        weights=weights.shares,
        log_evidence=evidence.log,
        log_evidence_error=math.hypot(evidence.error, lost),
        powers=ladder,
        names=problem.names,
    )


class _Pilot:
    """A population that finds out how to move. Runs that chose their own moves would be biased."""

    def __init__(
        self, problem: Problem, runs: Swarm, step_size: ArrayLike, rng: np.random.Generator
    ) -> None:
        self.runs, self._rng, self.unmixed = runs, rng, list[float]()
        is_alike = runs.rows[0].size == runs.points[0].size
        self._like = runs.points[0] if is_alike else runs.rows[0]
        self._jump = arguments.jumps(problem.in_order("step_size", step_size), self._like)
        self._own = Swarm(problem, max(300, 30 * runs.rows.shape[1]), rng)

    def lead(self, before: float, power: float) -> None:
        """Go on to the next power, and move the runs in the same way."""
        runs, own, size = self.runs, self._own, len(self._own.points)
        noise = self._rng.standard_normal((len(runs.rows), *np.shape(self._like)))
        runs.offer(runs.rows + self._jump(noise).reshape(runs.rows.shape), 0.0, power)
        if own.log_likelihoods.max() == -math.inf:
            self.unmixed.append(power)
            return
        weights = normalised((power - before) * own.log_likelihoods)
        own.keep(systematic(weights.shares, size, self._rng))
        # After a small rise there is little to forget, which keeps a long ladder quick. So the
        # correlation that may remain falls from 0.95, as the weights' spread grows to about 0.3.
        spread = math.sqrt(max(size / weights.ess - 1, 0))
        correlation = max(FORGOTTEN, 0.95 * math.exp(-8 * spread))
        is_hopeless = self.unmixed and has_collapsed(weights.ess, size)
        most = 32 if is_hopeless else MOST_MOVES  # A run that will be warned of need not be slow.
        moves, have_mixed = own.scatter(power, correlation, most)
        for move in moves:
            runs.move(move, power)
        self.unmixed += [] if have_mixed else [power]

    def direct_log_weights(self) -> Floats:
        """As ``Swarm.direct_log_weights``."""
        return self._own.direct_log_weights()


def _cautious_size(log_w: Floats) -> float:
    """Half the effective size of log-normal weights with the same upper tail.

    The weights' own effective size is too high when the largest have not yet been drawn.
    """
    if len(finite := log_w[np.isfinite(log_w)]) < 100:
        return math.inf
    one, two = np.quantile(finite, [0.841, 0.977])  # One and two standard deviations up.
    spread = (two - one) * (1 - 2.5 / math.sqrt(len(finite)))  # Less its own standard error.
    return len(finite) * math.exp(-(spread**2)) / 2


def _checked(powers: ArrayLike) -> Floats:
    ladder = checks.finite("powers", powers)
    is_ladder = ladder.ndim == 1 and ladder.size > 1 and (ladder[0], ladder[-1]) == (0, 1)
    if not is_ladder or min(np.diff(ladder)) <= 0:
        raise ValueError(
            f"powers must rise from 0 to 1, as [0, 0.2, 1] does, not {checks.brief(ladder)}"
        )
    return ladder


def _like(points: Any, moved: Any) -> Any:
    if np.shape(moved) != points.shape:
        raise ValueError(
            f"move must return all the points, in shape {points.shape}, not {checks.brief(moved)}"
        )
    return np.array(moved)
