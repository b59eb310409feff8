"""What the marker knows of each student, and what it asks of an assignment."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, Protocol

from mcbook.book.marking.class_lists import Person
from mcbook.book.marking.decision_files import Decision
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
    """One student's result on one question. ``given`` is the answer, if that is a value.

    The student reads the ``message``, the markers' ``remarks`` and the points for the ``parts``.
    The lecturer is told the ``reason`` for its status. ``seen`` is a digest of the answer.
    """

    status: Status
    points: float | None
    message: str = ""
    mistake: str = ""
    picture: str = ""
    given: Any = None
    remarks: str = ""
    parts: str = ""
    reason: str = ""
    seen: str = ""
    is_malformed: bool = False


class Column(NamedTuple):
    """A question, or a chapter's exercise, as the table of marks has it."""

    name: str
    heading: str
    points: float
    is_dropped: bool = False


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
    is_chapter: bool = False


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
    decisions: dict[str, list[Decision]] = field(default_factory=dict)
    adjustments: list[tuple[float, str]] = field(default_factory=list)
    #: The student as the roster's platform knows the student.
    account: Person | None = None
    page: str = ""

    def answers(self, name: str) -> list[dict[str, Any]]:
        """The log's answers to a question, in order."""
        return [
            it for each in self.notebooks if each.run for it in each.run["answers"].get(name, [])
        ]

    @property
    def remarks(self) -> list[str]:
        """The notes and the doubts, as the table has them."""
        waiting: dict[str, list[str]] = {}
        for name, each in self.results.items():
            if each.status is Status.CANNOT_TELL:
                waiting.setdefault(each.reason, []).append(name)
        lines = [
            f"waiting for the lecturer on {', '.join(it)}: {why}" for why, it in waiting.items()
        ]
        return self.notes + lines + [f"may be the marker's fault: {each}" for each in self.doubts]

    @property
    def adjustment(self) -> float:
        """The points that were added or taken off."""
        return round(sum(points for points, _ in self.adjustments), 6)

    @property
    def total(self) -> float:
        """The points so far."""
        return round(sum(each.points or 0 for each in self.results.values()) + self.adjustment, 6)

    @property
    def is_waiting(self) -> bool:
        """Whether any result waits for the lecturer."""
        return any(each.status is Status.CANNOT_TELL for each in self.results.values())

    @property
    def has_grade(self) -> bool:
        """Whether the total is final, and may go to a platform."""
        was_run = any(
            each.run and (each.run["answers"] or not each.expected) for each in self.notebooks
        )
        is_decided = any(it.points is not None for each in self.decisions.values() for it in each)
        return (was_run or is_decided) and not self.is_waiting


class Assignment(Protocol):
    """What was set: whole chapters, or a sheet. Its ``stamp`` keeps its marks from another's.

    ``points`` has all its questions. ``unowned`` has, by label, the hand-ins that are nobody's.
    """

    title: str
    stamp: str
    words: dict[str, str]
    points: dict[str, float]
    withdrawn: list[str]
    unowned: dict[str, Any]
    #: Whether files that lie loose among the class's notebooks are put beside all of them.
    shares_loose_files: bool

    def parts_in(self, notebook: dict[str, Any]) -> list[str]:
        """Which of its parts a notebook is. Two notebooks of one part are two students'."""

    def students(
        self, handed_in: Sequence[HandIn], decided: Mapping[str, Decision]
    ) -> list[Student]:
        """The rows of the table, with the notebooks to run. ``decided`` says whose some are."""

    def given_lines(self, student: Student) -> Collection[str]:
        """The lines of code that this student may have without copying another."""

    def judge(self, students: Sequence[Student]) -> list[Column]:
        """Give each student results, once the notebooks have been run."""

    def shown(self, student: Student, column: Column) -> dict[str, Any]:
        """What a student's page has beside a result."""

    def finish(
        self, students: Sequence[Student], columns: Sequence[Column], folder: Any
    ) -> Iterator[str]:
        """Write any pages of its own, and yield what to tell the lecturer."""
