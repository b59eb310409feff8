"""A sheet as an assignment for the marker.

A 0 is final only if an answer was judged wrong, or if the question is as it was handed out and
nothing else came that could answer it. All else waits for the lecturer.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from mcbook.book.chapters import CourseError
from mcbook.book.layout import text_of
from mcbook.book.marking import results
from mcbook.book.marking.decision_files import Decision
from mcbook.book.marking.files import File
from mcbook.book.marking.platforms import HandIn
from mcbook.book.marking.reports import Folder
from mcbook.book.marking.students import Column, Notebook, Result, Status, Student
from mcbook.book.sheets import contents, lookalikes, marking_page, notebooks, owners, pages
from mcbook.book.sheets import key as keys
from mcbook.book.sheets.owners import Work
from mcbook.book.sheets.sheet_file import Question
from mcbook.exercises import Exercise, Fault, typed


class SheetAssignment:
    """The sheet whose key is at ``key_path``. The last answer to each question counts."""

    shares_loose_files = False

    def __init__(self, key_path: Path) -> None:
        self._key, self._key_path = keys.read(key_path), key_path
        notebooks.record_as_issued(self._key)
        self._sheet = sheet = self._key.sheet
        self.title, self.stamp, self.words = sheet.title, self._key.stamp, sheet.words
        self.points = {each.name: each.points for each in sheet.questions}
        self.withdrawn = [each.name for each in self._key.withdrawn]
        #: Each student's work, by ``id(student)``; and the work that is nobody's, by its label.
        self._works: dict[int, Work] = {}
        self.unowned: dict[str, Any] = {}

    def parts_in(self, notebook: dict[str, Any]) -> list[str]:
        found = contents.read(self._key, notebook)
        return ["sheet"] if found.stamps or self.points.keys() & found.own.keys() else []

    def students(
        self, handed_in: Sequence[HandIn], decided: Mapping[str, Decision]
    ) -> list[Student]:
        """One for each student of the roster; or, without one, for each hand-in."""
        key, works = self._key, owners.find(self._key, handed_in, decided)
        if any(each.foreign for each in works) and not any(each.contents.stamps for each in works):
            raise CourseError(
                f"{self._key_path} is the key of another sheet, {self.title}, whose copies are "
                f"stamped {key.stamp}; name the key that was made with these notebooks"
            )
        self.unowned = {each.hand_in.label: each for each in works if not each.copy}
        if not key.has_roster:
            return list(map(self._student, works))
        found = {work.copy.stamp: self._student(work) for work in works if work.copy}
        return [
            found.get(it.stamp) or Student(it.named, account=it.on_platform) for it in key.copies
        ]

    def _student(self, work: Work) -> Student:
        sender, copy = work.hand_in.sender, work.copy
        student = Student(
            replace(sender, id=sender.id or sender.name), work.hand_in, notes=work.notes
        )
        self._works[id(student)] = work
        if copy and self._key.has_roster:
            student.person, student.account = copy.named, copy.on_platform
            known_by = f"handed in as {work.hand_in.name}, and known by the notebook alone"
            student.notes += [] if work.is_named else [known_by]
        if not (work.notebooks and copy):
            return student
        file, asked = work.notebooks[0][0], [it for it in self._sheet.questions if it.exercise]
        if len(work.notebooks) > 1:
            student.notes.append(f"of {len(work.notebooks)} notebooks, only {file.name} is run")
        functions: dict[str, Any] = {
            each.name: [each.exercise, copy.numbers[each.name]]
            for each in asked
            if callable(self._sheet.exercises[each.exercise].reference)
        }
        if functions:
            data = {name: content.hex() for name, content in self._sheet.files.items()}
            functions = {"questions": functions, "own": self._sheet.own.hex(), "files": data}
        given = [
            File(
                (*file.parts[:-1], *name.split("/")),
                0,
                partial(self._sheet.files.__getitem__, name),
            )
            for name in self._sheet.handed_out
        ]
        student.notebooks = [
            Notebook(file, given + work.other, [it.name for it in asked], functions)
        ]
        return student

    def given_lines(self, student: Student) -> Collection[str]:
        copy = self._works[id(student)].copy or self._key.copies[0]
        model = notebooks.notebook(self._key, copy, is_answered=True)
        return "\n".join(map(text_of, model["cells"])).splitlines()

    def judge(self, students: Sequence[Student]) -> list[Column]:
        for student in students:
            work = self._works.get(id(student))
            claims = [each.claims for each in self.unowned.values() if self._key.has_roster]
            is_claimed = any(it.named == student.person for each in claims for it in each)
            if not work:
                student.notes.append(
                    "a hand-in may be this student's" if is_claimed else "nothing was handed in"
                )
            for each in self._sheet.questions:
                result = self._result(student, work, each, is_claimed, may_have_more=[] in claims)
                if each.dropped:
                    result = Result(
                        Status.DECIDED, 0, remarks=self.words["dropped"], reason="dropped"
                    )
                cells = work.contents.own.get(each.name, []) if work else []
                student.results[each.name] = result._replace(
                    seen=contents.seen(cells, work.extra if work else [])
                )
            student.flags += lookalikes.flags(self._key, student.results)
        return [
            Column(it.name, self._sheet.heading(it), 0 if it.dropped else it.points, it.dropped)
            for it in self._sheet.questions
        ]

    def _result(
        self,
        student: Student,
        work: Work | None,
        question: Question,
        is_claimed: bool,
        may_have_more: bool,
    ) -> Result:
        result = Result(Status.BLANK, 0, self.words["blank"])
        answers = [each for each in student.answers(question.name) if each["attempted"]]
        submitted = [each for each in answers if each["event"] == "answer"]
        if work and work.copy and submitted:
            exercise = self._key.exercise(work.copy, question)
            result = self._by_the_rules(
                results.judged(submitted[-1], exercise, question.points), question, exercise
            )
        if result.points == question.points and submitted:
            return result
        if is_claimed:
            reason = "a hand-in that may be this student's has no owner yet"
        elif not work or not (work.notebooks or work.other):
            return result
        elif submitted:
            reason = _why_not_wrong(result, answers[-1], work, student)
        else:
            reason = self._why_not_blank(question, work, may_have_more)
        if not reason:
            return result
        message = (
            answers[-1]["message"]
            if answers and not submitted
            else result.message
            if submitted
            else ""
        )
        return result._replace(
            status=Status.CANNOT_TELL, points=None, message=message, reason=reason
        )

    def _why_not_blank(self, question: Question, work: Work, may_have_more: bool) -> str:
        found = work.contents
        if not (work.notebooks and work.copy):
            return (
                "its version is not known"
                if work.notebooks
                else "there is no notebook of this sheet"
            )
        if question.name in found.own:
            return (
                "no answer reached the marker"
                if question.exercise
                else "it is to be marked by hand"
            )
        if question.name not in found.intact:
            return "it is not in the notebook as it was handed out"
        if work.extra or found.has_loose_work(
            [it.name for it in self._sheet.questions + self._key.withdrawn if not it.exercise]
        ):
            return "it is blank, but other cells or files came that may answer it"
        return "it is blank, but a hand-in has no owner yet" if may_have_more else ""

    def _by_the_rules(self, result: Result, question: Question, exercise: Exercise) -> Result:
        """With the lecturer's replies, and rules for a wider tolerance and for part credit."""
        usual = question.replies.get(
            "right" if result.status is Status.RIGHT else "wrong", result.message
        )
        result = result._replace(message=question.replies.get(result.mistake.lower(), usual))
        if result.status is not Status.WRONG or result.is_malformed:
            return result
        credit, error = question.credit.get(result.mistake.lower(), 0), float("inf")
        with suppress(Fault):
            error = (
                abs(typed.number(result.given) - exercise.form["value"]) / (1 + 1e-9)
                if exercise.kind == "number"
                else error
            )
        if error <= question.within:
            return Result(
                Status.DECIDED,
                question.points,
                given=result.given,
                remarks=self.words["widened"],
                reason="widened",
            )
        if credit := max(
            credit, question.near["points"] if error <= question.near.get("within", -1) else 0
        ):
            return result._replace(
                status=Status.DECIDED,
                points=credit,
                remarks=self.words["credited"],
                reason="part credit",
            )
        return result

    def shown(self, student: Student, column: Column) -> dict[str, Any]:
        work = self._works.get(id(student)) or Work(HandIn(""))
        (question,) = (each for each in self._sheet.questions if each.name == column.name)
        statement, solution = (
            pages.of_lecturer(it, self._sheet.macros) for it in self._key.texts(work.copy, question)
        )
        result, cells = student.results[column.name], work.contents.own.get(column.name, [])
        # A mistake's name is in English, and among lettered items it has the chapter's letters.
        is_named = question.exercise and not (
            question.text or self._sheet.exercises[question.exercise].is_lettered
        )
        is_shown = not question.exercise or result.given is None
        written = pages.of_student(cells, work.other, self._sheet.macros + work.contents.macros)
        texts = {"statement": statement, "solution": solution, "cells": written}
        return texts | {
            "written": written if is_shown else "",
            "mistake": result.mistake if is_named else "",
        }

    def finish(
        self, students: Sequence[Student], columns: Sequence[Column], folder: Folder
    ) -> Iterator[str]:
        for each in self._key.corrected():
            yield f"{each.name} was corrected after the sheet was made. The new answers count."
        source = Path(self._key.source[0])
        if source.is_file() and keys.source_of(source) != self._key.source:
            yield f"{source} is newer than the key. For its edits to count, run `mcbook sheet`."
        for label, work in self.unowned.items():
            yield f"{label} is given to nobody: {work.doubt}. Say whose it is."
        rows = [
            (each, self._works.get(id(each)), [self.shown(each, it) for it in columns])
            for each in students
        ]
        marking_page.write(folder, self._key, columns, rows, self.unowned)
        statuses = [it.status for each in students for it in each.results.values()]
        if left := len(self.unowned) + statuses.count(Status.CANNOT_TELL):
            yield f"Waiting for you: {left}. Mark them in {folder.marking_page}"


def _why_not_wrong(result: Result, last: dict[str, Any], work: Work, student: Student) -> str:
    if last["event"] != "answer" or last["error"]:
        return "its code did not run through"
    if result.status is Status.CANNOT_TELL or result.is_malformed:
        return (
            "the answer has two readings"
            if result.points is None
            else "the answer is not of the right form"
        )
    if work.rivals:
        return "another notebook has other answers"
    return (
        "something went wrong that may be the marker's fault"
        if any(it.run and it.run["doubts"] for it in student.notebooks)
        else ""
    )
