"""What the marker knows of each student, and what it asks of an assignment."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, Protocol

from mcbook.book.marking.class_lists import Person
from mcbook.book.marking.files import File
from mcbook.book.marking.platforms import HandIn


class Status(StrEnum):
    """What is known of an answer. One that the marker ``CANNOT_TELL`` waits for the lecturer."""

    RIGHT = "right"
    WRONG = "wrong"
    BLANK = "blank"
    CANNOT_TELL = "waiting"
    DECIDED = "decided"


class Result(NamedTuple):
    """One student's result on one question. ``given`` is the answer, if that is a value."""

    status: Status
    points: float | None
    message: str = ""
    mistake: str = ""
    picture: str = ""
    given: Any = None


class Column(NamedTuple):
    """A question, or a chapter's exercise, as the table of marks has it."""

    name: str
    heading: str
    points: float


@dataclass
class Notebook:
    """One to run, with files ``beside`` it. It is ``expected`` to answer those questions.

    ``functions`` is what the kernel needs to judge a sheet's functions. ``run`` is what came of it.
    """

    file: File
    beside: list[File]
    expected: list[str]
    functions: dict[str, Any] = field(default_factory=dict)
    run: dict[str, Any] | None = None


@dataclass
class Student:
    """A row of the table. The student is shown the ``notes`` and ``doubts``, but not the ``flags``.

    A doubt is something that went wrong, and may be the marker's fault.
    """

    person: Person
    hand_in: HandIn | None = None
    notebooks: list[Notebook] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    results: dict[str, Result] = field(default_factory=dict)
    page: str = ""

    def answers(self, name: str) -> list[dict[str, Any]]:
        """The log's answers to a question, in order."""
        return [
            it for each in self.notebooks if each.run for it in each.run["answers"].get(name, [])
        ]

    @property
    def remarks(self) -> list[str]:
        """The notes and the doubts, as the table has them."""
        return self.notes + [f"may be the marker's fault: {each}" for each in self.doubts]

    @property
    def total(self) -> float:
        """The points so far."""
        return round(sum(each.points or 0 for each in self.results.values()), 6)

    @property
    def has_grade(self) -> bool:
        """Whether the total is final, and may go to a platform."""
        was_run = any(each.run and each.run["answers"] for each in self.notebooks)
        return was_run and all(it.points is not None for it in self.results.values())


class Assignment(Protocol):
    """What was set: whole chapters, or a sheet. ``account`` is what it has to tell the lecturer."""

    title: str
    account: list[str]

    def parts_in(self, notebook: dict[str, Any]) -> list[str]:
        """Which of its parts a notebook is. Two notebooks of one part are two students'."""

    def students(self, handed_in: Sequence[HandIn], remarks: list[str]) -> list[Student]:
        """The rows of the table, each with the notebooks to run."""

    def given_lines(self, student: Student) -> Collection[str]:
        """The lines of code that this student may have without copying another."""

    def judge(self, students: Sequence[Student]) -> list[Column]:
        """Give each student results, once the notebooks have been run."""

    def shown(self, student: Student, column: Column) -> dict[str, Any]:
        """What a student's page has beside a result."""
