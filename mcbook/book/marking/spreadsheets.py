"""A CSV file as people save it, which can be written back in the same form."""

import codecs
import csv
import io
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from mcbook.book.chapters import CourseError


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


def _accents_in_words(text: str) -> int:
    """In the wrong code page, the small letters with accents turn into capitals and signs."""
    found = re.findall(r"(?<=[A-Za-z])[^\0-\x7f](?![A-Z])", text)
    return sum(each.islower() for each in found)


def _decoded(content: bytes) -> tuple[str, str]:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16"), "utf-16"
    encoding = "utf-8-sig" if content.startswith(codecs.BOM_UTF8) else "utf-8"
    with suppress(UnicodeError):
        return content.decode(encoding), encoding
    # In any other code page some accents will look odd, but every byte goes back as it came.
    readings = [(content.decode("mac-roman"), "mac-roman")]
    with suppress(UnicodeError):
        readings.insert(0, (content.decode("cp1252"), "cp1252"))
    return max(readings, key=lambda each: _accents_in_words(each[0]))


def read(path: Path) -> Spreadsheet:
    """Commas, semicolons or tabs; UTF-8, UTF-16, or the Western code page of Windows or a Mac."""
    try:
        text, encoding = _decoded(path.read_bytes())
        if "\0" in text:
            raise csv.Error
        csv.field_size_limit(max(len(text), csv.field_size_limit()))  # A cell may hold an essay.
        tables = {it: [*csv.reader(io.StringIO(text, newline=""), delimiter=it)] for it in ",;\t"}
    except OSError as error:
        raise CourseError(f"cannot read {path}: {error.strerror}") from None
    except (UnicodeError, csv.Error):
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
