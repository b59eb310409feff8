"""`mcbook mark --key`, from the hand-ins to the reports."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from mcbook._support.parallel import cores
from mcbook.book.chapters import CourseError
from mcbook.book.files import parse_notebook, read_json
from mcbook.book.layout import SetExercise, text_of
from mcbook.book.marking import files, gradebook, hand_ins, marker, reports
from mcbook.book.marking.course import Course
from mcbook.book.marking.reports import Folder, Student
from mcbook.book.marking.running import Limits, Runner
from mcbook.book.sheets import by_hand, judging, notebooks, owners, pages
from mcbook.book.sheets import key as keys
from mcbook.book.sheets.judging import Judged
from mcbook.book.sheets.key import Copy, Key
from mcbook.book.sheets.owners import Work
from mcbook.book.sheets.sheet_file import Question


@dataclass
class _Row:
    """A row of the table. ``result`` names the file that keeps the run of its notebook."""

    student: Student
    copy: Copy | None
    work: Work | None
    result: str = ""
    functions: str = ""
    written: dict[str, list[dict[str, Any]]] = field(default_factory=dict)


def mark(
    path: Path,
    table: Path,
    key_path: Path,
    limits: Limits,
    jobs: int | None,
    grades: Path | None,
    assignment: str | None,
) -> Iterator[str]:
    """Mark everything under ``path`` by a sheet's key. Yields what to tell the lecturer."""
    key, (folder, skipped, book) = (
        keys.read(key_path),
        marker.prepare(path, table, limits, grades, assignment),
    )
    hand_marks = by_hand.Table(table.with_name(f"{table.stem}-by-hand.csv"), key.sheet)
    course, remarks = Course(), list[str]()
    with ExitStack() as stack:
        found = files.find(
            path, [*skipped, hand_marks.path.resolve(), key_path.resolve()], stack, remarks
        )
        handed_in, taken_for = hand_ins.divide(found, path, owners.is_a_sheet, (), remarks)
        works = owners.Owners(key).sort_out(handed_in)
        _require_some(works, key, path, key_path)
        rows = _rows(key, works, remarks)
        runs = {row.result: run for row in rows if (run := _take_in(row, key, course, limits))}
        folder.make()
        due = {it: runs[it] for it in runs if not marker.is_settled(folder.results / f"{it}.json")}
        yield taken_for
        yield marker.plan_of_work(len(rows), len(due), len(runs), limits)
        marker.run_all(due, limits, folder.results, jobs or cores())
    marker.flag_copies([(row.student, row.functions) for row in rows])
    account = [*_corrections(key), *_judge_all(key, rows, folder, hand_marks)]
    if book and key.sheet.points:
        account += _fill_in(book, rows, folder, key.sheet.points)
    sets = {"": [SetExercise(it.name, key.sheet.heading(it), "") for it in key.sheet.questions]}
    students = [row.student for row in rows]
    yield from reports.write_class(
        folder, students, sets, remarks, [taken_for, *account], key.sheet.points
    )
    yield from account


def _require_some(works: Sequence[Work], key: Key, path: Path, key_path: Path) -> None:
    stamps = {stamp for work in works for stamp in work.stamps}
    if stamps and key.stamp not in stamps:
        raise CourseError(
            f"{key_path} is the key of another sheet, {key.sheet.title}, whose copies are stamped "
            f"{key.stamp}; name the key that was made with these notebooks"
        )
    if any(work.found for work in works):
        return
    notes = [f"\n  {work.hand_in.name}: {note}" for work in works for note in work.notes]
    raise CourseError(f"{path} has no notebook of {key.sheet.title} to mark{''.join(notes[:10])}")


