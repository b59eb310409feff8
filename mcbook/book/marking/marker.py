"""`mcbook mark`: the one way from hand-ins to a table, pages and a gradebook."""

import hashlib
import json
import queue
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

from mcbook import exercises
from mcbook._support.running import Progress
from mcbook.book import chapters
from mcbook.book.chapters import CourseError
from mcbook.book.files import parse_notebook, read_json, read_notebook, write_atomically
from mcbook.book.marking import changes, files, gradebook, hand_ins, proof, reports, results
from mcbook.book.marking.class_lists import Person
from mcbook.book.marking.course_cells import course_cells, students_code, to_run
from mcbook.book.marking.decisions import Decisions
from mcbook.book.marking.gradebook import Gradebook
from mcbook.book.marking.reports import Folder
from mcbook.book.marking.running import Limits, MarkerFailed, Runner
from mcbook.book.marking.students import Assignment, Notebook, Status, Student

#: With less code than this in their functions, two students may well have written the same.
_ENOUGH_TO_COPY = 400


def mark(
    assignment: Assignment, path: Path, folder: Folder, grades: Gradebook | None, limits: Limits
) -> Iterator[str]:
    """Mark everything under ``path``, and write the reports. Yields what to tell the lecturer."""
    remarks: list[str] = []
    folder.require_own(assignment)
    decisions = Decisions(folder.by_hand, assignment)
    with ExitStack() as stack:
        found = files.find(path, folder.not_handed_in, stack, remarks)
        shares = assignment.shares_loose_files
        handed_in, taken_for = hand_ins.divide(found, path, assignment.parts_in, shares, remarks)
        students = assignment.students(handed_in, decisions.owners())
        if not (
            any(each.notebooks for each in students)
            or any(it.notebooks for it in assignment.unowned.values())
        ):
            notes = [f"{it.person.name}: {note}" for it in students for note in it.notes]
            why = "".join(f"\n  {line}" for line in (notes + remarks)[:10])
            raise CourseError(f"{path} has no notebook of {assignment.title} to mark{why}")
        decisions.attach_to(students)  # So that a mistake in them is found before the long wait.
        matched = gradebook.match(grades, students) if grades else {}
        folder.make(assignment)
        yield taken_for
        yield from _run(students, folder, limits)
        _flag_copies(assignment, students)
        columns = assignment.judge(students)
        # The lecturer may have saved more decisions during the run.
        account = list(Decisions(folder.by_hand, assignment).apply(students, columns))
        account += gradebook.note_statuses(grades, matched) if grades else []
        for student in students:
            _add_remarks(student)
        account += changes.since_last_time(folder.results / "totals.json", students, columns)
        reports.write_students(folder, assignment, students, columns)
        account += assignment.finish(students, columns, folder)
    if grades and (out_of := sum(each.points for each in columns)):
        account += gradebook.fill(grades, matched, students, out_of)
        account += _write_uploads(grades, matched, folder)
    yield from reports.write_class(folder, students, columns, remarks, [taken_for, *account])
    yield from account


def _write_uploads(
    grades: Gradebook, matched: Mapping[Person, Student], folder: Folder
) -> Iterator[str]:
    yield from folder.replace(folder.gradebook, gradebook.to_upload(grades))
    yield f"The file to upload is {folder.gradebook}. {gradebook.advice(grades)}"
    if grades.listed.platform == "Moodle":
        pages = {it: folder.path / each.page for it, each in matched.items() if each.has_grade}
        zipped = gradebook.moodle_zip(
            {it: {"feedback.html": pages[it].read_bytes()} for it in pages}
        )
        yield from folder.replace(folder.zip, zipped)
        yield f"The feedback files to upload, for those with a grade, are in {folder.zip}"


def _file_of(notebook: Notebook, folder: Folder, limits: Limits) -> Path:
    """Where a run is kept: under a digest of all that it depends on."""
    beside = [(each.name, hashlib.sha256(each.read()).hexdigest()) for each in notebook.beside]
    cells, place = (
        to_run(parse_notebook(notebook.file.read()), limits),
        beside and notebook.file.parts[:-1],
    )
    inputs = [cells, place, beside, notebook.expected, notebook.functions, limits.megabytes]
    digest = hashlib.sha256(
        json.dumps([*inputs, limits.seconds, limits.is_confined, course_cells().release]).encode()
    )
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
        if runners and limits.is_confined:
            proof.prove(runners[0], folder.private)
            yield (
                "The hand-ins are confined: a trial could not read your files, write outside its "
                "folder, or use the network."
            )
            _compile_ahead(runners[0], [work[path] for path in due], limits)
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


def _compile_ahead(runner: Runner, notebooks: Sequence[Notebook], limits: Limits) -> None:
    """A confined kernel cannot keep what numba compiles. So run a much-used chapter first."""
    known, shipped = exercises.catalog(), chapters.shipped_notebooks()
    counts = Counter(known[it.expected[0]].chapter for it in notebooks if it.is_chapter)
    for chapter in (each for each, count in counts.items() if count > 4):
        with suppress(MarkerFailed):
            runner.run(
                to_run(read_notebook(chapters.find(chapter, shipped)), limits), is_trusted=True
            )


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
        if notebook.expected and not notebook.run["answers"]:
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
