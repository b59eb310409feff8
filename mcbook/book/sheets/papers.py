"""A sheet as an examination paper in each version, with its solution sheet."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

from mcbook._support.parallel import cores
from mcbook.book.layout import counted
from mcbook.book.rendering import render
from mcbook.book.sheets.key import Copy, Key
from mcbook.book.sheets.sheet_file import Question
from mcbook.book.web import paper, pdf, prose


def _question(key: Key, copy: Copy, question: Question) -> dict[str, Any]:
    text, solution, code, is_short = question.text, question.solution, "", False
    if question.exercise:
        exercise = key.exercise(copy, question)
        text, solution = exercise.statement, exercise.solution()
        is_short = not callable(exercise.reference)
        code = "" if is_short else exercise.stub.partition("\n")[0]
    return {
        "heading": prose.inline(key.sheet.heading(question)),
        "points": counted(question.points, "point"),
        "text": prose.markdown(text, links={}),
        "code": code and prose.code(code),
        "solution": prose.markdown(solution or "*To be marked by hand.*", links={}),
        "room": question.room,
        "is_short": is_short,
    }


def page(key: Key, copy: Copy, is_answered: bool) -> str:
    """Every page has the version in its head, in case the pages are parted."""
    title = f"{key.sheet.title}: solutions" if is_answered else key.sheet.title
    head = f"{title} · {key.whose(copy)}"
    return render(
        "paper.html",
        head=paper.head(head, {"examination": (head, head)}),
        title=title,
        whose=key.whose(copy),
        needs_name=not key.has_roster,
        points=counted(key.sheet.points, "point"),
        instructions=prose.markdown(key.sheet.instructions, links={}),
        questions=[_question(key, copy, each) for each in key.sheet.questions],
        is_answered=is_answered,
    )


def write(key: Key, folder: Path) -> Iterator[str]:
    """Into papers/ and solutions/."""

    def print_one(copy: Copy, kind: str) -> str:
        (folder / kind).mkdir(exist_ok=True)
        return pdf.write(
            folder / kind / f"{copy.person.id}.pdf", page(key, copy, kind == "solutions")
        )

    with ThreadPoolExecutor(cores()) as pool:
        said = list(
            pool.map(print_one, *zip(*product(key.copies, ("papers", "solutions")), strict=True))
        )
    if pdf.browser():
        yield f"The papers are in {folder / 'papers'}, and their solution sheets in solutions/."
    else:
        yield f"{min(said)} The others are beside it, and in solutions/."
