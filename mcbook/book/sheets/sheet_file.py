"""A sheet as the lecturer writes it: a title, and questions with points."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from mcbook import exercises
from mcbook.book.chapters import CourseError
from mcbook.book.settings_file import SettingsFile, nearest
from mcbook.book.sheets import attachments, own_exercises, rewording
from mcbook.book.words import WORDS
from mcbook.exercises import Exercise, problems
from mcbook.exercises.problems import Problem

FORMAT = 1
_TEXTS = ("id", "exercise", "title", "text", "solution")
_KEYS = (
    *_TEXTS,
    "points",
    "room",
    "part",
    "choices",
    "replies",
    "dropped",
    "within",
    "credit",
    "near",
)
#: The other columns of the table of marks, and the other rows of the table of decisions.
RESERVED = ("student", "id", "total", "notes", "flags", "adjustment", "hand-in")


@dataclass(frozen=True)
class Question:
    """The fields of a ``[[question]]``. One with no ``exercise`` is marked by hand.

    ``name`` is its identity, which is given once. ``room`` is in centimetres, on paper.
    """

    name: str
    exercise: str
    title: str
    points: float
    room: float
    text: str = ""
    solution: str = ""
    parts: list[dict[str, Any]] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)
    replies: dict[str, str] = field(default_factory=dict)
    dropped: bool = False
    within: float = 0
    credit: dict[str, float] = field(default_factory=dict)
    near: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Sheet:
    """``own`` is the source of the lecturer's exercises, and ``exercises`` has all that are set.

    ``files`` are all that it needs, by their names. Students get those that are ``handed_out``.
    """

    title: str
    instructions: str
    questions: list[Question]
    own: bytes
    exercises: dict[str, Exercise] = field(repr=False)
    files: dict[str, bytes] = field(default_factory=dict, repr=False)
    handed_out: list[str] = field(default_factory=list)
    own_words: dict[str, str] = field(default_factory=dict)
    is_anonymous: bool = False

    @property
    def words(self) -> dict[str, str]:
        """The fixed words."""
        return WORDS | self.own_words

    @property
    def points(self) -> float:
        """The greatest total."""
        return round(sum(each.points for each in self.questions if not each.dropped), 6)

    def in_words(self, points: float) -> str:
        """As "1 point" or "2.5 points"."""
        return f"{points:g} {self.words['point' if points == 1 else 'points']}"

    def heading(self, question: Question) -> str:
        """A question's number and title."""
        number = f"{self.words['question']} {self.questions.index(question) + 1}"
        return f"{number} · {question.title}" if question.title else number

    def texts(self, question: Question, exercise: Exercise | None = None) -> tuple[str, str]:
        """A question's statement and solution, with their pictures inside them."""
        statement, solution = [question.text], [question.solution]
        for letter, part in zip("abcdefghijklmnopqrstuvwxyz", question.parts, strict=False):
            label = f"**({letter})** *({self.in_words(part['points'])})*"
            statement.append(f"{label} {part['text']}")
            solution += [f"{label} {part['solution']}"] if part["solution"] else []
        if exercise:
            statement, solution = [exercise.statement], [exercise.solution()]
            solution[0] = solution[0].replace("**Answer:", f"**{self.words['answer']}:", 1)
        first, second = ("\n\n".join(filter(None, each)) for each in (statement, solution))
        return attachments.inlined(first, self.files), attachments.inlined(second, self.files)

    @cached_property
    def macros(self) -> str:
        """Those that its texts define."""
        return attachments.macros(self.usual_texts())

    def usual_texts(self) -> list[str]:
        """The instructions, and each statement and solution with the usual numbers."""
        usual = (self.exercises.get(each.exercise) for each in self.questions)
        pairs = (
            self.texts(it, each and rewording.reworded(each, vars(it), rewording.defaults(each)))
            for it, each in zip(self.questions, usual, strict=True)
        )
        return [
            attachments.inlined(self.instructions, self.files),
            *(it for each in pairs for it in each),
        ]


