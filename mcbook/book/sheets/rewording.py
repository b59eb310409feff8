"""An exercise in a lecturer's own words, in which ``<<left>>`` stands for one of its numbers."""

import inspect
import re
from collections.abc import Mapping
from typing import Any

from mcbook.exercises import Exercise

_NUMBER = re.compile(r"<<(.+?)>>")


def defaults(exercise: Exercise) -> dict[str, Any]:
    """A family's usual numbers."""
    parameters = inspect.signature(exercise.family.make).parameters if exercise.family else {}
    return {name: each.default for name, each in parameters.items()}


def _written(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_written, value))
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def reworded(
    exercise: Exercise, question: Mapping[str, Any], numbers: Mapping[str, Any]
) -> Exercise:
    """With the ``text``, ``choices`` and ``solution`` of a question, where it has them."""

    def filled(text: str) -> str:
        return _NUMBER.sub(lambda it: _written(eval(it[1], dict(numbers))), text)

    return exercise.changed(
        question=filled(question["text"]) or exercise.question,
        choices=exercise.choices | {key: filled(it) for key, it in question["choices"].items()},
        explanation=filled(question["solution"]) or exercise.explanation,
    )


def require_numbers(exercise: Exercise, question: Mapping[str, Any]) -> None:
    """Raise a ValueError if a new text would leave out a number that differs between students."""
    usual = defaults(exercise)
    listed = ", ".join(f"<<{name}>> for {_written(value)}" for name, value in usual.items())
    advice = f"In the chapter's words, write {listed}" if usual else "It has no numbers to fill in"
    try:
        reworded(exercise, question, usual)
    except Exception as error:
        raise ValueError(
            f"what is between << and >> cannot be worked out ({error}). {advice}"
        ) from None
    shown = set(re.findall(r"\w+", " ".join(_NUMBER.findall(question["text"]))))
    if question["text"] and exercise.family and (missing := exercise.family.choices.keys() - shown):
        raise ValueError(f"its text does not show {', '.join(sorted(missing))}. {advice}")
