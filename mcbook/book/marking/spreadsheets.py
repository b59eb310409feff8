"""A CSV file as people save it, which can be written back in the same form."""

import csv
import io
import re
from collections import Counter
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
    preface: str = ""

    def written(self) -> bytes:
        """The rows as they are now."""
        file = io.StringIO()
        csv.writer(file, delimiter=self.delimiter, lineterminator=self.newline).writerows(self.rows)
        return (self.preface + file.getvalue()).encode(self.encoding)


def new(rows: list[list[str]]) -> Spreadsheet:
    """A table as Excel reads it, which needs a byte-order mark if there is an accent."""
    is_plain = all(cell.isascii() for row in rows for cell in row)
    return Spreadsheet(rows, "ascii" if is_plain else "utf-8-sig", ",", "\r\n")


def as_text(value: str) -> str:
    """A spreadsheet would take a cell that begins with one of these for a formula."""
    return f"'{value}" if re.match(r"\s*[=+@-]|[\t\r]", value) else value


def read(path: Path) -> Spreadsheet:
    """A table with commas, semicolons or tabs. A first line such as ``sep=;`` says which."""
    text, encoding = read_text(path, "CSV")
    named = re.match(r'(?i)"?sep=([,;\t|])"?[,;\t]*(?=[\r\n])', text)
    body = text[named.end() :] if named else text
    try:
        csv.field_size_limit(max(len(text), csv.field_size_limit()))  # A cell may hold an essay.
        tables = {
            it: [*csv.reader(io.StringIO(body, newline=""), delimiter=it)]
            for it in (named[1] if named else ",;\t")
        }
    except csv.Error:
        raise CourseError(f"{path} is not a CSV file; save it as one") from None

    def regularity(delimiter: str) -> tuple[int, int]:
        """A comma in a number or a remark splits some rows, but not most of them alike."""
        widths = Counter(len(row) for row in tables[delimiter] if len(row) > 1)
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    delimiter, newline = max(tables, key=regularity), re.search(r"\r\n|\n|\r|$", text)
    return Spreadsheet(
        tables[delimiter],
        encoding,
        delimiter,
        (newline and newline[0]) or "\n",
        named[0] if named else "",
    )


def number(text: str) -> float | None:
    """The value of a cell such as 20, 12.5, 12,5 or 1 000,00."""
    text = re.sub(r"\s", "", text)
    if not (found := re.fullmatch(r"(\d+(?:[.,]\d{3})*?)(?:[.,](\d+))?", text)):
        return None
    return float(f"{re.sub('[.,]', '', found[1])}.{found[2] or 0}")
