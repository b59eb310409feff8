"""Exercises whose answer is a number or a prediction."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mcbook.exercises import relations, typed
from mcbook.exercises.calling import numbers
from mcbook.exercises.exercise import Exercise, Slips
from mcbook.exercises.verdict import Fault


class Question(Exercise):
    """An exercise that a web page can check too, from its ``form``."""

    def __init__(self, form: dict[str, Any], **parts: Any) -> None:
        super().__init__(**parts)
        self.form = form


def number_question(
    value: float,
    *,
    within: float,
    right: str,
    slips: Slips,
    hints: Sequence[str],
    explanation: str,
    statement: str = "",
) -> Exercise:
    """An answer passes if it is ``within`` that much of ``value``, and is then told ``right``.

    It may be a text, such as "19/27", "1 19/31", "4√3", "16.7%" or "0,167".
    """

    def judge(answer: Any, rng: np.random.Generator) -> str:
        if hint := typed.comma_hint(answer):
            raise Fault(hint, mistake="writes a comma in a number")
        values = typed.readings(answer) if isinstance(answer, str) else []
        values = values or [float(numbers(answer, (), "Your answer"))]
        given = min(values, key=lambda each: abs(each - value))
        if abs(given - value) <= within * (1 + 1e-9):
            return right
        is_slip = any(given == wrong for wrong, _ in slips.values())
        if type(answer) is int and not is_slip and (hint := typed.caret_hint(given, value, within)):
            raise Fault(hint, mistake="writes ^ for a power")
        for name, (wrong, message) in sorted(
            slips.items(), key=lambda slip: abs(given - slip[1][0])
        ):
            slack = max(min(within, 0.05), 0.02 * abs(wrong))
            if abs(given - wrong) <= min(slack, abs(given - value) / 2):
                raise Fault(message, mistake=name)
        if relation := relations.of_number(given, value, within):
            raise Fault(relation.message, mistake=relation.mistake)
        if abs(given - value) <= max(5 * within, 0.02 * abs(value)):
            raise Fault(
                f"{given:.10g} is not within {within:g} of the answer, though it is not far off. "
                "Is it rounded too much, or the answer to a slightly different question?"
            )
        factor = max(given / value, value / given) if given * value > 0 else 0
        how = f", by a factor of about {factor:.1g}" if 3 < factor < 9.5 else ""
        how = ", by a factor of ten or more" if factor >= 9.5 else how
        ruled_out = (
            "It matches no slip that the checker knows, so check each step, or ask for a hint."
        )
        raise Fault(f"{given:g} is too {'large' if given > value else 'small'}{how}. {ruled_out}")

    mistakes = {description: wrong for description, (wrong, _) in slips.items()}
    form = {"value": float(value), "within": within, "right": right}
    form["slips"] = [(float(wrong), message) for wrong, message in slips.values()]
    return Question(
        form,
        judge=judge,
        reference=value,
        mistakes=mistakes,
        hints=hints,
        explanation=explanation,
        statement=statement,
        terms=[within],
    )


def prediction(
    letter: str,
    *,
    replies: Mapping[str, str],
    hints: Sequence[str],
    explanation: str,
    statement: str = "",
) -> Exercise:
    """A choice among lettered statements. ``replies`` has what to say to each, right or wrong."""

    def judge(answer: Any, rng: np.random.Generator) -> str:
        given = answer.strip(" ().").lower() if isinstance(answer, str) else None
        if given is None or given not in replies:
            letters = ", ".join(f'"{each}"' for each in replies)
            raise Fault(f"Answer with one of the letters {letters}, in quotation marks.")
        if given != letter:
            raise Fault(replies[given], mistake=f"predicts ({given})")
        return replies[given]

    mistakes = {f"predicts ({each})": each for each in replies if each != letter}
    return Question(
        {"choice": letter, "replies": dict(replies)},
        judge=judge,
        reference=letter,
        mistakes=mistakes,
        hints=hints,
        explanation=explanation,
        statement=statement,
    )
