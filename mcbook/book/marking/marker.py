"""`mcbook mark`: the one way from hand-ins to a table, pages and a gradebook."""

import hashlib
import json
import queue
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

from mcbook import exercises
from mcbook._support.running import Progress
from mcbook.book.chapters import CourseError
from mcbook.book.files import parse_notebook, read_json, write_atomically
from mcbook.book.marking import files, gradebook, hand_ins, reports, results
from mcbook.book.marking.course_cells import course_cells, students_code, to_run
from mcbook.book.marking.gradebook import Gradebook
from mcbook.book.marking.reports import Folder
from mcbook.book.marking.running import Limits, MarkerFailed, Runner
from mcbook.book.marking.students import Assignment, Notebook, Status, Student

#: With less code than this in their functions, two students may well have written the same.
_ENOUGH_TO_COPY = 400


def mark(
    assignment: Assignment, path: Path, folder: Folder, book: Gradebook | None, limits: Limits
) -> Iterator[str]:
    """Mark everything under ``path``, and write the reports. Yields what to tell the lecturer."""
    remarks: list[str] = []
    with ExitStack() as stack:
        found = files.find(path, folder.not_handed_in, stack, remarks)
        handed_in, taken_for = hand_ins.divide(found, path, assignment.parts_in, remarks)
        students = assignment.students(handed_in, remarks)
        if not any(each.notebooks for each in students):
            notes = [
                f"{it.person.name}: {note}" for it in students if it.hand_in for note in it.notes
            ]
            why = "".join(f"\n  {line}" for line in (notes + remarks)[:10])
            raise CourseError(f"{path} has no notebook of {assignment.title} to mark{why}")
        matched = gradebook.match(book, students) if book else {}
        folder.make()
        yield taken_for
        yield from _run(students, folder, limits)
        _flag_copies(assignment, students)
    columns = assignment.judge(students)
    for student in students:
        _add_remarks(student)
    reports.write_students(folder, assignment, students, columns)
    account = list(assignment.account)
    if book and (out_of := sum(each.points for each in columns)):
        account += gradebook.fill(book, matched, students, out_of)
        account += folder.replace(folder.gradebook, book.listed.file.written())
        account.append(f"The file to upload is {folder.gradebook}")
        if book.listed.platform == "Moodle":
            pages = {
                it: ("feedback.html", (folder.path / matched[it].page).read_bytes())
                for it in matched
            }
            account += folder.replace(folder.zip, gradebook.moodle_zip(pages))
            account.append(f"The feedback files to upload are in {folder.zip}")
    yield from reports.write_class(folder, students, columns, remarks, [taken_for, *account])
    yield from account


def _file_of(notebook: Notebook, folder: Folder, limits: Limits) -> Path:
    """Where a run is kept: under a digest of all that it depends on."""
    beside = [(each.name, hashlib.sha256(each.read()).hexdigest()) for each in notebook.beside]
    cells, place = (
        to_run(parse_notebook(notebook.file.read()), limits),
        beside and notebook.file.parts[:-1],
    )
    inputs = [cells, place, beside, notebook.expected, notebook.functions, limits.megabytes]
    digest = hashlib.sha256(json.dumps([*inputs, limits.seconds, course_cells().release]).encode())
    return folder.results / f"{digest.hexdigest()[:24]}.json"


def _kept(path: Path) -> Any:
    with suppress(OSError, ValueError):
        return read_json(path)
    return None


def _run(students: Sequence[Student], folder: Folder, limits: Limits) -> Iterator[str]:
    """Give each notebook its run. One that is kept, with no doubt about it, is not run again."""
    notebooks = [(_file_of(it, folder, limits), it) for each in students for it in each.notebooks]
    work = dict(notebooks)
    due = [path for path in work if (_kept(path) or {"doubts": True})["doubts"]]
    done = f", with {len(work) - len(due)} already marked" if len(due) < len(work) else ""
    yield (
        f"Students: {len(students)}. Notebooks to run: {len(due)}{done}. "
        f"Limits: {limits.seconds} s a cell, {limits.megabytes} MB a notebook."
    )
    known, idle = exercises.catalog(), queue.SimpleQueue[Runner]()

    def run_one(path: Path) -> None:
        notebook, runner = work[path], idle.get()
        cells = to_run(parse_notebook(notebook.file.read()), limits)
        modules = {part.partition(".")[0] for file in notebook.beside for part in file.parts}
        path.unlink(missing_ok=True)
        # With no results, the row says so. A student's code can even have spoilt the log of checks.
        try:
            with suppress(MarkerFailed, LookupError, TypeError):
                lay_out = partial(files.lay_out, notebook.file, notebook.beside)
                ran = runner.run(cells, lay_out, notebook.functions)
                run = results.of_run(ran, known, notebook.expected, modules)
                write_atomically(path, json.dumps(run).encode())
        finally:
            idle.put(runner)

    with ExitStack() as stack:
        runners = [stack.enter_context(Runner(limits)) for _ in due[: limits.jobs]]
        pool = stack.enter_context(ThreadPoolExecutor(limits.jobs))
        for runner in runners:
            idle.put(runner)
            stack.callback(runner.stop)
        stack.callback(pool.shutdown, wait=False, cancel_futures=True)
        progress = stack.enter_context(Progress(len(due), "notebooks"))
        waiting = {pool.submit(run_one, path) for path in due}
        while waiting:  # On Windows, Ctrl+C is not noticed during a wait that has no end.
            finished, waiting = wait(waiting, 0.2)
            progress.advance(len([each.result() for each in finished]))
    for path, notebook in notebooks:
        notebook.run = _kept(path)


def _add_remarks(student: Student) -> None:
    """From the runs of the student's notebooks."""
    has_lost = any(each.status is not Status.RIGHT for each in student.results.values())
    for notebook in student.notebooks:
        if notebook.run is None:
            student.doubts.append(f"{notebook.file.name} could not be run")
            continue
        where = f"in {notebook.file.name}, " if len(student.notebooks) > 1 else ""
        student.doubts += [where + doubt for doubt in notebook.run["doubts"] if has_lost]
        student.notes += [where + note for note in notebook.run["notes"]]
        student.flags += [flag for flag in notebook.run["flags"] if flag not in student.flags]
        if not notebook.run["answers"]:
            student.notes.append(f"{notebook.file.name} gave no answer to any check")


def _flag_copies(assignment: Assignment, students: Sequence[Student]) -> None:
    """Flag the students who have written the same functions."""
    authors: dict[str, list[Student]] = {}
    for student in (each for each in students if each.notebooks):
        given = {*assignment.given_lines(student), *course_cells().lines}
        cells = (
            it
            for each in student.notebooks
            for it in students_code(parse_notebook(each.file.read()))
        )
        lines = (
            it for text in cells if re.search(r"(?m)^\s*def ", text) for it in text.splitlines()
        )
        if len(own := "\n".join(it for it in lines if it not in given)) > _ENOUGH_TO_COPY:
            authors.setdefault(own, []).append(student)
    for group in (each for each in authors.values() if len(each) > 1):
        for student in group:
            others = [each.person.name for each in group if each is not student]
            more = f" and {len(others) - 3} more" if len(others) > 3 else ""
            student.flags.append(f"the same code as {', '.join(others[:3])}{more}")
