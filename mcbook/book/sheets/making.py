"""`mcbook sheet`, from the sheet and the roster to the files."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from mcbook.book import edition
from mcbook.book.chapters import CourseError
from mcbook.book.files import as_json, parse_notebook, write_atomically
from mcbook.book.sheets import key as keys
from mcbook.book.sheets import moodle, notebooks, papers, roster, sheet_file
from mcbook.book.sheets.key import Copy, Key
from mcbook.exercises import families, lettering

_WRITTEN = ("notebooks", "solutions", "key", "papers", "moodle.zip", "quiz.xml")


def make(
    sheet_path: Path, folder: Path, listed: Path | None, versions: int, *, paper: bool, quiz: bool
) -> Iterator[str]:
    """Write or bring up to date a sheet's folder. Yields what to tell the lecturer."""
    sheet = sheet_file.read(sheet_path)
    people = roster.read(listed) if listed else roster.of_versions(versions)
    key = _key_for(folder, sheet, listed is not None)
    before = len(key.copies)
    key.admit(people)
    corrected = _corrected(key)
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
    yield f"{sheet.title}: {len(key.copies)} {who}{'s' * (len(key.copies) > 1)}{new}."
    if listed and (reading := roster.as_read(listed, people)):
        yield reading
    if changed := sum(
        it == "changed" and at.parent.name == "notebooks" for at, it in outcomes.items()
    ):
        yield f"The words of {changed} earlier notebooks have changed. Their numbers have not."
    yield from (
        f"Kept {at} as it is: someone has edited it." for at, it in outcomes.items() if it == "kept"
    )
    yield from corrected
    if alike := [
        it.name for it in sheet.questions if it.exercise and not _varies(key, it.exercise)
    ]:
        yield f"The same for everyone: {', '.join(alike)}."
    yield f"Hand out {(folder / 'notebooks').resolve()}. Keep solutions/ and key/ to yourself."
    if on_moodle := [each.person for each in key.copies if each.person.platform == "Moodle"]:
        write_atomically(folder / "moodle.zip", moodle.hand_out(on_moodle, folder / "notebooks"))
        yield f"Upload {folder / 'moodle.zip'} to Moodle as multiple feedback files."
    if quiz:
        yield from moodle.write_quiz(key, folder / "quiz.xml")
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


def _varies(key: Key, name: str) -> bool:
    exercise = key.sheet.exercises[name]
    return families.is_family(exercise) or bool(lettering.letters(exercise))


def _corrected(key: Key) -> list[str]:
    """Take today's right answers for the ones that are set, and name those that have changed."""
    lines = []
    for question in (each for each in key.sheet.questions if each.exercise):
        today = [key.version(copy, question) for copy in key.copies]
        if today != [copy.versions.get(question.name) for copy in key.copies]:
            lines.append(f"The answers to {question.name} have changed. The key has the new ones.")
        for copy, version in zip(key.copies, today, strict=True):
            copy.versions[question.name] = version
    return lines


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
