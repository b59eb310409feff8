"""The Gibbs sampler: redraw one part of the state at a time, given all the rest.

Geman and Geman (1984). Section 10.1 of the course.
"""

import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks, labels
from mcbook._support.running import chunks, streams
from mcbook._support.warning import MonteCarloWarning
from mcbook.mcmc import arguments
from mcbook.mcmc.recording import Log
from mcbook.mcmc.trace import Trace
from mcbook.mcmc.within_gibbs import Conditional, MetropolisStep
from mcbook.typing import Floats, Seed


def gibbs_steps(
    conditionals: Sequence[Conditional],
    places: list[Any],
    x: Floats,
    scan: Callable[[], Iterable[int]],
    rng: np.random.Generator,
    draws: Floats,
) -> None:
    """Fill ``draws``. ``scan()`` says which parts of x a step redraws, and in what order."""
    for step in range(len(draws)):
        for i in scan():
            x[places[i]] = conditionals[i](x, rng)
        draws[step] = x


def gibbs(
    conditionals: Sequence[Conditional],
    start: ArrayLike,
    steps: int,
    *,
    scan: str = "systematic",
    blocks: Sequence[Any] | None = None,
    record: Callable[[Any], ArrayLike] | None = None,
    rng: Seed = None,
) -> Trace:
    """Run a chain in which ``conditionals[i](x, rng)`` draws ``x[i]`` given the rest of x.

    A step is one sweep through the conditionals in order, or with ``scan="random"`` a single one
    of them, chosen uniformly. To draw several coordinates together, give ``blocks``: then
    conditional i draws ``x[blocks[i]]``, as in ``blocks=[[0, 1], 2]``. The acceptance rate is 1,
    whatever happens inside a :func:`metropolis_conditional`. If states are large, ``record(x)``
    gives the numbers to keep in the place of each. If ``start`` is a dict, the conditionals may be
    one too.

    >>> conditionals = [lambda x, rng: rng.normal(x[1] / 2), lambda x, rng: rng.normal(x[0] / 2)]
    >>> gibbs(conditionals, [0, 0], 1000, rng=1)
    Trace(draws of shape (1000, 2), accepted 100.0%)
    """
    x = arguments.starting_point(start)
    log = Log(steps, x, record, labels.split("start", start)[1])
    scan = checks.choice("scan", scan, ("systematic", "random"))
    names = labels.split("start", start)[1]
    conditionals = labels.ordered("conditionals", conditionals, names, "start's")
    places = _places(conditionals, x, blocks)
    moves, choices = streams(rng, 2)
    draw = [partial(_draw, i, each, places[i], names) for i, each in enumerate(conditionals)]

    def order() -> Iterable[int]:
        return range(len(draw)) if scan == "systematic" else [int(choices.integers(len(draw)))]

    first, has_moved, draws = x.copy(), np.zeros(x.shape, bool), log.draws
    for chunk in chunks(len(draws), "steps", largest=2**18 // x.size):
        gibbs_steps(draw, places, x, order, moves, block := log.room(chunk))
        has_moved |= (block != first).any(axis=0)
        log.keep(chunk, block)
    for i, each in enumerate(conditionals if len(draws) >= 100 else []):
        if isinstance(each, MetropolisStep) and not has_moved[places[i]].any():
            message = f"conditionals[{i}] never moved in {len(draws)} steps; lower its step_size"
            warnings.warn(message, MonteCarloWarning, stacklevel=2)
    guards = (each.guard for each in conditionals if isinstance(each, MetropolisStep))
    overflowed = next((guard for guard in guards if guard.has_overflowed), None)
    return arguments.finished(draws, len(draws), overflowed, states=log.states, start=start)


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
            isinstance(each, MetropolisStep)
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


def _draw(
    i: int, conditional: Conditional, place: Any, names: labels.Labels, x: Floats, rng: Any
) -> Any:
    """A user's conditional, made unable to alter the state, with its answer checked."""
    value = conditional(labels.labelled(x.copy(), names), rng)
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
