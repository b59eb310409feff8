"""Whose file is whose, by the names that Moodle, Canvas and Blackboard give to their downloads."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from mcbook.book.marking.class_lists import Person
from mcbook.book.marking.files import File, is_notebook

_MOODLE = re.compile(
    r"((?P<name>.+?)_(?P<id>\d+)_assign(submission|feedback)_[a-z0-9]+_?)(?P<file>.*)"
)
_CANVAS = re.compile(
    r"(?P<name>[^\s.]*?)(?P<late>_LATE|_late)?_(?P<id>\d+)_((?P<number>[1-9]\d*)_(?P<file>.+)|(text|link)\.html)"
)
# The word before the date is "attempt", in the lecturer's language.
_BLACKBOARD = re.compile(r"(?P<who>.+)_[^\W\d_]+_(?P<when>\d{4}(-\d\d){5})(_(?P<file>.+)|\.txt)")


@dataclass
class HandIn:
    """One student's files, under their original names.

    ``platform`` is where the ``id`` is from.
    """

    name: str
    files: list[File] = field(default_factory=list)
    id: str = ""
    platform: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        """What the lecturer calls it."""
        return f"{self.name} ({self.id})" if self.id else self.name

    @property
    def sender(self) -> Person:
        """Whom it is from, as far as its name or its platform says."""
        return Person(self.id, self.name, platform=self.platform)


def _renamed(file: File, name: str | None) -> list[File]:
    parts = (*filter(None, [name]), *file.parts[1:])
    return [replace(file, parts=parts)] if any(parts) else []


def _moodle(files: Sequence[File]) -> tuple[list[HandIn], list[File]]:
    found, others = dict[str, HandIn](), []
    for file in files:
        if not (named := _MOODLE.fullmatch(file.parts[0])):
            others.append(file)
            continue
        hand_in = found.setdefault(named["id"], HandIn(named["name"], [], named["id"], "Moodle"))
        if "_assignsubmission_" in named[1]:
            hand_in.files += _renamed(file, named["file"])
    return list(found.values()), others


def _canvas(files: Sequence[File]) -> tuple[list[HandIn], list[File]]:
    matches = {top: _CANVAS.fullmatch(top) for top in {file.parts[0] for file in files}}
    named = [each for each in matches.values() if each]
    uploads = {(each["number"], each["file"]) for each in named if each["number"]}
    # A date in a file's name can look like these numbers. But in Canvas a number is one file's,
    # which a group's members share, and an id is one student's.
    if (
        2 * len(named) <= len(matches)
        or len({number for number, _ in uploads}) < len(uploads)
        or len({each["id"] for each in named}) < len({(each["id"], each["name"]) for each in named})
    ):
        return [], list(files)
    found = dict[str, HandIn]()
    for each in sorted(named, key=lambda each: int(each["number"] or 0)):
        hand_in = found.setdefault(each["id"], HandIn(each["name"], [], each["id"], "Canvas"))
        hand_in.notes = ["Canvas says that it was late"] if each["late"] else hand_in.notes
        for file in (file for file in files if file.parts[0] == each[0]):
            new = _renamed(file, each["file"] or "text.html")
            # Canvas calls a second upload of dice.py "dice-1.py", which the code does not.
            if not is_notebook(file) and (
                own := re.sub(r"-\d+(\.\w+)$", r"\1", each["file"] or "")
            ):
                new += _renamed(file, own) if own != each["file"] else []
            names = {it.parts for it in new}
            hand_in.files = [it for it in hand_in.files if it.parts not in names] + new
    return list(found.values()), [file for file in files if not matches[file.parts[0]]]


def _blackboard(files: Sequence[File]) -> tuple[list[HandIn], list[File]]:
    found, attempts, others = dict[str, HandIn](), dict[str, dict[str, list[File]]](), []
    for file in files:
        if not (named := _BLACKBOARD.fullmatch(file.parts[0])):
            others.append(file)
            continue
        hand_in = found.setdefault(named["who"], HandIn("", platform="Blackboard"))
        attempt = attempts.setdefault(named["who"], {}).setdefault(named["when"], [])
        attempt += _renamed(file, named["file"]) if named["file"] else []
        # Each attempt has a receipt, which begins "Name: Ann Lee (al7)".
        with suppress(ValueError):
            text = "" if named["file"] else file.read().decode(errors="replace")
            if receipt := re.match(r"[^:\n]*:\s*(.+?)\s*\(([^()\n]+)\)\s*?(\n|$)", text):
                hand_in.name, hand_in.id = receipt[1], receipt[2]
    # Without a receipt, the user name is what follows the assignment's, which all have in common.
    task = os.path.commonprefix(list(found)).rpartition("_")[0]  # noqa: RUF071
    for who, hand_in in found.items():
        hand_in.id = hand_in.id or who.removeprefix(f"{task}_")
        hand_in.name, dated = hand_in.name or hand_in.id, attempts[who]
        last = max(dated, key=lambda when: (any(map(is_notebook, dated[when])), when))
        hand_in.files = dated[last]
        if len(dated) > 1:
            hand_in.notes.append(
                f"of {len(dated)} attempts, the last with a notebook counts ({last})"
            )
    return list(found.values()), others


def recognise(files: Sequence[File]) -> tuple[list[HandIn], list[File]]:
    """The students whom a platform has named, and the files that are left."""
    found, left = list[HandIn](), list(files)
    for platform in (_moodle, _blackboard, _canvas):
        more, left = platform(left)
        found += more
    return found, left
