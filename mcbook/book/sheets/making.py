"""`mcbook sheet`, from the sheet and the roster to the files."""

import html
import re
from collections.abc import Iterator
from pathlib import Path

from mcbook.book.chapters import CourseError
from mcbook.book.edition import file_digest
from mcbook.book.files import as_json, write_atomically
from mcbook.book.layout import counted
from mcbook.book.marking import class_lists, gradebook
from mcbook.book.marking.class_lists import Person
from mcbook.book.sheets import key as keys
from mcbook.book.sheets import notebooks, pages, papers, sheet_file
from mcbook.book.sheets import quiz as quizzes
from mcbook.book.sheets.key import Copy, Key
from mcbook.exercises import own_file

_WRITTEN = ("notebooks", "solutions", "key", "papers", "moodle.zip", "quiz.xml")
_A_FILES_NAME = re.compile(r"(?i)(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))\w([\w .@+'-]{0,98}\w)?")
_MOODLE = (
    "In Moodle, the assignment needs the feedback types “Feedback files” and “Offline grading "
    "worksheet”, no marking workflow, and a grade that is not hidden. The roster must be this "
    "assignment's own worksheet. Students see the file at once, whatever the opening date."
)


def make(
    sheet_path: Path, folder: Path, listed: Path | None, versions: int, *, paper: bool, quiz: bool
) -> Iterator[str]:
    """Write or bring up to date a sheet's folder. Yields what to tell the lecturer."""
    sheet = sheet_file.read(sheet_path)
    if versions > 26:
        raise CourseError(f"--versions can be at most 26, not {versions}; for more, give a roster")
    lettered = [Person(chr(ord("A") + k)) for k in range(versions)]
    people, reading = _roster(listed) if listed else (lettered, [])
    key = _key_for(folder, sheet, sheet_path, listed is not None)
    before, key.source = len(key.copies), keys.source_of(sheet_path)
    key.admit(people)
    for question in (corrected := key.corrected()):
        for copy in key.copies:
            copy.versions[question.name] = key.version(copy, question)
    new = f", of which {len(key.copies) - before} new" if before else ""
    said = list(_write_notebooks(key, folder))
    yield f"{sheet.title}: {counted(len(key.copies), 'student' if listed else 'version')}{new}."
    yield from reading + said
    yield from (
        f"The answers to {it.name} have changed. The key has the new ones." for it in corrected
    )
    yield from _about(key)
    yield f"Hand out {(folder / 'notebooks').resolve()}. Keep solutions/ and key/ to yourself."
    if on_moodle := [each for each in key.copies if each.person.platform == "Moodle"]:
        data = {Path(name).name: key.sheet.files[name] for name in key.sheet.handed_out}
        own = {
            it.on_platform: {f"{it.person.id}.ipynb": as_json(notebooks.notebook(key, it))} | data
            for it in on_moodle
        }
        write_atomically(folder / "moodle.zip", gradebook.moodle_zip(own))
        yield f"Upload {folder / 'moodle.zip'} to Moodle as multiple feedback files. {_MOODLE}"
    if quiz:
        yield from quizzes.write(key, folder / "quiz.xml")
    if paper:
        yield from papers.write(key, folder)


def _key_for(folder: Path, sheet: sheet_file.Sheet, source: Path, has_roster: bool) -> Key:
    if (folder / "key" / keys.FILE).exists():
        return keys.continued(folder / "key", sheet, source, has_roster)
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


def _about(key: Key) -> Iterator[str]:
    """What the lecturer should know of the questions."""
    sheet, texts = key.sheet, key.sheet.usual_texts()
    shown = "".join(pages.of_lecturer(each, sheet.macros) for each in texts)
    asked = [(it.name, sheet.exercises[it.exercise]) for it in sheet.questions if it.exercise]
    for words, names in {
        "The questions' ids, for your table of decisions": [it.name for it in sheet.questions],
        "Withdrawn": [each.name for each in key.withdrawn],
        "The same for everyone": [name for name, each in asked if not each.varies],
        "Students need mcbook installed for": [name for name, each in asked if each.needs_library],
        "To be handed out with each notebook": sheet.handed_out,
        "A macro may be missing from these formulas, which the feedback shows as they were typed": [
            *dict.fromkeys(
                map(html.unescape, re.findall(r'(?s)<code class="tex">(.*?)</code>', shown))
            )
        ],
    }.items():
        if names:
            yield f"{words}: {', '.join(names)}."


def _write_notebooks(key: Key, folder: Path) -> Iterator[str]:
    contents = [
        (
            folder / kind / f"{copy.person.id}.ipynb",
            as_json(notebooks.notebook(key, copy, is_answered=kind == "solutions")),
            copy,
        )
        for copy in key.copies
        for kind in ("notebooks", "solutions")
    ]
    for _, content, copy in contents:
        copy.written = list(dict.fromkeys([*copy.written, file_digest(content)[:16]]))
    notebooks.record_as_issued(key)
    key.save(folder / "key")  # First, so that no notebook is ever without its key.
    changed = 0
    for path, content, copy in contents:
        yield from _move_if_edited(path, copy, folder)
        if (present := path.read_bytes() if path.exists() else b"") != content:
            changed += (
                1
                if present
                and path.parent.name == "notebooks"
                and file_digest(present) != file_digest(content)
                else 0
            )
            path.parent.mkdir(exist_ok=True)
            write_atomically(path, content)
    for kind in ("notebooks", "solutions"):
        own_file.lay_out(
            {name: key.sheet.files[name] for name in key.sheet.handed_out}, folder / kind
        )
    for stray in {*(folder / "notebooks").rglob("*.ipynb")} - {path for path, _, _ in contents}:
        yield from _move_if_edited(stray, None, folder)
    if changed:
        yield f"The words of {changed} earlier notebooks have changed. Their numbers have not."


def _move_if_edited(path: Path, copy: Copy | None, folder: Path) -> Iterator[str]:
    """It may hold answers, so it must not be handed out; and it may be work, so it is kept."""
    if path.exists() and (digest := file_digest(path.read_bytes())[:16]) not in (
        copy.written if copy else ()
    ):
        (folder / "edited").mkdir(exist_ok=True)
        kept = path.replace(
            folder / "edited" / f"{path.parent.name.lstrip('.')}-{path.stem}-{digest[:8]}.ipynb"
        )
        yield f"Someone has edited {path}, so it is moved to {kept}."
