"""From the answers that a notebook gave to its verdicts, and to signs that they are another's."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from mcbook.book.marking import results
from mcbook.book.marking.running import Cell, Outcome
from mcbook.book.sheets import notebooks
from mcbook.book.sheets.key import Copy, Key
from mcbook.book.sheets.owners import submitted_in
from mcbook.book.sheets.sheet_file import Question
from mcbook.exercises import families, typed


class Judged(NamedTuple):
    """A verdict. ``given`` is the student's answer, if that is a value."""

    passed: bool
    attempted: bool
    message: str
    mistake: str = ""
    picture: str = ""
    given: Any = None
    is_ambiguous: bool = False


def of_run(
    cells: Sequence[Cell], outcomes: Mapping[int, Outcome], names: Sequence[str], modules: set[str]
) -> dict[str, Any]:
    """What is kept of a notebook's run: the last answer to each question, doubts and flags."""
    answers, earlier = dict[str, dict[str, Any]](), ""
    for number, code, _ in cells:
        trouble, seen = results.trouble_of(number, outcomes[number]), set()
        for event in outcomes[number].events:
            name, kind = event["exercise"], event["event"]
            is_answer = kind == "submitted" or (kind == "judged" and not event["is_value"])
            if is_answer and name in names:
                seen.add(name)
                if event["attempted"] or name not in answers:
                    answers[name] = event
        for name in {*submitted_in(code)} & {*names} - seen if trouble else ():
            why = f"{trouble} {earlier}" if "NameError" in trouble else trouble
            failed = {"event": "judged", "passed": False, "attempted": True, "message": why.strip()}
            if not answers.get(name, {}).get("attempted"):
                answers[name] = failed | {"mistake": "the code did not run through"}
        earlier = f"Before that: {trouble}" if trouble and "NameError" not in trouble else earlier
    whole = results.of_notebook(cells, outcomes, names, modules)
    return {"answers": answers, "doubts": whole["doubts"], "flags": whole["flags"]}


def judged(key: Key, copy: Copy, question: Question, answer: dict[str, Any] | None) -> Judged:
    """A value is judged here, where no student's code runs. A function was, in its kernel."""
    if answer is None:
        return Judged(False, False, "No cell of your notebook submits an answer to this question.")
    if answer["event"] == "judged":
        facts = {"mistake": answer.get("mistake", ""), "picture": answer.get("picture", "")}
        if not answer["attempted"]:
            return Judged(False, False, "You gave no answer.")
        return Judged(bool(answer["passed"]), True, answer["message"], **facts)
    if not answer["attempted"]:
        return Judged(False, False, "You gave no answer.")
    given = tuple(answer["given"]) if answer.get("is_tuple") else answer.get("given")
    verdict = key.exercise(copy, question).check(given)
    if verdict.is_ambiguous:
        return Judged(False, False, verdict.message, given=given, is_ambiguous=True)
    message = re.sub(r", or ask for a hint", "", verdict.message)
    return Judged(verdict.passed, True, message, verdict.mistake, given=given)


def _values(given: Any) -> list[float]:
    if isinstance(given, str):
        return typed.readings(given)
    return [given] if isinstance(given, int | float) else []


class Lookalikes:
    """Finds whose version a student's wrong numbers would have been right for."""

    def __init__(self, key: Key) -> None:
        self._key, self._forms = key, dict[str, list[dict[str, Any]]]()
        for question in key.sheet.questions:
            usual = key.sheet.exercises.get(question.exercise)
            if usual and families.is_family(usual) and "within" in getattr(usual, "form", {}):
                versions = [*(key.exercise(copy, question) for copy in key.copies), usual]
                self._forms[question.name] = [vars(each)["form"] for each in versions]

    def _right_for(self, name: str, given: Any) -> set[int]:
        """The places of the copies, and after them of the chapter's own version."""
        values = _values(given)
        return {
            k
            for k, form in enumerate(self._forms[name])
            if any(abs(value - form["value"]) <= form["within"] for value in values)
        }

    def flags(self, verdicts: Mapping[str, Judged]) -> Iterator[str]:
        """One wrong number may be anybody's by chance. So it takes two, or all that were given."""
        tried = {name: it for name, it in verdicts.items() if name in self._forms and it.attempted}
        right_for = {name: self._right_for(name, it.given) for name, it in tried.items()}
        wrong = [name for name, it in tried.items() if not it.passed]
        own_slips = all(self._is_slip(name, tried[name]) for name in wrong)
        suspects = []
        for k in sorted(set().union(*(right_for[name] for name in wrong))):
            fitting = sum(k in right_for[name] for name in wrong)
            fits_all = all(k in each for each in right_for.values())
            is_much = fitting >= 3 or (fitting == 2 and 2 * fitting >= len(tried))
            if (fits_all and (len(tried) > 1 or not own_slips)) or (is_much and not own_slips):
                suspects.append((fitting, k))
        most = [k for fitting, k in suspects if fitting == max(suspects)[0]]
        if len(self._key.copies) in most:
            yield "the answers are those of the chapter's own numbers"
        elif most:
            names = " or ".join(notebooks.whose(self._key, self._key.copies[k]) for k in most[:3])
            yield f"the answers are another student's: they are right for {names}"

    def _is_slip(self, name: str, verdict: Judged) -> bool:
        (question,) = (each for each in self._key.sheet.questions if each.name == name)
        return verdict.mistake in self._key.sheet.exercises[question.exercise].mistakes
