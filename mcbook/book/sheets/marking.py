"""A sheet as an assignment for the marker."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mcbook.book.chapters import CourseError
from mcbook.book.files import parse_notebook
from mcbook.book.layout import checked_in
from mcbook.book.marking import files, results
from mcbook.book.marking.platforms import HandIn
from mcbook.book.marking.reports import Folder, write_page
from mcbook.book.marking.students import Column, Notebook, Result, Status, Student
from mcbook.book.sheets import by_hand, lookalikes, notebooks, owners, pages
from mcbook.book.sheets import key as keys
from mcbook.book.sheets.key import STAMP, Copy
from mcbook.book.sheets.sheet_file import Question


class SheetAssignment:
    """The sheet whose key is at ``key_path``. The last answer to each question counts."""

    def __init__(self, key_path: Path, folder: Folder) -> None:
        self._key, self._key_path, self._folder = keys.read(key_path), key_path, folder
        self._sheet, self.title, self.account = self._key.sheet, self._key.sheet.title, list[str]()
        self._hand_marks = by_hand.Table(folder.by_hand, self._sheet)
        #: For each student, by ``id``: the copy, and the cells that answer each written question.
        self._copies: dict[int, Copy] = {}
        self._written: dict[tuple[int, str], list[dict[str, Any]]] = {}

    def parts_in(self, notebook: dict[str, Any]) -> list[str]:
        text = owners.text_in(notebook)
        return ["sheet"] if checked_in(text, "submit") or re.search(STAMP, text) else []

    def students(self, handed_in: Sequence[HandIn], remarks: list[str]) -> list[Student]:
        """One for each student of the roster; or, without one, for each hand-in."""
        key, works = self._key, owners.sort_out(self._key, handed_in)
        if (stamps := {it for work in works for it in work.stamps}) and key.stamp not in stamps:
            raise CourseError(
                f"{self._key_path} is the key of another sheet, {self.title}, whose copies are "
                f"stamped {key.stamp}; name the key that was made with these notebooks"
            )
        if not key.has_roster:
            return list(map(self._student, works))
        strangers = (work.hand_in.name for work in works if not work.copy)
        remarks += [f"{it} is not marked: give it a student's id for its name." for it in strangers]
        found = {work.copy.stamp: self._student(work) for work in works if work.copy}
        absent = "nothing was handed in"
        return [found.get(it.stamp) or Student(it.named, notes=[absent]) for it in key.copies]

    def _student(self, work: owners.Work) -> Student:
        sender, copy = work.hand_in.sender, work.copy
        person = (
            copy.named
            if copy and self._key.has_roster
            else replace(sender, id=sender.id or sender.name)
        )
        student = Student(person, work.hand_in, notes=work.notes, flags=work.flags)
        if work.found and not copy:
            student.notes.append("its version is not known: the line with its stamp has gone")
        if not (work.found and copy):
            return student
        file, self._copies[id(student)], functions = work.found[0].file, copy, {}
        for question in self._sheet.questions:
            if not question.exercise:
                cells = by_hand.cells_of(parse_notebook(file.read()), self._sheet, question)
                self._written[id(student), question.name] = cells
            elif callable(self._sheet.exercises[question.exercise].reference):
                functions[question.name] = [question.exercise, copy.numbers[question.name]]
        own = self._sheet.own.read_bytes().hex() if self._sheet.own and functions else ""
        others = files.readable(
            (it for it in work.hand_in.files if not files.is_notebook(it)), student.notes
        )
        expected = [each.name for each in self._sheet.questions if each.exercise]
        student.notebooks = [Notebook(file, others, expected, {"own": own, "questions": functions})]
        return student

    def given_lines(self, student: Student) -> Collection[str]:
        model = notebooks.notebook(self._key, self._copies[id(student)], is_answered=True)
        return owners.text_in(model).splitlines()

    def judge(self, students: Sequence[Student]) -> list[Column]:
        self.account += [
            f"{it.name} has been corrected since the sheet was made, and is marked by the "
            "corrected answers."
            for it in self._key.corrected()
        ]
        for student in students:
            for question in self._sheet.questions:
                judge = self._automatic if question.exercise else self._by_hand
                student.results[question.name] = judge(student, question)
            student.flags += lookalikes.flags(self._key, student.results)
        if written := [each for each in self._sheet.questions if not each.exercise]:
            self._hand_marks.save()
            self._write_hand_marking(students, written)
        return [Column(it.name, self._sheet.heading(it), it.points) for it in self._sheet.questions]

    def _automatic(self, student: Student, question: Question) -> Result:
        # An answer that was given counts before one whose cell failed.
        answers = [it for it in reversed(student.answers(question.name)) if it["attempted"]]
        if not (answer := min(answers, key=lambda it: it["event"] != "answer", default=None)):
            return Result(Status.BLANK, 0, "You gave no answer.")
        exercise = self._key.exercise(self._copies[id(student)], question)
        if (result := results.judged(answer, exercise, question.points)).points is None:
            student.notes.append(
                f"{question.name} is not marked: {result.given!r} has two readings"
            )
        return result

    def _by_hand(self, student: Student, question: Question) -> Result:
        cells = self._written.get((id(student), question.name), [])
        given = self._hand_marks.mark(student.person.id, student.person.name, question, cells)
        if given.points is None:
            student.notes.append(f"{question.name} is still to be marked by hand")
            return Result(Status.CANNOT_TELL, None, given.remarks)
        if given.is_stale:
            student.flags.append(f"the answer to {question.name} has changed since you marked it")
        if cells or given.points or given.remarks:
            return Result(Status.DECIDED, given.points, given.remarks)
        return Result(Status.BLANK, 0, "You gave no answer.")

    def _write_hand_marking(self, students: Sequence[Student], written: list[Question]) -> None:
        page, table = self._folder.path / "by-hand.html", self._folder.by_hand
        questions = [
            (self._sheet.heading(it), it, [(each, self._shown(each, it)) for each in students])
            for it in written
        ]
        write_page(page, page.name, title=self.title, table=table.name, questions=questions)
        if left := sum(each.results[it.name].points is None for each in students for it in written):
            self.account.append(
                f"Answers still to mark by hand: {left}. Read {page}, and fill in {table}"
            )

    def shown(self, student: Student, column: Column) -> dict[str, Any]:
        return self._shown(
            student, next(it for it in self._sheet.questions if it.name == column.name)
        )

    def _shown(self, student: Student, question: Question) -> dict[str, Any]:
        statement, solution, mistake = question.text, question.solution, ""
        if question.exercise and (copy := self._copies.get(id(student))):
            exercise = self._key.exercise(copy, question)
            statement, solution = exercise.statement, exercise.solution()
            # The name of a mistake among lettered items has the chapter's letters.
            mistake = "" if exercise.is_lettered else student.results[question.name].mistake
        written = pages.of_student(self._written.get((id(student), question.name), []))
        texts = {"statement": pages.of_lecturer(statement), "solution": pages.of_lecturer(solution)}
        return texts | {"mistake": mistake, "written": written}
