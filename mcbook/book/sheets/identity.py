"""Which question of an edited sheet is which of its key.

A question's name is given once. One with an ``id`` says it. One without is known only while its
exercise, its title or its text is exactly as it was, and otherwise the lecturer is asked.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from mcbook.book.sheets.sheet_file import RESERVED, Question

#: What two questions must have in common, the surest first. An empty value shows nothing.
_EVIDENCE: list[Callable[[Question], Any]] = [
    lambda it: repr(replace(it, name="")),
    lambda it: it.text + "".join(part["text"] for part in it.parts),
    lambda it: it.title,
    lambda it: it.exercise and (it.exercise, it.points),
    lambda it: it.exercise,
]


def named(questions: Sequence[Question], earlier: Sequence[Question]) -> list[Question]:
    """The questions, of which those that were there before have their names again."""
    found = list(questions)
    for evidence in _EVIDENCE:
        groups: dict[Any, tuple[list[int], list[str]]] = {}
        for k, each in enumerate(found):
            if not each.name and evidence(each):
                groups.setdefault((each.exercise, evidence(each)), ([], []))[0].append(k)
        for each in (it for it in earlier if it.name not in {each.name for each in found}):
            groups.get((each.exercise, evidence(each)), ([], []))[1].append(each.name)
        for places, names in groups.values():
            if len(places) == len(names) == 1 or (
                len(places) == len(names) and evidence is _EVIDENCE[0]
            ):
                for k, name in zip(places, names, strict=True):
                    found[k] = replace(found[k], name=name)
    return found


def doubt(questions: Sequence[Question], set_before: Sequence[Question]) -> str:
    """What to ask the lecturer, if a question without a name may be one that has gone."""
    before = {each.name: each for each in set_before}
    gone = [each for each in set_before if each.name not in {it.name for it in questions}]
    for k, each in enumerate(questions, start=1):
        if each.name in before and before[each.name].exercise != each.exercise:
            return f"question {k} has the id of another exercise, {each.name}; give it a new id"
        if not each.name and (
            ids := [f'id = "{it.name}"' for it in gone if it.exercise == each.exercise]
        ):
            return (
                f"question {k} may be an earlier question, or a new one. If it is the earlier one, "
                f"give it the line {' or '.join(ids)}. If it is new, give it any other id"
            )
    return ""


def with_new_names(questions: Sequence[Question], earlier: Sequence[Question]) -> list[Question]:
    """Each question that has no name gets one that no other has had."""
    taken, found = {*RESERVED, *(each.name for each in (*questions, *earlier))}, []
    for each in questions:
        first = each.exercise or re.sub(r"\W+", "-", each.title.lower()).strip("-") or "by-hand"
        names = (first if k == 1 else f"{first}-{k}" for k in range(1, len(taken) + 2))
        taken.add(name := each.name or next(it for it in names if it not in taken))
        found.append(replace(each, name=name))
    return found
