"""Filling in Moodle's grading worksheet, or Canvas's gradebook, so that it can be uploaded."""

import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from mcbook.book.chapters import CourseError
from mcbook.book.marking import spreadsheets
from mcbook.book.marking.reports import Folder, Student
from mcbook.book.marking.spreadsheets import Spreadsheet, number


@dataclass
class _Row:
    """A student's row: its cells, and those of them that may be what a folder is called."""

    id: str
    name: str
    cells: list[str]
    labels: list[str]


@dataclass
class Gradebook:
    """The ``column`` to fill, under its ``heading``, and the ``maximum`` as it is written."""

    platform: str
    sheet: Spreadsheet
    rows: list[_Row]
    column: int
    heading: str
    maximum: str


def _moodle(sheet: Spreadsheet, headings: list[str], below: list[list[str]]) -> Gradebook | None:
    """Its headings are in the lecturer's language, so it is known by the shape of its rows."""
    ids = [re.fullmatch(r"\s*([^\d\s][^\d]*?)\s*(\d+)\s*", row[0]) for row in below]
    if not ids or not all(ids) or len({each[1].casefold() for each in ids if each}) > 1:
        return None
    # The maximum follows the grade, is the same for all, and is followed by a word.
    maxima = [
        k
        for k in range(2, len(headings) - 1)
        if len({number(row[k]) for row in below}) == 1
        and number(below[0][k])
        and all(not row[k - 1].strip() or number(row[k - 1]) is not None for row in below)
        and all(number(row[k + 1]) is None for row in below)
    ]
    if not maxima:
        raise CourseError(
            "the worksheet has no grade followed by a maximum that is the same number in every "
            "row; give the assignment a grade in points, not a scale, and download it again"
        )
    column = next((k for k in maxima if "max" in headings[k].lower()), maxima[-1]) - 1
    # With blind marking, the status comes straight after the identifier.
    rows = [
        _Row(found[2], row[1].strip() if column > 2 else row[0].strip(), row, row[:column])
        for found, row in zip(ids, below, strict=True)
        if found
    ]
    return Gradebook("Moodle", sheet, rows, column, headings[column], below[0][column + 1])


def _canvas(
    sheet: Spreadsheet, headings: list[str], below: list[list[str]], assignment: str | None
) -> Gradebook | None:
    names = [each.strip().casefold() for each in headings]
    if "id" not in names[1:3]:
        return None
    at = names.index("id")
    columns = [k for k, each in enumerate(names) if re.search(r"\(\d+\)$", each)]
    students = [row for row in below if row[at].strip()]
    points = next((row for row in below if row[0].strip() and not row[at].strip()), None)
    if points is None:
        return None
    columns = [k for k in columns if number(points[k]) is not None]
    chosen = columns
    if wanted := (assignment or "").strip().casefold():
        chosen = [k for k in columns if wanted in (names[k], *names[k][:-1].rsplit(" (", 1))]
    elif len(columns) > 1:
        graded = {k: sum(number(row[k]) is not None for row in students) for k in columns}
        # One that is only partly graded may be the one that is meant.
        chosen = [k for k in columns if 2 * graded[k] <= len(students)]
        chosen = [] if any(graded[k] for k in chosen) else chosen
    if len(chosen) != 1:
        listed = ", ".join(headings[k] for k in columns) or (
            "none whose points possible are a number: make one in Canvas, and export it again"
        )
        raise CourseError(f"name the gradebook's column with --assignment; it has {listed}")
    (column,) = chosen
    if not number(points[column]):
        raise CourseError(f"{headings[column]} is worth no points; give it some in Canvas")
    rows = [
        _Row(
            row[at].strip(), name := ", ".join(row[:at]).strip(), row, [name, *row[at : columns[0]]]
        )
        for row in students
    ]
    return Gradebook("Canvas", sheet, rows, column, headings[column], points[column])


def read(path: Path, assignment: str | None) -> Gradebook:
    """The platform's file, or one sentence on why it cannot be filled in."""
    sheet = spreadsheets.read(path)
    table = [row for row in sheet.rows if sum(bool(each.strip()) for each in row) > 1]
    for row in table[1:]:
        row += [""] * (len(table[0]) - len(row))
    found = table and (
        _canvas(sheet, table[0], table[1:], assignment) or _moodle(sheet, table[0], table[1:])
    )
    if not found:
        raise CourseError(
            f"{path} is neither Moodle's grading worksheet (every row begins like “Participant "
            "12”) nor Canvas's gradebook (a column ID, and a row of points possible); if rows or "
            "columns were added or moved, download it again"
        )
    ids = [row.id for row in found.rows]
    if repeated := next((each for each in ids if ids.count(each) > 1), None):
        raise CourseError(f"{path} has the id {repeated} twice; download it again")
    return found


