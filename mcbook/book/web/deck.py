"""Cutting a notebook into slides, by its cells' slide types."""

import base64
import re
import struct
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from markupsafe import Markup

from mcbook.book.layout import explorer_of, fields_of
from mcbook.book.rendering import render
from mcbook.book.web import prose
from mcbook.book.web.cells import Renderer, is_plot, is_still, shows_a_playground

#: In pixels: the room for a listing and its outputs, the height of a line, and a plot's width.
_ROOM, _LINE, _PLOT_WIDTH = 540, 29, 1200


class Part(NamedTuple):
    """A cell on a slide: its ``place`` in the notebook, its HTML, and its style classes.

    A listing whose outputs are on the next slide has no place.
    """

    place: int | None
    html: Markup
    classes: str


@dataclass
class Slide:
    """The heading that it stands under, its cells, and its notes."""

    section: Markup
    parts: list[Part] = field(default_factory=list)
    notes: list[Markup] = field(default_factory=list)


def _headings(cell: Any) -> list[tuple[int, str]]:
    return prose.headings(cell.source) if cell.cell_type == "markdown" else []


def _slide_types(cells: Sequence[Any]) -> list[str]:
    """The cells' own. But if none begins a slide, each plain heading and code cell does."""
    types = [cell.metadata.get("slideshow", {}).get("slide_type") or "-" for cell in cells]
    if {"slide", "subslide"} & set(types):
        return types
    return [
        "slide" if kind == "-" and (cell.cell_type == "code" or _headings(cell)) else kind
        for cell, kind in zip(cells, types, strict=True)
    ]


def _listing(cell: Any) -> str:
    """As much of a cell's code as its slide shows."""
    tags, source = cell.metadata.get("tags", []), str(cell.source)
    folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
    if "hide-input" in tags or folded or explorer_of(cell):
        return ""
    definitions = re.match(r"(?s:.*)^def .*(\n([ )].*|$))*", source, re.MULTILINE)
    return definitions[0] if definitions and "hide-after-definitions" in tags else source


def _is_crowded(cell: Any, listing: str) -> bool:
    """Whether a plot under this listing would have to shrink, and its labels with it."""
    heights = []
    for output in filter(is_plot, cell.get("outputs", [])):
        with suppress(ValueError, struct.error, ZeroDivisionError):
            header = base64.b64decode(output.data["image/png"][:32])
            width, height = struct.unpack(">II", header[16:24])
            heights.append(_PLOT_WIDTH * height / width)
    if not (listing.strip() and (heights or _fills_a_slide(cell))):
        return False
    text = listing.rstrip() + "\n" + "".join(output.get("text", "") for output in cell.outputs)
    return _fills_a_slide(cell) or bool(sum(heights) + _LINE * len(text.splitlines()) > _ROOM)


def _fills_a_slide(cell: Any) -> bool:
    """Whether a cell shows an explorer or a playground, which could not be read if it shrank."""
    return any(map(is_still, cell.get("outputs", []))) or shows_a_playground(cell)


def _has_failed(cell: Any) -> bool:
    return any(output.output_type == "error" for output in cell.get("outputs", []))


def _answer(cells: Sequence[Any], place: int) -> Any | None:
    """For an explorer, or a slide of text just before one, the text that says what it showed."""
    reach = 3 if cells[place].cell_type == "markdown" else 1
    for k in range(place, min(place + reach, len(cells) - 1)):
        if explorer_of(cells[k]):
            return next((cell for cell in cells[k + 1 :] if cell.cell_type == "markdown"), None)
    return None


def cut(cells: Sequence[Any], renderer: Renderer) -> list[Slide]:
    """The deck. A hidden cell that raised an error is shown after all, so that it is not missed."""
    slides: list[Slide] = []
    section, topic, introduction, is_full = Markup(), Markup(), [], False
    for place, (cell, kind) in enumerate(zip(cells, _slide_types(cells), strict=True)):
        kind = "slide" if kind == "subslide" or (_has_failed(cell) and kind != "-") else kind
        # An exercise's statement makes no sense without its cell.
        is_exercise = fields_of(cell).get("role") == "statement"
        for level, text in _headings(cell):
            section = prose.inline(text) if level <= 2 else section
            topic = section if level <= 2 or is_exercise else section + " · " + prose.inline(text)
        if kind == "skip" or not cell.source.strip():
            continue
        listing = cell.source if _has_failed(cell) else _listing(cell)
        is_split = kind != "notes" and _is_crowded(cell, listing)
        html = prose.code(listing) if is_split else renderer.cell(cell, listing)
        if kind == "notes":
            introduction = [] if is_exercise else [html]
            if slides and html not in slides[-1].notes:
                slides[-1].notes += introduction
            continue
        title = cell.metadata.get("slideshow", {}).get("title")
        heading = Markup("<h3>{}</h3>").format(title) if title else Markup()
        is_alone = _fills_a_slide(cell)
        if kind == "slide" or not slides or is_full or is_alone:
            top = min((level for level, _ in _headings(cell)), default=9)
            above = Markup() if top <= 2 else section if top == 3 or title else topic
            # The text before a listing or an explorer is what introduces it.
            slides.append(Slide(above, notes=introduction if cell.cell_type == "code" else []))
        if answer := _answer(cells, place):
            slides[-1].notes.append(renderer.cell(answer))
        classes = ["fragment"] if kind == "fragment" and slides[-1].parts else []
        classes += ["explorer"] if explorer_of(cell) else []
        slides[-1].parts.append(
            Part(None if is_split else place, heading + html, " ".join(classes))
        )
        if is_split:
            outputs = Part(place, heading + renderer.cell(cell, ""), "")
            slides.append(Slide(section if title else topic, [outputs], [*slides[-1].notes]))
        introduction, is_full = [], is_alone
    return slides


def head(title: str, root: str) -> Markup:
    """What a deck needs in its page's head. ``root`` leads to the folder with assets/ in it."""
    return Markup(render("deck-head.html", title=title, root=root))


def body(cells: Sequence[Any], renderer: Renderer, root: str) -> Markup:
    """The slides, and the scripts that present them."""
    defining = re.compile(r"\\((re)?newcommand|def|DeclareMathOperator)\b")
    # Macros are usually defined in a cell that is skipped.
    texts = (c.source for c in cells if c.cell_type == "markdown" and defining.search(c.source))
    marked = re.findall(r'(?s)<span class="formula.*?</span>', "".join(map(prose.markdown, texts)))
    macros = [Markup(formula) for formula in marked if defining.search(formula)]
    return Markup(render("deck-body.html", slides=cut(cells, renderer), macros=macros, root=root))
