"""The table of marks, a page for each student, and one for the lecturer."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from mcbook.book.chapters import CourseError
from mcbook.book.files import write_atomically
from mcbook.book.marking import spreadsheets
from mcbook.book.marking.decision_files import beside
from mcbook.book.marking.spreadsheets import as_text
from mcbook.book.marking.students import Assignment, Column, Status, Student
from mcbook.book.rendering import render


class Folder:
    """The marker's own files, beside the table. None may be one of the lecturer's ``inputs``."""

    def __init__(self, table: Path, inputs: Sequence[Path]) -> None:
        if table.is_dir() or not table.parent.is_dir():
            raise CourseError(f"cannot write {table}; give --csv a file in a folder that exists")
        self.table, self.path = table, table.with_name(f"{table.stem}-feedback")
        self.gradebook = table.with_name(f"{table.stem}-gradebook.csv")
        self.zip = table.with_name(f"{table.stem}-feedback.zip")
        self.by_hand = table.with_name(f"{table.stem}-by-hand.csv")
        self.results, self.marking_page = self.path / ".results", self.path / "by-hand.html"
        self.private = [*inputs, self.table, self.by_hand]
        own = [it.resolve() for it in (table, self.path, self.gradebook, self.zip, self.by_hand)]
        for path in (each for each in inputs if each.resolve() in own):
            raise CourseError(f"{path} would be written over; give --csv another name")
        #: The first of the inputs is the hand-ins' folder, in which any of these may lie.
        self.not_handed_in = own + [it.resolve() for it in (*inputs[1:], *beside(self.by_hand))]
        is_foreign = self.path.exists() and not self.results.is_dir()
        if is_foreign and (not self.path.is_dir() or any(self.path.iterdir())):
            raise CourseError(f"{self.path} was not made by `mcbook mark`; give --csv another name")

    def require_own(self, assignment: Assignment) -> None:
        """Refuse a table that has the marks of another assignment."""
        if (record := self.results / "assignment").exists():
            stamp, _, title = record.read_text("utf-8").partition(" ")
            if stamp != assignment.stamp:
                raise CourseError(
                    f"{self.table} has the marks of another assignment, {title}; give --csv "
                    "another name"
                )

    def make(self, assignment: Assignment) -> None:
        """Make the folders, and record whose they are."""
        self.results.mkdir(parents=True, exist_ok=True)
        (self.path / "students").mkdir(exist_ok=True)
        if not (self.results / "assignment").exists():  # So any table that is there will be kept.
            (self.results / "table.csv").unlink(missing_ok=True)
        write_atomically(
            self.results / "assignment", f"{assignment.stamp} {assignment.title}".encode()
        )

    def replace(self, path: Path, content: bytes) -> Iterator[str]:
        """Write a file. One that is not as it was last written is kept, and that is said."""
        last = self.results / ("table.csv" if path == self.table else path.name)
        old = path.read_bytes() if path.exists() else b""
        if old not in (b"", content, last.read_bytes() if last.exists() else b""):
            kept = self.path / f"earlier-{hashlib.sha256(old).hexdigest()[:8]}-{path.name}"
            write_atomically(kept, old)
            yield f"{path} was not as mcbook had left it, so that version is kept as {kept}"
        write_atomically(path, content)
        write_atomically(last, content)


def _table(students: Sequence[Student], columns: Sequence[Column]) -> bytes:
    names = ["student", "id"] if any(each.person.id for each in students) else ["student"]
    adjusted = ["adjustment"] if any(each.adjustments for each in students) else []
    rows = [[*names, *(each.name for each in columns), *adjusted, "total", "notes", "flags"]]
    for each in students:
        points = [*(each.results[column.name].points for column in columns)]
        points += [each.adjustment, each.total] if adjusted else [each.total]
        rows.append([*map(as_text, (each.person.name, each.person.id)[: len(names)])])
        rows[-1] += ["" if it is None else f"{it:g}" for it in points]
        rows[-1] += [as_text("; ".join(lines)) for lines in (each.remarks, each.flags)]
    return spreadsheets.new(
        [[it.encode(errors="replace").decode() for it in row] for row in rows]
    ).written()


def write_page(path: Path, template: str, **values: Any) -> None:
    """Fill a template into a file."""
    write_atomically(path, render(template, **values).encode(errors="replace"))


def write_students(
    folder: Folder, assignment: Assignment, students: Sequence[Student], columns: Sequence[Column]
) -> None:
    """Give each student a page, under a name that every system allows."""
    taken = {"con", "prn", "aux", "nul", *(f"{it}{k}" for it in ("com", "lpt") for k in range(10))}
    for student in students:
        stem = (
            re.sub(r"[^\w ()-]", "_", student.person.id or student.person.name)[:60].strip() or "_"
        )
        while stem.casefold() in taken:
            stem += "_"
        taken.add(stem.casefold())
        student.page, shown = (
            f"students/{stem}.html",
            columns if student.hand_in or student.has_grade else [],
        )
        rows = [(it, student.results[it.name], assignment.shown(student, it)) for it in shown]
        values = {
            "title": assignment.title,
            "words": assignment.words,
            "student": student,
            "columns": columns,
            "rows": rows,
        }
        write_page(folder.path / student.page, "student.html", **values)
    # A page that is left over may show work that has since been given to another student.
    for page in {*folder.path.glob("students/*.html")} - {folder.path / it.page for it in students}:
        page.unlink()


def write_class(
    folder: Folder,
    students: Sequence[Student],
    columns: Sequence[Column],
    remarks: list[str],
    account: list[str],
) -> Iterator[str]:
    """Write the table and the lecturer's page, and yield what needs attention."""
    questions = []
    for column in columns:
        groups: dict[str, list[Student]] = {}
        for each in (
            it
            for it in students
            if it.results[column.name].status is Status.WRONG or it.results[column.name].mistake
        ):
            groups.setdefault(each.results[column.name].mistake, []).append(each)
        mistakes = sorted(groups.items(), key=lambda pair: (not pair[0], -len(pair[1])))
        questions.append(
            (column, Counter(it.results[column.name].status for it in students), mistakes)
        )
    questions.sort(key=lambda each: each[1][Status.RIGHT] + each[1][Status.DECIDED])
    values = {"students": students, "questions": questions, "remarks": remarks, "account": account}
    out_of = sum(each.points for each in columns)
    write_page(folder.path / "index.html", "class.html", statuses=Status, out_of=out_of, **values)
    yield from folder.replace(folder.table, _table(students, columns))
    lines = [f"{each.person.name}: {line}." for each in students for line in each.flags]
    lines += [f"{each.person.name}: {line}." for each in students for line in each.remarks]
    yield from (remarks + lines)[:15]
    if (more := len(remarks + lines) - 15) > 0:
        yield f"... and {more} more."
    if doubted := sum(bool(each.doubts) for each in students):
        yield f"Rows that may be the marker's fault: {doubted}. The next run tries them again."
    yield f"The marks are in {folder.table}, and your page is {folder.path / 'index.html'}"