def _rows(key: Key, works: Sequence[Work], remarks: list[str]) -> list[_Row]:
    """One for each student of the roster; or, without one, for each hand-in."""
    if not key.has_roster:
        rows = [
            _Row(Student(it.hand_in.name, it.hand_in.id or it.hand_in.name), it.copy, it)
            for it in works
        ]
    else:
        by_stamp = {work.copy.stamp: work for work in works if work.copy}
        rows = [
            _Row(Student(it.person.name or it.person.id, it.person.id), it, by_stamp.get(it.stamp))
            for it in key.copies
        ]
        strangers = (work.hand_in.name for work in works if not work.copy)
        remarks += [
            f"{it} is not marked: give it the id of a student for its name." for it in strangers
        ]
    for row in rows:
        row.student.notes += row.work.notes if row.work else ["nothing was handed in"]
        row.student.flags += row.work.flags if row.work else []
        if row.work and row.work.found and not row.copy:
            row.student.notes.append("its version is not known: the line with its stamp has gone")
    return rows


def _take_in(row: _Row, key: Key, course: Course, limits: Limits) -> marker.Run | None:
    """Read a student's notebook, and say how to run it."""
    if not (row.copy and row.work and row.work.found):
        return None
    file = row.work.found[0].file
    notebook = parse_notebook(file.read())
    others = [it for it in row.work.hand_in.files if it is not file and not files.is_notebook(it)]
    beside, digests, _ = marker.survey(replace(row.work.hand_in, files=others), row.student, "$^")
    cells, functions = course.cells(notebook, limits), {}
    for question in key.sheet.questions:
        if not question.exercise:
            row.written[question.name] = by_hand.cells_of(notebook, key.sheet, question)
        elif callable(key.sheet.exercises[question.exercise].reference):
            functions[question.name] = [question.exercise, row.copy.numbers[question.name]]
    own = key.sheet.own if functions else None
    asked = json.dumps({"own": str(own or ""), "functions": functions})
    model = {
        *"\n".join(
            map(text_of, notebooks.notebook(key, row.copy, is_answered=True)["cells"])
        ).splitlines()
    }
    lines = (
        it
        for cell in cells
        if re.search(r"(?m)^\s*def ", cell.code)
        for it in cell.code.splitlines()
    )
    row.functions = "\n".join(it for it in lines if it not in model and it not in course.own_lines)
    names, checker = [it.name for it in key.sheet.questions], own.read_bytes().hex() if own else ""
    row.result = marker.digest([cells, digests, names, asked, checker, limits, course.release])

    def run(runner: Runner) -> dict[str, Any]:
        lay_out = partial(files.lay_out, file, beside)
        outcomes = runner.run(cells, lay_out, {"MCBOOK_QUESTIONS": asked})
        modules = {part.partition(".")[0] for each in beside for part in each.parts}
        return judging.of_run(cells, outcomes, names, modules)

    return run


def _corrections(key: Key) -> Iterator[str]:
    for question in (each for each in key.sheet.questions if each.exercise):
        if any(key.version(it, question) != it.versions.get(question.name) for it in key.copies):
            yield (
                f"{question.name} has been corrected since the sheet was made, and is marked by "
                "the corrected answers."
            )


def _judge_all(
    key: Key, rows: Sequence[_Row], folder: Folder, hand_marks: by_hand.Table
) -> list[str]:
    """Give each student marks and a page, and the lecturer the answers to mark by hand."""
    lookalikes, taken = judging.Lookalikes(key), set[str]()
    to_read = {it: list[Any]() for it in key.sheet.questions if not it.exercise}
    for row in rows:
        student, verdicts = row.student, _verdicts(key, row, folder)
        for question, answers in to_read.items():
            cells = row.written.get(question.name, [])
            given = hand_marks.mark(student.id, student.name, question, cells)
            verdicts[question.name] = _given_by_hand(student, question, given, bool(cells))
            answers += [(student, pages.of_student(cells), given)] if cells else []
        student.flags += lookalikes.flags(verdicts)
        student.page = reports.page_name(student.id, taken)
        shown = [
            _shown(key, row, it, verdicts[it.name]) for it in key.sheet.questions if row.result
        ]
        pages.write(
            folder.path / student.page,
            "feedback.html",
            sheet=key.sheet,
            student=student,
            rows=shown,
        )
    if not to_read:
        return []
    hand_marks.save()
    questions = [
        (it, pages.of_lecturer(it.text), pages.of_lecturer(it.solution), to_read[it])
        for it in to_read
    ]
    page = folder.path / "by-hand.html"
    pages.write(page, page.name, sheet=key.sheet, table=hand_marks.path.name, questions=questions)
    left = sum(given.points is None for answers in to_read.values() for _, _, given in answers)
    advice = f"Answers still to mark by hand: {left}. Read {page}, and fill in {hand_marks.path}"
    return [advice] if left else []


