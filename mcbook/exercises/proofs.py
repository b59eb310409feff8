"""Exercises about proofs: find the false step, put the steps in order, give a counterexample."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from mcbook.exercises.exercise import Exercise
from mcbook.exercises.questions import Question
from mcbook.exercises.verdict import Fault
from mcbook.markov import MarkovChain


def false_step(
    step: int,
    *,
    replies: Mapping[int, str],
    hints: Sequence[str],
    explanation: str,
    statement: str = "",
) -> Exercise:
    """Which numbered step of a proof is the first that fails? ``replies`` has a text for each."""

    def judge(answer: Any, rng: np.random.Generator) -> str:
        named = re.fullmatch(r"\W*(?:step)?\s*(\d+)(?:\.0)?\W*", str(answer).lower())
        if not named or str(answer).startswith("-") or (given := int(named[1])) not in replies:
            raise Fault(f"Answer with the number of one step, from 1 to {max(replies)}.")
        if given != step:
            raise Fault(replies[given], mistake=f"blames step {given}")
        return replies[given]

    mistakes = {f"blames step {each}": each for each in replies if each != step}
    return Question(
        {"choice": str(step), "replies": {str(each): text for each, text in replies.items()}},
        judge=judge,
        reference=step,
        mistakes=mistakes,
        hints=hints,
        explanation=explanation,
        statement=statement,
    )


def ordering(
    order: str,
    *,
    needs: Mapping[str, str],
    false: Mapping[str, str] | None = None,
    right: str,
    hints: Sequence[str],
    explanation: str,
    statement: str = "",
) -> Exercise:
    """Put lettered steps in an order that makes a proof. ``order`` is one, such as "cab".

    ``needs["ca"]`` says why c must come before a. Any order that respects all of those passes.
    ``false`` says, of each step that must be left out, what is wrong with it.
    """
    decoys = dict(false or {})

    def judge(answer: Any, rng: np.random.Generator) -> str:
        is_text = isinstance(answer, str | list | tuple) and all(isinstance(s, str) for s in answer)
        given = re.findall(r"\w", "".join(answer).lower()) if is_text else []
        if not given or not set(given) <= {*order, *decoys}:
            first = "".join(sorted({*order, *decoys})[: len(order)])
            raise Fault(f'Answer with the letters of the steps, in quotation marks, as "{first}".')
        for letter in sorted(set(given) & set(decoys)):
            raise Fault(decoys[letter], mistake=f"uses the false step ({letter})")
        for letter in sorted(order):
            if (count := given.count(letter)) != 1:
                fault = f"is there {count} times" if count else "is missing"
                raise Fault(f"Step ({letter}) {fault}. The proof needs it once.")
        for (early, late), reason in ((tuple(pair), why) for pair, why in needs.items()):
            if given.index(late) < given.index(early):
                raise Fault(reason, mistake=f"puts ({late}) before ({early})")
        return right

    mistakes = {f"uses the false step ({letter})": order + letter for letter in decoys}
    for pair in (pair for pair in needs if pair in order):
        mistakes[f"puts ({pair[1]}) before ({pair[0]})"] = order.replace(pair, pair[::-1])
    return Exercise(
        judge=judge,
        reference=order,
        mistakes=mistakes,
        hints=hints,
        explanation=explanation,
        statement=statement,
        terms=sorted(needs),
    )


def counterexample(
    example: Any,
    *,
    read: Callable[[Any], Any] | None = None,
    conditions: Mapping[str, tuple[Callable[[Any], Any], Any, str]],
    right: str,
    hints: Sequence[str],
    explanation: str,
    statement: str = "",
) -> Exercise:
    """Any answer passes that meets all the conditions, as ``example`` does.

    ``read`` turns an answer into what the conditions test, or raises a Fault. By default the answer
    is a transition matrix, and becomes a MarkovChain. ``conditions`` maps a mistake's description
    to the test that rules it out, an answer that makes it, and what that answer is told.
    """

    def judge(answer: Any, rng: np.random.Generator) -> str:
        given = (read or _chain)(answer)
        for mistake, (holds, _, message) in conditions.items():
            if not holds(given):
                raise Fault(message, mistake=mistake)
        return right

    mistakes = {mistake: wrong for mistake, (_, wrong, _) in conditions.items()}
    return Exercise(
        judge=judge,
        reference=example,
        mistakes=mistakes,
        hints=hints,
        explanation=explanation,
        statement=statement,
        terms=[len(conditions)],
    )


def _chain(answer: Any) -> MarkovChain:
    try:
        return answer if isinstance(answer, MarkovChain) else MarkovChain(answer)
    except (TypeError, ValueError) as error:
        raise Fault(f"That is not a transition matrix: {error}.") from None
