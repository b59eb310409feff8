"""The site's text, cut into the passages that a search can lead to."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from markupsafe import Markup

from mcbook.book.web import prose
from mcbook.book.web.reference import Entry


def _words(html: Markup) -> str:
    """The text alone. Without a typesetter, all but the shortest formulas are noise."""
    plain = re.sub(r'<span class="formula[^>]*>([\w .,=+-]{1,12})</span>', r"\1", html)
    return Markup(re.sub(r'<span class="formula.*?</span>', "…", plain, flags=re.S)).striptags()


def of_chapter(address: str, page: str, cells: Sequence[Any]) -> Iterator[dict[str, str]]:
    """A passage for each heading."""
    texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
    html = "\n".join(prose.markdown(text, links="") for text in texts)
    pieces = re.split(r'<h\d id="(.*?)">(.*?)</h\d>', html)[1:]
    for anchor, heading, text in zip(*[iter(pieces)] * 3, strict=True):
        title, words = _words(Markup(heading)), _words(Markup(text))
        yield {"address": f"{address}#{anchor}", "title": title, "page": page, "text": words}


def of_library(address: str, entries: Sequence[Entry]) -> Iterator[dict[str, str]]:
    """A passage for each public name."""
    for each in entries:
        target, words = f"{address}#{each.name}", _words(each.text)
        yield {"address": target, "title": each.name, "page": "The library", "text": words}
        yield from of_library(address, each.members)
