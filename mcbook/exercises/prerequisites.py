"""When an answer fails because of an earlier exercise's function, the verdict names that one."""

import copy
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from mcbook._support import global_names
from mcbook._support.catalog import find
from mcbook.exercises import statements
from mcbook.exercises.verdict import Verdict

#: The name of the function that each exercise was last given, which may not be its stub's.
_given: dict[str, str] = {}


class _Earlier(NamedTuple):
    exercise: str
    function: str
    number: str
    title: str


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
    needed = [_function_of(each) for each in find("exercises", name).needs]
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


def _function_of(name: str) -> str:
    return _given.get(name) or find("exercises", name).reference.__name__


def _among(name: str, used: Collection[str]) -> list[_Earlier]:
    """The functions of the chapter's earlier exercises that have these names, in order."""
    found = []
    for earlier, setting in statements.before(name).items():
        if callable(find("exercises", earlier).reference):
            names = [it for it in (_function_of(earlier), setting.answer) if it in used]
            found += [_Earlier(earlier, it, setting.number, setting.title) for it in names[:1]]
    return found


def _is_run(earlier: _Earlier, namespace: Mapping[str, Any]) -> bool:
    return callable(namespace.get(earlier.function))


def _not_run(name: str, earlier: list[_Earlier], namespace: Mapping[str, Any]) -> Verdict:
    """What a missing function calls cannot be seen, so it is taken to be what its solution does."""
    missing = [each for each in earlier if not _is_run(each, namespace)]
    solutions = [find("exercises", each.exercise).reference for each in missing]
    used = set[str]().union(
        *(global_names.reached([it.__name__], it.__globals__) for it in solutions)
    )
    due = _among(name, used | {each.function for each in missing})
    numbers = [each.number for each in due if not _is_run(each, namespace)]
    cells = "cells of Exercises" if len(numbers) > 1 else "cell of Exercise"
    state = "has not been run since the kernel started"
    if missing[0].function in namespace:
        state = "has been replaced by something that is no function"
    return _waiting(name, missing[0], state, f"Run the {cells} {', '.join(numbers)}")


def _not_right(
    name: str, earlier: list[_Earlier], namespace: Mapping[str, Any], *, only_wrong: bool = False
) -> Verdict | None:
    for each in (it for it in earlier if _is_run(it, namespace)):
        # A copy's checks are not logged, so this one does not count as an answer of the student's.
        verdict = copy.copy(find("exercises", each.exercise)).check(namespace[each.function])
        if verdict.attempted and not verdict.passed:
            step = f"Run the cell of Exercise {each.number} to see why, and mend it"
            return _waiting(name, each, "does not pass its own check", step)
        if not (verdict.attempted or only_wrong):
            return _waiting(name, each, "is not written yet", f"Finish Exercise {each.number}")
    return None


def _waiting(name: str, earlier: _Earlier, state: str, step: str) -> Verdict:
    message = (
        f"Not judged yet: this answer needs your function “{earlier.function}”, from Exercise "
        f"{earlier.number} ({earlier.title}), which {state}. {step}. Then run this cell again."
    )
    return Verdict(False, message, attempted=False, exercise=name, waits_for=earlier.exercise)
