"""From a log-density to tuned and diagnosed chains, in one call."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from mcbook._support import checks, labels
from mcbook._support.names import coordinate_names
from mcbook._support.parallel import Job, Task, side_by_side
from mcbook._support.running import chunks, length, streams
from mcbook._support.warning import MonteCarloWarning
from mcbook.mcmc import arguments, landscape
from mcbook.mcmc.chains import Chains, complaints
from mcbook.mcmc.flat_target import FlatTarget
from mcbook.mcmc.target import Gradient, LogDensity
from mcbook.mcmc.walkers import NoUTurnWalker, RandomWalker, Walker
from mcbook.mcmc.warmup import warm_up
from mcbook.typing import Floats, Seed

_WARMUP = 600
_Flags = NDArray[np.bool_]


class FromModel(NamedTuple):
    """What a model by its priors adds to its log-density in unbounded coordinates."""

    #: From rows of those coordinates to the caller's own.
    as_given: Callable[[Floats], Floats]
    #: What to warn of, if the likelihood overflows right beside some of the caller's points.
    cut_off: Callable[[Floats], str]
    #: Rows from all over the priors, where a search for other modes begins.
    far_points: Floats


def sample(
    log_density: LogDensity,
    start: ArrayLike,
    steps: int,
    *,
    gradient: Gradient | None = None,
    chains: int = 4,
    warmup: int | None = None,
    names: Sequence[str] | None = None,
    rng: Seed = None,
) -> Chains:
    """Several chains of ``steps`` draws each, tuned in a warm-up that is then dropped.

    With a ``gradient``, this is the No-U-turn sampler, with random-walk steps between its paths if
    the edge of the support is near. Without, it is a random walk, and each draw
    is as many of its steps as there are coordinates, and at least four. Either learns the target's
    covariance and a step size in the ``warmup``, of 600 draws by default, and longer for a chain
    that is still climbing. The chains begin scattered round ``start``.

    There is a warning if the chains disagree, are worth too few draws, diverge or run away, or if
    a search from far out finds a mode that they missed. Silence is evidence, and not proof.

    If the functions are numba's, the loop is compiled too. The chains run on all cores, with the
    same draws for any number. For plain functions that takes other processes, so it is done only
    in a run of several seconds, and their side effects, such as counting calls, are then lost.

    >>> run = sample(lambda x: -((x - 3) ** 2) / 2, 0.0, 2000, gradient=lambda x: 3 - x, rng=1)
    >>> run.draws.shape, round(float(run.draws.mean()), 1)
    ((4, 2000), 3.0)
    """
    target = FlatTarget(log_density, gradient, start)
    named = coordinate_names(
        target.shape, labels.split("start", start)[1] if names is None else names
    )
    return tuned(target, steps, chains, warmup, named, rng)


def tuned(
    target: FlatTarget,
    steps: int,
    chains: int,
    warmup: int | None,
    names: tuple[str, ...],
    rng: Seed,
    model: FromModel | None = None,
) -> Chains:
    """The work of ``sample``, and of ``posterior``, which has a ``model``."""
    steps, chains = checks.count("steps", steps, 1), checks.count("chains", chains, 1)
    warmup = _WARMUP if warmup is None else checks.count("warmup", warmup)
    checks.fits_in_memory("steps", chains * steps * target.start.size)
    draws, diverged = np.empty((chains, steps, target.start.size)), np.zeros((chains, steps), bool)
    search_rng, *generators = streams(rng, 1 + chains)

    with np.errstate(all="ignore"):
        factor = landscape.local_shape(target, target.start, np.eye(target.start.size))
        walkers, mismatch = _scattered(target, factor, generators), _mismatch(target, factor)
    if mismatch:
        advice = "The run may be very slow: interrupt it, and mend the gradient"
        warnings.warn(f"{mismatch} {advice}", MonteCarloWarning, stacklevel=3)
    lost = np.zeros((chains, 1), bool)
    tasks = [
        Task(partial(_run, walker, warmup), tuple(own))
        for walker, *own in zip(walkers, draws, diverged, lost, strict=True)
    ]
    # A function with random numbers of its own would draw the same ones in every process.
    most = None if target.is_compiled or target.is_repeatable() else 1
    total = chains * (warmup + steps)
    side_by_side(tasks, total, "draws", most=most, is_python=not target.is_compiled)

    shown = model.as_given if model else lambda rows: rows.reshape(-1, *target.shape)
    given = shown(rows := draws.reshape(chains * steps, -1))
    run = Chains(
        draws=given.reshape(chains, steps, *given.shape[1:]), diverged=diverged, names=names
    )
    if doubts := list(_doubts(run, rows, target, bool(lost.any()), search_rng, model)):
        warnings.warn("; ".join(doubts), MonteCarloWarning, stacklevel=3)
    return replace(run, warnings=tuple(filter(None, [mismatch.partition(";")[0], *doubts])))


def _scattered(target: FlatTarget, factor: Floats, generators: list[Generator]) -> list[Walker]:
    """Walkers in pairs on opposite sides of the start, some two standard deviations from it."""
    start, kind = target.start, RandomWalker if target.gradient is None else NoUTurnWalker
    jumps = [2 * factor @ rng.standard_normal(len(start)) for rng in generators[::2]]
    starts = [
        target.within(start, way * jump, 500 * len(start)) for jump in jumps for way in (1, -1)
    ]
    return [kind(target, x, factor, rng) for x, rng in zip(starts, generators, strict=False)]


def _mismatch(target: FlatTarget, factor: Floats) -> str:
    if target.gradient is None:
        return ""
    # Each coordinate's spread when the others are held still.
    scale = 1 / np.linalg.norm(np.linalg.pinv(factor, 0), axis=0)
    return arguments.inconsistency(target.log_density, target.gradient, target.start, scale)


def _run(walker: Walker, warmup: int, draws: Floats, diverged: _Flags, lost: _Flags) -> Job:
    with np.errstate(all="ignore"):
        yield from warm_up(walker, warmup)
        for chunk in chunks(len(draws), "draws", largest=2**18 // len(walker.x) ** 2):
            walker.advance(draws[chunk], diverged[chunk])
            yield length(chunk)
    lost[0] = walker.is_lost


def _is_visited(point: Floats, run: Chains) -> bool:
    """An angle has a copy of each mode on every turn of its circle, and those are not missed."""
    draws = run.draws.reshape(run.diverged.size, -1)
    return bool((np.abs(draws - point) < draws.std(axis=0) / 10).all(axis=1).any())


def _doubts(
    run: Chains,
    rows: Floats,
    target: FlatTarget,
    is_lost: bool,
    rng: Generator,
    model: FromModel | None,
) -> Iterator[str]:
    if is_lost and model:  # Its priors are proper.
        yield "the posterior is too thin in some direction for the walk: centre the predictors"
    elif is_lost:
        yield (
            "the density seems not to fall off in some direction, so the target may be improper: "
            "give every parameter a proper prior, and centre the predictors"
        )
    if model:
        yield from filter(None, [model.cut_off(model.as_given(rows))])
    elif not target.is_compiled:
        yield from filter(None, [target.guard.cut_off(rows.reshape(-1, *target.shape))])
    yield from (found := complaints(run))
    if not found and not is_lost:
        with np.errstate(all="ignore"):
            mode = landscape.missed_mode(target, rows, rng, model.far_points if model else None)
        if mode is not None and not (model and _is_visited(model.as_given(mode[None]), run)):
            point = model.as_given(mode[None]).ravel() if model else mode
            advice = (
                "try sequential.tempering"
                if model
                else "start there too, or try parallel_tempering"
            )
            near = np.array2string(point, precision=3, separator=", ", threshold=8)
            yield (
                f"the chains have not converged: none came near {near}, where the density has "
                f"another mode or a narrow part; {advice}"
            )
