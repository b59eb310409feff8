"""Simulated annealing: Metropolis's chain, cooled as it runs.

Kirkpatrick, Gelatt and Vecchi (1983). Section 19.1 of the course.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook._support.copies import independent
from mcbook._support.running import chunks, length, streams
from mcbook.mcmc.acceptance import accept, log_uniforms
from mcbook.typing import Floats, Seed


def cooled(
    energy: Callable[[Any], float],
    propose: Callable[[Any], Any],
    x: Any,
    here: float,
    schedule: Iterable[tuple[float, float]],
) -> Iterator[tuple[Any, float]]:
    """Each state after x, whose energy is ``here``, and its energy.

    The schedule gives each step's temperature T and the logarithm of a uniform. A rise in the
    energy is accepted with probability exp(-rise / T).
    """
    for temperature, log_u in schedule:
        y = propose(x)
        there = energy(y)
        if accept(-there, -here, 0.0, temperature * log_u):
            x, here = independent(y), there
        yield x, here


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Annealed:
    """The ``best`` state seen and its ``energy``, the ``last``, and the ``energies`` on the way."""

    best: Any
    energy: float
    last: Any
    energies: Floats

    def __repr__(self) -> str:
        return f"Annealed({len(self.energies):,} steps, least energy {self.energy:.6g})"


def _energy_of(energy: Callable[[Any], float], state: Any) -> float:
    try:
        value = float(energy(independent(state)))
    except (OverflowError, ZeroDivisionError):  # As for a log-density: the state is forbidden.
        return math.inf
    if not value > -math.inf:
        raise ValueError(
            f"energy is {value} at {checks.brief(state)}; it must be a number, or inf where a "
            "state is forbidden"
        )
    return value


def anneal(
    energy: Callable[[Any], float],
    move: Callable[[Any, np.random.Generator], Any],
    start: Any,
    temperatures: ArrayLike,
    *,
    rng: Seed = None,
) -> Annealed:
    """Seek a state of least energy, by one Metropolis step at each of the ``temperatures``.

    A state is any object. ``move(state, rng)`` proposes another, and should be symmetric. Nothing
    shows whether the best state seen is the best there is: compare several runs.

    >>> def step(x, rng):
    ...     return x + int(rng.choice([-1, 1]))
    >>> cooling = np.geomspace(5, 0.1, 1000)
    >>> anneal(lambda x: abs(x - 7) + 3 * (x % 2 == 0), step, 0, cooling, rng=1).best
    7
    """
    checks.function("energy", energy)
    checks.function("move", move)
    heats = checks.finite("temperatures", temperatures)
    if heats.ndim != 1:
        raise ValueError(
            "temperatures must have one for each step, as np.geomspace(9, 0.1, 999) has"
        )
    checks.entries("temperatures", heats, heats > 0, "greater than 0")
    if (here := _energy_of(energy, start)) == math.inf:
        raise ValueError(f"energy is inf at start={checks.brief(start)}; start at an allowed state")
    moves, decisions = streams(rng, 2)

    def propose(x: Any) -> Any:
        if (y := move(independent(x), moves)) is None:
            raise TypeError("move returned None; it must return the new state")
        return y

    schedule = (
        pair
        for chunk in chunks(len(heats), "steps")
        for pair in zip(heats[chunk], log_uniforms(decisions, length(chunk)), strict=True)
    )
    x = best = independent(start)
    least, energies = here, []
    for state in cooled(partial(_energy_of, energy), propose, x, here, schedule):
        x, here = state
        if here < least:
            best, least = x, here
        energies.append(here)
    return Annealed(best=best, energy=least, last=x, energies=np.array(energies))
