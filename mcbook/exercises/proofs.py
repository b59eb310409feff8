"""Exercises about proofs: put the steps in order, or give a counterexample."""

from collections.abc import Callable, Mapping
from typing import Any, Unpack

import numpy as np

from mcbook.exercises import typed
from mcbook.exercises.exercise import Exercise, Wording
from mcbook.exercises.verdict import Fault
from mcbook.markov import MarkovChain


def ordering(
    order: str,
    *,
    needs: Mapping[str, str],
    false: Mapping[str, str] | None = None,
    right: str,
    **declared: Unpack[Wording],
) -> Exercise:
    """Put the lettered ``choices`` in an order that makes a proof. ``order`` is one, such as "cab".

    ``needs["ca"]`` says why c must come before a. Any order that respects all of those passes.
    ``false`` says, of each step that must be left out, what is wrong with it.
    """
    decoys = dict(false or {})

    def judge(answer: Any, rng: np.random.Generator) -> str:
        given = typed.letters(answer, {*order, *decoys})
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
    parts: dict[str, Any] = {"reference": order, "mistakes": mistakes, "terms": sorted(needs)}
    return Exercise(kind="ordering", judge=judge, **parts, **declared)


def counterexample(
    example: Any,
    *,
    read: Callable[[Any], Any] | None = None,
    conditions: Mapping[str, tuple[Callable[[Any], Any], Any, str]],
    right: str,
    **declared: Unpack[Wording],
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
    parts: dict[str, Any] = {"reference": example, "mistakes": mistakes, "terms": [len(conditions)]}
    made = Exercise(kind="counterexample", judge=judge, **parts, **declared)
    return made.changed(judged_by=(read, *(holds for holds, _, _ in conditions.values())))


def _chain(answer: Any) -> MarkovChain:
    try:
        return answer if isinstance(answer, MarkovChain) else MarkovChain(answer)
    except (TypeError, ValueError) as error:
        raise Fault(f"That is not a transition matrix: {error}.") from None