def read(path: Path) -> Sheet:
    """A sheet, with the file of the lecturer's exercises that it names, or that has its name.

    A question has a name only if it was given an ``id``: ``identity`` names the others.
    """
    file = SettingsFile(path, FORMAT)
    file.only(
        file.top,
        (
            "title",
            "instructions",
            "exercises",
            "problems",
            "files",
            "words",
            "anonymous",
            "question",
            "format",
        ),
    )
    named = file.value(file.top, "exercises", "")
    own = (path.parent / named if named else path.with_suffix(".py")).resolve()
    if named and not own.is_file():
        raise file.error("exercises", f"there is no file {own}")
    lecturers = own_exercises.load(own) if own.is_file() else {}
    known, questions = exercises.catalog() | lecturers, list[Question]()
    written = _problems(file)
    for table in file.tables("question"):
        name = file.value(table, "exercise", "").strip()
        if name in written and name not in known:
            table = _spelt_out(file, table, written[name])
        questions.append(_question(file, table, known, questions, written))
    if not questions:
        raise CourseError(f"{path} has no question; begin each with the line [[question]]")
    file.only(words := file.value(file.top, "words", {}), WORDS)
    used = {each.exercise: known[each.exercise] for each in questions if each.exercise}
    sheet = Sheet(
        " ".join(file.value(file.top, "title", path.stem).split()),
        file.value(file.top, "instructions", "").strip(),
        questions,
        own.read_bytes() if used.keys() & lecturers.keys() else b"",
        used,
        own_words={key: file.value(words, key, "") for key in words},
        is_anonymous=file.value(file.top, "anonymous", False),
    )
    texts, listed = sheet.usual_texts(), [*map(str, file.value(file.top, "files", []))]
    # What a solution alone links to is not for students.
    listed += attachments.linked("\n".join([texts[0], *texts[1::2]]))
    files = attachments.found(
        [*listed, *attachments.pictures("\n".join(texts))], [path.parent, own.parent]
    )
    files |= own_exercises.data_of(own, used.keys() & lecturers.keys()) if sheet.own else {}
    return replace(sheet, files=files, handed_out=sorted({*map(attachments.name_of, listed)}))


def of_names(title: str, names: Sequence[str]) -> Sheet:
    """The course's exercises and problems as they stand, with no room to write in."""
    known, written, questions = exercises.catalog(), problems.everything(), []
    for name in names:
        if it := written.get(name):
            parts = _parts_of(it, points := sum(each.points for each in it.parts))
            questions.append(Question(name, "", it.title, points, 0, it.text, parts=parts))
        elif name in known:
            questions.append(Question(name, name, known[name].title, 0, 0))
        else:
            like = nearest(name, [*known, *written])
            raise CourseError(f"there is no problem or exercise {name!r}; the nearest is {like}")
    return Sheet(title, "", questions, b"", {it: known[it] for it in names if it in known})


def _problems(file: SettingsFile) -> dict[str, Problem]:
    """The course's, by name and by number; and the lecturer's, by name."""
    named = file.value(file.top, "problems", "")
    path = file.path.parent / named if named else file.path.with_suffix(".md")
    if named and not path.is_file():
        raise file.error("problems", f"there is no file {path}")
    try:
        own = problems.parse(path.read_text("utf-8-sig", "strict")) if path.is_file() else {}
    except ValueError as error:
        raise CourseError(f"{path}: {error}") from None
    for name in own.keys() & {*problems.everything(), *exercises.catalog()}:
        raise CourseError(f"{path}: give {name!r} a name of its own")
    return own | {key: it for it in problems.everything().values() for key in (it.name, it.number)}


def _parts_of(problem: Problem, points: float) -> list[dict[str, Any]]:
    """With so many points in all, in the problem's own proportions."""
    scale = points / (sum(each.points for each in problem.parts) or 1)
    shares = [round(each.points * scale, 2) for each in problem.parts]
    largest = shares.index(max(shares))
    shares[largest] = round(shares[largest] + points - sum(shares), 6)
    return [
        {"text": each.text, "solution": each.solution, "points": share}
        for each, share in zip(problem.parts, shares, strict=True)
    ]


def _spelt_out(file: SettingsFile, table: dict[str, Any], problem: Problem) -> dict[str, Any]:
    """A question that sets a problem, as if the lecturer had typed its parts."""
    points = _amount(file, table, "points", sum(each.points for each in problem.parts))
    usual = {"id": problem.name, "title": problem.title, "text": problem.text, "room": 0}
    return usual | {"part": _parts_of(problem, points)} | table | {"exercise": ""}


