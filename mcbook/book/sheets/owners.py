"""Whose a hand-in is, and which of its notebooks is the sheet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mcbook.book.layout import checked_in, text_of
from mcbook.book.marking import class_lists, files
from mcbook.book.marking.class_lists import same_id
from mcbook.book.marking.files import File
from mcbook.book.marking.platforms import HandIn
from mcbook.book.sheets import notebooks
from mcbook.book.sheets.key import STAMP, Copy, Key


@dataclass
class Found:
    """A notebook of the sheet, whose copy it was made from, and how much of it is the student's."""

    file: File
    source: Copy | None
    changes: int


@dataclass
class Work:
    """A hand-in: the ``copy`` by which it is judged, and its notebooks, the one to mark first."""

    hand_in: HandIn
    copy: Copy | None = None
    found: list[Found] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    #: The stamps of the sheets that its notebooks are copies of.
    stamps: set[str] = field(default_factory=set)


def text_in(notebook: dict[str, Any]) -> str:
    """All its cells."""
    return "\n".join(map(text_of, notebook["cells"]))


def _named(key: Key, hand_in: HandIn) -> Copy | None:
    """By the platform's id, or the folder's or file's name: an id, a name, or an address."""
    copies = {each.person: each for each in key.copies}
    name = re.sub(r"\s*\(\d\)$|-Copy\d+$", "", hand_in.name)
    if person := class_lists.find(replace(hand_in.sender, name=name), copies):
        return copies[person]
    # A short number in a file's name is as likely to be that of the homework.
    words = {same_id(it) for it in re.split(r"[\s_-]+", name) if len(it) > 2}
    found = [each for each in key.copies if same_id(each.person.id) in words]
    return found[0] if len(found) == 1 and not hand_in.platform else None


def _source(key: Key, text: str) -> Copy | None:
    """By its stamp; or, if that is deleted, by the statements, which hold the numbers."""
    if stamp := re.search(STAMP, text):
        return next((each for each in key.copies if each.stamp == stamp[0]), None)
    questions = [each for each in key.sheet.questions if each.exercise]
    alike = [
        c for c in key.copies if all(key.exercise(c, it).statement in text for it in questions)
    ]
    return alike[0] if len(alike) == 1 or (alike and not key.has_roster) else None


def _work(key: Key, hand_in: HandIn) -> Work:
    work = Work(hand_in, _named(key, hand_in) if key.has_roster else None, notes=[*hand_in.notes])
    for file, notebook in files.notebooks_in(hand_in.files, work.notes):
        stamp = re.search(STAMP, text := text_in(notebook))
        work.stamps |= {stamp[1]} if stamp else set()
        if stamp and stamp[1] != key.stamp:
            work.notes.append(f"{file.name} is not marked: it is a copy of another sheet")
        elif stamp or {each.name for each in key.sheet.questions} & {*checked_in(text, "submit")}:
            issued = notebooks.notebook(key, (source := _source(key, text)) or key.copies[0])[
                "cells"
            ]
            changes = {*map(text_of, notebook["cells"])} - {*map(text_of, issued)}
            work.found.append(Found(file, source, len(changes)))
    return work


def sort_out(key: Key, handed_in: Sequence[HandIn]) -> list[Work]:
    """One piece of work for each student. One that is nobody's has no copy."""
    works, owned = [_work(key, each) for each in handed_in], dict[str, Work]()
    for work in sorted(works, key=lambda each: each.copy is None):
        is_named = work.copy is not None
        work.found.sort(key=lambda it: -it.changes)
        work.copy = work.copy or next((it.source for it in work.found if it.source), None)
        if not (key.has_roster and work.copy):
            continue
        if (first := owned.setdefault(work.copy.stamp, work)) is work:
            known_by = f"handed in as {work.hand_in.name}, and known by the notebook alone"
            work.notes += [] if is_named else [known_by]
        elif is_named:
            first.found, work.found = first.found + work.found, []
            works.remove(work)
        else:
            first.flags.append(f"{work.hand_in.name} has handed in this student's notebook too")
            work.copy = None
    for work in works:
        _choose(key, work)
    return works


def _choose(key: Key, work: Work) -> None:
    """One notebook counts, or several guesses could be handed in."""
    work.found.sort(key=lambda it: (not it.changes, it.source is not work.copy, -it.changes))
    if not work.found:
        work.notes += [] if work.notes else ["there is no notebook of this sheet"]
        return
    if len(work.found) > 1:
        work.notes.append(
            f"of {len(work.found)} notebooks, only {work.found[0].file.name} is marked"
        )
    if key.has_roster and work.copy and (source := work.found[0].source) not in (None, work.copy):
        work.flags.append(f"the notebook is another student's: that of {key.whose(source)}")
