"""Whose a hand-in is. If the signs disagree it is nobody's, until the lecturer says."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from mcbook.book.chapters import CourseError
from mcbook.book.marking import class_lists, files
from mcbook.book.marking.class_lists import same_id, words_of
from mcbook.book.marking.decision_files import Decision
from mcbook.book.marking.files import File
from mcbook.book.marking.platforms import HandIn
from mcbook.book.sheets import contents
from mcbook.book.sheets.contents import Contents
from mcbook.book.sheets.key import Copy, Key

NOBODY = "nobody"


@dataclass
class Work:
    """A hand-in's ``notebooks`` of this sheet, the one to mark first, and its ``other`` files.

    It is judged by its ``copy``. If it has none, ``doubt`` says why, and it may be the ``claims``'.
    """

    hand_in: HandIn
    notebooks: list[tuple[File, Contents]] = field(default_factory=list)
    other: list[File] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    copy: Copy | None = None
    claims: list[Copy] = field(default_factory=list)
    doubt: str = ""
    is_named: bool = True
    #: The stamps of other sheets that it has.
    foreign: set[str] = field(default_factory=set)

    @property
    def contents(self) -> Contents:
        """Those of the notebook that is marked."""
        return self.notebooks[0][1] if self.notebooks else Contents()

    @property
    def rivals(self) -> list[tuple[File, Contents]]:
        """The other notebooks that have other work in them."""

        def texts(it: Contents) -> set[str]:
            return {cell["source"] for cells in it.own.values() for cell in cells}

        return [(file, it) for file, it in self.notebooks[1:] if texts(it) - texts(self.contents)]

    @property
    def extra(self) -> list[File]:
        """All that came beside the notebook, and could hold an answer."""
        return self.other + [file for file, _ in self.rivals]


def _opened(key: Key, hand_in: HandIn) -> Work:
    work, names = Work(hand_in, notes=[*hand_in.notes]), {it.name for it in key.sheet.questions}
    listed = [each for each in hand_in.files if each.parts[-1]]
    for file, notebook in files.notebooks_in(listed, work.notes):
        found = contents.read(key, notebook)
        if found.stamps and not any(each.startswith(key.stamp) for each in found.stamps):
            work.foreign |= found.stamps
            work.notes.append(f"{file.name} is not marked: it is a copy of another sheet")
        elif found.stamps or names & {*found.own, *found.intact}:
            work.notebooks.append((file, found))
    handed_out = [key.sheet.files[name] for name in key.sheet.handed_out]
    others = [it for it in listed if it not in [file for file, _ in work.notebooks]]
    for file in others:
        if not files.readable([file], work.notes):  # It must still be seen to have come.
            work.other.append(replace(file, size=0, opener=bytes))
        elif file.read() not in handed_out:
            work.other.append(file)
    return work


def _by_name(key: Key, hand_in: HandIn) -> list[Copy]:
    """Every student whose id, name or address a hand-in's name gives."""
    name = re.sub(r"\s*\(\d\)$|-Copy\d+$", "", hand_in.name)
    people = [each.on_platform for each in key.copies]
    if exact := class_lists.find(replace(hand_in.sender, name=name), people):
        return [key.copies[people.index(exact)]]
    # A short number in a file's name is as likely to be that of the homework.
    words, ids = (
        {*words_of(name)},
        {same_id(it) for it in re.split(r"[\s_-]+", name) if len(it) > 2},
    )
    return [
        each
        for each in key.copies
        if (same_id(each.person.id) in ids and not hand_in.platform)
        or set() < {*words_of(each.person.name)} <= words
    ]


def _find_owner(key: Key, work: Work) -> None:
    stamps = {it for _, found in work.notebooks if found.own for it in found.stamps} or {
        it for _, found in work.notebooks for it in found.stamps
    }
    stamped = [each for each in key.copies if each.stamp in stamps]
    named = (
        _by_name(key, work.hand_in)
        if key.has_roster
        else key.copies
        if len(key.copies) == 1
        else []
    )
    # Of two students with one name, the stamp may say which.
    if (
        len(stamped) == 1
        and stamped[0] in named
        and len({it.person.name for it in named}) == 1
        and named[0].person.name
    ):
        named = stamped
    work.claims, work.is_named = (
        named + [each for each in stamped if each not in named],
        bool(named),
    )
    sender = "".join(words_of(work.hand_in.name))
    is_stranger = (
        key.has_roster
        and work.hand_in.platform
        and not named
        and any(
            words_of(it.person.name)
            and not any(word in sender for word in words_of(it.person.name))
            for it in stamped
        )
    )
    if len(work.claims) == 1 and not is_stranger:
        work.copy = work.claims[0]
    else:
        whose = [" or ".join(map(key.whose, each)) or "nobody" for each in (named, stamped)]
        work.doubt = f"its name is that of {whose[0]}, and its stamp that of {whose[1]}"


def find(key: Key, handed_in: Sequence[HandIn], decided: Mapping[str, Decision]) -> list[Work]:
    """The work of each student, and each hand-in that waits for the lecturer."""
    by_id, works = {same_id(each.person.id): each for each in key.copies}, list[Work]()
    for work in (_opened(key, each) for each in handed_in):
        if not (decision := decided.get(work.hand_in.label)):
            _find_owner(key, work)
        elif (said := same_id(decision.get("id"))) in by_id:
            work.copy = by_id[said]
        elif said == NOBODY:
            continue
        else:
            raise CourseError(f"{decision.place}: give a hand-in the id of a student, or {NOBODY}")
        works += [work] if work.notebooks or work.other or work.copy else []
    owned: dict[str, Work] = {}
    for work in sorted(works, key=lambda each: not each.is_named) if key.has_roster else []:
        if work.copy and (first := owned.setdefault(work.copy.stamp, work)) is not work:
            if work.is_named or not first.notebooks:
                first.notebooks, first.other = (
                    first.notebooks + work.notebooks,
                    first.other + work.other,
                )
                first.notes += work.notes
                works.remove(work)
            else:
                work.doubt = f"its stamp is that of {key.whose(work.copy)}, who has another hand-in"
                work.copy = None
    for work in works:
        work.notebooks.sort(key=lambda each: -sum(map(len, each[1].own.values())))
    return works
