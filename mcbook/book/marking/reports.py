"""The table of marks, a page for each student, and one for the lecturer."""

import csv
import hashlib
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import jinja2

from mcbook.book.chapters import CourseError
from mcbook.book.files import read_json, write_atomically
from mcbook.book.layout import SetExercise

_PAGES = jinja2.Environment(
    loader=jinja2.PackageLoader("mcbook.book.marking"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)


NO_EXERCISES = "it has none of this course's exercises"
Sets: TypeAlias = Mapping[str, Sequence[SetExercise]]


@dataclass
class Student:
    """``work`` has the notebooks' names by the keys of their results, and ``missed`` the mistakes.

    The student is shown the ``notes`` and the marker's ``doubts``, but not the ``flags``.
    """

    name: str
    id: str = ""
    platform: str = ""
    folder: str = ""
    work: dict[str, str] = field(default_factory=dict)
    chapters: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    marks: dict[str, float] = field(default_factory=dict)
    missed: dict[str, str] = field(default_factory=dict)
    was_marked: bool = False
    page: str = ""

    @property
    def remarks(self) -> list[str]:
        """The notes and the doubts, as the table has them."""
        return self.notes + [f"may be the marker's fault: {each}" for each in self.doubts]

    @property
    def total(self) -> float:
        """The number of passes, or the points on a sheet."""
        return round(sum(self.marks.values()), 6)


class Folder:
    """The folder beside the table, for the pages and for the results that let a run resume."""

    def __init__(self, table: Path) -> None:
        self.table, self.path = table, table.with_name(f"{table.stem}-feedback")
        self.gradebook = table.with_name(f"{table.stem}-gradebook.csv")
        self.zip = table.with_name(f"{table.stem}-feedback.zip")
        self.results = self.path / ".results"
        is_foreign = self.path.exists() and not self.results.is_dir()
        if is_foreign and (not self.path.is_dir() or any(self.path.iterdir())):
            raise CourseError(f"{self.path} was not made by `mcbook mark`; give --csv another name")

    def make(self) -> None:
        """Make the folders."""
        self.results.mkdir(parents=True, exist_ok=True)
        (self.path / "students").mkdir(exist_ok=True)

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


def as_text(value: str) -> str:
    """A spreadsheet would take a cell that begins with one of these for a formula."""
    return f"'{value}" if re.match(r"\s*[=+@-]|[\t\r]", value) else value


def _table(students: Sequence[Student], names: list[str]) -> bytes:
    file = io.StringIO()
    writer = csv.writer(file)
    has_ids = any(each.id for each in students)
    writer.writerow(["student", *["id"] * has_ids, *names, "total", "notes", "flags"])
    for each in students:
        who = map(as_text, [each.name, *[each.id] * has_ids])
        remarks = (as_text("; ".join(lines)) for lines in (each.remarks, each.flags))
        points = (
            "" if it is None else f"{it:g}" for it in [*map(each.marks.get, names), each.total]
        )
        writer.writerow([*who, *points, *remarks])
    # Without the byte-order mark, Excel misreads accents.
    return file.getvalue().encode("ascii" if file.getvalue().isascii() else "utf-8-sig", "replace")


def page_name(name: str, taken: set[str]) -> str:
    """Where a student's page goes, under a name that every system allows."""
    stem = re.sub(r"[^\w ()-]", "_", name)[:60].strip() or "_"
    while stem.casefold() in taken or re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem):
        stem += "_"
    taken.add(stem.casefold())
    return f"students/{stem}.html"


def _results(student: Student, folder: Folder) -> Iterator[tuple[str, dict[str, Any] | None]]:
    for key, name in student.work.items():
        path = folder.results / f"{key}.json"
        yield name, read_json(path) if path.exists() else None


