"""The site's text, cut into the passages that a search can lead to."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from markupsafe import Markup

from mcbook.book.web import prose
from mcbook.book.web.reference import Entry

#: Its address, its title, its page's title, and its text.
Passage: TypeAlias = dict[str, str]


def _words(html: str) -> str:
    """The text alone, with each formula's TeX between ⟦ and ⟧, for the page to typeset."""
    marked = re.sub(r'(?s)<span class="formula[^>]*>(.*?)</span>', r"⟦\1⟧", html)
    return Markup(marked).striptags()


def of_chapter(address: str, page: str, cells: Sequence[Any]) -> Iterator[Passage]:
    """A passage for each heading."""
    texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
    html = "\n".join(prose.markdown(text, anchors=True) for text in texts)
    pieces = re.split(r'<h\d id="(.*?)">(.*?)</h\d>', html)[1:]
    for anchor, heading, text in zip(*[iter(pieces)] * 3, strict=True):
        title, words = _words(heading), _words(text)
        yield {"address": f"{address}#{anchor}", "title": title, "page": page, "text": words}


def of_library(address: str, entries: Sequence[Entry]) -> Iterator[Passage]:
    """A passage for each public name."""
    for each in entries:
        target, words = f"{address}#{each.name}", _words(each.text)
        yield {"address": target, "title": each.name, "page": "The library", "text": words}
        yield from of_library(address, each.members)
