"""The key: who has which version of each question. It alone is needed to mark a sheet.

It keeps each version's numbers, and not a seed, so that it does not depend on how they were drawn.
"""

import hashlib
import json
import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from mcbook import exercises
from mcbook.book import migration
from mcbook.book.chapters import CourseError
from mcbook.book.files import read_json, write_atomically
from mcbook.book.marking.class_lists import Person, same_id
from mcbook.book.settings_file import nearest
from mcbook.book.sheets import identity, own_exercises, rewording
from mcbook.book.sheets.sheet_file import Question, Sheet
from mcbook.exercises import Exercise, families, lettering, own_file
from mcbook.exercises.answer_digest import answer_digest

FORMAT, FILE, OWN = 2, "key.json", "exercises.py"
_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"
#: What a notebook is known by: its sheet's stamp, and then its own. Both are drawn at random.
STAMP = rf"\b[{_LETTERS}]{{5}}-[{_LETTERS}]{{5}}\b"
#: In a class of no more than this, two students seldom need to have the same answer.
_SMALL_CLASS = 16


@dataclass
class Copy:
    """One student's sheet: each question's ``numbers``, and the ``versions`` that they gave.

    ``written`` has the digests of the files that were made for the student. ``account`` is the
    number that Moodle has for the student, if that is no longer the id.
    """

    person: Person
    stamp: str
    numbers: dict[str, families.Numbers] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    written: list[str] = field(default_factory=list)
    account: str = ""

    @property
    def named(self) -> Person:
        """The student, with the id for a name if the roster has none."""
        return replace(self.person, name=self.person.name or self.person.id)

    @property
    def on_platform(self) -> Person:
        """The student, as the platform knows the student now."""
        return replace(self.person, id=self.account or self.person.id)


@dataclass
class Key:
    """Without ``has_roster``, a copy is a version that any student may have.

    ``issued`` has a digest of each paragraph and each cell of code that was ever handed out. For a
    heading with no marker, it gives the question. ``source`` is the sheet's file and its digest.
    """

    sheet: Sheet
    stamp: str
    has_roster: bool
    copies: list[Copy]
    withdrawn: list[Question] = field(default_factory=list)
    issued: dict[str, str] = field(default_factory=dict)
    source: Sequence[str] = ("", "")
    _made: dict[str, Exercise] = field(default_factory=dict, repr=False)

    def exercise(self, copy: Copy, question: Question) -> Exercise:
        """A student's version of a question, in the lecturer's words."""
        numbers = copy.numbers[question.name]
        if (name := f"{question.name} {numbers}") not in self._made:
            own = {key: value for key, value in numbers.items() if key != lettering.KEY}
            try:
                usual = self.sheet.exercises[question.exercise]
                member, shown = families.version(usual, own), rewording.defaults(usual) | own
                member, order = (
                    rewording.reworded(member, vars(question), shown),
                    numbers.get(lettering.KEY),
                )
                self._made[name] = lettering.shuffled(member, order) if order else member
            except Exception as error:
                raise CourseError(
                    f"{question.exercise} cannot be given the numbers of {copy.person.id}: {error}"
                ) from None
        return self._made[name]

    def texts(self, copy: Copy | None, question: Question) -> tuple[str, str]:
        """A student's statement of a question, and its solution."""
        exercise = self.exercise(copy, question) if copy and question.exercise else None
        return (
            self.sheet.texts(question, exercise) if exercise or not question.exercise else ("", "")
        )

    def version(self, copy: Copy, question: Question) -> str:
        """A digest of a student's right value as it is today, or the revision of a function."""
        exercise = self.exercise(copy, question)
        return str(exercise.revision) if callable(exercise.reference) else answer_digest(exercise)

    def corrected(self) -> list[Question]:
        """The questions whose right answers are no longer those that were set."""
        return [
            each
            for each in self.sheet.questions
            if each.exercise
            and any(self.version(it, each) != it.versions.get(each.name) for it in self.copies)
        ]

    def whose(self, copy: Copy) -> str:
        """The student's name and id, or the version's letter."""
        if not self.has_roster:
            return f"{self.sheet.words['version']} {copy.person.id}"
        return f"{copy.person.name} ({copy.person.id})" if copy.person.name else copy.person.id

    def admit(self, people: Sequence[Person]) -> None:
        """Give everyone a version of every question. Those already given are kept."""
        ids, rng = {same_id(each.id) for each in people}, _unseeded()
        known = {same_id(each.on_platform.id): each for each in self.copies}
        unlisted = [each for name, each in known.items() if name not in ids]
        for person in people:
            if copy := known.get(same_id(person.id)) or _renumbered(person, unlisted):
                copy.person = replace(person, id=copy.person.id)
                copy.account = "" if same_id(person.id) == same_id(copy.person.id) else person.id
            else:
                self.copies.append(Copy(person, f"{self.stamp}-{_letters()}"))
        for question in (each for each in self.sheet.questions if each.exercise):
            given = {it.versions.get(question.name) for it in self.copies}
            for copy in (it for it in self.copies if question.name not in it.numbers):
                for _ in range(12 if len(self.copies) <= _SMALL_CLASS else 1):
                    copy.numbers[question.name] = self._drawn(question, rng)
                    if (version := self.version(copy, question)) not in given:
                        break
                copy.versions[question.name] = version
                given.add(version)

    def _drawn(self, question: Question, rng: np.random.Generator) -> families.Numbers:
        try:
            return families.draw(self.sheet.exercises[question.exercise], rng)
        except Exception as error:
            raise CourseError(f"{question.exercise} cannot be varied: {error}") from None

    def save(self, folder: Path) -> None:
        """Write it, with a copy of the lecturer's own exercises and of the sheet's files."""
        sheet = self.sheet
        own_file.lay_out(sheet.files | ({OWN: sheet.own} if sheet.own else {}), folder)
        kept: dict[str, Any] = {
            "format": FORMAT,
            "has_own": bool(sheet.own),
            "files": [*sheet.files],
        }
        kept |= {
            it: getattr(sheet, it)
            for it in ("title", "instructions", "handed_out", "own_words", "questions")
        }
        kept |= {
            it: getattr(self, it)
            for it in ("stamp", "has_roster", "source", "withdrawn", "copies", "issued")
        }
        write_atomically(folder / FILE, json.dumps(kept, indent=1, default=asdict).encode())


