"""The exercise that goes with the playground."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from mcbook.exercises import (
    Fault,
    Trial,
    numbers,
    repeat,
    simulation,
)


def own_walk(
    log_density: Callable[[float], float],
    start: float,
    steps: int,
    step_size: float,
    rng: Generator,
) -> list[float]:
    x, log_x, draws = start, log_density(start), []
    for _ in range(steps):
        y = x + step_size * rng.normal()
        log_y = log_density(y)
        if np.log(rng.random()) < log_y - log_x:
            x, log_x = y, log_y
        draws.append(x)
    return draws


def _slip(
    slip: str, log_density: Any, x: float, steps: int, step_size: float, rng: Generator
) -> list[float]:
    log_x, draws = log_density(x), []
    for z, log_u in zip(rng.normal(size=steps), np.log(rng.random(steps)), strict=True):
        y = x + z * (math.sqrt(step_size) if slip == "variance" else step_size)
        log_x = log_density(x) if slip == "twice" else log_x
        moves = log_u < (log_y := log_density(y)) - log_x
        x = y if moves else x
        log_x = log_x if slip == "stale" else log_y if moves or slip == "eager" else log_x
        draws.append(x)
    return draws


_TWICE = "You call log_density more than once a step. Keep the present state's value."
_DROPS = "You record only the moves. After a rejection, record the present state again."


def _has_only_moves(draws: Any) -> bool:
    """Whether the states are too few for 50 steps, and none of them is repeated."""
    states = draws.tolist() if isinstance(draws, np.ndarray) else draws
    return (
        isinstance(states, list)
        and all(isinstance(x, float) for x in states)
        and 1 < len(set(states)) == len(states) < 49
    )


def _count_calls(answer: Any, rng: Generator) -> None:
    calls: list[float] = []

    def counted(x: float) -> float:
        calls.append(x)
        return -abs(x)

    draws = answer(counted, 0.5, 50, 1.0, rng)
    if _has_only_moves(draws):
        raise Fault(_DROPS, mistake="records only accepted moves")
    numbers(draws, (50,))
    if len(calls) > 51:
        raise Fault(_TWICE, mistake="evaluates twice")


def _trials() -> list[Trial]:
    def last(log_density: Any, steps: int, calls: int) -> Any:
        return lambda answer, rng: repeat(
            calls, lambda rng: numbers(answer(log_density, 2.0, steps, 2.5, rng), (steps,))[-1], rng
        )

    return [
        Trial(
            "the 25th state of a chain for N(0, 1)",
            last(lambda x: -x * x / 2 - 2000, 25, 2500),
            stats.norm(),
        ),
        Trial("the first step on a flat target", last(lambda x: 0.0, 1, 2500), stats.norm(2, 2.5)),
    ]


one_call_a_step = simulation(
    own_walk,
    title="One evaluation a step",
    minutes=15,
    statement="""
    Write random-walk Metropolis on the line, with Gaussian steps of standard deviation `step_size`,
    and return the state after each of the `steps` steps. Call `log_density` once at the start, and
    only once in each step. When it passes, look at it in `explorers.playground`.
    """,
    trials=_trials,
    inspection=_count_calls,
    right="That is the library's loop. With a costly density it is twice as fast as the obvious "
    "one.",
    slips={
        "never stores the new value": (
            partial(_slip, "stale"),
            "Each proposal is compared with the start. When you move, store the new log-density "
            "too.",
        ),
        "stores a rejected value": (
            partial(_slip, "eager"),
            "You store the proposal's log-density even when it is rejected. It must stay that of "
            "the present state.",
        ),
        "takes the step size for a variance": (
            partial(_slip, "variance"),
            "Your steps are too short: step_size is their standard deviation.",
        ),
        "evaluates twice": (partial(_slip, "twice"), _TWICE),
    },
    hints=["Keep two variables, the state and its log-density, and always change them together."],
    explanation=r"""
    Propose $y = x + \sigma Z$, with a standard Gaussian $Z$. Accept if $\log U < \log\pi(y) -
    \log\pi(x)$, for a uniform $U$. Store $\log\pi(x)$, and replace it together with $x$ when a move
    is accepted.

    The stored value is part of the state. In chapter 22 the log-density will be a random estimate,
    and keeping it is then no longer a saving, but what makes the chain right.
    """,
)
