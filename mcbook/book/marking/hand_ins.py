"""Dividing a folder or a zip among the students who handed it in."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from mcbook.book.marking import platforms
from mcbook.book.marking.course_cells import course_cells
from mcbook.book.marking.files import File, is_notebook, notebooks_in
from mcbook.book.marking.platforms import HandIn

#: Gives the parts of the assignment, such as chapters, that a notebook seems to be.
PartsIn: TypeAlias = Callable[[dict[str, Any]], Collection[str]]


def _inside(files: Sequence[File]) -> list[File]:
    return [replace(file, parts=file.parts[1:]) for file in files if any(file.parts[1:])]


def _is_chapter(name: str) -> bool:
    return name.endswith(".ipynb") and name.partition(".")[0] in course_cells().chapters.values()


def _is_a_class(files: Sequence[File], parts_in: PartsIn) -> bool:
    """Whether two entries have the same part, and are not one student's copies of it."""
    found = notebooks_in((file for file in files if not _is_chapter(file.parts[0])), [])
    entries = {(file.parts[0], part) for file, notebook in found for part in parts_in(notebook)}
    return max(Counter(part for _, part in entries).values(), default=0) > 1


def _by_name(files: Sequence[File], shares_loose: bool, remarks: list[str]) -> list[HandIn]:
    """A hand-in for each folder, zip or notebook. A loose file is shared, or else is one too."""
    found: dict[str, HandIn] = {}
    loose = [
        file for file in files if len(file.parts) == 1 and not is_notebook(file) and shares_loose
    ]
    for file in (each for each in files if each not in loose):
        if len(file.parts) > 1:
            name = re.sub(r"(?i)\.zip$", "", file.parts[0])
            found.setdefault(name, HandIn(name)).files += _inside([file])
        else:
            name = re.sub(r"(?i)\.ipynb.*|\.\w+$", "", file.name)
            found.setdefault(name, HandIn(name)).files += [file, *loose]
    remarks += [f"{file.name} is not marked: it is not a notebook." for file in loose]
    return list(found.values())


def _divide(
    files: list[File], path: Path, parts_in: PartsIn, shares_loose: bool, remarks: list[str]
) -> tuple[list[HandIn], str]:
    named, files = platforms.recognise(files)
    if named:
        return named + _by_name(
            files, shares_loose, remarks
        ), f"a download from {named[0].platform}"
    tops = {file.parts[0] for file in files if is_notebook(file) or len(file.parts) > 1}
    places = [file.parts[0] for file in filter(is_notebook, files)]
    if places and all(map(_is_chapter, places)) and path.suffix != ".ipynb":
        hand_in = HandIn(path.resolve().stem, files)
        return [hand_in], "one student's work, since its notebooks have the chapters' own names"
    if len(tops) == 1 and (inside := _inside(files)):
        (top,), is_zip = tops, not path.is_dir()
        # Zipping a folder puts one folder round the whole class.
        candidates = inside if is_zip else [file for file in inside if len(file.parts) > 1]
        if platforms.recognise(inside)[0] or _is_a_class(candidates, parts_in):
            found, what = _divide(inside, Path(top), parts_in, shares_loose, remarks)
            return found, f"{what}, inside its folder {top}"
        return _by_name(files, shares_loose, remarks), (
            f"one student's work, in {top}. If that is a class, name that folder itself"
        )
    found = _by_name(files, shares_loose, remarks)
    what = "a class, with a folder, a zip or a notebook for each student"
    if len(found) > 1 and not _is_a_class(files, parts_in):
        what += ". If it is one student's work, put it in a folder with that name, inside another"
    return found, what if len(found) > 1 else "one student's work"


def divide(
    files: list[File], path: Path, parts_in: PartsIn, shares_loose: bool, remarks: list[str]
) -> tuple[list[HandIn], str]:
    """The students in order, and a sentence on what ``path`` was taken for."""
    found, what = _divide(files, path, parts_in, shares_loose, remarks)
    found.sort(key=lambda each: (each.name.casefold(), each.name, each.id))
    return found, f"{path} is taken for {what}."