def _verdicts(key: Key, row: _Row, folder: Folder) -> dict[str, Judged]:
    student, kept = row.student, folder.results / f"{row.result}.json"
    result = read_json(kept) if row.result and kept.exists() else None
    if result:
        student.was_marked = True
        student.flags += result["flags"]
    elif row.result:
        student.doubts.append("the notebook could not be run")
    verdicts = {}
    for question in (each for each in key.sheet.questions if each.exercise):
        verdict = Judged(False, False, "")
        if result and row.copy:
            verdict = judging.judged(key, row.copy, question, result["answers"].get(question.name))
        verdicts[question.name], student.marks[question.name] = (
            verdict,
            question.points * verdict.passed,
        )
        if verdict.attempted and not verdict.passed:
            student.missed[question.name] = verdict.mistake
        if verdict.is_ambiguous:
            student.was_marked = False  # No grade goes to the platform until it is whole.
            student.notes.append(
                f"{question.name} is not marked: {verdict.given!r} has two readings"
            )
    if result and not all(each.passed for each in verdicts.values()):
        student.doubts += result["doubts"]
    return verdicts


def _given_by_hand(
    student: Student, question: Question, given: by_hand.Mark, has_answer: bool
) -> Judged:
    if given.points is None:
        student.was_marked = False  # No grade goes to the platform until it is whole.
        student.notes.append(f"{question.name} is still to be marked by hand")
        return Judged(False, has_answer, given.remarks)
    student.marks[question.name] = given.points
    if given.is_stale:
        student.flags.append(f"the answer to {question.name} has changed since you marked it")
    if has_answer and given.points < question.points:
        student.missed[question.name] = "has only a part of the points" if given.points else ""
    said = given.remarks or ("" if has_answer or given.points else "You gave no answer.")
    return Judged(given.points == question.points, has_answer, said)


def _shown(key: Key, row: _Row, question: Question, verdict: Judged) -> dict[str, Any]:
    statement, solution = question.text, question.solution
    if question.exercise and row.copy:
        exercise = key.exercise(row.copy, question)
        statement, solution = exercise.statement, exercise.solution()
    # The name of a mistake among lettered items has the chapter's letters, and not the student's.
    is_named = not re.search(r"\([a-z]\)|^the ", verdict.mistake)
    return {
        "question": question,
        "verdict": verdict,
        "mistake": verdict.mistake * is_named,
        "statement": pages.of_lecturer(statement),
        "solution": pages.of_lecturer(solution),
        "written": pages.of_student(row.written.get(question.name, [])),
    }


def _fill_in(
    book: gradebook.Gradebook, rows: Sequence[_Row], folder: Folder, out_of: float
) -> list[str]:
    """The platform knows a student by its own id, which the hand-in or the roster may have."""
    students = []
    for row in rows:
        if row.work and (hand_in := row.work.hand_in).platform:
            known: Any = {
                "name": hand_in.name,
                "id": hand_in.id,
                "platform": hand_in.platform,
                "folder": hand_in.folder,
            }
            students.append(replace(row.student, **known))
        elif row.work:
            students.append(
                replace(row.student, platform=row.copy.person.platform if row.copy else "")
            )
    return marker.fill_in(book, gradebook.match(book, students), students, folder, out_of, "points")
