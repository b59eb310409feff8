"""When an answer fails because of an earlier exercise's function, the verdict names that one."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from mcbook._support import global_names
from mcbook.exercises import placement
from mcbook.exercises.exercise import Exercise
from mcbook.exercises.verdict import Verdict

#: The name of the function that each exercise was last given, which may not be its stub's.
_given: dict[str, str] = {}


class _Earlier(NamedTuple):
    exercise: Exercise
    function: str


def note(name: str, answer: Any) -> None:
    """Remember what a student has called the answer to an exercise."""
    if isinstance(called := getattr(answer, "__name__", None), str):
        _given[name] = called


def of_failed_answer(name: str, answer: Any, caller: Mapping[str, Any]) -> Verdict | None:
    """The verdict that replaces a failure, if the answer rests on a function that is not right.

    A number does not show how it was found. It is excused only by a function that is wrong, of
    those that its exercise ``needs`` and the ``caller``'s namespace has.
    """
    if callable(answer):
        namespace = getattr(global_names.defined(answer), "__globals__", {})
        used = global_names.reached(global_names.used_by(answer), namespace)
        return of_failed_cell(name, used, namespace)
    needed = [_function_of(placement.find(each)) for each in placement.find(name).needs]
    earlier = _among(name, global_names.reached(needed, caller))
    return _not_right(name, earlier, caller, only_wrong=True)


def of_failed_cell(
    name: str, used: Collection[str], namespace: Mapping[str, Any]
) -> Verdict | None:
    """The same for code that ``used`` these names, and may not have reached its check."""
    earlier = _among(name, used)
    if all(_is_run(each, namespace) for each in earlier):
        return _not_right(name, earlier, namespace)
    return _not_run(name, earlier, namespace)


def _function_of(exercise: Exercise) -> str:
    return _given.get(exercise.name, exercise.variable)


def _among(name: str, used: Collection[str]) -> list[_Earlier]:
    """The functions of the chapter's earlier exercises that have these names, in order."""
    return [
        _Earlier(each, _function_of(each) if _function_of(each) in used else each.variable)
        for each in placement.before(name)
        if callable(each.reference) and (_function_of(each) in used or each.variable in used)
    ]


def _is_run(earlier: _Earlier, namespace: Mapping[str, Any]) -> bool:
    return callable(namespace.get(earlier.function))


def _needed(exercise: Exercise) -> set[str]:
    earlier = list(map(placement.find, exercise.needs))
    return set(map(_function_of, earlier)).union(*map(_needed, earlier))


def _not_run(name: str, earlier: list[_Earlier], namespace: Mapping[str, Any]) -> Verdict:
    """What a missing function calls cannot be seen, so it is taken to be what it ``needs``."""
    missing = [each for each in earlier if not _is_run(each, namespace)]
    used = {each.function for each in missing}.union(*(_needed(it.exercise) for it in missing))
    numbers = [it.exercise.number for it in _among(name, used) if not _is_run(it, namespace)]
    cells = "cells of Exercises" if len(numbers) > 1 else "cell of Exercise"
    state = "has not been run since the kernel started"
    if missing[0].function in namespace:
        state = "has been replaced by something that is no function"
    return _waiting(name, missing[0], state, f"Run the {cells} {', '.join(numbers)}")


def _not_right(
    name: str, earlier: list[_Earlier], namespace: Mapping[str, Any], *, only_wrong: bool = False
) -> Verdict | None:
    for each in (it for it in earlier if _is_run(it, namespace)):
        # A check of a copy does not count as an answer of the student's.
        verdict, number = (
            each.exercise.changed().check(namespace[each.function]),
            each.exercise.number,
        )
        if verdict.attempted and not verdict.passed:
            step = f"Run the cell of Exercise {number} to see why, and mend it"
            return _waiting(name, each, "does not pass its own check", step)
        if not (verdict.attempted or only_wrong):
            return _waiting(name, each, "is not written yet", f"Finish Exercise {number}")
    return None


def _waiting(name: str, earlier: _Earlier, state: str, step: str) -> Verdict:
    exercise = earlier.exercise
    message = (
        f"Not judged yet: this answer needs your function “{earlier.function}”, from Exercise "
        f"{exercise.number} ({exercise.title}), which {state}. {step}. Then run this cell again."
    )
    return Verdict(False, message, attempted=False, exercise=name, waits_for=exercise.name)
