"""A lecturer's course in a working copy: its front page, its files, and the record of them.

As with the chapters, a file that a student has changed is never altered.
"""

import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from mcbook.book import edition, plan
from mcbook.book.chapters import CourseError
from mcbook.book.files import as_json, read_json, read_notebook, write_atomically
from mcbook.book.layout import text_of
from mcbook.book.plan import FRONT_PAGE, MEDIA, Plan
from mcbook.book.student import front_page

RECORD, FORMAT = ".mcbook-course.json", 1


def _record(folder: Path) -> dict[str, Any]:
    """What the folder remembers, which may be nothing. ValueError says why it cannot be read."""
    try:
        found = read_json(folder / RECORD)
        if found["format"] == FORMAT:
            return {
                "source": str(found["source"]),
                "chapters": list(map(str, found["chapters"])),
                "written": {name: list(each) for name, each in found["written"].items()},
            }
        why = "is from a later mcbook; upgrade"
    except FileNotFoundError:
        return {}
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        why = "is damaged; start again with --course"
    raise ValueError(f"The record of your course, {RECORD}, {why}. Until then all chapters count.")


def counted_chapters(folder: Path, shipped: Sequence[Path]) -> tuple[list[Path], list[str]]:
    """The chapters that count in a working copy, in their order; and anything to say."""
    try:
        names, by_name = _record(folder).get("chapters"), {each.name: each for each in shipped}
    except ValueError as error:
        return list(shipped), [str(error)]
    return list(shipped) if names is None else [by_name[it] for it in names if it in by_name], []


def first_page(folder: Path, shipped: Sequence[Path]) -> str:
    """The notebook that JupyterLab opens on."""
    has_one = (folder / RECORD).exists() and (folder / FRONT_PAGE).is_file()
    return FRONT_PAGE if has_one else shipped[0].name


def refresh(folder: Path, shipped: Sequence[Path], course: Plan | None) -> list[str]:
    """Lay out this course; or the remembered one again, if its file is still there."""
    try:
        record = _record(folder)
    except ValueError as error:
        if course is None:
            return [str(error)]
        record = {}
    if course is None:
        if not Path(record.get("source", "")).is_file():
            return []
        try:
            course = plan.read(Path(record["source"]), shipped)
        except CourseError as error:
            return [f"Your course stays as it was, since its file has a mistake: {error}"]
    contents = {FRONT_PAGE: as_json(front_page.notebook(course, shipped))}
    contents |= {name: path.read_bytes() for name, path in _lecturers_files(course)}
    written = record.get("written", {})
    lines = [_put(folder / it, contents[it], written.get(it, []), it) for it in contents]
    for name, content in contents.items():
        written[name] = list(dict.fromkeys([*written.get(name, []), edition.file_digest(content)]))
    chapters = [each.name for each in course.entries if each.is_chapter]
    kept = {
        "format": FORMAT,
        "source": str(course.source),
        "chapters": chapters,
        "written": written,
    }
    write_atomically(folder / RECORD, json.dumps(kept, indent=1).encode())
    return [line for line in lines if line]


def _addresses(text: str) -> list[str]:
    """The files that some Markdown shows or links to."""
    from bs4 import BeautifulSoup
    from markdown_it import MarkdownIt

    tags = BeautifulSoup(f"<div>{MarkdownIt().render(text)}", "html.parser").find_all()
    found = (str(tag[name]) for tag in tags for name in ("href", "src", "poster") if tag.get(name))
    return [unquote(re.split("[#?]", each)[0]) for each in found]


def _lecturers_files(course: Plan) -> Iterator[tuple[str, Path]]:
    """The notebooks, the media that their text names, and the files that are listed."""
    for entry in (each for each in course.entries if not each.is_chapter):
        yield entry.name, entry.path
        cells = read_notebook(entry.path)["cells"]
        text = "\n\n".join(text_of(cell) for cell in cells if cell["cell_type"] == "markdown")
        for address in _addresses(text):
            name = Path(entry.name_in_a_copy(address))
            with suppress(OSError, ValueError):
                is_inside = not name.anchor and ".." not in name.parts
                is_wanted = is_inside and re.fullmatch(MEDIA, name.name)
                if is_wanted and entry.beside(address).is_file():
                    yield name.as_posix(), entry.beside(address)
    yield from course.files


def _put(copy: Path, content: bytes, earlier: list[str], name: str) -> str:
    """Write one file, unless a student has changed it. ``earlier`` are the course's digests."""
    latest, present = edition.file_digest(content), ""
    if copy.is_file() and not copy.is_symlink():
        present = edition.file_digest(copy.read_bytes())
    if present == latest:
        return ""
    if present in earlier or not os.path.lexists(copy):
        copy.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(copy, content)
        return f"{'Updated' if present else 'Added'} {name}."
    beside = copy.with_stem(f"{copy.stem}.new-{latest[:8]}")
    if latest in earlier[-1:] or os.path.lexists(beside):
        return ""
    write_atomically(beside, content)
    return f"Kept your {name} as it is. The lecturer's present one is in {beside.name}."
