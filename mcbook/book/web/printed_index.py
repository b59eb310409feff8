"""The book's index, by page."""

from collections.abc import Iterator, Mapping
from typing import Any

from markupsafe import Markup

from mcbook.book import terms
from mcbook.book.web import prose

_PAGE = Markup('<a href="#{0}"><span class="page" data-of="{0}"></span></a>')


def _anchors(name: str, tree: Any) -> Iterator[tuple[str, str]]:
    """Each of a chapter's entries, and the anchor of the paragraph or heading that has it."""
    for k, term in enumerate(terms.of_shipped(name)):
        heading, inside = tree.find(id=f"section-{term.section.split()[0]}"), []
        for tag in heading.find_all_next(["h2", "h3", "p", "li", "td"]) if heading else []:
            if tag.name == "h2":
                break
            inside.append(tag)
        bold = (it for it in inside if any(term.words in b.text.lower() for b in it("strong")))
        plain = (it for it in inside if term.words in it.text.lower())
        if tag := next(bold, None) or next(plain, heading):
            yield term.entry, tag.attrs.setdefault("id", f"term-{name[:2]}-{k}")


def html(trees: Mapping[str, Any]) -> Markup:
    """``trees`` has each chapter by its name, and gains the anchors."""
    pages: dict[str, list[Markup]] = {}
    for entry, anchor in (each for name in trees for each in _anchors(name, trees[name])):
        pages.setdefault(entry, []).append(_PAGE.format(anchor))
    lines = []
    for heading, entries in terms.in_order(pages):
        lines.append(Markup("<h3>{}</h3>").format(heading))
        line = Markup("<p>{}, {}</p>")
        lines += [line.format(prose.inline(it), Markup(", ").join(pages[it])) for it in entries]
    return Markup('<div class="index">{}</div>').format(Markup().join(lines))
