"""A log of every check that is made, kept only in the processes that `mcbook mark` starts.

It is written where the judging is done, so it does not matter how a check is called, or what is
done with its verdict. What only looks like a verdict is never in it.
"""

import base64
import json
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import FunctionType
from typing import Any

from mcbook.exercises.exercise import Exercise
from mcbook.exercises.time_limit import is_hers
from mcbook.exercises.verdict import Verdict

_MAY_CHANGE = {"_hints_shown", "SECONDS_ALLOWED", "__warningregistry__"}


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


def keep(path: str, catalog: Mapping[str, Exercise]) -> None:
    """From now on, add a line of JSON to that file for each check and each look at a solution."""
    if "reference" in vars(Exercise):  # She has reloaded the package.
        return
    names = {id(exercise): name for name, exercise in catalog.items()}
    check, solution, dumps = Exercise.check, Exercise.solution, json.dumps

    def write(event: str, exercise: Exercise, **facts: Any) -> None:
        if name := names.get(id(exercise)):
            with Path(path).open("ab", buffering=0) as log:
                log.write(f"{dumps({'event': event, 'exercise': name, **facts})}\n".encode())

    def logged_check(self: Exercise, answer: Any, *, rng: Any = 0) -> Verdict:
        write("begun", self)
        was_whole, verdict = seal.is_whole(), check(self, answer, rng=rng)
        write(
            "judged" if was_whole and seal.is_whole() else "altered",
            self,
            passed=bool(verdict.passed),
            attempted=bool(verdict.attempted),
            message=verdict.message[:2000],
            mistake=verdict.mistake,
            picture=base64.b64encode(verdict.picture.png).decode() if verdict.picture else "",
            is_value=not callable(answer),
        )
        return verdict

    def logged_solution(self: Exercise) -> str:
        write("solution", self)
        return solution(self)

    def logged_reference(self: Exercise) -> Any:
        if is_hers(sys._getframe(1).f_code.co_filename):  # noqa: SLF001
            write("reference", self)
        return vars(self)["reference"]

    reference = property(logged_reference, lambda self, it: vars(self).update(reference=it))
    logged = {"check": logged_check, "solution": logged_solution, "reference": reference}
    for name, value in logged.items():
        setattr(Exercise, name, value)
    seal = _Seal(catalog)
