"""What a student has added to a sheet's notebook, and under which question."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from mcbook.book.layout import checked_in, paragraphs, text_digest, text_of
from mcbook.book.marking.files import File
from mcbook.book.sheets import attachments
from mcbook.book.sheets.key import STAMP, Key

MARKER = re.compile(r"<!-- question ([\w-]+) of [\w-]+ -->")


@dataclass
class Contents:
    """A notebook's ``stamps`` and ``macros``, and the student's ``own`` cells by their question.

    Those before the first question are under "". A question is ``intact`` if its heading is there,
    and the cell to answer in is as it was handed out.
    """

    stamps: set[str] = field(default_factory=set)
    macros: str = ""
    own: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    intact: set[str] = field(default_factory=set)

    def has_loose_work(self, written: Sequence[str]) -> bool:
        """Whether a cell could answer another question than its own. ``written`` are the proofs."""
        return any(
            len(cells) > 1
            if name in written
            else any(it["cell_type"] != "code" or not name for it in cells)
            for name, cells in self.own.items()
        )


def marker(name: str, stamp: str) -> str:
    """The line that says which question a cell begins. It is in the text, which no editor drops."""
    return f"<!-- question {name} of {stamp} -->"


def pieces(cell: dict[str, Any]) -> list[str]:
    """What is compared with the hand-out: a text's paragraphs, or all of some code."""
    text = text_of(cell).strip()
    return [text] if text and cell["cell_type"] == "code" else paragraphs(text)


def read(key: Key, notebook: dict[str, Any]) -> Contents:
    """Divide a notebook at its markers, and take out all that was handed out."""
    texts, name, headed = [text_of(cell) for cell in notebook["cells"]], "", set[str]()
    found = Contents({*re.findall(STAMP, "\n".join(texts))}, attachments.macros(texts))
    for cell, text in zip(notebook["cells"], texts, strict=True):
        digests = {each: text_digest(each) for each in pieces(cell)}
        begun = MARKER.findall(text) or [
            it for each in digests.values() if (it := key.issued.get(each))
        ]
        headed.update(begun)
        name = [
            name,
            *begun,
            *(checked_in(text, "submit")[:1] if cell["cell_type"] == "code" else ()),
        ][-1]
        own = [
            it
            for it, each in digests.items()
            if each not in key.issued and not MARKER.fullmatch(it)
        ]
        if (
            not name
            and cell["cell_type"] == "code"
            and all(re.match(r"\s*(#|import |from |$)", it) for it in text.splitlines())
            and re.search(STAMP, text)
        ):
            continue  # The first cell, with other imports.
        if own or cell.get("attachments"):
            written = text if len(own) == len(digests) else "\n\n".join(own)
            written = written.replace(key.sheet.words["write_here"], "").strip()
            found.own.setdefault(name, []).append(cell | {"source": written})
        elif digests and not begun and name in headed:
            found.intact.add(name)
    return found


def seen(cells: Sequence[dict[str, Any]], files: Sequence[File]) -> str:
    """A digest of an answer, by which a decision knows if it has changed."""
    facts: list[Any] = [[text_of(each), each.get("attachments") or {}] for each in cells]
    facts += sorted(hashlib.sha256(each.read()).hexdigest() for each in files)
    return f"v{hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:6]}"
