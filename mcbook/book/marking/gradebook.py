"""Filling in Moodle's grading worksheet, or Canvas's gradebook, so that it can be uploaded."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from mcbook.book.chapters import CourseError
from mcbook.book.files import zipped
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


def _canvas(listed: ClassList, column_name: str | None) -> Gradebook:
    names, rows = [it.strip().casefold() for it in listed.headings], listed.file.rows
    students = [row for _, row in listed.people.values()]
    others = (it for it in rows[rows.index(listed.headings) + 1 :] if it and it not in students)
    points = next((row for row in others if row[0].strip()), [""] * len(names))
    columns = [k for k, each in enumerate(names) if re.search(r"\(\d+\)$", each)]
    chosen = columns = [k for k in columns if number(points[k]) is not None]
    if wanted := (column_name or "").strip().casefold():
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


def read(path: Path, column_name: str | None) -> Gradebook:
    """The platform's file, or one sentence on why it cannot be filled in."""
    if (listed := class_lists.read(path)).platform == "Canvas":
        return _canvas(listed, column_name)
    if listed.platform != "Moodle":
        raise CourseError(
            f"{path} is neither Moodle's grading worksheet (every row begins like “Participant "
            "12”) nor Canvas's gradebook (a column ID, and a row of points possible); if rows or "
            "columns were added or moved, download it again. With neither platform, leave "
            "--gradebook out: the table of --csv has the marks"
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
    for student in students:
        names = [
            student.account or student.person,
            *([student.hand_in.sender] if student.hand_in else []),
        ]
        known_as = next((it for it in names[::-1] if it.platform == book.listed.platform), names[0])
        if row := class_lists.find(known_as, book.listed.people):
            claims.setdefault(row, []).append(student)
            if student.person.platform == "Canvas":
                student.person = replace(student.person, name=row.name)
    return {row: claimants[0] for row, claimants in claims.items() if len(claimants) == 1}


def note_statuses(book: Gradebook, matched: Mapping[Person, Student]) -> Iterator[str]:
    """Moodle says in the lecturer's language who is late or has a draft. Pass on what it says."""
    headings = book.listed.headings[: book.column]
    column = next(
        (k for k, it in enumerate(headings) if re.match("(?i)stat|estado", it)), book.column - 1
    )
    said = {
        it: book.listed.people[it][1][column].strip(" -") for it in matched if matched[it].hand_in
    }
    if book.listed.platform == "Moodle" and said:
        # Lateness is added to the usual status, so of two that are as common the shorter is that.
        usual = min(said.values(), key=lambda it: (-list(said.values()).count(it), len(it)))
        for person in (each for each in said if said[each] != usual):
            matched[person].notes.append(f"Moodle's status is “{said[person]}”")
        yield f"Moodle's status is “{usual}” for all who handed in, unless a note says otherwise."


def _modified_column(book: Gradebook) -> int | None:
    """Moodle's "Last modified (grade)". It skips a grade that has changed since the time there."""
    headings = [each.casefold() for each in book.listed.headings]
    later = range(book.column + 3, len(headings)) if book.listed.platform == "Moodle" else ()
    named = [k for k in later if headings[book.column] in headings[k]]
    return max(named or [k for k in later if headings[k].endswith(")")], default=None)


def to_upload(book: Gradebook) -> bytes:
    """Canvas takes every grade in a file, so it gets the students and one column alone."""
    file, headings = book.listed.file, book.listed.headings
    if book.listed.platform == "Canvas":
        first = next(k for k, each in enumerate(headings) if re.search(r"\(\d+\)\s*$", each))
        rows = (each for each in file.rows[file.rows.index(headings) :] if each)
        file = replace(
            file, rows=[[*row[:first], *row[book.column : book.column + 1]] for row in rows]
        )
    return file.written()


def advice(book: Gradebook) -> str:
    """How to upload the file, and what that may overwrite."""
    if book.listed.platform == "Canvas":
        return (
            "Importing it replaces the grades in that column, even those entered since your export."
        )
    file, separators = book.listed.file, {",": "comma", ";": "semicolon", "\t": "tab"}
    box = (
        ""
        if _modified_column(book)
        else " Tick “Allow updating records that have been modified more recently”."
    )
    return (
        "Upload it before the feedback files, in the language that you downloaded it in, with the "
        f"encoding {file.encoding.upper().removesuffix('-SIG')} and the separator "
        f"{separators.get(file.delimiter, file.delimiter)}.{box} It overwrites any grade or "
        "comment entered in Moodle since your download, for the students who have a grade here. "
        "If Moodle updates no grade, run this command again, and upload the new file."
    )


def fill(
    book: Gradebook, matched: Mapping[Person, Student], students: Sequence[Student], out_of: float
) -> Iterator[str]:
    """Put the grades in, and yield what the lecturer should know before uploading them."""
    maximum, replaced, blank, absent = number(book.maximum) or 0, [], [], []
    modified = _modified_column(book)
    written = [book.maximum, *(row[book.column] for _, row in book.listed.people.values())]
    point = "," if any(re.search(r",\d\d?\s*$", each) for each in written) else "."
    for person, (_, row) in book.listed.people.items():
        student, old = matched.get(person), row[book.column].strip()
        if student is None or not (student.hand_in or student.is_waiting or student.has_grade):
            absent.append(person)
        elif not student.has_grade or old.upper() == "EX":  # Canvas's word for excused.
            blank.append(person)
        else:
            grade = min(max(round(maximum * student.total / out_of, 2), 0), maximum)
            row[book.column] = f"{grade:.2f}".replace(".", point)
            if modified is not None:
                row[modified] = datetime.now().astimezone().isoformat(timespec="seconds")
            replaced += [person] if old and number(old) != grade else []
    yield (
        f"{book.listed.platform}'s column “{book.listed.headings[book.column]}” is filled in, with "
        f"{out_of:g} points for its maximum of {maximum:g}."
    )
    known = set(map(id, matched.values()))
    for words, people in {
        "Handed in nothing, so left as they were": absent,
        "Excused, or not yet marked in full, so left as they were": blank,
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


def moodle_zip(files: Mapping[Person, Mapping[str, bytes]]) -> bytes:
    """For Moodle's "Upload multiple feedback files in a zip": each person's files, by name."""
    entries: dict[str, bytes] = {}
    for person, own in files.items():
        words = re.sub(r"[^\w -]|_", " ", person.name).strip() or "Participant"
        # Moodle reads the folder's number. Before 4.1 it needs the last underscore.
        entries |= {f"{words}_{person.id}_assignsubmission_file_/{it}": own[it] for it in own}
    return zipped(entries)
