"""From the outcomes of a notebook's cells to its answers, doubts and flags; and then to results."""

import ast
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

from mcbook._support.warning import ignoring
from mcbook.book.layout import checked_in
from mcbook.book.marking.running import EVENT, Cell, Outcome
from mcbook.book.marking.students import Result, Status
from mcbook.exercises import Exercise, check_log

#: Errors that may not have happened on the student's own machine.
_DOUBTFUL = {"KeyboardInterrupt", "OutOfTime"} | {
    f"{kind}Error"
    for kinds in (
        "ModuleNotFound Import FileNotFound Memory StdinNotImplemented OS Permission URL HTTP",
        "BlockingIO Connection ConnectionRefused ConnectionReset ConnectionAborted",
    )
    for kind in kinds.split()
}


def _tree(code: str) -> ast.Module:
    with suppress(Exception), ignoring():
        return ast.parse(TransformerManager().transform_cell(code))
    return ast.Module([], [])


def _imports(tree: ast.Module) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{each.name}" for each in node.names)


def _named_in(code: str) -> list[str]:
    return checked_in(code) + checked_in(code, "submit")


def _notes(ran: Mapping[Cell, Outcome], known: Collection[str]) -> Iterator[str]:
    """Slips outside any answer, which cost the student marks for answers that may be right."""
    first, cost = "", 0
    for cell, outcome in ran.items():
        for name in (it for it in checked_in(cell.code) if it not in known and outcome.error):
            yield f"cell {cell.number} checks {name}, which is no exercise"
        if _named_in(cell.code):
            cost += 1 if first and outcome.error == "NameError" else 0
        elif outcome.trouble and not first:
            first = f"cell {cell.number} {outcome.trouble[:150]}"
    if cost > 1:
        yield f"{first}, and then {cost} exercises failed for want of a name"


def _answers(ran: Mapping[Cell, Outcome]) -> Iterator[dict[str, Any]]:
    """In order. An answer that its cell did not reach, or did not finish judging, has failed."""
    earlier = ""
    for (number, code, _), outcome in ran.items():
        found = [each for each in outcome.events if each["event"] == "answer"]
        if outcome.trouble:
            begins = code.strip().splitlines()[0][:60]
            message = f"Cell {number} {outcome.trouble}. That cell begins “{begins}”."
            due = {
                *_named_in(code),
                *(it["name"] for it in outcome.events if it["event"] == "begun"),
            }
            failed = EVENT | {"event": "unreached", "message": message, "error": outcome.error}
            found += [failed | {"name": it} for it in sorted(due - {it["name"] for it in found})]
        for each in found:
            yield (
                each | {"message": each["message"] + earlier}
                if each["error"] == "NameError"
                else each
            )
        if outcome.trouble and outcome.error != "NameError":
            earlier = f" Before that: {message}"


def _doubts(ran: Mapping[Cell, Outcome], own_modules: Collection[str]) -> Iterator[str]:
    """Whatever went wrong that may be the marker's side."""
    for (number, code, _), outcome in ran.items():
        if outcome.was_stopped or outcome.error in _DOUBTFUL:
            yield f"cell {number} {outcome.trouble[:150]}"
        for event in (it for it in outcome.events if it["error"] in _DOUBTFUL):
            is_late = event["error"] == "OutOfTime"
            why = "was stopped at the time limit" if is_late else f"met {event['error']}"
            yield f"the check of {event['name']} {why}"
        # The student may have caught the error, and gone on without the package.
        for name in sorted({each.partition(".")[0] for each in _imports(_tree(code))}):
            if name not in {*own_modules, "__main__"} and not (outcome.error or find_spec(name)):
                yield f"cell {number} imports {name}, which is neither installed nor handed in"


def _outright_checks(tree: ast.Module) -> Iterator[str]:
    """The exercises in the statements that must make a check, if the cell runs through."""
    for node in tree.body:
        call = node.value if isinstance(node, ast.Expr | ast.Assign) else None
        if isinstance(call, ast.Call) and re.fullmatch(r"(\w+\.)*check", ast.unparse(call.func)):
            yield from checked_in(ast.unparse(call))[:1]


def _flags(ran: Mapping[Cell, Outcome], known: Collection[str]) -> Iterator[str]:
    """Signs that a lecturer should look at. They are no proof, and change nothing."""
    wrong_values: dict[str, list[str]] = {}
    solved, checked = set[str](), set[str]()
    for (number, code, _), outcome in ran.items():
        for event in outcome.events:
            checked.add(name := event["name"])
            # After a pass, the checker itself invites the student to compare.
            if event["event"] == "solution" and name not in solved:
                yield f"cell {number} asks for the model solution of {name}"
            solved |= {name} if event["passed"] else set()
            if event["given"]:
                wrong_values.setdefault(name, []).append("" if event["passed"] else event["given"])
        imported = " ".join(_imports(tree := _tree(code)))
        if re.search(r"\bmcbook\.course\b", imported) or re.search(r"catalog.*\.reference", code):
            yield f"cell {number} reaches for a model solution"
        missing = [it for it in _outright_checks(tree) if it in known and it not in checked]
        if missing and not outcome.trouble:
            yield f"the notebook replaces the check: cell {number} does not check {missing[0]}"
    # One wrong answer and then the right one is how anybody learns.
    for name, given in wrong_values.items():
        if name in solved and (given[-1] or len(set(given)) > 2):
            yield f"{name} is given several answers"


def of_run(
    ran: Mapping[Cell, Outcome],
    known: Collection[str],
    expected: Sequence[str],
    own_modules: Collection[str],
) -> dict[str, Any]:
    """What is kept of one notebook's run. ``known`` are the names of the course's exercises."""
    answers: dict[str, list[dict[str, Any]]] = {}
    for each in (it for it in _answers(ran) if it["name"] in known or it["name"] in expected):
        answers.setdefault(each["name"], []).append(each)
    # A doubt matters only where it may have cost the student a mark.
    best = [max((it["passed"], it["attempted"]) for it in each) for each in answers.values()]
    has_lost = (False, True) in best or not answers or set(expected) - answers.keys()
    return {
        "answers": answers,
        "doubts": list(dict.fromkeys(_doubts(ran, own_modules)))[:5] if has_lost else [],
        "notes": list(_notes(ran, known))[:5],
        "flags": list(dict.fromkeys(_flags(ran, known)))[:10],
    }


def judged(answer: dict[str, Any], exercise: Exercise, points: float) -> Result:
    """A function was judged in its kernel. A value is judged here, where no student's code runs."""
    given = None
    with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        given = ast.literal_eval(answer["given"])
    if given is not None and (answer["passed"] or answer["is_malformed"]):
        answer = answer | check_log.facts_of(exercise.changed().check(given))
    status = Status.RIGHT if answer["passed"] else Status.WRONG
    if not answer["attempted"]:
        status = Status.CANNOT_TELL if answer["is_ambiguous"] else Status.BLANK
    earned = None if status is Status.CANNOT_TELL else points if answer["passed"] else 0
    mistake = "the code did not run through" if answer["event"] != "answer" else answer["mistake"]
    return Result(
        status,
        earned,
        answer["message"],
        mistake,
        answer["picture"],
        given,
        is_malformed=answer["is_malformed"],
    )
