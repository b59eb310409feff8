"""Exercises whose answer is a number or a choice."""

import math
from collections.abc import Mapping, Sequence
from decimal import ROUND_UP, Context
from typing import Any, Unpack

import numpy as np

from mcbook.exercises import relations, typed
from mcbook.exercises.exercise import Declaration, Exercise, Slips, wrong_answers
from mcbook.exercises.verdict import Fault

_NOT_NEAR = (
    "That is not near enough, and matches no slip that the checker knows. Is your standard error "
    "well below the tolerance? If it is, check each step."
)


def number_question(
    value: float,
    *,
    within: float,
    right: str,
    slips: Slips,
    figures: int | None = None,
    approximations: Sequence[float] = (),
    **declared: Unpack[Declaration],
) -> Exercise:
    """An answer passes if it is ``within`` that much of ``value``, and is then told ``right``.

    The tolerance grows to one unit in the last of so many significant ``figures``, if that is more.
    It also grows to take in the ``approximations`` that other accepted methods give, after those
    are rounded by half of that tolerance. An exercise that ``needs`` earlier ones does not say how
    far off a number is, or which way, so that it cannot be found by trying.

    An answer may be a text, such as "19/27", "1 19/31", "4√3", "16.7%" or "0,167". One with two
    readings, such as "1/2π", is neither passed nor failed.
    """
    unit = 10.0 ** (math.floor(math.log10(abs(value))) - figures + 1) if figures and value else 0
    widths = [unit, *(abs(each - value) + max(within, unit) / 2 for each in approximations)]
    terms = [within]  # Keys store the digest of this, and a wider one must not change that.
    if (widest := max(widths)) > within * (1 + 1e-9):
        within = float(Context(prec=2, rounding=ROUND_UP).create_decimal(f"{widest:.9g}"))
    slack = {name: _slack(wrong, value, within) for name, (wrong, _) in slips.items()}

    def judge(answer: Any, rng: np.random.Generator) -> str:
        given = typed.number(answer)
        if abs(given - value) <= within * (1 + 1e-9):
            return right
        is_slip = any(given == wrong for wrong, _ in slips.values())
        if type(answer) is int and not is_slip and (hint := typed.caret_hint(given, value, within)):
            raise Fault(hint, mistake="writes ^ for a power")
        for name, (wrong, message) in sorted(
            slips.items(), key=lambda slip: abs(given - slip[1][0])
        ):
            if abs(given - wrong) <= min(slack[name], abs(given - value) / 2):
                raise Fault(message, mistake=name)
        if declared.get("needs"):
            raise Fault(_NOT_NEAR)
        if relation := relations.of_number(given, value, within):
            raise Fault(relation.message, mistake=relation.mistake)
        if abs(given - value) <= max(min(5 * within, 0.25 * abs(value)), 0.02 * abs(value)):
            raise Fault(
                f"{given:.10g} is not within {within:g} of the answer, though it is not far off. "
                "Is it rounded too much, or the answer to a slightly different question?"
            )
        factor = max(given / value, value / given) if given * value > 0 else 0
        how = f", by a factor of about {factor:.1g}" if 3 < factor < 9.5 else ""
        how = ", by a factor of ten or more" if factor >= 9.5 else how
        ruled_out = "It matches no slip that the checker knows, so check each step."
        raise Fault(f"{given:g} is too {'large' if given > value else 'small'}{how}. {ruled_out}")

    form = {"value": float(value), "within": within, "right": right}
    form["slips"] = [(float(wrong), said, slack[name]) for name, (wrong, said) in slips.items()]
    form["otherwise"] = _NOT_NEAR if declared.get("needs") else ""
    parts: dict[str, Any] = {"reference": value, "mistakes": wrong_answers(slips), "form": form}
    made = Exercise(kind="number", judge=judge, terms=terms, **parts, **declared)
    return made.changed(judged_by=(within,))


def _slack(wrong: float, value: float, within: float) -> float:
    """How near a number must be to a slip's to be taken for it.

    That is as near as a right answer must be, in proportion if the slip's is the larger. Beyond a
    tenth of the slip's size, a match could be a coincidence.
    """
    scale = max(1, abs(wrong / value)) if value else 1
    return float(min(within * scale, abs(wrong) / 10) * (1 + 1e-9))


def prediction(
    letter: str, *, replies: Mapping[str, str], **declared: Unpack[Declaration]
) -> Exercise:
    """One of the lettered ``choices``. ``replies`` has what to say to each, right or wrong."""
    return _one_of("prediction", "predicts ({})", letter, replies, declared)


def false_step(
    step: int, *, replies: Mapping[int, str], **declared: Unpack[Declaration]
) -> Exercise:
    """Which step of a proof is the first that fails? ``choices`` and ``replies`` are by number."""
    return _one_of("false step", "blames step {}", step, replies, declared)


def _one_of(
    kind: str, mistake: str, right: Any, replies: Mapping[Any, str], declared: Declaration
) -> Exercise:
    texts = {str(key): text for key, text in replies.items()}

    def judge(answer: Any, rng: np.random.Generator) -> str:
        if (given := typed.choice(answer, texts)) != str(right):
            raise Fault(texts[given], mistake=mistake.format(given))
        return texts[given]

    mistakes = {mistake.format(each): each for each in replies if each != right}
    form = {"choice": str(right), "replies": texts}
    return Exercise(
        kind=kind, judge=judge, reference=right, mistakes=mistakes, form=form, **declared
    )
