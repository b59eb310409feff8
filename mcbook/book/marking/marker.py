"""`mcbook mark`, from the hand-ins to the reports."""

import hashlib
import json
import queue
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from mcbook._support.parallel import Job, Task, cores, side_by_side
from mcbook.book.chapters import CourseError
from mcbook.book.files import parse_notebook, read_json, write_atomically
from mcbook.book.marking import files, gradebook, hand_ins, reports, results
from mcbook.book.marking.course import Course
from mcbook.book.marking.files import File, is_notebook
from mcbook.book.marking.platforms import HandIn
from mcbook.book.marking.reports import Student
from mcbook.book.marking.running import Limits, MarkerFailed, Runner

#: Runs one notebook, and gives what is to be kept of that.
Run: TypeAlias = Callable[[Runner], dict[str, Any]]
_LEAST_MEMORY = 400
#: With less code than this in their functions, two students may well have written the same.
_ENOUGH_TO_COPY = 400


class _Work(NamedTuple):
    """A notebook to run, the files to lay beside it, and the chapter that it seems to be."""

    notebook: File
    beside: list[File]
    chapter: str | None


def digest(value: Any) -> str:
    """The name under which the results of some work are kept."""
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:24]


def survey(
    hand_in: HandIn, student: Student, words: str
) -> tuple[list[File], dict[str, str], bool]:
    """The readable files, their digests, and whether any but a notebook has those words."""
    readable, digests, has_them = [], {}, False
    for file in hand_in.files:
        try:
            digests[file.name] = hashlib.sha256(content := file.read()).hexdigest()
        except ValueError as error:
            student.notes.append(f"{file.name} is left out: {error}")
            continue
        readable.append(file)
        has_them |= not is_notebook(file) and bool(re.search(words.encode(), content[: 10**6]))
    return readable, digests, has_them


def _take_in(
    hand_in: HandIn, course: Course, wanted: Sequence[str], limits: Limits, work: dict[str, _Work]
) -> tuple[Student, str]:
    """Add a hand-in's notebooks to the work. Returns the student, and the functions written."""
    student = Student(
        hand_in.name, hand_in.id, hand_in.platform, hand_in.folder, notes=list(hand_in.notes)
    )
    # Code that could check a wanted exercise must have one of these words, even to build its name.
    names = [name for name, stem in course.chapter_of.items() if not wanted or stem in wanted]
    words = "|".join({"catalog", *(re.escape(it.partition("-")[0]) + "-" for it in names)})
    words += "" if wanted else "|mcbook|exercises"
    readable, digests, files_may_check = survey(hand_in, student, words)
    copies, functions, notes = dict[str, list[str]](), "", len(student.notes)
    untouched, not_set = list[str](), list[str]()
    for file in filter(is_notebook, readable):
        try:
            notebook = parse_notebook(file.read())
        except ValueError as error:
            student.notes.append(f"{file.name} is not marked: {error}")
            continue
        chapter, own = course.chapter(notebook), course.students_code(notebook)
        if chapter is None and any("exercises.submit(" in text for text in own):
            student.notes.append(f"{file.name} is not marked: it is a sheet, and needs --key")
            continue
        is_set = chapter is not None and (not wanted or chapter in wanted)
        if not is_set and not (own and (files_may_check or re.search(words, "\n".join(own)))):
            if chapter is None and not file.parts[-1].startswith("front-page."):
                student.notes.append(f"{file.name} is not marked: {reports.NO_EXERCISES}")
            not_set += [f"{file.name} is {chapter}, which is not set"] if chapter else []
            continue
        # A chapter that is untouched is the same for everyone, so it is run only once.
        beside = [each for each in readable if each is not file] if own else []
        place = file.parts[:-1] if beside else ()
        others = [(each.name, digests[each.name]) for each in beside]
        key = digest([course.cells(notebook, limits), place, others, limits, course.release])
        work[key], student.work[key] = _Work(file, beside, chapter), file.name
        lines = (it for text in own if re.search(r"(?m)^\s*def ", text) for it in text.splitlines())
        functions += "\n".join(line for line in lines if line not in course.own_lines)
        untouched += [] if own else [file.name]
        if chapter and is_set:
            copies.setdefault(chapter, []).append(file.name)
    student.chapters = set(copies)
    for stem, listed in copies.items():
        if len(listed) > 1:
            student.notes.append(
                f"{stem} is handed in more than once ({', '.join(listed)}); the best answers count"
            )
    if untouched and set(student.work.values()) <= set(untouched):
        student.notes.append(f"nothing is answered in {', '.join(untouched[:3])}")
    student.notes += [] if student.work else not_set[:3]
    if not student.work and len(student.notes) == notes:
        names = [file.name for file in hand_in.files if file.parts[-1]]
        among = f" among {', '.join(names[:5])}" if names else ""
        student.notes.append(f"there is no notebook to mark{among}")
    return student, functions


