"""Other versions of an exercise to practise on, numbered so that a cell can be run again."""

import zlib
from dataclasses import replace
from functools import cache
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

    def __init__(self, usual: Exercise, version: Exercise, number: int) -> None:
        vars(self).update(vars(version.changed()))
        self._usual, self._number = usual, number
        if not usual.varies:
            note = "*This exercise has only one version: it has no numbers or choices to change.*"
            self.question = f"{note}\n\n{self.question}"

    def check(self, answer: Any, excuse: Any = None, *, rng: Any = 0) -> Verdict:
        """Judge an answer. It does not count towards the student's progress."""
        verdict, offers = super().check(answer, excuse, rng=rng), []
        if self._number:
            why, what = ("To compare", "solution") if verdict else ("For a hint", "hint")
            offers.append((why, f"{call(self._usual.name, self._number)}.{what}()"))
        if self._number and self._usual.varies and verdict.attempted:
            offers.append(offer(self._usual.name, self._number + 1))
        return replace(verdict, statement=self.statement, offers=tuple(offers))


def call(name: str, number: int) -> str:
    """The code that gives a version."""
    return f'exercises.another("{name}", {number})'


def offer(name: str, number: int) -> tuple[str, str]:
    """What a verdict says to lead to a version."""
    return "For another one like it", f"{call(name, number)}.check(...)"


@cache  # So that a second call for a hint gives the next one.
def numbered(exercise: Exercise, number: int) -> Exercise:
    """The version with that number. Each differs from those before it, while others are left."""
    rng = np.random.default_rng(zlib.crc32(exercise.name.encode()))
    seen, version = {exercise.statement}, exercise
    for _ in range(number):
        last = version
        for _ in range(_TRIES):
            drawn = families.version(exercise, families.draw(exercise, rng))
            version = drawn if drawn.statement != last.statement else version
            if version.statement not in seen:
                break
        seen.add(version.statement)
    return Practice(exercise, version, number)
