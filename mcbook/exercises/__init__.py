"""Exercises that check themselves: ``check(name, answer)``, ``hint(name)``, ``solution(name)``.

``number_question``, ``prediction``, ``computation`` and ``simulation`` make a new one. Each but
``prediction`` takes ``slips``, the typical wrong answers: ``{description: (answer, message)}``.
``false_step``, ``ordering`` and ``counterexample`` make one about a proof.
``right`` is what a right answer is told. ``hints`` and ``explanation`` are Markdown.
"""

import os
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mcbook._support.catalog import collect, find
from mcbook.exercises.calling import numbers
from mcbook.exercises.computations import computation
from mcbook.exercises.exercise import Exercise
from mcbook.exercises.laws import Density, finite_law
from mcbook.exercises.proofs import counterexample, false_step, ordering
from mcbook.exercises.questions import number_question, prediction
from mcbook.exercises.simulations import simulation
from mcbook.exercises.trials import Experiment, Trial, many_calls, one_call, repeat, statistic
from mcbook.exercises.verdict import Fault, Verdict

__all__ = [
    "Density",
    "Exercise",
    "Experiment",
    "Fault",
    "Trial",
    "Verdict",
    "catalog",
    "check",
    "computation",
    "counterexample",
    "false_step",
    "finite_law",
    "hint",
    "many_calls",
    "number_question",
    "numbers",
    "one_call",
    "ordering",
    "prediction",
    "repeat",
    "simulation",
    "solution",
    "statistic",
]


def catalog() -> dict[str, Exercise]:
    """Every exercise of the course, by name."""
    return collect("exercises")


def _named(name: str) -> Exercise:
    exercise: Exercise = find("exercises", name)
    return exercise


def check(name: str, answer: Any) -> Verdict:
    """Judge an answer by what it does. A wrong answer gets a verdict, never an exception."""
    return replace(_named(name).check(answer), exercise=name)


def hint(name: str) -> str:
    """One more hint with each call."""
    return _named(name).hint()


def solution(name: str) -> str:
    """A right answer, and why it is right."""
    return _named(name).solution()


if _log := os.environ.get("MCBOOK_CHECK_LOG"):
    from mcbook.exercises import check_log

    # If a chapter's own module is importing this one, there is no catalog to be had yet.
    with suppress(ValueError):
        check_log.keep(_log, catalog())
