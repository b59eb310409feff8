"""Experiments on an answer that returns the path of a chain, and the law of one step."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from mcbook.exercises import Density, Experiment, Fault, numbers, repeat
from mcbook.typing import Floats

DROPS_REFUSALS = "Your chain drops rejected moves: the current state must be recorded again."


def path_of(result: Any, start: float, steps: int) -> Floats:
    """The state after each step. Putting the start in front is forgiven."""
    if hasattr(result, "__len__") and len(result) == steps + 1 and np.all(result[0] == start):
        result = result[1:]
    return numbers(result, (steps,))


def records_refusals(first: Any, start: float) -> Callable[[Any, np.random.Generator], None]:
    """An inspection of ``answer(first, start, steps, rng)``, for a chain that rejects often."""

    def inspection(answer: Any, rng: np.random.Generator) -> None:
        result = answer(first, start, 2000, rng)
        if hasattr(result, "__len__") and len(result) > 20:
            path = numbers(result, (len(result),))
            if np.all(path[2:] != path[1:-1]) and np.ptp(path) < 30:
                raise Fault(DROPS_REFUSALS, mistake="records only accepted moves")
            if np.ptp(path) and all(
                list(answer(first, start, 1, rng)) == [start] for _ in range(99)
            ):
                raise Fault(
                    "Your chain records its state before each step, so the last step is lost. "
                    "Record it after.",
                    mistake="records the state before the step",
                )

    return inspection


def require_log_scale(moves: Callable[[Callable[[Any], Any]], Any]) -> None:
    """Reject an answer that works on an ordinary log-density, but not on one far below zero.

    ``moves(log_density)`` tells, for each of many steps, whether the answer moved.
    """

    def decides(offset: float) -> bool:
        return bool(0 < np.mean(moves(lambda x: offset - x**2 / 2)) < 1)

    if decides(0.0):
        with suppress(Fault):
            if decides(-2000.0):
                return
        raise Fault(
            "Your code fails when log_density is near -2000, because its exponential is then 0. "
            "Subtract the logarithms first, and compare the difference with log U.",
            mistake="leaves the log scale",
        )


def last_state(first: Any, start: Any, steps: int, runs: int) -> Experiment:
    """Where independent runs of ``answer(first, start, steps, rng)`` end.

    ``start`` is a state, or a function that draws one for each run.
    """

    def run(answer: Any, rng: np.random.Generator) -> float:
        x = float(start(rng)) if callable(start) else start
        return float(path_of(answer(first, x, steps, rng), x, steps)[-1])

    def experiment(answer: Any, rng: np.random.Generator) -> Floats:
        return repeat(runs, lambda rng: run(answer, rng), rng)

    return experiment


class MetropolisStep:
    """The law of a chain one step after x: a density of accepted moves, and an atom at x.

    ``target(y)`` and ``proposal(start, end)`` are densities that take arrays.
    """

    def __init__(self, x: float, target: Callable[..., Any], proposal: Callable[..., Any]) -> None:
        def moves(y: Floats) -> Any:
            return np.minimum(proposal(x, y), target(y) * proposal(y, x) / target(x))

        self._x, self._moves = x, Density(moves, -12, 12)

    def cdf(self, y: Floats) -> Floats:
        moving = self._moves.area
        return moving * self._moves.cdf(y) + (1 - moving) * (y >= self._x)