def _amount(
    file: SettingsFile, table: dict[str, Any], key: str, usual: float, most: float = math.inf
) -> float:
    if not 0 <= (amount := file.value(table, key, float(usual))) <= most or math.isinf(amount):
        limits = "0 or more" if math.isinf(most) else f"from 0 to {most:g}"
        raise file.error(amount, f"{key} must be {limits}, not {amount}")
    return float(amount)


def _question(
    file: SettingsFile,
    table: dict[str, Any],
    known: dict[str, Exercise],
    earlier: list[Question],
    written: dict[str, Problem],
) -> Question:
    file.only(table, _KEYS)
    name, exercise, title, text, solution = (file.value(table, key, "").strip() for key in _TEXTS)
    parts = [_part(file, each) for each in file.value(table, "part", [])]
    if not (exercise or text or parts) or (exercise and parts):
        problem = f"question {len(earlier) + 1} needs an exercise; or else a text or parts"
        raise file.error(exercise or title or "question", problem)
    if name and (
        not re.fullmatch(r"[\w-]+", name) or name in (*RESERVED, *(it.name for it in earlier))
    ):
        raise file.error(
            name, f"choose another id than {name!r}, of letters and hyphens", last=True
        )
    exercise = {it.number: each for each, it in known.items() if it.number}.get(exercise, exercise)
    if exercise and exercise not in known:
        like = nearest(exercise, [*known, *written])
        own = f"Your own are read from {file.path.stem}.py and {file.path.stem}.md, by default"
        raise file.error(
            exercise, f"there is no exercise {exercise!r}; the nearest is {like}. {own}"
        )
    usual = known.get(exercise)
    if usual and not usual.family and exercise in (each.exercise for each in earlier):
        raise file.error(exercise, f"{exercise} is set twice, and has one answer", last=True)
    points = _amount(
        file, table, "points", total := sum(it["points"] for it in parts) if parts else 1
    )
    if parts and not math.isclose(points, total):
        raise file.error("points", f"the parts of question {len(earlier) + 1} add up to {total:g}")
    room = _amount(file, table, "room", 4 if usual and not callable(usual.reference) else 8)
    title, dropped = (
        " ".join(title.split()) or (usual.title if usual else ""),
        file.value(table, "dropped", False),
    )
    question = Question(name, exercise, title, points, room, text, solution, parts, dropped=dropped)
    return _with_rules(file, table, question, usual)


def _part(file: SettingsFile, table: Any) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise file.error("part", "write each part as a table of its own, headed [[question.part]]")
    file.only(table, ("text", "points", "solution"))
    texts = {key: file.value(table, key, "").strip() for key in ("text", "solution")}
    return texts | {"points": _amount(file, table, "points", 1)}


def _with_rules(
    file: SettingsFile, table: dict[str, Any], question: Question, usual: Exercise | None
) -> Question:
    """With what only an exercise can have: other words, and rules for its points."""
    allowed = {"choices": usual, "replies": usual, "credit": usual}
    for key in (each for each in (*allowed, "within", "near") if each in table):
        if not (allowed.get(key) or (usual and usual.kind == "number")):
            raise file.error(
                key, f"{key} needs an exercise{'' if key in allowed else ' that asks for a number'}"
            )
    if usual is None:
        return question
    choices, replies, credit, near = (file.value(table, it, {}) for it in (*allowed, "near"))
    slips = [each.lower() for each in usual.mistakes]
    for given, keys in [
        (choices, usual.choices),
        (replies, [*slips, "right", "wrong"]),
        (credit, slips),
    ]:
        file.only(given, keys)
    file.only(near, ("within", "points"))
    question = replace(
        question,
        choices={key: file.value(choices, key, "") for key in choices},
        replies={key: file.value(replies, key, "") for key in replies},
        within=_amount(file, table, "within", 0),
        credit={key: _amount(file, credit, key, 0, question.points) for key in credit},
        near=near
        and {
            "within": _amount(file, near, "within", -1),
            "points": _amount(file, near, "points", -1, question.points),
        },
    )
    try:
        rewording.require_numbers(usual, vars(question))
    except ValueError as error:
        raise file.error(table["exercise"], str(error)) from None
    return question
