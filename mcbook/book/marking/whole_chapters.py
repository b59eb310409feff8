"""An assignment of whole chapters, in which each exercise counts for one point."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from mcbook import exercises
from mcbook.book import edition
from mcbook.book.layout import checked_in, text_of
from mcbook.book.marking import files, results
from mcbook.book.marking.course_cells import course_cells, students_code
from mcbook.book.marking.platforms import HandIn
from mcbook.book.marking.students import Column, Notebook, Result, Status, Student
from mcbook.book.words import WORDS


class Chapters:
    """The chapters that are ``wanted``; or, if none is, all that anyone has tried."""

    title, stamp, words, shares_loose_files = "this course", "chapters", WORDS, True

    def __init__(self, wanted: Sequence[str]) -> None:
        self._wanted, self._known, self._account = wanted, exercises.catalog(), list[str]()
        self.points = dict.fromkeys(self._known, 1.0)
        self.withdrawn, self.unowned = list[str](), dict[str, Any]()
        #: For each student, by ``id``, the chapters that were handed in.
        self._handed_in: dict[int, set[str]] = {}
        names = [name for name, it in self._known.items() if not wanted or it.chapter in wanted]
        # Code that could check a wanted exercise must have one of these, even to build its name.
        words = {"catalog", *(re.escape(it.partition("-")[0]) + "-" for it in names)}
        self._may_check = re.compile("|".join(words if wanted else {*words, "mcbook", "exercises"}))

    def parts_in(self, notebook: dict[str, Any]) -> list[str]:
        """The chapter that a notebook says it is, or else the one with most of its checks."""
        if chapter := course_cells().chapters.get(edition.recorded(notebook) or ""):
            return [chapter]
        code = "\n".join(text_of(it) for it in notebook["cells"] if it["cell_type"] == "code")
        names = sorted(self._known.keys() & checked_in(code))
        return [it for it, _ in Counter(self._known[it].chapter for it in names).most_common(1)]

    def students(self, handed_in: Sequence[HandIn], decided: Mapping[str, Any]) -> list[Student]:
        return list(map(self._student, handed_in))

    def _student(self, hand_in: HandIn) -> Student:
        student, copies = Student(hand_in.sender, hand_in, notes=[*hand_in.notes]), dict[str, Any]()
        readable = files.readable(hand_in.files, student.notes)
        others = (
            it.read()[: 10**6].decode("latin-1") for it in readable if not files.is_notebook(it)
        )
        files_may_check, has_answers = any(map(self._may_check.search, others)), False
        said, not_set = len(student.notes), list[str]()
        for file, notebook in files.notebooks_in(readable, student.notes):
            (chapter,), own = self.parts_in(notebook) or [""], "\n".join(students_code(notebook))
            is_set = chapter and (not self._wanted or chapter in self._wanted)
            if not chapter and checked_in(own, "submit"):
                student.notes.append(f"{file.name} is not marked: it is a sheet, and needs --key")
            elif is_set or (own and (files_may_check or self._may_check.search(own))):
                # A chapter that is untouched is the same for everyone, so it is run only once.
                beside = [each for each in readable if each is not file] if own else []
                expected = [name for name, it in self._known.items() if it.chapter == chapter]
                student.notebooks.append(
                    Notebook(file, beside, expected, is_chapter=bool(expected))
                )
                has_answers |= bool(own)
                copies |= {chapter: [*copies.get(chapter, []), file.name]} if is_set else {}
            elif chapter:
                not_set.append(f"{file.name} is {chapter}, which is not set")
            elif not file.parts[-1].startswith("front-page."):
                student.notes.append(
                    f"{file.name} is not marked: it has none of this course's exercises"
                )
        self._handed_in[id(student)] = set(copies)
        for chapter, names in ((it, ", ".join(each)) for it, each in copies.items() if each[1:]):
            student.notes.append(
                f"{chapter} is handed in more than once ({names}); the best answers count"
            )
        if student.notebooks and not has_answers:
            names = ", ".join(each.file.name for each in student.notebooks[:3])
            student.notes.append(f"nothing is answered in {names}")
        elif not student.notebooks and (not_set or len(student.notes) == said):
            names = ", ".join([file.name for file in hand_in.files if file.parts[-1]][:5])
            student.notes += not_set[:3] or [
                f"there is no notebook to mark{names and ' among '}{names}"
            ]
        return student

    def given_lines(self, student: Student) -> Collection[str]:
        return ()

    def judge(self, students: Sequence[Student]) -> list[Column]:
        for student in students:
            tried = (
                it for it in self._known if any(each["attempted"] for each in student.answers(it))
            )
            self._handed_in[id(student)] |= {self._known[name].chapter for name in tried}
        counts = Counter(chapter for each in self._handed_in.values() for chapter in each)
        self._account += [
            f"{chapter} counts towards the maximum, though only {count} of {len(students)} "
            "students have it. Name the chapters that you set with --chapter."
            for chapter, count in sorted(counts.items())
            if 2 * count < len(students) and not self._wanted
        ]
        listed = [it for it in self._known.values() if it.chapter in (self._wanted or counts)]
        for student in students:
            student.results = {it.name: self._result(student, it) for it in listed}
        return [Column(it.name, f"Exercise {it.heading}", 1) for it in listed]

    def _result(self, student: Student, exercise: exercises.Exercise) -> Result:
        """Of several answers, the best counts."""
        if not (answers := student.answers(exercise.name)):
            if exercise.chapter in self._handed_in[id(student)]:
                return Result(Status.BLANK, 0, "No cell of your notebook checks this exercise.")
            return Result(Status.BLANK, 0, "No notebook of this chapter could be marked.")
        best = max(reversed(answers), key=lambda each: (each["passed"], each["attempted"]))
        result = results.judged(best, exercise, 1)
        if best["passed"] and result.status is not Status.RIGHT:
            student.flags.append(f"the checker was altered: it passed a wrong {exercise.name}")
        return result._replace(
            reason="the answer has two readings" if result.points is None else ""
        )

    def shown(self, student: Student, column: Column) -> dict[str, Any]:
        return {"hint": not student.results[column.name].points}

    def finish(
        self, students: Sequence[Student], columns: Sequence[Column], folder: Any
    ) -> Iterator[str]:
        yield from self._account
