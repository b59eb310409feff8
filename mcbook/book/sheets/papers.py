"""A sheet as an examination paper in each version, with its solution sheet."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mcbook._support.parallel import Job, Task, side_by_side
from mcbook.book.sheets import notebooks
from mcbook.book.sheets.key import Copy, Key
from mcbook.book.sheets.pages import TEMPLATES
from mcbook.book.sheets.sheet_file import Question, in_words
from mcbook.book.web import paper, pdf, prose


def _question(key: Key, copy: Copy, question: Question) -> dict[str, Any]:
    text, solution, code, is_short = question.text, question.solution, "", False
    if question.exercise:
        exercise = key.exercise(copy, question)
        text, solution = exercise.statement, exercise.solution()
        is_short = not callable(exercise.reference)
        code = "" if is_short else notebooks.stub(question, exercise)[0].partition("\n")[0]
    return {
        "heading": prose.inline(key.sheet.heading(question)),
        "points": in_words(question.points),
        "text": prose.markdown(text, links={}),
        "code": code and prose.code(code),
        "solution": prose.markdown(solution or "*To be marked by hand.*", links={}),
        "room": question.room,
        "is_short": is_short,
    }


def page(key: Key, copy: Copy, is_answered: bool) -> str:
    """Every page has the version in its head, in case the pages are parted."""
    title = f"{key.sheet.title}{': solutions' * is_answered}"
    head = f"{title} · {notebooks.whose(key, copy)}"
    return TEMPLATES.get_template("paper.html").render(
        head=paper.head(head, {"examination": (head, head)}),
        title=title,
        whose=notebooks.whose(key, copy),
        needs_name=not key.has_roster,
        points=in_words(key.sheet.points),
        instructions=prose.markdown(key.sheet.instructions, links={}),
        questions=[_question(key, copy, each) for each in key.sheet.questions],
        is_answered=is_answered,
    )


def write(key: Key, folder: Path) -> Iterator[str]:
    """Into papers/ and solutions/."""
    said: list[str] = []

    def print_one(copy: Copy, kind: str) -> Job:
        (folder / kind).mkdir(exist_ok=True)
        path = folder / kind / f"{copy.person.id}.pdf"
        said.append(pdf.write(path, page(key, copy, kind == "solutions")))
        yield 1

    tasks = [Task(print_one, (it, kind)) for it in key.copies for kind in ("papers", "solutions")]
    side_by_side(tasks, len(tasks), "papers")
    if pdf.browser():
        yield f"The papers are in {folder / 'papers'}, and their solution sheets in solutions/."
    else:
        yield f"{min(said)} The others are beside it, and in solutions/."
