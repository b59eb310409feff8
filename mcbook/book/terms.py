"""The index of terms and symbols, which the build puts where a chapter has the PLACE for it.

A chapter lists its own in terms.txt, one to a line: ``term``, or ``entry :: words to look for``.
Each is linked to the section that first has those words in bold, or else that first has them.
"""

import itertools
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from mcbook._support import catalog
from mcbook.book.chapters import CourseError, name_of

PLACE = "<!-- the index -->"


class Term(NamedTuple):
    """An entry, the words to look for, and the heading of the section that has them."""

    entry: str
    words: str
    section: str


def of_shipped(name: str) -> list[Term]:
    """The terms of the chapter with that name."""
    texts = (folder / "chapter.md" for folder in catalog.folders("exercises"))
    return [each for text in texts if name_of(text) == name for each in _terms(text)]


def _terms(chapter: Path) -> Iterator[Term]:
    listed = chapter.with_name("terms.txt")
    if chapter.name != "chapter.md" or not listed.exists():
        return
    text = re.sub(r"(?s)```.*?```", "", chapter.read_text("utf-8-sig"))
    sections = re.findall(r"(?ms)^## (\d+\.\d+ [^\n]*)(.*?)(?=^## |\Z)", text)
    for line in filter(None, map(str.strip, listed.read_text("utf-8-sig").splitlines())):
        entry, _, words = line.partition(" :: ")
        sought = (words or entry).lower()
        found = [
            it
            for way in (f"**{sought}", sought)
            for it, body in sections
            if way in (it + body).lower()
        ]
        if not found:
            raise CourseError(
                f"{listed} lists {sought!r}, which no numbered section of its chapter has"
            )
        yield Term(entry, sought, found[0])


def _letters(entry: str) -> str:
    plain = unicodedata.normalize("NFKD", entry.replace("φ", "phi")).lower()
    return re.sub(r"[^a-z ]", "", plain).strip()


def in_order(entries: Collection[str]) -> list[tuple[str, list[str]]]:
    """Under their first letters; and then the symbols, in their order of use."""
    symbols = [entry for entry in entries if entry.startswith("$")]
    words = sorted({*entries} - {*symbols}, key=lambda entry: (_letters(entry), entry))
    groups = itertools.groupby(words, lambda entry: _letters(entry)[:1].upper())
    return [(key, list(it)) for key, it in groups] + ([("Symbols", symbols)] if symbols else [])


def index(chapters: Sequence[Path]) -> str:
    """As Markdown: a paragraph for each letter, and one for the symbols."""
    links: dict[str, list[str]] = {}
    for chapter, (entry, _, section) in ((it, each) for it in chapters for each in _terms(it)):
        fragment = section.replace(" ", "-").replace("(", "%28").replace(")", "%29")
        link = f"[{section.split()[0]}]({name_of(chapter)}.ipynb#{fragment})"
        links.setdefault(entry, []).append(link)
    return "\n\n".join(
        f"**{heading}.** " + " · ".join(f"{entry}, {', '.join(links[entry])}" for entry in entries)
        for heading, entries in in_order(links)
    )