def flag_copies(written: Sequence[tuple[Student, str]]) -> None:
    """Flag the students who have written the same functions."""
    authors: dict[str, list[Student]] = {}
    for student, functions in written:
        if len(functions) > _ENOUGH_TO_COPY:
            authors.setdefault(functions, []).append(student)
    for group in authors.values():
        for student in group:
            if others := [each.name for each in group if each is not student]:
                more = f" and {len(others) - 3} more" if len(others) > 3 else ""
                student.flags.append(f"the same code as {', '.join(others[:3])}{more}")


def _mark_one(work: _Work, course: Course, limits: Limits, runner: Runner) -> dict[str, Any]:
    cells = course.cells(parse_notebook(work.notebook.read()), limits)
    outcomes = runner.run(cells, lambda folder: files.lay_out(work.notebook, work.beside, folder))
    modules = {part.partition(".")[0] for file in work.beside for part in file.parts}
    result = results.of_notebook(cells, outcomes, course.chapter_of, modules)
    # A doubt matters only where it may have cost the student a mark.
    found, due = result["verdicts"], course.sets.get(work.chapter or "", [])
    has_lost = any(each["attempted"] and not each["passed"] for each in found.values())
    if found and not has_lost and all(each.name in found for each in due):
        result["doubts"] = []
    return result


def run_all(work: dict[str, Run], limits: Limits, kept: Path, jobs: int) -> None:
    """Mark each piece of work, and keep its results as soon as they come."""
    runners, idle, is_ending = list[Runner](), queue.SimpleQueue[Runner](), False

    def mark_one(key: str) -> Job:
        if is_ending:
            return
        try:
            runner = idle.get_nowait()
        except queue.Empty:
            runners.append(runner := Runner(limits))
        (kept / f"{key}.json").unlink(missing_ok=True)
        # With no results, the row says so. A student's code can even have spoilt the log of checks.
        with suppress(MarkerFailed, LookupError, TypeError):
            result = work[key](runner)
            write_atomically(kept / f"{key}.json", json.dumps(result).encode())
            idle.put(runner)
        yield 1

    def stop() -> None:
        nonlocal is_ending
        is_ending = True
        for runner in runners:
            runner.stop()

    try:
        tasks = [Task(mark_one, (key,)) for key in work]
        side_by_side(tasks, len(work), "notebooks", most=jobs, cancel=stop)
    finally:
        for runner in runners:
            runner.close()


def is_settled(path: Path) -> bool:
    """Whether these results are there, with no doubt about them."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        return not read_json(path)["doubts"]
    return False


def prepare(
    path: Path, table: Path, limits: Limits, grades: Path | None, assignment: str | None
) -> tuple[reports.Folder, list[Path], gradebook.Gradebook | None]:
    """Check the arguments. Gives the folder of pages, the marker's own files, and the gradebook."""
    if limits.megabytes < _LEAST_MEMORY:
        raise CourseError(f"--memory-limit must be {_LEAST_MEMORY} or more, to hold the library")
    if table.is_dir() or not table.parent.is_dir() or table.resolve() == path.resolve():
        raise CourseError(f"cannot write {table}; give --csv a file in a folder that exists")
    folder = reports.Folder(table)
    skipped = [each.resolve() for each in (table, folder.path, folder.gradebook, folder.zip)]
    if grades and grades.resolve() in skipped:
        raise CourseError(f"{grades} would be written over; give --csv another name")
    book = gradebook.read(grades, assignment) if grades else None
    return folder, skipped + ([grades.resolve()] if grades else []), book


