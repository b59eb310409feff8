"""The lettered choices of a prediction, or the steps of a proof, in another order."""

import re
from typing import Any

import numpy as np

from mcbook.exercises.exercise import Exercise
from mcbook.exercises.questions import Question
from mcbook.exercises.verdict import Fault

#: Among a version's numbers, the original letters in their new order. No parameter has this name.
KEY = "(letters)"
_MARK = re.compile(r"(?m)(?:^|&emsp; *)\(([a-z])\) +")
_MENTION = re.compile(r"\$[^$]*\$|`[^`]*`|(?<!\w)\(([a-z])\)")


def split(statement: str) -> tuple[str, dict[str, str]]:
    """The question, and the words of each of the items (a), (b), ... that end it."""
    question, *pieces = _MARK.split(statement)
    items = dict(zip(pieces[::2], map(str.strip, pieces[1::2]), strict=True))
    in_order = "abcdefghijklmnopqrstuvwxyz".startswith("".join(pieces[::2]))
    is_list = len(items) > 1 and in_order and not any("\n\n" in it for it in items.values())
    return (question.strip(), items) if is_list else (statement, {})


def letters(exercise: Exercise) -> str:
    """Those of its items, if its answer is made of them."""
    found = "".join(split(exercise.statement)[1])
    is_made_of_them = isinstance(exercise.reference, str) and set(exercise.reference) <= set(found)
    return found if is_made_of_them else ""


def shuffled(exercise: Exercise, order: str) -> Exercise:
    """The same exercise, whose item (a) is the original's ``order[0]``, and so on."""
    question, items = split(exercise.statement)
    if sorted(order) != list(items):
        raise ValueError(f"it no longer has {len(order)} lettered items")
    now = "".join(items)
    forwards, back = str.maketrans(order, now), str.maketrans(now, order)

    def said(text: str) -> str:
        return _MENTION.sub(lambda it: it[0].translate(forwards) if it[1] else it[0], text)

    def judge(answer: Any, rng: np.random.Generator) -> str:
        if isinstance(answer, list | tuple) and all(isinstance(it, str) for it in answer):
            answer = "".join(answer)
        given = answer.lower().translate(back) if isinstance(answer, str) else answer
        verdict = exercise.check(given)
        if not verdict:  # The mistake keeps its name, under which a class's marks count it.
            raise Fault(said(verdict.message), mistake=verdict.mistake)
        return said(verdict.message)

    listed = [f"({new}) {said(items[old])}" for new, old in zip(now, order, strict=True)]
    gap = " &emsp; " if "&emsp;" in exercise.statement else "\n\n"
    parts = {
        "judge": judge,
        "reference": exercise.reference.translate(forwards),
        "mistakes": {name: it.translate(forwards) for name, it in exercise.mistakes.items()},
        "hints": list(map(said, exercise.hints)),
        "explanation": said(exercise.solution().partition("\n\n")[2]),
        "statement": f"{question}\n\n{gap.join(listed)}",
    }
    if not isinstance(exercise, Question):
        return Exercise(**parts)
    replies = {
        new: said(exercise.form["replies"][old]) for new, old in zip(now, order, strict=True)
    }
    return Question({"choice": parts["reference"], "replies": replies}, **parts)
