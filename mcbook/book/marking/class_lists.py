"""A list of students: a roster with a column of ids, Moodle's worksheet or Canvas's gradebook."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from mcbook.book.chapters import CourseError
from mcbook.book.marking import spreadsheets
from mcbook.book.marking.spreadsheets import Spreadsheet, number
from mcbook.book.settings_file import nearest

#: Headings, as ``words_of`` gives them. Of several columns of ids, the first here is taken.
_IDS = ["id", "id student", "id number", "number student", "etudiant n", "etudiant numero"]
_IDS += ["detudiant numero", "matricule", "matrikelnummer", "identifier", "identifiant", "username"]
_NAMES = {"name", "firstname", "lastname", "surname", "student", "nom", "prenom", "etudiant"}
_NAMES |= {"etudiante", "vorname", "nachname"}
_NOT_NAMES = {"id", "user", "utilisateur", "dutilisateur", "number", "numero", "email", "group"}


@dataclass(frozen=True)
class Person:
    """``labels`` are what else a hand-in may be called. ``platform`` is where the id is from."""

    id: str
    name: str = ""
    labels: tuple[str, ...] = ()
    platform: str = ""


@dataclass
class ClassList:
    """The ``people``, each with the number of a line in the file, and that line's cells."""

    platform: str
    file: Spreadsheet
    headings: list[str]
    people: dict[Person, tuple[int, list[str]]]


def same_id(text: str) -> str:
    """An id without what a spreadsheet or a file system may change: its case, and leading zeros."""
    return text.strip().lstrip("'").casefold().lstrip("0")


def words_of(name: str) -> list[str]:
    """A name's words in order of the alphabet, without accents, capitals or leading zeros."""
    plain = (it for it in unicodedata.normalize("NFKD", name) if unicodedata.category(it)[0] != "M")
    words = re.findall(r"[^\W_]+", re.sub(r"['’]", "", "".join(plain).casefold()))
    return sorted(each.lstrip("0") for each in words)


def find(who: Person, people: Iterable[Person]) -> Person | None:
    """By a platform's own id; otherwise by an id, a name or an address that one person has."""
    own = [words_of(who.name), words_of(who.id) if who.platform in ("", "Blackboard") else []]

    def is_meant(each: Person) -> bool:
        labels = [each.id, each.name, *each.labels, *(it.partition("@")[0] for it in each.labels)]
        if who.platform and who.platform == each.platform:
            # The folder of a group in Moodle has the group's number.
            is_alike = who.platform != "Moodle" or {*own[0]} & {*words_of(f"{each.name} {labels}")}
            return same_id(who.id) == same_id(each.id) and bool(is_alike)
        return any(words and words in own for words in map(words_of, labels))

    found = list(filter(is_meant, people))
    return found[0] if len(found) == 1 else None


def moodle_grades(headings: list[str], rows: list[list[str]]) -> int | None:
    """The column of grades. The maximum follows it, is the same for all, and precedes a word."""
    found = [
        k - 1
        for k in range(2, len(headings) - 1)
        if len({number(row[k]) for row in rows}) == 1
        and number(rows[0][k])
        and all(not row[k - 1].strip() or number(row[k - 1]) is not None for row in rows)
        and all(number(row[k + 1]) is None for row in rows)
    ]
    return next((k for k in found if "max" in headings[k + 1].lower()), max(found, default=None))


def _platform(headings: list[str], rows: list[list[str]]) -> str:
    """Moodle's headings are in the lecturer's language, so it is known by the shape of its rows."""
    names = [each.strip().casefold() for each in headings]
    if "id" in names[1:3] and any(re.search(r"^sis |\(\d+\)$", each) for each in names):
        return "Canvas"
    starts = {it and it[1] for it in (re.fullmatch(r"\s*(\D+?)\s*\d+\s*", row[0]) for row in rows)}
    if len(starts) > 1 or not (word := starts.pop()) or len(headings) < 6:
        return ""
    has_grades = not (word.islower() or word.isupper()) and moodle_grades(headings, rows)
    return "Moodle" if has_grades or word.startswith(("Participant", "Teilnehmer")) else ""


def _id_column(headings: list[str]) -> int | None:
    plain = [" ".join(words_of(each)) for each in headings]
    return next((plain.index(each) for each in _IDS if each in plain), None)


def _is_a_name(heading: str) -> bool:
    return bool(_NAMES & (words := set(words_of(heading)))) and not words & _NOT_NAMES


def read(path: Path) -> ClassList:
    """The list in a file. Any rows above its headings, such as a title, are passed over."""
    file = spreadsheets.read(path)
    filled = [(line, row) for line, row in enumerate(file.rows, start=1) if "".join(row).strip()]
    widths = [sum(bool(cell.strip()) for cell in row) for _, row in filled[:10]]
    tops = [k for k, (_, row) in enumerate(filled[:10]) if _id_column(row) is not None]
    if len(filled := filled[tops[0] if tops else widths.index(max(widths)) if widths else 0 :]) < 2:
        raise CourseError(f"{path} has no student; give it the heading id, and a row for each")
    (first, headings), *below = filled
    for _, row in below:
        row += [""] * (len(headings) - len(row))
    platform = _platform(headings, rows := [row for _, row in below])
    if (column := 0 if platform == "Moodle" else _id_column(headings)) is None:
        like = nearest("id", (each.casefold() for each in headings))
        raise CourseError(f"{path}, line {first}: no column is headed id; the nearest is {like!r}")
    names = [k for k, each in enumerate(headings) if _is_a_name(each) and k != column]
    logins = [k for k, each in enumerate(headings) if re.search("(?i)user|login|id", each)]
    if platform == "Moodle":  # With blind marking, the status comes straight after the identifier.
        names, logins = [0 if moodle_grades(headings, rows) == 2 else 1], [0, *logins]
    found, seen = ClassList(platform, file, headings, {}), dict[str, int]()
    for line, row in below:
        given = re.sub(r"\D", "", row[0]) if platform == "Moodle" else row[column].strip()
        if not given and platform == "Canvas":  # Its rows of points possible, and the like.
            continue
        if re.fullmatch(r"\d[.,]\d+E\+\d+", given):
            raise CourseError(
                f"{path}, line {line}: a spreadsheet has rounded an id to {given}; format that "
                "column as text, and enter the ids again"
            )
        if given and (earlier := seen.setdefault(same_id(given), line)) != line:
            raise CourseError(f"{path}, line {line}: the id {given} is on line {earlier} too")
        name = " ".join(" ".join(row[k] for k in names).split())
        labels = (it.strip() for k, it in enumerate(row) if it and (k in logins or "@" in it))
        found.people[Person(given, name, tuple(dict.fromkeys(labels)), platform)] = line, row
    return found
