"""A chapter's Markdown, turned into the cells of its notebook."""

import hashlib
import re
from collections import Counter
from pathlib import Path
from typing import Any

import jupytext
from nbformat import v4

from mcbook.book.building.index import PLACE, index
from mcbook.book.chapters import CourseError, course_of, name_of, texts_in
from mcbook.book.layout import HOW_TO_RUN, checked_in

#: The word that an author puts on a cell, and the slide type that it stands for.
_MARKS = {"slide": "slide", "more": "-", "fragment": "fragment", "notes": "notes", "skip": "skip"}
#: A second word, for a cell whose slide leaves out all or part of its code, and its tag.
_TAGS = {"hidden": "hide-input", "brief": "hide-after-definitions"}
_UNMARKED = {"markdown": "notes", "code": "skip", "raw": "skip"}


def _cells(path: Path) -> list[Any]:
    text = path.read_text(encoding="utf-8-sig")
    if conflict := re.search(r"(?m)^<{7} ", text):
        line = text.count("\n", 0, conflict.start()) + 1
        raise CourseError(f"{path}, line {line}: a merge has left both versions here; choose one")
    cells: list[Any] = jupytext.reads(text, fmt="md").cells
    if not cells or not cells[0].source.startswith("# "):
        raise CourseError(f"{name_of(path)} must begin with its title, as a heading: '# Title'")
    return cells


def _link(path: Path) -> str:
    title = _cells(path)[0].source.splitlines()[0].removeprefix("# ")
    return f"[{title}]({name_of(path)}.ipynb)"


def _navigation(path: Path) -> str:
    chapters = texts_in(course_of(path))
    place = chapters.index(path)
    links = [f"Previous: {_link(chapters[place - 1])}"] if place > 0 else []
    links += [f"Next: {_link(chapters[place + 1])}"] if place + 1 < len(chapters) else []
    return f"---\n\n{' · '.join(links)}"


def _slide_type(cell: Any, path: Path) -> str:
    # jupytext reads a bare word as a key on a code cell, and as a title on a text cell.
    marks = [name for name, value in cell.metadata.items() if value is None]
    marks += cell.metadata.get("title", "").split() if cell.cell_type != "code" else []
    marks = [mark for mark in marks if mark not in _TAGS]
    if len(marks) > 1 or not set(marks) <= _MARKS.keys():
        raise CourseError(
            f"{name_of(path)} marks a cell {' '.join(marks)!r}; use one of {', '.join(_MARKS)}"
        )
    explicit: str = cell.metadata.get("slideshow", {}).get("slide_type", "")
    return _MARKS[marks[0]] if marks else explicit or _UNMARKED[cell.cell_type]


def read(path: Path) -> Any:
    """The chapter as a notebook that has not been run, the same on every reading."""
    how_to_run, navigation = (
        v4.new_markdown_cell(text, metadata={"skip": None})
        for text in (HOW_TO_RUN, _navigation(path))
    )
    notebook = v4.new_notebook()
    notebook.cells = [how_to_run, *_cells(path), navigation]
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        if PLACE in cell.source:
            cell.source = cell.source.replace(PLACE, index(texts_in(course_of(path))))
        listed = cell.metadata.get("tags", []) + [
            _TAGS[word] for word in _TAGS if word in cell.metadata
        ]
        # Jupyter's own word for a cell whose error must not stop the cells after it.
        listed += ["raises-exception"] * (
            cell.cell_type == "code" and bool(checked_in(cell.source))
        )
        tags = {"tags": listed} if listed else {}
        slideshow = {"slide_type": _slide_type(cell, path)}
        if cell.cell_type == "code" and "title" in cell.metadata:
            slideshow["title"] = cell.metadata["title"]
        cell.metadata = {"slideshow": slideshow, **tags}
        # An id that follows from the text keeps an edit from touching the other cells' lines.
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]}:{cell.source}".encode()).hexdigest()[:12]
    notebook.metadata = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
        "language_info": {"name": "python"},
    }
    return notebook
