"""A CSV file as people save it, which can be written back in the same form."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from mcbook.book.chapters import CourseError
from mcbook.book.files import read_text


@dataclass
class Spreadsheet:
    """All the ``rows``, empty ones included, and how they were written."""

    rows: list[list[str]]
    encoding: str
    delimiter: str
    newline: str

    def written(self) -> bytes:
        """The rows as they are now."""
        file = io.StringIO()
        csv.writer(file, delimiter=self.delimiter, lineterminator=self.newline).writerows(self.rows)
        return file.getvalue().encode(self.encoding)


def new(rows: list[list[str]]) -> Spreadsheet:
    """A table as Excel reads it, which needs a byte-order mark if there is an accent."""
    is_plain = all(cell.isascii() for row in rows for cell in row)
    return Spreadsheet(rows, "ascii" if is_plain else "utf-8-sig", ",", "\r\n")


def as_text(value: str) -> str:
    """A spreadsheet would take a cell that begins with one of these for a formula."""
    return f"'{value}" if re.match(r"\s*[=+@-]|[\t\r]", value) else value


def read(path: Path) -> Spreadsheet:
    """A table with commas, semicolons or tabs."""
    text, encoding = read_text(path, "CSV")
    try:
        csv.field_size_limit(max(len(text), csv.field_size_limit()))  # A cell may hold an essay.
        tables = {it: [*csv.reader(io.StringIO(text, newline=""), delimiter=it)] for it in ",;\t"}
    except csv.Error:
        raise CourseError(f"{path} is not a CSV file; save it as one") from None
    # A decimal comma can split a row too, but not the headings, which have no numbers.
    delimiter = max(
        tables,
        key=lambda it: (
            max((len(row) for row in tables[it][:5]), default=0)
            * (2 if len({len(row) for row in tables[it] if len(row) > 1}) == 1 else 1)
        ),
    )
    newline = re.search(r"\r\n|\n|\r|$", text)
    return Spreadsheet(tables[delimiter], encoding, delimiter, (newline and newline[0]) or "\n")


def number(text: str) -> float | None:
    """The value of a cell such as 20, 12.5, 12,5 or 1 000,00."""
    text = re.sub(r"\s", "", text)
    if not (found := re.fullmatch(r"(\d+(?:[.,]\d{3})*?)(?:[.,](\d+))?", text)):
        return None
    return float(f"{re.sub('[.,]', '', found[1])}.{found[2] or 0}")
