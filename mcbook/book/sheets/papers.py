"""A sheet as an examination paper in each version, with its solution sheet."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

from mcbook._support.parallel import cores
from mcbook.book.rendering import render
from mcbook.book.sheets import attachments
from mcbook.book.sheets.key import Copy, Key
from mcbook.book.sheets.sheet_file import Question
from mcbook.book.web import paper, pdf, prose


def _question(key: Key, copy: Copy, question: Question) -> dict[str, Any]:
    (text, solution), code, is_short = key.texts(copy, question), "", False
    if question.exercise:
        is_short = not callable((exercise := key.exercise(copy, question)).reference)
        code = "" if is_short else exercise.stub.partition("\n")[0]
    return {
        "heading": prose.inline(key.sheet.heading(question)),
        "points": key.sheet.in_words(question.points) if question.points else "",
        "text": prose.markdown(text),
        "code": code and prose.code(code),
        "solution": prose.markdown(solution),
        "room": question.room,
        "is_short": is_short and question.room,
        "is_long": bool(question.parts),
    }


def _whose(key: Key, copy: Copy) -> str:
    if key.has_roster:
        return copy.person.id if key.sheet.is_anonymous else key.whose(copy)
    return key.whose(copy) if len(key.copies) > 1 else ""


def page(key: Key, copy: Copy, is_answered: bool, course: str = "") -> str:
    """Every page has the version in its head, in case the pages are parted.

    A tutorial sheet is not handed in. It has the title of its ``course``, and asks for no name.
    """
    title = f"{key.sheet.title}: {key.sheet.words['solutions']}" if is_answered else key.sheet.title
    head = " · ".join(filter(None, [title, _whose(key, copy)]))
    points = key.sheet.in_words(key.sheet.points) if key.sheet.points else ""
    return render(
        "paper.html",
        head=paper.head(head, {"examination": (head, head)}),
        title=title,
        subtitle=course or " · ".join(filter(None, [_whose(key, copy), points])),
        needs_number=not (key.has_roster or course or is_answered),
        needs_name=not key.sheet.is_anonymous,
        instructions=prose.markdown(attachments.inlined(key.sheet.instructions, key.sheet.files)),
        words=key.sheet.words,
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
    if key.sheet.handed_out:
        yield f"Not on the papers: {', '.join(key.sheet.handed_out)}."
    if pdf.browser():
        yield f"The papers are in {folder / 'papers'}, and their solution sheets in solutions/."
    else:
        yield f"{min(said)} The others are beside it, and in solutions/."
