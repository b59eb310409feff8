"""Filling in Moodle's grading worksheet, or Canvas's gradebook, so that it can be uploaded."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mcbook.book.chapters import CourseError
from mcbook.book.marking import class_lists
from mcbook.book.marking.class_lists import ClassList, Person
from mcbook.book.marking.spreadsheets import number
from mcbook.book.marking.students import Student


@dataclass
class Gradebook:
    """The ``column`` of a platform's list to fill, and its ``maximum`` as it is written."""

    listed: ClassList
    column: int
    maximum: str


def _canvas(listed: ClassList, assignment: str | None) -> Gradebook:
    names, rows = [it.strip().casefold() for it in listed.headings], listed.file.rows
    students = [row for _, row in listed.people.values()]
    others = (it for it in rows[rows.index(listed.headings) + 1 :] if it and it not in students)
    points = next((row for row in others if row[0].strip()), [""] * len(names))
    columns = [k for k, each in enumerate(names) if re.search(r"\(\d+\)$", each)]
    chosen = columns = [k for k in columns if number(points[k]) is not None]
    if wanted := (assignment or "").strip().casefold():
        chosen = [k for k in columns if wanted in (names[k], *names[k][:-1].rsplit(" (", 1))]
    elif len(columns) > 1:
        graded = {k: sum(number(row[k]) is not None for row in students) for k in columns}
        # One that is only partly graded may be the one that is meant.
        chosen = [k for k in columns if 2 * graded[k] <= len(students)]
        chosen = [] if any(graded[k] for k in chosen) else chosen
    if len(chosen) != 1:
        choices = ", ".join(listed.headings[k] for k in columns) or (
            "none whose points possible are a number: make one in Canvas, and export it again"
        )
        raise CourseError(f"name the gradebook's column with --assignment; it has {choices}")
    if not number(points[chosen[0]]):
        raise CourseError(
            f"{listed.headings[chosen[0]]} is worth no points; give it some in Canvas"
        )
    return Gradebook(listed, chosen[0], points[chosen[0]])


def read(path: Path, assignment: str | None) -> Gradebook:
    """The platform's file, or one sentence on why it cannot be filled in."""
    if (listed := class_lists.read(path)).platform == "Canvas":
        return _canvas(listed, assignment)
    if listed.platform != "Moodle":
        raise CourseError(
            f"{path} is neither Moodle's grading worksheet (every row begins like “Participant "
            "12”) nor Canvas's gradebook (a column ID, and a row of points possible); if rows or "
            "columns were added or moved, download it again"
        )
    rows = [row for _, row in listed.people.values()]
    if (column := class_lists.moodle_grades(listed.headings, rows)) is None:
        raise CourseError(
            "the worksheet has no grade followed by a maximum that is the same number in every "
            "row; give the assignment a grade in points, not a scale, and download it again"
        )
    return Gradebook(listed, column, rows[0][column + 1])


def match(book: Gradebook, students: Sequence[Student]) -> dict[Person, Student]:
    """The student of each row. The list also has the names that Canvas's files garble."""
    claims: dict[Person, list[Student]] = {}
    for student in (each for each in students if each.hand_in):
        sender = student.hand_in.sender if student.hand_in else student.person
        known_as = sender if sender.platform == book.listed.platform else student.person
        if row := class_lists.find(known_as, book.listed.people):
            claims.setdefault(row, []).append(student)
            if student.person.platform == "Canvas":
                student.person = replace(student.person, name=row.name)
    return {row: claimants[0] for row, claimants in claims.items() if len(claimants) == 1}


def fill(
    book: Gradebook, matched: Mapping[Person, Student], students: Sequence[Student], out_of: float
) -> Iterator[str]:
    """Put the grades in, and yield what the lecturer should know before uploading them."""
    maximum, replaced, blank, absent = number(book.maximum) or 0, [], [], []
    written = [book.maximum, *(row[book.column] for _, row in book.listed.people.values())]
    point = "," if any(re.search(r",\d\d?\s*$", each) for each in written) else "."
    for person, (_, row) in book.listed.people.items():
        student, old = matched.get(person), row[book.column].strip()
        if student is None:
            absent.append(person)
        elif not student.has_grade or old.upper() == "EX":  # Canvas's word for excused.
            blank.append(person)
        else:
            grade = min(round(maximum * student.total / out_of, 2), maximum)
            row[book.column] = f"{grade:.2f}".replace(".", point)
            replaced += [person] if old and number(old) != grade else []
    yield (
        f"{book.listed.platform}'s column “{book.listed.headings[book.column]}” is filled in, with "
        f"{out_of:g} points for its maximum of {maximum:g}."
    )
    known = set(map(id, matched.values()))
    for words, people in {
        "Handed in nothing, so left as they were": absent,
        "Excused or not marked, so left as they were": blank,
        "Not on the list, or not told apart on it": [
            each.person for each in students if each.hand_in and id(each) not in known
        ],
        "Filled in, but may be too low by the marker's fault": [
            each.person for each in matched.values() if each.has_grade and each.doubts
        ],
        "Had another grade, which is replaced": replaced,
    }.items():
        if people:
            yield f"{words}: {'; '.join(each.name for each in people)}."


def moodle_zip(files: Mapping[Person, tuple[str, bytes]]) -> bytes:
    """For Moodle's "Upload multiple feedback files in a zip": each person's file, and its name."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for person, (name, file) in files.items():
            words = re.sub(r"[^\w -]|_", " ", person.name).strip() or "Participant"
            # Moodle reads the folder's number. Before 4.1 it needs the last underscore.
            entry = zipfile.ZipInfo(f"{words}_{person.id}_assignsubmission_file_/{name}")
            archive.writestr(entry, file, zipfile.ZIP_DEFLATED)
    return content.getvalue()
