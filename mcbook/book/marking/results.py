"""From the outcomes of a notebook's cells to its verdicts, doubts and flags."""

import ast
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

from mcbook._support.warning import ignoring
from mcbook.book.layout import checked_in
from mcbook.book.marking.running import Cell, Outcome

#: Failures that may not have happened on the student's own machine.
_DOUBTFUL = re.compile(
    r"\b(ModuleNotFound|Import|FileNotFound|Memory|StdinNotImplemented|OS|Permission)Error\b.*"
    r"|\b(URL|HTTP|Connection\w*|BlockingIO)Error\b.*|\bKeyboardInterrupt\b|can't start new thread"
    r"|was stopped (at|after) .*|too slow to judge|ended Python"
)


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


def trouble_of(number: int, outcome: Outcome) -> str:
    """A sentence on what went wrong in a cell, if anything did."""
    if outcome.stopped or outcome.error:
        error = re.sub(r"\(\d+\.py, line", "(line", outcome.error)  # A kernel's name for a cell.
        return f"Cell {number} {outcome.stopped or f'raised {error}'}."
    return ""


def _notes(
    cells: Sequence[Cell], outcomes: Mapping[int, Outcome], known: Collection[str]
) -> Iterator[str]:
    """Slips outside any answer, which cost the student marks for answers that may be right."""
    first, cost = "", 0
    for number, code, _ in cells:
        names, outcome = checked_in(code), outcomes[number]
        for name in (each for each in names if each not in known and each in outcome.error):
            yield f"cell {number} checks {name}, which is no exercise"
        cost += bool(first and names and outcome.error.startswith("NameError"))
        first = first or ("" if names else trouble_of(number, outcome))
    if cost > 1:
        yield f"c{first[1:-1][:150]}, and then {cost} exercises failed for want of a name"


def _verdicts(
    cells: Sequence[Cell], outcomes: Mapping[int, Outcome], known: Collection[str]
) -> dict[str, dict[str, Any]]:
    """The best on each exercise. A check that its cell did not reach, or finish, has failed."""
    tries, earlier = list[dict[str, Any]](), ""
    for number, code, _ in cells:
        events, trouble = outcomes[number].events, trouble_of(number, outcomes[number])
        judged = [each for each in events if each["event"] == "judged"]
        due = {
            *checked_in(code),
            *(each["exercise"] for each in events if each["event"] == "begun"),
        }
        if trouble:
            trouble += f" That cell begins “{code.strip().splitlines()[0][:60]}”."
        for name in sorted(due - {each["exercise"] for each in judged}):
            failed = {"exercise": name, "passed": False, "attempted": True, "message": trouble}
            if any(each["event"] == "altered" for each in events):
                failed["message"] = "The checker had been altered, so its verdict does not count."
            if failed["message"]:
                judged.append(failed | {"mistake": "the code did not run through"})
        for each in judged:
            is_unexplained = not each["passed"] and re.search(r"\bNameError\b", each["message"])
            tries.append(
                each | {"message": f"{each['message']} {earlier}"} if is_unexplained else each
            )
        earlier = f"Before that: {trouble}" if trouble and "NameError" not in trouble else earlier
    tries.sort(key=lambda each: (each["passed"], each["attempted"]))
    return {each["exercise"]: each for each in tries if each["exercise"] in known}


def _doubts(
    outcomes: Mapping[int, Outcome], trees: Mapping[int, ast.Module], own_modules: Collection[str]
) -> Iterator[str]:
    """Whatever went wrong that may be the marker's side."""
    for number, outcome in outcomes.items():
        if _DOUBTFUL.search(trouble := trouble_of(number, outcome)):
            yield f"c{trouble[1:-1][:150]}"
        for event in outcome.events:
            if not event["passed"] and (found := _DOUBTFUL.search(event.get("message", ""))):
                why = found[0].partition(". ")[0].rstrip(".")[:120]
                why = (
                    "was stopped at the time limit"
                    if re.search("stopped|slow", why)
                    else f"met {why}"
                )
                yield f"the check of {event['exercise']} {why}"
        # The student may have caught the error, and gone on without the package.
        for name in sorted({each.partition(".")[0] for each in _imports(trees[number])}):
            if name not in own_modules and f"'{name}'" not in trouble and not _is_installed(name):
                yield f"cell {number} imports {name}, which is neither installed nor handed in"


def _is_installed(name: str) -> bool:
    with suppress(ValueError):  # For __main__.
        return find_spec(name) is not None
    return True


def _outright_checks(tree: ast.Module) -> Iterator[str]:
    """The exercises in the statements that must make a check, if the cell runs through."""
    for node in tree.body:
        call = node.value if isinstance(node, ast.Expr | ast.Assign) else None
        if isinstance(call, ast.Call) and re.fullmatch(r"(\w+\.)*check", ast.unparse(call.func)):
            yield from checked_in(ast.unparse(call))[:1]


def _flags(
    outcomes: Mapping[int, Outcome], trees: Mapping[int, ast.Module], known: Collection[str]
) -> Iterator[str]:
    """Signs that a lecturer should look at. They are no proof, and change nothing."""
    answers: dict[str, list[str]] = {}
    solved, checked = set[str](), set[str]()
    for number, outcome in outcomes.items():
        for event in outcome.events:
            kind, name = event["event"], event["exercise"]
            checked.add(name)
            if kind == "altered":
                yield "the checker was altered, and the verdicts after that do not count"
            # After a pass, the checker itself invites the student to compare.
            elif kind in ("solution", "reference") and name not in solved:
                verb = "asks for" if kind == "solution" else "reaches for"
                yield f"cell {number} {verb} the model solution of {name}"
            elif kind == "judged" and event["attempted"]:
                solved |= {name} if event["passed"] else set()
                if event["is_value"]:
                    answers.setdefault(name, []).append("" if event["passed"] else event["message"])
        if any(re.match(r"mcbook\.course\b", each) for each in _imports(trees[number])):
            yield f"cell {number} reaches for a model solution"
        missing = [
            it for it in _outright_checks(trees[number]) if it in known and it not in checked
        ]
        if missing and not trouble_of(number, outcome):
            yield f"the notebook replaces the check: cell {number} does not check {missing[0]}"
    # One wrong answer and then the right one is how anybody learns.
    for name, given in answers.items():
        if name in solved and (given[-1] or len(set(given)) > 2):
            yield f"{name} is given several answers"


def of_notebook(
    cells: Sequence[Cell],
    outcomes: Mapping[int, Outcome],
    known: Collection[str],
    own_modules: Collection[str],
) -> dict[str, Any]:
    """What is kept of one notebook's run. ``known`` are the exercises' names."""
    trees = {cell.number: _tree(cell.code) for cell in cells}
    return {
        "verdicts": _verdicts(cells, outcomes, known),
        "doubts": list(dict.fromkeys(_doubts(outcomes, trees, own_modules)))[:5],
        "notes": list(_notes(cells, outcomes, known))[:5],
        "flags": list(dict.fromkeys(_flags(outcomes, trees, known)))[:10],
    }
