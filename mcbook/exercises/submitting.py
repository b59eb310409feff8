"""Handing in an answer to a sheet's question. Nothing here knows whether it is right."""

import inspect
import re
from typing import Any

from mcbook._support import checks
from mcbook.exercises import check_log, lettering, typed
from mcbook.exercises.exercise import Exercise
from mcbook.exercises.questions import Question
from mcbook.exercises.verdict import Fault


class Receipt(str):
    """Plain text, which a notebook shows without quotation marks."""

    def __repr__(self) -> str:
        return str(self)


def submit(question: str, answer: Any, form: str = "value") -> str:
    """Give an answer to a question of a homework sheet. It says only if the form is right.

    ``form`` is "number", "one of a b c", "some of a b c d", "function of 2" or "value". Of several
    answers to one question, the last one in the notebook is marked.

    >>> submit("a-question", "3/4", "number")
    Your answer, '3/4', has the right form. Whether it is right, you will learn when it is marked.
    """
    check_log.submitted(str(question), answer)
    if answer is ...:
        return Receipt("Not answered yet: replace the dots, and run the cell again.")
    try:
        _require(form, answer)
    except Fault as fault:
        return Receipt(f"This cannot be marked yet. {fault}")
    if callable(answer) and "NotImplementedError" in _names_in(answer):
        return Receipt("Not answered yet: replace the line that raises NotImplementedError.")
    shown = "" if callable(answer) else f", {checks.brief(answer)},"
    return Receipt(
        f"Your answer{shown} has the right form. Whether it is right, you will learn when it is "
        "marked."
    )


def form_of(exercise: Exercise) -> str:
    """What ``submit`` is told of an exercise. It gives nothing away."""
    if callable(exercise.reference):
        return f"function of {len(inspect.signature(exercise.reference).parameters)}"
    if isinstance(exercise, Question):
        choices = exercise.form.get("replies")
        return f"one of {' '.join(sorted(choices))}" if choices else "number"
    letters = lettering.letters(exercise)
    return f"some of {' '.join(letters)}" if letters else "value"


def _names_in(function: Any) -> tuple[str, ...]:
    return tuple(getattr(getattr(function, "__code__", None), "co_names", ()))


def _require(form: str, answer: Any) -> None:
    kind, _, rest = form.partition(" of ")
    if answer is None:
        raise Fault("Your answer is None. Does the cell give it a value?")
    if kind == "number":
        typed.number(answer)
    elif kind in ("one", "some"):
        text = re.sub(r"step|\.0$", "", str(answer).lower())
        given, allowed = re.findall(r"\d+|\w", text), rest.split()
        if not given or not set(given) <= set(allowed) or (kind == "one" and len(given) > 1):
            quoted = "" if rest[0].isdigit() else ", in quotation marks"
            raise Fault(f"Answer with {kind} of {', '.join(allowed)}{quoted}.")
    elif kind == "function":
        try:
            inspect.signature(answer).bind(*range(int(rest)))
        except TypeError:
            raise Fault(f"Give the name of a function that takes {rest} arguments.") from None
        except ValueError:  # Some built-in functions have no signature to read.
            return
