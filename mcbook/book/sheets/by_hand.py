"""Questions that the lecturer marks by hand: the students' cells, and the table of points.

The table is read at each marking. Rows are added to it, and its points and remarks never altered.
"""

import hashlib
import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from mcbook.book.chapters import CourseError
from mcbook.book.files import write_atomically
from mcbook.book.layout import text_of
from mcbook.book.marking import spreadsheets
from mcbook.book.marking.class_lists import same_id
from mcbook.book.marking.spreadsheets import as_text
from mcbook.book.sheets import notebooks
from mcbook.book.sheets.sheet_file import Question, Sheet

_HEADINGS = ["id", "student", "question", "points", "out of", "remarks", "answer seen"]


def cells_of(notebook: dict[str, Any], sheet: Sheet, question: Question) -> list[dict[str, Any]]:
    """What a student wrote between this question's heading and the next question's."""
    found, is_inside = [], False
    for cell in notebook["cells"]:
        text = text_of(cell)
        if cell["cell_type"] == "markdown" and (top := re.match(r"\s*#+ Question (\d+)\b.*", text)):
            is_numbered = int(top[1]) == sheet.questions.index(question) + 1
            is_inside = (
                top[0].rstrip().endswith(f"· {question.title}") if question.title else is_numbered
            )
            text = re.sub(r"^\s*\*[\d.]+ points?\*", "", text[top.end() :]).replace(
                question.text, ""
            )
        if is_inside and (text := text.replace(notebooks.WRITE_HERE, "").strip()):
            found.append(cell | {"source": text})
    return found


class Mark(NamedTuple):
    """``points`` are None until some are given. ``is_stale`` if the answer has changed since."""

    points: float | None
    remarks: str
    is_stale: bool


class Table:
    """The spreadsheet. A mistake in it is an error, before anything is run or written."""

    def __init__(self, path: Path, sheet: Sheet) -> None:
        self.path, self._is_changed = path, False
        self._file = spreadsheets.Spreadsheet([[*_HEADINGS]], "utf-8-sig", ",", "\r\n")
        if path.exists():
            self._file = spreadsheets.read(path)
        top = [each.strip().casefold() for each in next(filter(any, self._file.rows), [])]
        for heading in (each for each in _HEADINGS if each not in top):
            raise CourseError(f"{path} has no column {heading!r}; put it back")
        self._at, self._width = {it: top.index(it) for it in _HEADINGS}, len(top)
        self._rows, most = (
            dict[tuple[str, str], list[str]](),
            {it.name: it.points for it in sheet.questions},
        )
        for line, row in list(enumerate(self._file.rows, start=1)):
            row += [""] * (len(top) - len(row)) if any(row) else []
            if not any(row) or (name := row[self._at["question"]].strip()) not in most:
                continue
            written = row[self._at["points"]].strip()
            if written and not 0 <= (-1 if (it := _points(written)) is None else it) <= most[name]:
                raise CourseError(
                    f"{path}, line {line}: the points must be a number from 0 to {most[name]:g}, "
                    f"not {written!r}"
                )
            if self._rows.setdefault((same_id(row[self._at["id"]]), name), row) is not row:
                raise CourseError(
                    f"{path}, line {line}: this student and question have a row above"
                )

    def mark(self, who: str, name: str, question: Question, cells: list[dict[str, Any]]) -> Mark:
        """The lecturer's mark for an answer. One that has no row yet gets one."""
        seen = json.dumps([[text_of(it), it.get("attachments") or {}] for it in cells])
        seen = f"v{hashlib.sha256(seen.encode()).hexdigest()[:6]}"
        if (row := self._rows.get((same_id(as_text(who)), question.name))) is None:
            if not cells:
                return Mark(0, "", False)
            self._file.rows.append(row := [""] * self._width)
            values = as_text(who), as_text(name), question.name, "", f"{question.points:g}"
            for heading, value in zip(_HEADINGS, values, strict=False):
                row[self._at[heading]] = value
        points, before = _points(row[self._at["points"]]), row[self._at["answer seen"]].strip()
        if before != seen and (points is None or not before):
            row[self._at["answer seen"]], before, self._is_changed = seen, seen, True
        return Mark(points, row[self._at["remarks"]].strip(), before != seen)

    def save(self) -> None:
        """In the form in which the lecturer saved it, if that can hold every name."""
        if self._is_changed:
            try:
                content = self._file.written()
            except UnicodeError:
                self._file.encoding = "utf-8-sig"
                content = self._file.written()
            write_atomically(self.path, content)


def _points(text: str) -> float | None:
    is_number = re.fullmatch(r"\d+[.,]?\d*|[.,]\d+", text.strip())
    return float(text.replace(",", ".")) if is_number else None
