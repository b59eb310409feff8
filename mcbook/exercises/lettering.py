"""The lettered choices of a prediction, or the steps of a proof, in another order."""

import re
from typing import Any

import numpy as np

from mcbook.exercises.exercise import Exercise
from mcbook.exercises.verdict import Fault

#: Among a version's numbers, the original letters in their new order. No parameter has this name.
KEY = "(letters)"
#: An author refers to a choice as "(a)", outside formulas and code.
_MENTION = re.compile(r"\$[^$]*\$|`[^`]*`|(?<!\w)\(([a-z])\)")


def shuffled(exercise: Exercise, order: str) -> Exercise:
    """The same exercise, whose item (a) is the original's ``order[0]``, and so on."""
    letters = "".join(exercise.choices)
    if sorted(order) != list(letters):
        raise ValueError(f"it no longer has {len(order)} lettered items")
    forwards, back = str.maketrans(order, letters), str.maketrans(letters, order)

    def relettered(text: str) -> str:
        return _MENTION.sub(lambda it: it[0].translate(forwards) if it[1] else it[0], text)

    def reordered(texts: dict[str, str]) -> dict[str, str]:
        return {new: relettered(texts[old]) for new, old in zip(letters, order, strict=True)}

    def judge(answer: Any, rng: np.random.Generator) -> str:
        if isinstance(answer, list | tuple) and all(isinstance(it, str) for it in answer):
            answer = "".join(answer)
        given = answer.lower().translate(back) if isinstance(answer, str) else answer
        try:
            return relettered(exercise.judge(given, rng))
        except Fault as fault:  # The mistake keeps its name, under which a class's marks count it.
            raise type(fault)(relettered(str(fault)), mistake=fault.mistake) from None

    right = exercise.reference.translate(forwards)
    return exercise.changed(
        judge=judge,
        reference=right,
        terms=(),
        mistakes={name: it.translate(forwards) for name, it in exercise.mistakes.items()},
        choices=reordered(exercise.choices),
        hints=tuple(map(relettered, exercise.hints)),
        explanation=relettered(exercise.explanation),
        form=exercise.form and {"choice": right, "replies": reordered(exercise.form["replies"])},
    )
