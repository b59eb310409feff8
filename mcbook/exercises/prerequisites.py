"""When an answer fails because of an earlier exercise's function, the verdict names that one."""

import copy
import inspect
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from mcbook._support import global_names
from mcbook._support.catalog import find
from mcbook.exercises import statements
from mcbook.exercises.verdict import Verdict

#: The name of the function that each exercise was last given, which may not be its stub's.
_given: dict[str, str] = {}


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
        return next(_obstacles(name, used, namespace), None)
    needed = [_function_of(each) for each in find("exercises", name).needs]
    used = global_names.reached(needed, caller)
    return next(_obstacles(name, used, caller, only_wrong=True), None)


def of_failed_cell(
    name: str, used: Collection[str], namespace: Mapping[str, Any]
) -> Verdict | None:
    """The same for a cell that ``used`` these names, and raised an error before its check."""
    return next(_obstacles(name, used, namespace), None)


def _function_of(name: str) -> str:
    return _given.get(name) or find("exercises", name).reference.__name__


def _obstacles(
    name: str, used: Collection[str], namespace: Mapping[str, Any], *, only_wrong: bool = False
) -> Iterator[Verdict]:
    """A verdict for each earlier function that is used and is not right, the earliest first."""
    for earlier, setting in statements.before(name).items():
        exercise = find("exercises", earlier)
        if not callable(exercise.reference):
            continue
        names = [it for it in (_function_of(earlier), setting.answer) if it in used]
        if not names:
            continue
        title = f"Exercise {setting.number} ({setting.title})"
        if names[0] not in namespace:
            state = "has not been run since the kernel started"
            step = f"Run the cell of Exercise {setting.number}"
        elif not inspect.isroutine(global_names.defined(namespace[names[0]])):
            state = "has been replaced by something that is no function"
            step = f"Run the cell of Exercise {setting.number}"
        # A copy's checks are not logged, so this one does not count as an answer of the student's.
        elif verdict := copy.copy(exercise).check(namespace[names[0]]):
            continue
        elif verdict.attempted:
            state = "does not pass its own check"
            step = f"Run the cell of Exercise {setting.number} to see why, and mend it"
        else:
            state, step = "is not written yet", f"Finish Exercise {setting.number}"
        if not only_wrong or state == "does not pass its own check":
            message = (
                f"Not judged yet: this answer needs your {names[0]}, from {title}, which {state}. "
                f"{step}. Then run this cell again."
            )
            yield Verdict(False, message, attempted=False, exercise=name, waits_for=earlier)
