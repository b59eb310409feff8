"""A log of every check that is made, kept only in the processes that `mcbook mark` starts.

It is written where the judging is done, so it does not matter how a check is called, or what is
done with its verdict. What only looks like a verdict is never in it.
"""

import base64
import copy
import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.catalog import find
from mcbook.exercises import families, own_file
from mcbook.exercises.exercise import Exercise
from mcbook.exercises.time_limit import is_students
from mcbook.exercises.verdict import Verdict

_MAY_CHANGE = {"_hints_shown", "SECONDS_ALLOWED", "__warningregistry__"}
#: While a log is kept: its path, and the name under which each exercise is logged.
_log: list[Path] = []
_names: dict[int, str] = {}


def _parts(catalog: Mapping[str, Exercise]) -> Iterator[Any]:
    """The modules, classes and exercises that a verdict depends on."""
    yield from catalog.values()
    for name, module in list(sys.modules.items()):
        if name.startswith("mcbook.") and "exercises" in name and name != __package__:
            yield module
            classes = (each for each in vars(module).values() if isinstance(each, type))
            yield from (each for each in classes if each.__module__ == name)


class _Seal:
    """The checker as it is now, to be compared with itself later."""

    def __init__(self, catalog: Mapping[str, Exercise]) -> None:
        self._names = [(part, set(vars(part))) for part in catalog.values()]
        self._held = [
            (part, name, value)
            for part in _parts(catalog)
            for name, value in vars(part).items()
            if name not in _MAY_CHANGE
        ]
        for function in [it for _, _, it in self._held if isinstance(it, FunctionType)]:
            self._held.append((function, "__code__", function.__code__))
            if function.__name__ == "judge":
                cells = function.__closure__ or ()
                self._held += [(cell, "cell_contents", cell.cell_contents) for cell in cells]

    def is_whole(self) -> bool:
        def present(part: Any, name: str) -> Any:
            is_slot = name in ("__code__", "cell_contents")
            return getattr(part, name) if is_slot else vars(part).get(name)

        return all(present(part, name) is value for part, name, value in self._held) and all(
            set(vars(part)) - {"_version"} <= names for part, names in self._names
        )


def _write(event: str, name: str, dumps: Any = json.dumps, **facts: Any) -> None:
    with _log[0].open("ab", buffering=0) as log:
        log.write(f"{dumps({'event': event, 'exercise': name, **facts})}\n".encode())


def submitted(question: str, answer: Any) -> None:
    """Log a sheet's answer, if a log is kept. A value is left for the marker to judge.

    A function can only be judged here. MCBOOK_QUESTIONS has the exercise and its numbers.
    """
    if not _log:
        return
    asked = json.loads(os.environ.get("MCBOOK_QUESTIONS", '{"functions": {}}'))
    if question not in asked["functions"]:
        given = None if answer is ... else _as_data(answer)
        is_tuple = type(answer) is tuple and isinstance(given, list)
        _write("submitted", question, attempted=answer is not ..., given=given, is_tuple=is_tuple)
        return
    name, numbers = asked["functions"][question]
    lecturers = own_file.load(Path(asked["own"])) if asked["own"] else {}
    exercise = families.version(lecturers.get(name) or find("exercises", name), numbers)
    exercise = copy.copy(exercise)  # The course's own keeps its name.
    _names[id(exercise)] = question
    try:
        exercise.check(answer)
    finally:
        del _names[id(exercise)]


def _as_data(value: Any) -> Any:
    """A number, a text, or nested lists of them. Anything else is described."""
    with suppress(Exception):
        if value is None or isinstance(value, str):
            return value and value[:1000]
        array = np.asarray(getattr(value, "matrix", value))
        if array.size <= 10_000:
            return (array if array.dtype.kind in "biufU" else checks.array("it", array)).tolist()
    return f"<{type(value).__name__}>"


def keep(path: str, catalog: Mapping[str, Exercise]) -> None:
    """From now on, add a line of JSON to that file for each check and each look at a solution."""
    if "reference" in vars(Exercise):  # The student has reloaded the package.
        return
    _log.append(Path(path))
    _names.update({id(exercise): name for name, exercise in catalog.items()})
    check, solution = Exercise.check, Exercise.solution

    def write(event: str, exercise: Exercise, **facts: Any) -> None:
        if name := _names.get(id(exercise)):
            _write(event, name, **facts)

    def logged_check(self: Exercise, answer: Any, excuse: Any = None, *, rng: Any = 0) -> Verdict:
        write("begun", self)
        was_whole, verdict = seal.is_whole(), check(self, answer, excuse, rng=rng)
        write(
            "judged" if was_whole and seal.is_whole() else "altered",
            self,
            passed=bool(verdict.passed),
            attempted=bool(verdict.attempted),
            message=verdict.message[:2000],
            mistake=verdict.mistake,
            picture=base64.b64encode(verdict.picture.png).decode() if verdict.picture else "",
            is_value=not callable(vars(self)["reference"]),
        )
        return verdict

    def logged_solution(self: Exercise) -> str:
        write("solution", self)
        return solution(self)

    def logged_reference(self: Exercise) -> Any:
        if is_students(sys._getframe(1).f_code.co_filename):  # noqa: SLF001
            write("reference", self)
        return vars(self)["reference"]

    reference = property(logged_reference, lambda self, it: vars(self).update(reference=it))
    logged = {"check": logged_check, "solution": logged_solution, "reference": reference}
    for name, value in logged.items():
        setattr(Exercise, name, value)
    seal = _Seal(catalog)
