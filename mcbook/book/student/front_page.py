"""The notebook that a lecturer's course opens on."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from mcbook.book import plan
from mcbook.book.layout import literal, new_notebook, paragraphs
from mcbook.book.plan import Entry, Plan


def _links(entries: Iterable[Entry]) -> str:
    return "\n".join(f"- [{literal(each.title)}]({quote(each.name)})" for each in entries)


def _paragraphs(text: str) -> list[str]:
    return [literal(" ".join(each.split())) for each in paragraphs(text)]


def notebook(course: Plan, shipped: Sequence[Path]) -> dict[str, Any]:
    """The lecturer's title and weeks, a student's progress, and the other chapters."""
    text = [f"# {literal(course.title)}", literal(course.lecturer), *_paragraphs(course.about)]
    for week in course.weeks:
        text += [week.heading and f"## {literal(week.heading)}", _links(week.entries)]
        text += _paragraphs(week.note)
    cells = [
        ("markdown", "\n\n".join(filter(None, text))),
        ("markdown", "## How far you are\n\nSave your notebooks, and run this cell."),
        ("code", "from mcbook import book\n\nbook.progress()"),
    ]
    if others := [each for each in plan.whole(shipped).entries if each not in course.entries]:
        words = "These chapters are not part of this course, and their exercises are not counted."
        cells.append(("markdown", f"## For reference\n\n{words}\n\n{_links(others)}"))
    return new_notebook(cells)