def read_results(student: Student, folder: Folder, chapter_of: Mapping[str, str]) -> None:
    """Give a student the notebooks' doubts and flags, and each chapter that was tried."""
    for name, result in _results(student, folder):
        if result is None:
            student.doubts.append(f"{name} could not be run")
            continue
        where = f"in {name}, " if len(student.work) > 1 else ""
        student.doubts += [where + doubt for doubt in result["doubts"]]
        student.notes += [where + note for note in result["notes"]]
        student.flags += [flag for flag in result["flags"] if flag not in student.flags]
        tried = {
            chapter_of[it] for it, verdict in result["verdicts"].items() if verdict["attempted"]
        }
        student.chapters |= tried
        student.was_marked |= bool(result["verdicts"])
        if not result["verdicts"]:
            student.notes.append(f"{name} made no check of this course's exercises")


def _unseen(student: Student, chapter: str) -> dict[str, Any]:
    if chapter in student.chapters:
        message = "No cell of your notebook gives an answer to this exercise's check."
    else:
        message = "No notebook of this chapter could be marked."
    return {"passed": False, "attempted": False, "message": message}


def _render(path: Path, template: str, **values: Any) -> None:
    write_atomically(path, _PAGES.get_template(template).render(values).encode(errors="replace"))


def write_students(folder: Folder, students: Sequence[Student], sets: Sets) -> None:
    """Give each student marks and a page. Only one student's pictures are held at once."""
    taken: set[str] = set()
    for student in students:
        given = [
            it
            for _, result in _results(student, folder)
            if result
            for it in result["verdicts"].items()
        ]
        best = dict(sorted(given, key=lambda pair: (pair[1]["passed"], pair[1]["attempted"])))
        rows = [
            (each, best.get(each.name) or _unseen(student, stem))
            for stem in sets
            for each in sets[stem]
        ]
        for each, verdict in rows:
            student.marks[each.name] = int(verdict["passed"])
            if verdict["attempted"] and not verdict["passed"]:
                student.missed[each.name] = verdict["mistake"]
        student.page = page_name(f"{student.name} {student.id}".strip(), taken)
        _render(folder.path / student.page, "student.html", student=student, rows=rows)


def write_class(
    folder: Folder,
    students: Sequence[Student],
    sets: Sets,
    remarks: list[str],
    account: list[str],
    points: float | None = None,
) -> Iterator[str]:
    """Write the table and the lecturer's page, and yield what needs attention.

    ``points`` is the greatest total of a sheet. Otherwise each exercise counts for one.
    """
    exercises = [each for listed in sets.values() for each in listed]
    passed = {
        name: sum(bool(it.marks.get(name)) and name not in it.missed for it in students)
        for name in (each.name for each in exercises)
    }
    mistakes = {}
    for each in exercises:
        groups: dict[str, list[Student]] = {}
        for student in (it for it in students if each.name in it.missed):
            groups.setdefault(student.missed[each.name], []).append(student)
        mistakes[each.name] = sorted(groups.items(), key=lambda pair: (not pair[0], -len(pair[1])))
    _render(
        folder.path / "index.html",
        "class.html",
        students=students,
        exercises=sorted(exercises, key=lambda each: passed[each.name]),
        passed=passed,
        waiting={name: sum(name not in it.marks for it in students) for name in passed},
        mistakes=mistakes,
        remarks=remarks,
        account=account,
        points=points,
    )
    yield from folder.replace(folder.table, _table(students, [each.name for each in exercises]))
    lines = [f"{each.name}: {line}." for each in students for line in each.flags]
    lines += [f"{each.name}: {line}." for each in students for line in each.remarks]
    yield from (remarks + lines)[:15]
    if (more := len(remarks + lines) - 15) > 0:
        yield f"... and {more} more."
    if doubted := sum(bool(each.doubts) for each in students):
        yield f"Rows that may be the marker's fault: {doubted}. The next run tries them again."
    yield f"The marks are in {folder.table}, and your page is {folder.path / 'index.html'}"
