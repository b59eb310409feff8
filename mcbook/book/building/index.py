"""The index of terms and symbols, which the build puts where a chapter has the PLACE for it.

A chapter lists its own in terms.txt, one to a line: ``term``, or ``entry :: words to look for``.
Each is linked to the section that first has those words in bold, or else that first has them.
"""

import itertools
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from mcbook.book.chapters import CourseError, name_of

PLACE = "<!-- the index -->"


def _entries(chapter: Path) -> Iterator[tuple[str, str]]:
    """Each entry of one chapter, and a link to its section."""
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
        fragment = found[0].replace(" ", "-").replace("(", "%28").replace(")", "%29")
        yield entry, f"[{found[0].split()[0]}]({name_of(chapter)}.ipynb#{fragment})"


def _letters(entry: str) -> str:
    plain = unicodedata.normalize("NFKD", entry.replace("φ", "phi")).lower()
    return re.sub(r"[^a-z ]", "", plain).strip()


def index(chapters: Sequence[Path]) -> str:
    """As Markdown: a paragraph for each letter, and one for the symbols, in their order of use."""
    links: dict[str, list[str]] = {}
    for entry, link in itertools.chain(*map(_entries, chapters)):
        links.setdefault(entry, []).append(link)
    symbols = [entry for entry in links if entry.startswith("$")]
    terms = sorted(links.keys() - set(symbols), key=lambda entry: (_letters(entry), entry))
    groups = [
        (key.upper(), list(it)) for key, it in itertools.groupby(terms, lambda it: _letters(it)[:1])
    ]
    return "\n\n".join(
        f"**{heading}.** " + " · ".join(f"{entry}, {', '.join(links[entry])}" for entry in entries)
        for heading, entries in [*groups, ("Symbols", symbols)]
        if entries
    )
