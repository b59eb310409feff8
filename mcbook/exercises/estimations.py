"""Exercises that ask for a random estimate, judged by how near it comes to an exact value."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Unpack

import numpy as np

from mcbook.exercises import pacing
from mcbook.exercises.answer_digest import rounded
from mcbook.exercises.calling import numbers
from mcbook.exercises.exercise import Declaration, Exercise, Slips, wrong_answers
from mcbook.exercises.simulations import LEVEL
from mcbook.exercises.verdict import Fault

_RUNS = 2000


def estimation(
    reference: Callable[..., Any],
    *,
    cases: Callable[[], Mapping[str, tuple[tuple[Any, ...], float]]],
    factor: float,
    right: str,
    slips: Slips,
    small_case: Callable[[], tuple[str, tuple[Any, ...], float, float]] | None = None,
    **declared: Unpack[Declaration],
) -> Exercise:
    """A function that estimates a number, which is not negative, from its last argument ``rng``.

    ``cases()`` maps words that describe an input to its other arguments and the exact value. An
    answer passes if it is always within that ``factor`` of it, so choose sizes at which the factor
    is six standard errors or more. It is told the message of the slip that it is nearest, if it is
    as near as that.

    An estimate that must be unbiased is also run many times on a ``small_case()``, where a bias
    shows: its words, its arguments, its exact value, and the most that an estimate can be.
    """

    def results(function: Callable[..., Any], inputs: Mapping[str, Any], rng: Any) -> Any:
        found = []
        for words, (arguments, _) in inputs.items():
            pacing.current().task = words
            found.append(numbers(function(*arguments, rng), ()))
        return np.array(found)

    @cache  # So that a second attempt is judged sooner.
    def of_slip(name: str) -> Any:
        return results(slips[name][0], cases(), np.random.default_rng(1))

    def gaps(first: Any, second: Any) -> Any:
        """In units of the factor."""
        return np.abs(_stretched(first) - _stretched(second)) / np.log(factor)

    def judge(answer: Any, rng: np.random.Generator) -> str:
        inputs = cases()
        given, exact = results(answer, inputs, rng), np.array([it for _, it in inputs.values()])
        if (errors := gaps(given, exact)).max() <= 1:
            if small_case:
                _require_no_bias(answer, *small_case(), rng)
            return right
        distances = {name: gaps(given, of_slip(name)).max() for name in slips}
        nearest = min(distances, key=distances.__getitem__, default="")
        is_near = nearest and distances[nearest] <= 1
        if is_near and (
            not small_case or _have_one_mean(answer, slips[nearest][0], small_case()[1], rng)
        ):
            raise Fault(slips[nearest][1], mistake=nearest)
        k = int(errors.argmax())
        raise Fault(
            f"For {list(inputs)[k]}, your estimate is {given[k]:.3g}, but should be near "
            f"{exact[k]:.3g}. "
            + ("Is it a logarithm?" if given[k] < 0 else "Chance does not explain that.")
        )

    def terms() -> list[Any]:
        return [factor, small_case is not None, rounded([it for _, it in cases().values()], 0)]

    parts: dict[str, Any] = {"reference": reference, "mistakes": wrong_answers(slips)}
    made = Exercise(kind="estimation", judge=judge, terms=terms, **parts, **declared)
    return made.changed(judged_by=(cases, small_case))


def _many_runs(function: Any, arguments: tuple[Any, ...], rng: Any) -> Any:
    return np.array([numbers(function(*arguments, rng), ()) for _ in range(_RUNS)])


def _have_one_mean(answer: Any, slip: Any, arguments: tuple[Any, ...], rng: Any) -> bool:
    """One run within a wide factor of a slip's may be a coincidence. Many runs can show that."""
    try:
        first, second = (_many_runs(each, arguments, rng) for each in (answer, slip))
    except Fault:
        return True  # An answer that fails at the small size leaves only the first evidence.
    error = math.sqrt((first.var() + second.var()) / _RUNS)
    return bool(abs(first.mean() - second.mean()) <= 5 * error + 1e-9)


def _require_no_bias(
    answer: Any, words: str, arguments: tuple[Any, ...], exact: float, most: float, rng: Any
) -> None:
    """By Hoeffding's inequality, an unbiased estimate is refused with probability at most LEVEL."""
    pacing.current().task = words
    found = _many_runs(answer, arguments, rng)
    if abs(found.mean() - exact) > most * math.sqrt(math.log(2 / LEVEL) / (2 * _RUNS)):
        raise Fault(
            f"Your estimate is good at a large size, but it is biased. For {words}, the mean of "
            f"{_RUNS:,} runs is {found.mean():.3g}, and should be {exact:.3g}. In "
            f"{np.mean(found == 0):.0%} of them it is 0. A run that dies out must give 0, and must "
            "not be tried again.",
            mistake="is biased at a small size",
        )


def _stretched(values: Any) -> Any:
    """A logarithmic scale on which 0 and the negative numbers have their places too."""
    return np.sign(values) * (np.log(np.abs(values) + 5e-324) + 750)