def words_of(name: str) -> list[str]:
    """A name's words in order of the alphabet, without accents or capitals."""
    plain = "".join(
        it for it in unicodedata.normalize("NFKD", name) if not unicodedata.combining(it)
    )
    return sorted(re.findall(r"[^\W_]+", re.sub(r"['’]", "", plain.casefold())))


def _row_of(student: Student, book: Gradebook) -> _Row | None:
    """By the platform's own id; otherwise by a name, a login or an address that one row has."""
    if student.platform == book.platform:
        rows = [row for row in book.rows if row.id.lstrip("0") == student.id.lstrip("0")]
        if book.platform == "Moodle":  # A group's folder has the group's number.
            rows = [
                row for row in rows if {*words_of(student.name)} & {*words_of(" ".join(row.labels))}
            ]
    else:
        own = [words for words in (words_of(student.name), words_of(student.id)) if words]
        rows = [
            row
            for row in book.rows
            if any(
                words_of(it) in own or words_of(it.partition("@")[0]) in own for it in row.labels
            )
        ]
    return rows[0] if len(rows) == 1 else None


def match(book: Gradebook, students: Sequence[Student]) -> dict[str, Student]:
    """The student for each id on the list. The list has the name that Canvas's files garble."""
    claims: dict[str, list[Student]] = {}
    for student in students:
        if row := _row_of(student, book):
            claims.setdefault(row.id, []).append(student)
            student.name = row.name if student.platform == "Canvas" else student.name
    return {id_: claimants[0] for id_, claimants in claims.items() if len(claimants) == 1}


def fill(
    book: Gradebook,
    listed: dict[str, Student],
    students: Sequence[Student],
    out_of: float,
    unit: str,
) -> Iterator[str]:
    """Put the grades in, and yield what the lecturer should know before uploading them."""
    maximum, replaced, blank, absent = number(book.maximum) or 0, [], [], []
    written = [book.maximum, *(row.cells[book.column] for row in book.rows)]
    point = "," if any(re.search(r",\d\d?\s*$", each) for each in written) else "."
    for row in book.rows:
        student, old = listed.get(row.id), row.cells[book.column].strip()
        if student is None:
            absent.append(row.name)
        elif not student.was_marked or old.upper() == "EX":  # Canvas's word for excused.
            blank.append(row.name)
        else:
            grade = min(round(maximum * student.total / out_of, 2), maximum)
            row.cells[book.column] = f"{grade:.2f}".replace(".", point)
            replaced += [row.name] if old and number(old) != grade else []
    yield (
        f"{book.platform}'s column “{book.heading}” is filled in, with {out_of:g} {unit} for its "
        f"maximum of {maximum:g}."
    )
    strangers = [each.name for each in students if all(each is not it for it in listed.values())]
    for words, names in {
        "Handed in nothing, so left as they were": absent,
        "Excused or not marked, so left as they were": blank,
        "Not on the list, or not told apart on it": strangers,
        "Filled in, but may be too low by the marker's fault": [
            each.name for each in listed.values() if each.was_marked and each.doubts
        ],
        "Had another grade, which is replaced": replaced,
    }.items():
        if names:
            yield f"{words}: {'; '.join(names)}."


def moodle_folder(name: str, number: str) -> str:
    """A participant's folder in a zip. Before 4.1 it needs the last underscore."""
    words = re.sub(r"[^\w -]|_", " ", name).strip() or "Participant"
    return f"{words}_{number}_assignsubmission_file_"


def feedback_zip(book: Gradebook, listed: dict[str, Student], folder: Folder) -> bytes:
    """For Moodle's "Upload multiple feedback files in a zip", which reads the folders' names."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for row in (row for row in book.rows if row.id in listed):
            own = listed[row.id].folder or moodle_folder(row.name, row.id)
            page = (folder.path / listed[row.id].page).read_bytes()
            archive.writestr(zipfile.ZipInfo(f"{own}/feedback.html"), page, zipfile.ZIP_DEFLATED)
    return file.getvalue()
