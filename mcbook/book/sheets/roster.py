"""The class list: a spreadsheet with a column "id", or a platform's own file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from mcbook.book.chapters import CourseError
from mcbook.book.files import read_text
from mcbook.book.marking import spreadsheets
from mcbook.book.marking.gradebook import words_of
from mcbook.book.settings_file import nearest

_IDS = ("id", "student id", "id number", "identifier", "identifiant", "username")
_NAMES = {"name", "nom", "prenom", "student", "etudiant", "etudiante", "surname"}
_NOT_NAMES = {"id", "user", "utilisateur", "dutilisateur", "number", "numero", "email", "group"}
_A_FILES_NAME = re.compile(r"(?i)(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))\w([\w .@+'-]{0,98}\w)?")


@dataclass(frozen=True)
class Person:
    """``labels`` are what else the hand-in may be called. ``platform`` is where the id is from."""

    id: str
    name: str = ""
    labels: tuple[str, ...] = ()
    platform: str = ""


def same_id(text: str) -> str:
    """An id without what a spreadsheet or a file system may change: its case, and leading zeros."""
    return text.strip().lstrip("'").casefold().lstrip("0")


def read(path: Path) -> list[Person]:
    """The students, in the file's order."""
    rows = [[it.strip() for it in row] for row in spreadsheets.read(path).rows]
    filled = [(line, row) for line, row in enumerate(rows, start=1) if any(row)]
    if len(filled) < 2:
        raise CourseError(f"{path} has no student; give it the heading id, and a row for each")
    (first, top), *below = filled
    headings = [each.casefold() for each in top]
    below = [(line, row + [""] * len(top)) for line, row in below]
    on_moodle = [re.fullmatch(r"[^\d\s]\D{4,}?\s*(\d+)", row[0]) for _, row in below]
    platform = "Moodle" if "id" not in headings and len(top) > 2 and all(on_moodle) else ""
    column = 0 if platform else next((headings.index(it) for it in _IDS if it in headings), None)
    if column is None:
        like = nearest("id", headings)
        raise CourseError(f"{path}, line {first}: no column is headed id; the nearest is {like!r}")
    if any(heading.startswith("sis ") or re.search(r"\(\d+\)$", heading) for heading in headings):
        platform = platform or "Canvas" * (headings[column] == "id")
    names = [k for k, it in enumerate(headings) if _is_a_name(it) and k != column]
    names = names[:1] if platform == "Moodle" else names
    people, seen = [], dict[str, int]()
    for (line, row), number in zip(below, on_moodle, strict=True):
        given = number[1] if platform == "Moodle" and number else row[column]
        if not given and platform == "Canvas":  # Its rows of points possible, and the like.
            continue
        if not _A_FILES_NAME.fullmatch(given):
            problem = f"the id {given!r} cannot name a file" if given else "there is no id"
            raise CourseError(f"{path}, line {line}: {problem}; use letters and digits")
        if (earlier := seen.setdefault(same_id(given), line)) != line:
            raise CourseError(f"{path}, line {line}: the id {given} is on line {earlier} too")
        name = " ".join(" ".join(row[k] for k in names).split())
        logins = (
            it for it, on in zip(row, headings, strict=False) if re.search("user|login|id", on)
        )
        labels = [*logins, *(it for it in row if "@" in it)]
        people.append(Person(given, name, tuple(dict.fromkeys(filter(None, labels))), platform))
    return people


def as_read(path: Path, people: Sequence[Person]) -> str:
    """A sentence by which the lecturer can see if the file's encoding was misjudged, or nothing."""
    encoding, names = read_text(path)[1], [it.name for it in people if not it.name.isascii()]
    if encoding.lower().startswith("utf") or not names:
        return ""
    return (
        f"{path.name} was read as {encoding}: {', '.join(names[:5])}. If those names are wrong, "
        'save it as "CSV UTF-8", and run this again.'
    )


def _is_a_name(heading: str) -> bool:
    words = set(words_of(heading))
    return bool(words & {*_NAMES, "firstname", "lastname"}) and not words & _NOT_NAMES


def of_versions(count: int) -> list[Person]:
    """In the place of a roster: A, B, C, ..."""
    if count > 26:
        raise CourseError(f"--versions can be at most 26, not {count}; for more, give a roster")
    return [Person(chr(ord("A") + k)) for k in range(count)]
