"""A sheet as the lecturer writes it: a title, and questions with points."""

import math
import re
import traceback
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mcbook import exercises
from mcbook.book import migration
from mcbook.book.chapters import CourseError
from mcbook.book.settings_file import SettingsFile, nearest
from mcbook.exercises import Exercise, own_file

FORMAT = 1
_KEYS = ("exercise", "points", "title", "room", "text", "solution")


@dataclass(frozen=True)
class Question:
    """One with no ``exercise`` is marked by hand, and has a ``text`` and perhaps a ``solution``.

    ``name`` is what notebooks and tables call it. ``room`` is in centimetres, on paper.
    """

    name: str
    exercise: str
    title: str
    points: float
    room: float
    text: str = ""
    solution: str = ""


@dataclass(frozen=True)
class Sheet:
    """``own`` is the file of the lecturer's exercises, and ``exercises`` has all that are set."""

    title: str
    instructions: str
    questions: list[Question]
    own: Path | None
    exercises: dict[str, Exercise] = field(repr=False)

    @property
    def points(self) -> float:
        """The greatest total."""
        return round(sum(each.points for each in self.questions), 6)

    def heading(self, question: Question) -> str:
        """A question's number and title."""
        number = f"Question {self.questions.index(question) + 1}"
        return f"{number} · {question.title}" if question.title else number


def available(own: Path | None) -> dict[str, Exercise]:
    """The course's exercises and the lecturer's."""
    try:
        lecturers = own_file.run(own.read_bytes(), str(own)) if own else {}
    except Exception as error:
        lines = [
            it.lineno for it in traceback.extract_tb(error.__traceback__) if it.filename == str(own)
        ]
        line = error.lineno if isinstance(error, SyntaxError) else lines[-1] if lines else None
        where = f"{own}, line {line}" if line else own
        raise CourseError(f"{where}: {type(error).__name__}: {error}") from None
    for name, exercise in lecturers.items():
        if name in exercises.catalog() or not re.fullmatch(r"[\w-]+", str(name)):
            raise CourseError(f"{own}: give {name!r} a name of its own, of letters and hyphens")
        if not exercise.statement:
            raise CourseError(f'{own}: give {name} its words, as statement="..."')
    migration.upgrade_exercises(lecturers)
    return exercises.catalog() | lecturers


def read(path: Path) -> Sheet:
    """A sheet, with the file of the lecturer's exercises that it names, or that has its name."""
    file = SettingsFile(path, FORMAT)
    file.only(file.top, ("title", "instructions", "exercises", "question", "format"))
    named = file.value(file.top, "exercises", "")
    own = (path.parent / named if named else path.with_suffix(".py")).resolve()
    if named and not own.is_file():
        raise file.error("exercises", f"there is no file {own}")
    known, questions = available(own if own.is_file() else None), list[Question]()
    for table in file.tables("question"):
        questions.append(_question(file, table, known, [each.name for each in questions]))
    if not questions:
        raise CourseError(f"{path} has no question; begin each with the line [[question]]")
    used = {each.exercise: known[each.exercise] for each in questions if each.exercise}
    return Sheet(
        " ".join(file.value(file.top, "title", path.stem).split()),
        file.value(file.top, "instructions", "").strip(),
        questions,
        own if used.keys() - exercises.catalog().keys() else None,
        used,
    )


def _question(
    file: SettingsFile, table: dict[str, Any], known: dict[str, Exercise], taken: list[str]
) -> Question:
    file.only(table, _KEYS)
    exercise, title, text, solution = (
        file.value(table, key, "").strip() for key in ("exercise", "title", "text", "solution")
    )
    if bool(exercise) == bool(text) or (exercise and solution):
        problem = f"question {len(taken) + 1} needs an exercise; or else a text, to mark by hand"
        raise file.error(exercise or title or "question", problem)
    exercise = {it.number: name for name, it in known.items() if it.number}.get(exercise, exercise)
    if exercise and exercise not in known:
        like = nearest(exercise, known)
        raise file.error(exercise, f"there is no exercise {exercise!r}; the nearest is {like}")
    if exercise in taken and not known[exercise].family:
        raise file.error(exercise, f"{exercise} is set twice, and has one answer", last=True)
    room = 8.0 if text or callable(known[exercise].reference) else 4.0
    amounts = {
        key: file.value(table, key, usual) for key, usual in [("points", 1.0), ("room", room)]
    }
    for key, amount in amounts.items():
        if not (math.isfinite(amount) and amount >= 0):
            raise file.error(amount, f"{key} must be 0 or more, not {amount}")
    first = name = exercise or re.sub(r"\W+", "-", title.lower()).strip("-") or "by-hand"
    copies = 1
    while name in (*taken, "student", "id", "total", "notes", "flags"):
        name = f"{first}-{(copies := copies + 1)}"
    title = " ".join(title.split()) or (known[exercise].title if exercise else "")
    return Question(name, exercise, title, **amounts, text=text, solution=solution)