def plan_of_work(students: int, due: int, notebooks: int, limits: Limits) -> str:
    """What is about to be run."""
    return (
        f"Students: {students}. Notebooks to run: {due}"
        + (f", with {notebooks - due} already marked. " if due < notebooks else ". ")
        + f"Limits: {limits.seconds} s a cell, {limits.megabytes} MB a notebook."
    )


def fill_in(
    book: gradebook.Gradebook,
    listed: dict[str, Student],
    students: Sequence[Student],
    folder: reports.Folder,
    out_of: float,
    unit: str,
) -> list[str]:
    """Write the files that the platform takes back. Returns what to say of them."""
    lines = [*gradebook.fill(book, listed, students, out_of, unit)]
    lines += folder.replace(folder.gradebook, book.sheet.written())
    lines.append(f"The file to upload is {folder.gradebook}")
    if book.platform == "Moodle":
        lines += folder.replace(folder.zip, gradebook.feedback_zip(book, listed, folder))
        lines.append(f"The feedback files to upload are in {folder.zip}")
    return lines


def mark(
    path: Path,
    table: Path,
    limits: Limits,
    jobs: int | None,
    wanted: Sequence[str] = (),
    grades: Path | None = None,
    assignment: str | None = None,
) -> Iterator[str]:
    """Mark everything under ``path``, and write the reports. Yields what to tell the lecturer."""
    course, (folder, skipped, book) = Course(), prepare(path, table, limits, grades, assignment)

    def chapters_of(file: File) -> list[str]:
        with suppress(ValueError):
            return list(filter(None, [course.chapter(parse_notebook(file.read()))]))
        return []

    remarks, work = list[str](), dict[str, _Work]()
    with ExitStack() as stack:
        found = files.find(path, skipped, stack, remarks)
        handed_in, taken_for = hand_ins.divide(found, path, chapters_of, course.sets, remarks)
        written = [_take_in(each, course, wanted, limits, work) for each in handed_in]
        students = [student for student, _ in written]
        if not work:
            notes = [f"{each.name}: {note}" for each in students for note in each.notes]
            why = "".join(f"\n  {line}" for line in (notes + remarks)[:10])
            raise CourseError(f"{path} has no notebook of this course to mark{why}")
        listed = gradebook.match(book, students) if book else {}
        flag_copies(written)
        folder.make()
        due: dict[str, Run] = {
            key: partial(_mark_one, work[key], course, limits)
            for key in work
            if not is_settled(folder.results / f"{key}.json")
        }
        yield taken_for
        yield plan_of_work(len(students), len(due), len(work), limits)
        run_all(due, limits, folder.results, jobs or cores())
    for student in students:
        reports.read_results(student, folder, course.chapter_of)
    counted = sorted(wanted or {stem for student in students for stem in student.chapters})
    sets = {stem: course.sets[stem] for stem in counted}
    reports.write_students(folder, students, sets)
    about_grades: list[str] = []
    if book and (out_of := sum(map(len, sets.values()))):
        for stem in counted if not wanted else []:
            if 2 * (count := sum(stem in each.chapters for each in students)) < len(students):
                about_grades.append(
                    f"{stem} counts towards the maximum, though only {count} of {len(students)} "
                    "students have it. Name the chapters that you set with --chapter."
                )
        about_grades += fill_in(book, listed, students, folder, out_of, "exercises")
    yield from reports.write_class(folder, students, sets, remarks, [taken_for, *about_grades])
    yield from about_grades
