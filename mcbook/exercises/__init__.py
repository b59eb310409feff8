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

import inspect
import os
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.catalog import collect, find
from mcbook.exercises import check_log, families, lettering, practice, prerequisites, statements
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
    """Judge an answer by what it does. A wrong answer gets a verdict, never an exception.

    If it fails, and uses an earlier exercise's function that is not right, that one is named.
    """
    exercise, frame = _named(name), inspect.currentframe()
    caller = frame.f_back.f_globals if frame and frame.f_back else {}
    prerequisites.note(name, answer)
    excuse = partial(prerequisites.of_failed_answer, name, answer, caller)
    verdict = exercise.check(answer, None if answer is ... else excuse)
    is_offered = verdict.attempted and families.is_family(exercise)
    return replace(verdict, exercise=name, offers=(practice.offer(name, 1),) if is_offered else ())


def hint(name: str) -> str:
    """One more hint with each call."""
    return _named(name).hint()


def solution(name: str) -> str:
    """A right answer, and why it is right."""
    return _named(name).solution()


def another(name: str, number: int = 1, *, rng: Seed = None) -> Exercise:
    """One like it, to practise on: with other numbers, or its choices in another order.

    Each ``number`` always gives the same one, so a cell can be run again. Give ``rng`` to draw one
    at random instead. It has its own ``statement``, ``check(answer)``, ``hint()`` and
    ``solution()``. An exercise that has only one version comes back as it is, and says so.

    >>> from mcbook import exercises
    >>> name = next(iter(exercises.catalog()))
    >>> exercises.another(name).check(exercises.catalog()[name].reference).passed
    False
    """
    exercise, number = _named(name), checks.count("number", number)
    if not 1 <= number <= practice.MOST:
        raise ValueError(f"number must be from 1 to {practice.MOST}, not {number}")
    if rng is None:
        return _numbered(name, number)
    drawn = families.draw(exercise, np.random.default_rng(rng))
    return practice.Practice(families.version(exercise, drawn), name, 0, _if_alone(exercise))


@cache  # So that a second call for a hint gives the next one.
def _numbered(name: str, number: int) -> Exercise:
    exercise = _named(name)
    version = practice.numbered(exercise, name, number)
    return practice.Practice(version, name, number, _if_alone(exercise))


def _if_alone(exercise: Exercise) -> str:
    if families.is_family(exercise) or lettering.letters(exercise):
        return ""
    return "*This exercise has only one version: it has no numbers or choices to change.*"


if _log := os.environ.get("MCBOOK_CHECK_LOG"):
    # If a chapter's own module is importing this one, there is no catalog to be had yet.
    with suppress(ValueError):
        check_log.keep(_log, catalog())
