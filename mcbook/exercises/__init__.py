"""Exercises that check themselves: ``check(name, answer)``, ``hint(name)``, ``solution(name)``.

``number_question``, ``prediction``, ``computation``, ``simulation`` and ``estimation`` make a new
one. Each but ``prediction`` takes ``slips``, the typical wrong answers:
``{description: (answer, message)}``.
``false_step``, ``ordering`` and ``counterexample`` make one about a proof.
``right`` is what a right answer is told.
``statement``, ``hints`` and ``explanation`` are Markdown.
``family`` makes one whose numbers can change, and ``another`` draws such a version, to practise on.
In a homework sheet, ``submit`` hands an answer in.
"""

import copy
import os
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from mcbook._support.catalog import collect, find
from mcbook.exercises import check_log, families, statements
from mcbook.exercises.calling import numbers
from mcbook.exercises.computations import computation
from mcbook.exercises.estimations import estimation
from mcbook.exercises.exercise import Exercise
from mcbook.exercises.families import family
from mcbook.exercises.laws import Density, finite_law
from mcbook.exercises.proofs import counterexample, false_step, ordering
from mcbook.exercises.questions import number_question, prediction
from mcbook.exercises.simulations import simulation
from mcbook.exercises.submitting import submit
from mcbook.exercises.trials import Experiment, Trial, many_calls, one_call, repeat, statistic
from mcbook.exercises.verdict import Fault, Verdict
from mcbook.typing import Seed

__all__ = [
    "Density",
    "Exercise",
    "Experiment",
    "Fault",
    "Trial",
    "Verdict",
    "another",
    "catalog",
    "check",
    "computation",
    "counterexample",
    "estimation",
    "false_step",
    "family",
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
    "submit",
]


def catalog() -> dict[str, Exercise]:
    """Every exercise of the course, by name."""
    return {name: _stated(name, each) for name, each in collect("exercises").items()}


def _named(name: str) -> Exercise:
    return _stated(name, find("exercises", name))


def _stated(name: str, exercise: Exercise) -> Exercise:
    if not exercise.statement and (setting := statements.setting(name)):
        exercise.statement = setting.text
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


def another(name: str, *, rng: Seed = None) -> Exercise:
    """One like it, to practise on: with other numbers, or its choices in another order.

    It shows its statement, and has its own ``check(answer)``, ``hint()`` and ``solution()``.

    >>> from mcbook import exercises
    >>> name = next(iter(exercises.catalog()))
    >>> exercises.another(name).check(exercises.catalog()[name].reference).passed
    False
    """
    exercise = _named(name)
    if not (drawn := families.draw(exercise, np.random.default_rng(rng))):
        raise ValueError(f"{name} has only one version: it has no numbers or choices to change")
    return copy.copy(families.version(exercise, drawn))


if _log := os.environ.get("MCBOOK_CHECK_LOG"):
    # If a chapter's own module is importing this one, there is no catalog to be had yet.
    with suppress(ValueError):
        check_log.keep(_log, catalog())
