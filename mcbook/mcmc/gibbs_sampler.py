"""The Gibbs sampler: redraw one part of the state at a time, given all the rest."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks, labels
from mcbook._support.running import chunks, streams
from mcbook._support.warning import MonteCarloWarning
from mcbook.mcmc import arguments
from mcbook.mcmc.acceptance import accept
from mcbook.mcmc.target import LogDensity, evaluate, guarded, one_number
from mcbook.mcmc.trace import Trace
from mcbook.typing import Floats, Seed

Conditional: TypeAlias = Callable[[Floats, np.random.Generator], Any]


def gibbs(
    conditionals: Sequence[Conditional],
    start: ArrayLike,
    steps: int,
    *,
    scan: str = "systematic",
    blocks: Sequence[Any] | None = None,
    rng: Seed = None,
) -> Trace:
    """Run a chain in which ``conditionals[i](x, rng)`` draws ``x[i]`` given the rest of x.

    A step is one sweep through the conditionals in order, or with ``scan="random"`` a single one
    of them, chosen uniformly. To draw several coordinates together, give ``blocks``: then
    conditional i draws ``x[blocks[i]]``, as in ``blocks=[[0, 1], 2]``. The acceptance rate is 1,
    whatever happens inside a :func:`metropolis_conditional`.

    >>> conditionals = [lambda x, rng: rng.normal(x[1] / 2), lambda x, rng: rng.normal(x[0] / 2)]
    >>> gibbs(conditionals, [0, 0], 1000, rng=1)
    Trace(draws of shape (1000, 2), accepted 100.0%)
    """
    x = arguments.starting_point(start)
    draws = arguments.empty_draws(steps, x)
    scan = checks.choice("scan", scan, ("systematic", "random"))
    places, names = _places(conditionals, x, blocks), labels.split("start", start)[1]
    sweep, (moves, choices) = range(len(places)), streams(rng, 2)
    for chunk in chunks(len(draws), "steps"):
        for step in range(chunk.start, chunk.stop):
            for i in sweep if scan == "systematic" else [int(choices.integers(len(places)))]:
                x[places[i]] = _checked(
                    i, conditionals[i](labels.labelled(x.copy(), names), moves), x, places[i]
                )
            draws[step] = x
    for i, each in enumerate(conditionals if len(draws) >= 100 else []):
        if isinstance(each, _MetropolisStep) and not np.ptp(draws[:, places[i]], axis=0).any():
            message = f"conditionals[{i}] never moved in {len(draws)} steps; lower its step_size"
            warnings.warn(message, MonteCarloWarning, stacklevel=2)
    return arguments.finished(draws, len(draws))


def _places(
    conditionals: Sequence[Conditional], x: Floats, blocks: Sequence[Any] | None
) -> list[Any]:
    if callable(conditionals) or np.ndim(x) == 0:
        raise TypeError("conditionals and start must both be lists, with one entry a coordinate")
    for i, conditional in enumerate(conditionals):
        checks.function(f"conditionals[{i}]", conditional)
    given = range(len(x)) if blocks is None else blocks
    places = [list(place) if isinstance(place, tuple | range) else place for place in given]
    if len(places) != len(conditionals):
        raise ValueError(
            f"there are {len(conditionals)} conditionals for {len(places)} "
            f"{'coordinates' if blocks is None else 'blocks'}; give one for each"
        )
    covered = np.zeros(len(x), dtype=bool)
    for i, (place, each) in enumerate(zip(places, conditionals, strict=True)):
        if (
            isinstance(each, _MetropolisStep)
            and np.ravel(each.place).tolist() != np.ravel(place).tolist()
        ):
            raise ValueError(
                f"conditionals[{i}] moves the index {each.place}, but stands where {place} is drawn"
            )
        try:
            covered[place] = True
        except IndexError:
            raise ValueError(
                f"the block {place!r} does not index a start of length {len(x)}"
            ) from None
    if not covered.all():
        raise ValueError(f"coordinate {covered.argmin()} is in no block, so it would never move")
    # Indexing by a list would convert it again at every step.
    return [np.asarray(place) if isinstance(place, list) and place else place for place in places]


def _checked(i: int, value: Any, x: Floats, place: Any) -> Any:
    if isinstance(value, float) and math.isfinite(value) and type(place) is int and x.ndim == 1:
        return value
    is_plain = type(value) is np.ndarray and value.dtype == x.dtype
    if is_plain and value.shape == x[place].shape and math.isfinite(sum(value.ravel().tolist())):
        return value
    values = checks.array(f"the draw of conditionals[{i}]", value)
    if values.size != x[place].size or not np.isfinite(values).all():
        raise ValueError(
            f"conditionals[{i}] returned {checks.brief(value)} at {checks.brief(x)}; it must "
            f"return {x[place].size} finite number(s), the new value of its own part of the state"
        )
    return values.reshape(x[place].shape)


def metropolis_conditional(
    log_density: LogDensity, index: int | Sequence[int], *, step_size: ArrayLike = 1.0
) -> Conditional:
    """A stand-in for a conditional that cannot be drawn from: one random-walk Metropolis step.

    ``log_density`` is the joint one, and ``index`` the coordinate or block to move.
    ``step_size`` is as in :func:`metropolis`, for that block.

    >>> def joint(x):  # given x[0], the law of x[1] is N(x[0], 1)
    ...     return -x[0] ** 4 - (x[1] - x[0]) ** 2 / 2
    >>> conditionals = [metropolis_conditional(joint, 0), lambda x, rng: rng.normal(x[0])]
    >>> gibbs(conditionals, [0, 0], 1000, rng=1).draws.shape
    (1000, 2)
    """
    checks.function("log_density", log_density)
    place = list(index) if isinstance(index, Sequence) else index
    return _MetropolisStep(
        log_density, place, arguments.jumps(step_size, np.zeros(np.shape(place)))
    )


@dataclass(frozen=True)
class _MetropolisStep:
    log_density: LogDensity
    place: Any
    jump: Callable[[Floats], Floats]

    def __call__(self, x: Floats, rng: np.random.Generator) -> Any:
        names = getattr(x, "labels", None)
        log_density = guarded(lambda z: self.log_density(labels.labelled(z, names)), one_number)
        y, log_x = np.array(x, dtype=np.float64), evaluate(log_density, np.asarray(x))
        if log_x == -math.inf:
            raise ValueError(
                f"log_density is -inf at the chain's state {checks.brief(x)}; check the start "
                "and the other conditionals"
            )
        y[self.place] += self.jump(rng.standard_normal(np.shape(y[self.place])))
        moved = accept(evaluate(log_density, y), log_x, 0.0, -rng.standard_exponential())
        return y[self.place] if moved else x[self.place]
