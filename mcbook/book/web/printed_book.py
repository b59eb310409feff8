"""The course as one page to print: title, contents, chapters, and then hints and solutions."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from mcbook._support import catalog
from mcbook._support.running import Progress
from mcbook._support.version import __version__
from mcbook.book.files import read_notebook
from mcbook.book.layout import HOW_TO_RUN, NAVIGATION, checked_in, explorer_in
from mcbook.book.plan import Entry, Plan
from mcbook.book.web import cells, paper, plates, prose, typesetting
from mcbook.book.web.resources import render

#: The cells that are of use only in a notebook.
_LEFT_OUT = re.compile(rf"{re.escape(HOW_TO_RUN)}|{NAVIGATION}.*|book\.progress\(\)")
_PAGE = Markup('<a href="#{0}">{1} <span class="page" data-of="{0}"></span></a>')


@dataclass
class _Part:
    """A chapter, a notebook of the lecturer's, or the hints or the solutions."""

    anchor: str
    title: str
    tree: Any = None
    sections: list[tuple[str, Markup]] = field(default_factory=list)

    @property
    def heading(self) -> Markup:
        return prose.inline(self.title.replace(". ", "\\. ", 1))

    @property
    def html(self) -> Markup:
        return Markup(self.tree)


class _Set(NamedTuple):
    """An exercise that a chapter sets."""

    name: str
    heading: str
    chapter: _Part


def page(course: Plan, backs: tuple[str, ...] = ("hints", "solutions")) -> str:
    """``backs`` says what is at the back."""
    parts = {
        entry: _Part(
            f"chapter-{int(entry.name[:2])}" if entry.is_chapter else f"own-{k}", entry.title
        )
        for k, entry in enumerate(course.entries)
    }
    links, found = {entry.path.name: f"#{it.anchor}" for entry, it in parts.items()}, list[_Set]()
    with Progress(len(parts), "chapters") as progress:
        for entry, part in parts.items():
            found += _fill(part, entry, links, backs)
            progress.advance(1)
    at_the_back = [_back(kind, found, links) for kind in backs if found]
    everything = [*parts.values(), *at_the_back]
    anchors = {tag["id"] for part in parts.values() for tag in part.tree.select("[id]")}
    for part in everything:
        typesetting.link_references(part.tree, anchors | {it.anchor for it in everything})
        typesetting.keep_together(part.tree)
    heads = {part.anchor: (course.title, _plain(part.heading)) for part in everything}
    return render(
        "book.html",
        head=paper.head(course.title, heads | {"contents": (course.title, "Contents")}),
        course=course,
        subtitle=_subtitle(course.entries),
        dots=np.random.default_rng(0).random((2600, 2)).round(4),
        version=__version__,
        weeks=[(week.heading, [parts[it] for it in week.entries]) for week in course.weeks],
        parts=parts.values(),
        backs=at_the_back,
    )


def _plain(html: Markup) -> str:
    return str(typesetting.parsed(html).get_text())


def _fill(part: _Part, entry: Entry, links: dict[str, str], backs: tuple[str, ...]) -> list[_Set]:
    """Give a part its text and its sections. Returns the exercises that it sets."""
    notebook = read_notebook(entry.path)
    shown = [cell for cell in notebook.cells if not _LEFT_OUT.fullmatch(cell.source.strip())]
    renderer, found, heading = cells.Renderer(links, folder=entry.path.parent), [], ""
    html = (
        [] if entry.is_chapter or cells.title(notebook, "") else [prose.markdown(f"# {part.title}")]
    )
    for cell in shown:
        if not entry.is_chapter:
            html.append(renderer.cell(cell))
        elif cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"(?m)^#+ (Exercise .*)", cell.source)][-1]
            html.append(renderer.cell(cell))
        elif name := explorer_in(cell.source):
            html.append(plates.plate(name))
        elif names := checked_in(cell.source):
            found.append(_Set(names[0], heading or names[0], part))
            html.append(_exercise(cell, names[0], backs))
        else:
            html.append(renderer.cell(cell))
    part.tree = typesetting.parsed("\n".join(html))
    if entry.is_chapter:
        typesetting.give_anchors(part.tree)
    for k, tag in enumerate(part.tree.select("h2")):
        if tag.get("id") or not entry.is_chapter:
            tag["id"] = tag["id"] if entry.is_chapter else f"{part.anchor}-{k}"
            part.sections.append((tag["id"], Markup(tag.decode_contents())))
    return found


def _exercise(cell: Any, name: str, backs: tuple[str, ...]) -> Markup:
    """The function to complete, if it is one, and where to look next."""
    stub = cell.source.partition("exercises.check")[0].rstrip()
    listing = prose.code(stub) if "def " in stub else Markup()
    pages = [_PAGE.format(f"{kind}-{name}", f"{kind.rstrip('s').title()}, page") for kind in backs]
    pointer = Markup('<p class="pointer" id="set-{}">{}</p>').format(name, Markup(" ").join(pages))
    return listing + pointer if backs else listing


def _back(kind: str, found: list[_Set], links: dict[str, str]) -> _Part:
    html, last = [], None
    for name, heading, chapter in found:
        if chapter is not last and found[0].chapter is not found[-1].chapter:
            html.append(Markup("<h2>{}</h2>").format((last := chapter).heading))
        home = _PAGE.format(typesetting.anchor_of(heading) or f"set-{name}", "page")
        line = Markup('<h3 id="{}-{}">{} <span class="pointer">{}</span></h3>')
        hints = (exercise := catalog.find("exercises", name)).hints
        listed = "\n".join(f"{k}. {hint}" for k, hint in enumerate(hints, start=1))
        text = exercise.solution() if kind == "solutions" else listed if hints[1:] else hints[0]
        html += [
            line.format(kind, name, prose.inline(heading), home),
            prose.markdown(text, links=links),
        ]
    return _Part(kind, kind.title(), typesetting.parsed("\n".join(html)))


def _subtitle(entries: list[Entry]) -> str:
    if len(entries) > 3:
        return "With pictures, code and exercises"
    return " · ".join(re.sub(r"^(\d+)\. ", r"Chapter \1: ", each.title) for each in entries)