def _renumbered(person: Person, unlisted: list[Copy]) -> Copy | None:
    """Moodle numbers the participants of each assignment anew. The address or the name stays."""
    if person.platform != "Moodle":
        return None
    addresses = {each for each in person.labels if "@" in each}
    found = [
        it
        for it in unlisted
        if addresses & {*it.person.labels} or (not addresses and it.person.name == person.name)
    ]
    if len(found) > 1:
        raise CourseError(
            f"{person.name} has a new number in Moodle, and could be several students of the key"
        )
    return unlisted.pop(unlisted.index(found[0])) if found else None


def _unseeded() -> np.random.Generator:
    """So nothing that a student knows can give that student's numbers, or a friend's."""
    return np.random.default_rng()


def _letters() -> str:
    return "".join(secrets.choice(_LETTERS) for _ in range(5))


def source_of(path: Path) -> list[str]:
    """What a key records of its sheet's file."""
    return [str(path.resolve()), hashlib.sha256(path.read_bytes()).hexdigest()[:12]]


def new(sheet: Sheet, has_roster: bool) -> Key:
    """A key with nobody in it yet."""
    return Key(
        replace(sheet, questions=identity.with_new_names(sheet.questions, [])),
        _letters(),
        has_roster,
        [],
    )


def _stored(folder: Path) -> tuple[Key, bool]:
    """The key without its exercises, and whether the lecturer has some."""
    try:
        kept = read_json(folder / FILE)
        if kept["format"] not in (1, FORMAT):
            raise CourseError(f"{folder} is from a later mcbook; upgrade this one")
        kept = migration.upgraded_key(kept)
        people = (
            each["person"] | {"labels": tuple(each["person"]["labels"])} for each in kept["copies"]
        )
        copies = [
            Copy(**it | {"person": Person(**who)})
            for it, who in zip(kept["copies"], people, strict=True)
        ]
        if not all(
            isinstance(it, dict) for c in copies for it in (c.versions, *c.numbers.values())
        ):
            raise TypeError
        questions, withdrawn = (
            [Question(**each) for each in kept[it]] for it in ("questions", "withdrawn")
        )
        files = {name: (folder / name).read_bytes() for name in kept["files"]}
        sheet = Sheet(
            kept["title"],
            kept["instructions"],
            questions,
            b"",
            {},
            files,
            kept["handed_out"],
            kept["own_words"],
        )
        key = Key(
            sheet,
            kept["stamp"],
            kept["has_roster"],
            copies,
            withdrawn,
            kept["issued"],
            kept["source"],
        )
        return key, kept["has_own"]
    except (FileNotFoundError, NotADirectoryError) as error:
        if (folder / FILE).is_file():
            raise CourseError(f"{error.filename} is missing from the key; restore it") from None
        raise CourseError(
            f"{folder} is not a key; name the folder key/ of `mcbook sheet`"
        ) from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise CourseError(f"{folder / FILE} is damaged; restore it from a backup") from None


def _with_sheet(key: Key, sheet: Sheet) -> Key:
    asked = ((it, sheet.exercises.get(it.exercise)) for it in sheet.questions)
    functions = {it.name: it.exercise for it, each in asked if each and callable(each.reference)}
    migration.upgrade_versions([each.versions for each in key.copies], functions)
    return replace(key, sheet=sheet)


def read(path: Path) -> Key:
    """The key in a folder, or in the folder that `mcbook sheet` wrote."""
    folder = path.parent if path.name == FILE else path / "key" if (path / "key").is_dir() else path
    (key, has_own), own = _stored(folder), (folder / OWN).resolve()
    known = exercises.catalog() | (own_exercises.load(own) if has_own else {})
    used = {each.exercise for each in key.sheet.questions if each.exercise}
    for name in used - known.keys():
        raise CourseError(
            f"{folder} sets {name}, which is unknown; the nearest is {nearest(name, known)}"
        )
    source = own.read_bytes() if has_own else b""
    return _with_sheet(
        key, replace(key.sheet, own=source, exercises={it: known[it] for it in used})
    )


def continued(folder: Path, sheet: Sheet, path: Path, has_roster: bool) -> Key:
    """The key that is in a folder, for the sheet at ``path``, which may have been edited since."""
    key = _stored(folder)[0]
    questions = identity.named(sheet.questions, earlier := key.sheet.questions + key.withdrawn)
    before, now = ({each.name for each in listed} for listed in (key.sheet.questions, questions))
    is_same_file = key.source[0] == str(path.resolve()) and before & now
    if key.sheet.title != sheet.title and before != now and not is_same_file:
        raise CourseError(
            f"{folder} is the key of another sheet, {key.sheet.title}; name a new folder"
        )
    if key.has_roster != has_roster:
        was = "with" if key.has_roster else "without"
        raise CourseError(f"{folder} was made {was} a roster; do the same, or name a new folder")
    if doubt := identity.doubt(questions, key.sheet.questions):
        raise CourseError(f"{path}: {doubt}")
    questions = identity.with_new_names(questions, earlier)
    key.withdrawn = [each for each in earlier if each.name not in {it.name for it in questions}]
    return _with_sheet(key, replace(sheet, questions=questions))
