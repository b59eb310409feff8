"""The tables of decisions: the lecturer's own, and those that the marking page saves beside it."""

import glob
import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from mcbook.book.chapters import CourseError
from mcbook.book.files import write_atomically
from mcbook.book.marking import spreadsheets
from mcbook.book.marking.spreadsheets import Spreadsheet, as_text

#: The two words in the column "question" that are no question's name.
ADJUSTMENT, HAND_IN = "adjustment", "hand-in"
_HEADINGS = ["id", "student", "question", "points", "out of", "remarks", "answer seen"]


class Decision(NamedTuple):
    """A row, with its ``cells`` by their headings. The lecturer's own table has no ``marker``."""

    place: str
    line: int
    marker: str
    cells: dict[str, str]
    points: float | None
    out_of: float | None

    def get(self, heading: str) -> str:
        """A cell, which is empty if the table has no such column."""
        return self.cells.get(heading, "")

    @property
    def key(self) -> str:
        """What a later decision calls this one, to say that it replaces it."""
        facts = [self.marker, self.points, self.get("remarks"), self.get("time")]
        return f"d{hashlib.sha256(repr(facts).encode()).hexdigest()[:8]}"


def _number(place: str, heading: str, text: str) -> float | None:
    if not re.fullmatch(r"|[-+]?(\d+[.,]?\d*|[.,]\d+)", text := text.replace("−", "-")):
        raise CourseError(f"{place}: under {heading!r} there must be a number, not {text!r}")
    return float(text.replace(",", ".")) if text else None


class Table:
    """One file of decisions, for the assignment with that ``stamp``. It need not exist."""

    def __init__(self, path: Path, stamp: str, *, is_own: bool = True) -> None:
        self.path, self._stamp, self._is_changed = path, stamp, False
        self._file = Spreadsheet([[*_HEADINGS, "sheet"]], "utf-8-sig", ",", "\r\n")
        self._file = spreadsheets.read(path) if path.exists() else self._file
        rows = [[cell.strip() for cell in row] for row in self._file.rows]
        top = max(
            range(len(rows)), key=lambda k: "question" in map(str.casefold, rows[k]), default=0
        )
        self._headings = [each.casefold() for row in rows[top : top + 1] for each in row]
        for heading in (each for each in _HEADINGS if each not in self._headings):
            raise CourseError(f"{path} has no column {heading!r}; put it back")
        for heading in (each for each in _HEADINGS if self._headings.count(each) > 1):
            raise CourseError(f"{path} has two columns headed {heading!r}; rename your own")
        self.decisions = []
        for line, row in ((k, it) for k, it in enumerate(rows, start=1) if k > top + 1 and any(it)):
            place = f"{path}, line {line}"
            if any(row[len(self._headings) :]):
                raise CourseError(
                    f"{place} has more cells than headings; put its remarks in quotes"
                )
            plain = (re.sub(r"^'(?=\s*[=+@-])", "", each) for each in row)
            cells = dict(zip(self._headings, plain, strict=False))
            if cells.get("sheet", "") not in ("", stamp):
                raise CourseError(f"{place} is for another sheet; move that file away")
            numbers = (_number(place, it, cells.get(it, "")) for it in ("points", "out of"))
            marker = "" if is_own else cells.get("marker") or path.name
            self.decisions.append(Decision(place, line, marker, cells, *numbers))

    def write(self, line: int | None, cells: dict[str, str]) -> None:
        """Set some cells of a line, or of a new one."""
        if line is None:
            self._file.rows.append([])
            cells = cells | {"sheet": self._stamp}
        row = self._file.rows[(line or len(self._file.rows)) - 1]
        before = row + [""] * (len(self._headings) - len(row))
        after = [
            as_text(cells[it]) if it in cells else before[k] for k, it in enumerate(self._headings)
        ]
        if after != before[: len(after)]:
            row[:], self._is_changed = after, True

    def save(self) -> None:
        """In the form in which the lecturer saved it, if that can hold every name."""
        if self._is_changed:
            try:
                content = self._file.written()
            except UnicodeError:
                self._file.encoding = "utf-8-sig"
                content = self._file.written()
            write_atomically(self.path, content)


def beside(own: Path) -> list[Path]:
    """The files that markers have saved from the page, whose names begin as the lecturer's does."""
    return sorted(own.parent.glob(f"{glob.escape(own.stem)}?*.csv"))
