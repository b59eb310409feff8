"""Handing in an answer to a sheet's question. Nothing here knows whether a value is right."""

import ast
import inspect
import re
from contextlib import suppress
from typing import Any

from mcbook._support import checks
from mcbook.exercises import check_log, typed
from mcbook.exercises.exercise import Exercise
from mcbook.exercises.verdict import Fault, Verdict

#: In the marker's kernels: the sheet's questions that ask for a function, which are judged there.
FUNCTIONS: dict[str, Exercise] = {}
_OWN_WORDS: dict[str, str] = {}


class Receipt(str):
    """Plain text, which a notebook shows without quotation marks."""

    def __repr__(self) -> str:
        return str(self)


def receipts(*, accepted: str = "", unanswered: str = "", refused: str = "") -> None:
    """Give ``submit`` a sheet's own words for the right form, no answer, and a wrong form."""
    _OWN_WORDS.update(accepted=accepted, unanswered=unanswered, refused=refused)


def submit(question: str, answer: Any, form: str = "value") -> str:
    """Give an answer to a question of a homework sheet. It says only if the form is right.

    ``form`` is "number", "one of a b c", "some of a b c d", "function of 2" or "value". Of several
    answers to one question, the last one in the notebook is marked.

    >>> submit("a-question", "3/4", "number")
    Your answer, '3/4', has the right form. Whether it is right, you will learn when it is marked.
    """
    if (question := str(question)) in FUNCTIONS:
        FUNCTIONS[question].check(answer)
    else:
        # The kernel has no key. The marker's ``results.judged`` reads the value from the log, and
        # replaces this verdict, which stands only if it cannot be read.
        message = f"Your answer, {checks.brief(answer)}, is not a number, a text or a list."
        unjudged = Verdict(False, message, attempted=answer is not ..., is_malformed=True)
        check_log.write_answer(question, answer, unjudged)
    outcome, words = _receipt(answer, form)
    return Receipt(_OWN_WORDS.get(outcome) or words)


def _receipt(answer: Any, form: str) -> tuple[str, str]:
    if answer is ...:
        return "unanswered", "Not answered yet: replace the dots, and run the cell again."
    if "NotImplementedError" in getattr(getattr(answer, "__code__", None), "co_names", ()):
        return "unanswered", "Not answered yet: replace the line that raises NotImplementedError."
    try:
        _require(form, answer)
    except Fault as fault:
        return "refused", f"This cannot be marked yet. {fault}"
    shown = "" if callable(answer) else f", {checks.brief(answer)},"
    later = "Whether it is right, you will learn when it is marked."
    return "accepted", f"Your answer{shown} has the right form. {later}"


def form_of(exercise: Exercise) -> str:
    """What ``submit`` is told of an exercise. It gives nothing away."""
    if callable(exercise.reference):
        return f"function of {len(inspect.signature(exercise.reference).parameters)}"
    if "replies" in exercise.form:
        return f"one of {' '.join(sorted(exercise.form['replies']))}"
    if exercise.kind == "ordering" and exercise.choices:
        return f"some of {' '.join(exercise.choices)}"
    return "number" if exercise.form else "value"


def _require(form: str, answer: Any) -> None:
    """A value is read as the marker will read it: from its literal, and by the judges' readers."""
    kind, _, rest = form.partition(" of ")
    if answer is None:
        raise Fault("Your answer is None. Does the cell give it a value?")
    if kind == "function":
        return _require_function(answer, int(rest))
    literal = typed.as_literal(answer)
    given = ast.literal_eval(literal) if literal else answer
    if kind == "number":
        typed.number(given)
    elif kind in ("one", "some"):
        (typed.choice if kind == "one" else typed.letters)(given, rest.split())
    if not literal:
        raise Fault("Give a number, a text, or lists of those.")
    return None


def _require_function(answer: Any, count: int) -> None:
    try:
        with suppress(ValueError):  # Some built-in functions have no signature to read.
            inspect.signature(answer).bind(*range(count))
    except TypeError:
        raise Fault(f"Give the name of a function that takes {count} arguments.") from None
    with suppress(OSError, TypeError):
        if not re.search(r"\b(return|lambda)\b", inspect.getsource(answer)):
            raise Fault("Your function has no return. It must return its result, not print it.")
