"""Whose a hand-in is, and which of its notebooks is the sheet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from mcbook.book.files import parse_notebook
from mcbook.book.layout import text_of
from mcbook.book.marking.files import File, is_notebook
from mcbook.book.marking.gradebook import words_of
from mcbook.book.marking.platforms import HandIn
from mcbook.book.sheets import notebooks
from mcbook.book.sheets.key import STAMP, Copy, Key
from mcbook.book.sheets.roster import same_id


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


def submitted_in(text: str) -> list[str]:
    """The questions that some code hands an answer to."""
    return re.findall(r"""\bsubmit\(\s*(?:question\s*=\s*)?["']([\w-]+)["']""", text)


def _text(notebook: dict[str, Any]) -> str:
    return "\n".join(map(text_of, notebook["cells"]))


def is_a_sheet(file: File) -> list[str]:
    """As the marker asks it, to tell a class from one student's folder."""
    try:
        text = _text(parse_notebook(file.read()))
    except ValueError:
        return []
    return ["sheet"] if submitted_in(text) or re.search(STAMP, text) else []


class Owners:
    """Knows every copy by its stamp, and every student by whatever a hand-in may be called."""

    def __init__(self, key: Key) -> None:
        self._key, self._by_stamp = key, {copy.stamp: copy for copy in key.copies}
        self._by_id = {same_id(copy.person.id): copy for copy in key.copies}
        self._by_words: dict[tuple[str, ...], list[Copy]] = {}
        for copy in key.copies:
            labels = [copy.person.name, *copy.person.labels]
            labels += [each.partition("@")[0] for each in labels]
            for words in {tuple(words_of(each)) for each in labels} - {()}:
                self._by_words.setdefault(words, []).append(copy)
        self._names = {each.name for each in key.sheet.questions}

    def _named(self, hand_in: HandIn) -> Copy | None:
        """By the platform's id, or the folder's or file's name: an id, a name, or an address."""
        copy = self._by_id.get(same_id(hand_in.id)) if hand_in.id else None
        if copy and (copy.person.platform == hand_in.platform or hand_in.platform == "Blackboard"):
            return copy
        name = re.sub(r"\s*\(\d\)$|-Copy\d+$", "", hand_in.name)
        if not hand_in.platform and (copy := self._by_id.get(same_id(name))):
            return copy
        for label in filter(None, [name, hand_in.id * (hand_in.platform == "Blackboard")]):
            if len(copies := self._by_words.get(tuple(words_of(label)), [])) == 1:
                return copies[0]
        # A short number in a file's name is as likely to be that of the homework.
        ids = {same_id(it) for it in re.split(r"[\s_-]+", name) if len(it) > 2} & self._by_id.keys()
        return self._by_id[ids.pop()] if len(ids) == 1 and not hand_in.platform else None

    def _source(self, text: str) -> Copy | None:
        """By its stamp; or, if that is deleted, by the statements, which hold the numbers."""
        for stamp in re.finditer(STAMP, text):
            return self._by_stamp.get(stamp[0])
        questions = [each for each in self._key.sheet.questions if each.exercise]
        alike = [
            copy
            for copy in self._key.copies
            if all(self._key.exercise(copy, it).statement in text for it in questions)
        ]
        return alike[0] if len(alike) == 1 or (alike and not self._key.has_roster) else None

    def _found(self, work: Work, file: File) -> None:
        try:
            notebook = parse_notebook(file.read())
        except ValueError as error:
            work.notes.append(f"{file.name} is not marked: {error}")
            return
        stamp = re.search(STAMP, text := _text(notebook))
        work.stamps |= {stamp[1]} if stamp else set()
        if stamp and stamp[1] != self._key.stamp:
            work.notes.append(f"{file.name} is not marked: it is a copy of another sheet")
        elif stamp or self._names & set(submitted_in(text)):
            source = self._source(text)
            issued = notebooks.notebook(self._key, source or self._key.copies[0])["cells"]
            changes = {*map(text_of, notebook["cells"])} - {*map(text_of, issued)}
            work.found.append(Found(file, source, len(changes)))

    def _work(self, hand_in: HandIn) -> Work:
        work = Work(
            hand_in, self._named(hand_in) if self._key.has_roster else None, notes=[*hand_in.notes]
        )
        for file in filter(is_notebook, hand_in.files):
            self._found(work, file)
        return work

    def sort_out(self, handed_in: Sequence[HandIn]) -> list[Work]:
        """One piece of work for each student. One that is nobody's has no copy."""
        works, owned = list(map(self._work, handed_in)), dict[str, Work]()
        for work in sorted(works, key=lambda each: each.copy is None):
            is_named = work.copy is not None
            work.found.sort(key=lambda it: -it.changes)
            work.copy = work.copy or next((it.source for it in work.found if it.source), None)
            if not (self._key.has_roster and work.copy):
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
            self._choose(work)
        return works

    def _choose(self, work: Work) -> None:
        """One notebook counts, or several guesses could be handed in."""
        work.found.sort(key=lambda it: (not it.changes, it.source is not work.copy, -it.changes))
        if not work.found:
            work.notes += [] if work.notes else ["there is no notebook of this sheet"]
            return
        if len(work.found) > 1:
            name = work.found[0].file.name
            work.notes.append(f"of {len(work.found)} notebooks, only {name} is marked")
        source = work.found[0].source
        if self._key.has_roster and work.copy and source and source is not work.copy:
            whose = notebooks.whose(self._key, source)
            work.flags.append(f"the notebook is another student's: that of {whose}")
