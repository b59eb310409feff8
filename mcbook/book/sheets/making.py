"""`mcbook sheet`, from the sheet and the roster to the files."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from mcbook.book import edition
from mcbook.book.chapters import CourseError
from mcbook.book.files import as_json, parse_notebook, write_atomically
from mcbook.book.layout import counted
from mcbook.book.marking import class_lists, gradebook
from mcbook.book.marking.class_lists import Person
from mcbook.book.sheets import key as keys
from mcbook.book.sheets import notebooks, papers, sheet_file
from mcbook.book.sheets import quiz as quizzes
from mcbook.book.sheets.key import Copy, Key

_WRITTEN = ("notebooks", "solutions", "key", "papers", "moodle.zip", "quiz.xml")
_A_FILES_NAME = re.compile(r"(?i)(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))\w([\w .@+'-]{0,98}\w)?")


def make(
    sheet_path: Path, folder: Path, listed: Path | None, versions: int, *, paper: bool, quiz: bool
) -> Iterator[str]:
    """Write or bring up to date a sheet's folder. Yields what to tell the lecturer."""
    sheet = sheet_file.read(sheet_path)
    if versions > 26:
        raise CourseError(f"--versions can be at most 26, not {versions}; for more, give a roster")
    lettered = [Person(chr(ord("A") + k)) for k in range(versions)]
    people, reading = _roster(listed) if listed else (lettered, [])
    key = _key_for(folder, sheet, listed is not None)
    before = len(key.copies)
    key.admit(people)
    for question in (corrected := key.corrected()):
        for copy in key.copies:
            copy.versions[question.name] = key.version(copy, question)
    files = {
        (folder / kind / f"{copy.person.id}.ipynb", k): as_json(
            notebooks.notebook(key, copy, is_answered=kind == "solutions")
        )
        for k, copy in enumerate(key.copies)
        for kind in ("notebooks", "solutions")
    }
    for (_, k), content in files.items():
        key.copies[k].written = list(dict.fromkeys([*key.copies[k].written, _digest(content)]))
    key.save(folder / "key")  # First, so that no notebook is ever without its key.
    outcomes = {path: _put(path, content, key.copies[k]) for (path, k), content in files.items()}

    who = "student" if key.has_roster else "version"
    new = f", of which {len(key.copies) - before} new" if before else ""
    yield f"{sheet.title}: {counted(len(key.copies), who)}{new}."
    yield from reading
    if changed := sum(
        it == "changed" and at.parent.name == "notebooks" for at, it in outcomes.items()
    ):
        yield f"The words of {changed} earlier notebooks have changed. Their numbers have not."
    yield from (
        f"Kept {at} as it is: someone has edited it." for at, it in outcomes.items() if it == "kept"
    )
    yield from (
        f"The answers to {it.name} have changed. The key has the new ones." for it in corrected
    )
    if alike := [
        it.name for it in sheet.questions if it.exercise and not sheet.exercises[it.exercise].varies
    ]:
        yield f"The same for everyone: {', '.join(alike)}."
    yield f"Hand out {(folder / 'notebooks').resolve()}. Keep solutions/ and key/ to yourself."
    if on_moodle := [each.person for each in key.copies if each.person.platform == "Moodle"]:
        paths = {each: folder / "notebooks" / f"{each.id}.ipynb" for each in on_moodle}
        zipped = gradebook.moodle_zip({it: (at.name, at.read_bytes()) for it, at in paths.items()})
        write_atomically(folder / "moodle.zip", zipped)
        yield f"Upload {folder / 'moodle.zip'} to Moodle as multiple feedback files."
    if quiz:
        yield from quizzes.write(key, folder / "quiz.xml")
    if paper:
        yield from papers.write(key, folder)


def _key_for(folder: Path, sheet: sheet_file.Sheet, has_roster: bool) -> Key:
    if (folder / "key" / keys.FILE).exists():
        return keys.continued(folder / "key", sheet, has_roster)
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file; name a folder for the sheet")
    for path in (folder / name for name in _WRITTEN):
        is_begun = path.name == "key" and path.is_dir()  # By a run that was killed.
        if path.is_file() or (path.is_dir() and not is_begun and any(path.iterdir())):
            raise CourseError(f"{path} is there, and no key to it; name a new folder")
    return keys.new(sheet, has_roster)


def _roster(path: Path) -> tuple[list[Person], list[str]]:
    """The students; and a few names as they were read, if the encoding may have been misjudged."""
    listed = class_lists.read(path)
    for person, (line, _) in listed.people.items():
        if not _A_FILES_NAME.fullmatch(person.id):
            problem = f"the id {person.id!r} cannot name a file" if person.id else "there is no id"
            raise CourseError(f"{path}, line {line}: {problem}; use letters and digits")
    names = ", ".join([each.name for each in listed.people if not each.name.isascii()][:5])
    reading = (
        f"{path.name} was read as {listed.file.encoding}: {names}. If those names are wrong, "
        'save it as "CSV UTF-8", and run this again.'
    )
    is_sure = listed.file.encoding.lower().startswith("utf") or not names
    return list(listed.people), [] if is_sure else [reading]


def _digest(content: bytes) -> str:
    with suppress(ValueError, TypeError, AttributeError):
        return edition.fingerprint("", parse_notebook(content))[:16]
    return hashlib.sha256(content).hexdigest()[:16]


def _put(path: Path, content: bytes, copy: Copy) -> str:
    """Write a notebook, unless it is there already, or someone has edited it."""
    present = _digest(path.read_bytes()) if path.exists() else None
    if present == _digest(content):
        return "same"
    if present and present not in copy.written:
        return "kept"
    path.parent.mkdir(exist_ok=True)
    write_atomically(path, content)
    return "changed" if present else "new"
