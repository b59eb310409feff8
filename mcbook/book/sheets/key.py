"""The key: who has which version of each question. It alone is needed to mark a sheet.

It keeps each version's numbers, and not a seed, so that it does not depend on how they were drawn.
"""

import json
import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from mcbook.book import migration
from mcbook.book.chapters import CourseError
from mcbook.book.files import read_json, write_atomically
from mcbook.book.marking.class_lists import Person, same_id
from mcbook.book.settings_file import nearest
from mcbook.book.sheets import sheet_file
from mcbook.book.sheets.sheet_file import Question, Sheet
from mcbook.exercises import Exercise, families
from mcbook.exercises.answer_digest import answer_digest

FORMAT, FILE, OWN = 1, "key.json", "exercises.py"
#: What a notebook is known by: its sheet's stamp, and then its own. Both are drawn at random.
STAMP = r"\b([A-Z]{5})-[A-Z]{5}\b(?= \(keep this line\))"
#: In a class of no more than this, two students seldom need to have the same answer.
_SMALL_CLASS = 16


@dataclass
class Copy:
    """One student's sheet: each question's ``numbers``, and the ``versions`` that they gave.

    ``written`` has the digests of the files that were made for the student.
    """

    person: Person
    stamp: str
    numbers: dict[str, families.Numbers] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    written: list[str] = field(default_factory=list)

    @property
    def named(self) -> Person:
        """The student, with the id for a name if the roster has none."""
        return replace(self.person, name=self.person.name or self.person.id)


@dataclass
class Key:
    """Without ``has_roster``, a copy is a version that any student may have."""

    sheet: Sheet
    stamp: str
    has_roster: bool
    copies: list[Copy]

    def exercise(self, copy: Copy, question: Question) -> Exercise:
        """A student's version of a question."""
        try:
            usual = self.sheet.exercises[question.exercise]
            return families.version(usual, copy.numbers[question.name])
        except Exception as error:
            raise CourseError(
                f"{question.exercise} cannot be given the numbers of {copy.person.id}: {error}"
            ) from None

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
            return f"Version {copy.person.id}"
        return f"{copy.person.name} ({copy.person.id})" if copy.person.name else copy.person.id

    def admit(self, people: Sequence[Person]) -> None:
        """Give everyone a version of every question. Those already given are kept."""
        known, rng = {same_id(each.person.id): each for each in self.copies}, _unseeded()
        for person in people:
            if copy := known.get(same_id(person.id)):
                copy.person = replace(person, id=copy.person.id)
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
        """Write it, with a copy of the lecturer's own exercises."""
        folder.mkdir(parents=True, exist_ok=True)
        if self.sheet.own:
            write_atomically(folder / OWN, self.sheet.own.read_bytes())
        kept = {"format": FORMAT, "stamp": self.stamp, "has_roster": self.has_roster}
        kept |= {"title": self.sheet.title, "instructions": self.sheet.instructions}
        kept |= {"has_own": bool(self.sheet.own), "questions": [*map(asdict, self.sheet.questions)]}
        kept["copies"] = list(map(asdict, self.copies))
        write_atomically(folder / FILE, json.dumps(kept, indent=1).encode())


def _unseeded() -> np.random.Generator:
    """So nothing that a student knows can give that student's numbers, or a friend's."""
    return np.random.default_rng()


def _letters() -> str:
    return "".join(secrets.choice("BCDFGHJKLMNPQRSTVWXZ") for _ in range(5))


def new(sheet: Sheet, has_roster: bool) -> Key:
    """A key with nobody in it yet."""
    return Key(sheet, _letters(), has_roster, [])


def _person(labels: list[str], **fields: str) -> Person:
    return Person(labels=tuple(labels), **fields)


def _stored(folder: Path) -> tuple[dict[str, Any], list[Question], list[Copy]]:
    try:
        kept = read_json(folder / FILE)
        if kept["format"] != FORMAT:
            raise CourseError(f"{folder} is from a later mcbook; upgrade this one")
        copies = [Copy(**it | {"person": _person(**it["person"])}) for it in kept["copies"]]
        for copy in copies:
            if not all(isinstance(it, dict) for it in (copy.versions, *copy.numbers.values())):
                raise TypeError
        about = {it: kept[it] for it in ("stamp", "title", "instructions", "has_roster", "has_own")}
        return about, [Question(**each) for each in kept["questions"]], copies
    except (FileNotFoundError, NotADirectoryError):
        raise CourseError(
            f"{folder} is not a key; name the folder key/ of `mcbook sheet`"
        ) from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise CourseError(f"{folder / FILE} is damaged; restore it from a backup") from None


def _upgraded(key: Key) -> Key:
    asked = ((it, key.sheet.exercises.get(it.exercise)) for it in key.sheet.questions)
    functions = {it.name: it.exercise for it, each in asked if each and callable(each.reference)}
    migration.upgrade_versions([each.versions for each in key.copies], functions)
    return key


def read(path: Path) -> Key:
    """The key in a folder, or in the folder that `mcbook sheet` wrote."""
    folder = path.parent if path.name == FILE else path / "key" if (path / "key").is_dir() else path
    about, questions, copies = _stored(folder)
    known = sheet_file.available(own := (folder / OWN).resolve() if about["has_own"] else None)
    for name in {each.exercise for each in questions if each.exercise} - known.keys():
        raise CourseError(
            f"{folder} sets {name}, which is unknown; the nearest is {nearest(name, known)}"
        )
    used = {each.exercise: known[each.exercise] for each in questions if each.exercise}
    sheet = Sheet(about["title"], about["instructions"], questions, own, used)
    return _upgraded(Key(sheet, about["stamp"], about["has_roster"], copies))


def continued(folder: Path, sheet: Sheet, has_roster: bool) -> Key:
    """The key that is in a folder, for a sheet that may have been corrected since."""
    about, questions, copies = _stored(folder)
    before, now = ({each.name for each in listed} for listed in (questions, sheet.questions))
    if not before & now or (about["title"] != sheet.title and before != now):
        raise CourseError(
            f"{folder} is the key of another sheet, {about['title']}; name a new folder"
        )
    if about["has_roster"] != has_roster:
        was = "with" if about["has_roster"] else "without"
        raise CourseError(f"{folder} was made {was} a roster; do the same, or name a new folder")
    return _upgraded(Key(sheet, about["stamp"], has_roster, copies))
