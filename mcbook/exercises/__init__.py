"""Exercises that check themselves: ``check(name, answer)``, ``hint(name)``, ``solution(name)``.

``number_question``, ``prediction``, ``computation``, ``simulation`` and ``estimation`` make a new
one, and ``false_step``, ``ordering`` and ``counterexample`` one about a proof. They all take the
``title``, ``statement``, ``hints``, ``explanation`` and other fields of an ``Exercise``.
``slips`` are the typical wrong answers, as ``{description: (answer, message)}``, and ``right`` is
what a right answer is told.

``family`` makes one whose numbers can change, and ``another`` draws such a version, to practise on.
In a homework sheet, ``submit`` hands an answer in. ``check_parts`` is for the written problems.
"""

import inspect
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook.exercises import families, placement, practice, prerequisites
from mcbook.exercises.calling import numbers
from mcbook.exercises.computations import computation
from mcbook.exercises.estimations import estimation
from mcbook.exercises.exercise import Exercise
from mcbook.exercises.families import family
from mcbook.exercises.laws import Density, finite_law
from mcbook.exercises.problems import check_parts
from mcbook.exercises.proofs import counterexample, ordering
from mcbook.exercises.questions import false_step, number_question, prediction
from mcbook.exercises.simulations import simulation
from mcbook.exercises.submitting import receipts, submit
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
    "check_parts",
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
    "receipts",
    "repeat",
    "simulation",
    "solution",
    "statistic",
    "submit",
]


def catalog() -> dict[str, Exercise]:
    """Every exercise of the course, by name."""
    return placement.everything()


def check(name: str, answer: Any) -> Verdict:
    """Judge an answer by what it does. A wrong answer gets a verdict, never an exception.

    If it fails, and uses an earlier exercise's function that is not right, that one is named.
    """
    exercise, frame = placement.find(name), inspect.currentframe()
    caller = frame.f_back.f_globals if frame and frame.f_back else {}
    prerequisites.note(name, answer)
    excuse = partial(prerequisites.of_failed_answer, name, answer, caller)
    verdict = exercise.check(answer, None if answer is ... else excuse)
    is_offered = verdict.attempted and exercise.family
    return replace(verdict, exercise=name, offers=(practice.offer(name, 1),) if is_offered else ())


def hint(name: str) -> str:
    """One more hint with each call."""
    return placement.find(name).hint()


def solution(name: str) -> str:
    """A right answer, and why it is right."""
    return placement.find(name).solution()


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
    exercise, number = placement.find(name), checks.count("number", number)
    if not 1 <= number <= practice.MOST:
        raise ValueError(f"number must be from 1 to {practice.MOST}, not {number}")
    if rng is None:
        return practice.numbered(exercise, number)
    drawn = families.draw(exercise, np.random.default_rng(rng))
    return practice.Practice(exercise, families.version(exercise, drawn), 0)
