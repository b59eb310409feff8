"""Other versions of an exercise to practise on, numbered so that a cell can be run again."""

import zlib
from dataclasses import replace
from typing import Any

import numpy as np

from mcbook.exercises import families
from mcbook.exercises.exercise import Exercise
from mcbook.exercises.verdict import Verdict

MOST = 1000
#: After so many draws that repeat earlier versions, there are probably no others.
_TRIES = 20


class Practice(Exercise):
    """A version whose verdict shows its statement. Version 0 is one that was drawn from a seed."""

    def __init__(self, version: Exercise, name: str, number: int, note: str = "") -> None:
        vars(self).update(vars(version), _hints_shown=0)
        self._name, self._number, self._has_others = name, number, not note
        self.statement = f"{note}\n\n{self.statement}".strip()

    def check(self, answer: Any, excuse: Any = None, *, rng: Any = 0) -> Verdict:
        """Judge an answer. It does not count towards the student's progress."""
        verdict, offers = super().check(answer, excuse, rng=rng), []
        if self._number:
            why, what = ("To compare", "solution") if verdict else ("For a hint", "hint")
            offers.append((why, f"{call(self._name, self._number)}.{what}()"))
        if self._number and self._has_others and verdict.attempted:
            offers.append(offer(self._name, self._number + 1))
        return replace(verdict, statement=self.statement, offers=tuple(offers))


def call(name: str, number: int) -> str:
    """The code that gives a version."""
    return f'exercises.another("{name}", {number})'


def offer(name: str, number: int) -> tuple[str, str]:
    """What a verdict says to lead to a version."""
    return "For another one like it", f"{call(name, number)}.check(...)"


def numbered(exercise: Exercise, name: str, number: int) -> Exercise:
    """The version with that number. Each differs from those before it, while others are left."""
    rng = np.random.default_rng(zlib.crc32(name.encode()))
    seen, version = {exercise.statement}, exercise
    for _ in range(number):
        last = version
        for _ in range(_TRIES):
            drawn = families.version(exercise, families.draw(exercise, rng))
            version = drawn if drawn.statement != last.statement else version
            if version.statement not in seen:
                break
        seen.add(version.statement)
    return version
