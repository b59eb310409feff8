"""A notebook's cells and their outputs, as HTML."""

import base64
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup

from mcbook._support.media_types import WIDGET_VIEW
from mcbook.book.web import prose


def called(cell: Any, function: str) -> str | None:
    """The name that a code cell passes to ``explorers.show`` or ``exercises.check``."""
    call = re.search(rf"""\b{re.escape(function)}\(["']([\w-]+)["']""", cell.source)
    return call[1] if call and cell.cell_type == "code" else None


def title(notebook: Any, otherwise: str) -> str:
    """The notebook's first heading."""
    texts = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return next((text for source in texts for _, text in prose.headings(source)), otherwise)


def _embedded(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


@dataclass(frozen=True)
class Renderer:
    """Where a page's links lead, where its pictures go, and what stands in for its explorers.

    ``picture(mime type, content)`` gives a picture's address. Unless the outputs come straight from
    a kernel, so that ``is_live``, a widget shows as its still.
    """

    links: str | None = None
    picture: Callable[[str, bytes], str] = _embedded
    films: Mapping[str, Markup] = field(default_factory=dict)
    is_live: bool = False

    def cell(self, cell: Any, code: str | None = None) -> Markup:
        """One cell, with its outputs. ``code`` is what to list, if not the whole of it."""
        if cell.cell_type == "markdown":
            attached = cell.get("attachments")
            return prose.markdown(cell.source, links=self.links, attachments=attached)
        if cell.cell_type != "code":
            return _text(cell.source)
        if film := self.films.get(called(cell, "explorers.show") or ""):
            return film
        code = cell.source if code is None else code
        listing = prose.code(code) if code.strip() else Markup()
        return listing + self.outputs(cell.outputs)

    def outputs(self, outputs: Sequence[Any]) -> Markup:
        """A code cell's outputs."""
        return Markup().join(map(self._output, outputs))

    def _output(self, output: Any) -> Markup:
        if output.output_type == "stream":
            return _text(output.text)
        if output.output_type == "error":
            message = f"{output.ename}: {output.evalue}"
            return Markup('<pre class="output error" role="alert">{}</pre>').format(message)
        data = output.data
        if WIDGET_VIEW in data and self.is_live:
            place = Markup('<div class="live" data-prevent-swipe data-model="{}"></div>')
            return place.format(data[WIDGET_VIEW]["model_id"])
        if "text/html" in data:
            return Markup('<div class="wide">') + Markup(data["text/html"]) + _CLOSE
        for kind in ("image/png", "image/jpeg", "image/svg+xml"):
            if kind in data:
                content = data[kind].encode() if "svg" in kind else base64.b64decode(data[kind])
                about = {"alt": data.get("text/plain", ""), **output.metadata.get(kind, {})}
                image = Markup('<img class="picture" src="{}" alt="{}" width="{}">')
                return image.format(
                    self.picture(kind, content), about["alt"], about.get("width", "")
                )
        latex = re.sub(r"(?<!\\)\\[\[\]()]", "$$", data.get("text/latex", ""))
        if written := data.get("text/markdown") or latex:
            return prose.markdown(written, links=self.links)
        return _text(data.get("text/plain", ""))


_CLOSE = Markup("</div>")


def _text(text: str) -> Markup:
    plain = re.sub(r"\x1b\[[\d;]*[A-Za-z]", "", text).rstrip()
    # Columns must stay aligned, but a line this long is a sentence, and may be broken.
    kind = "output sentences" if re.search(".{101}", plain) else "output"
    return Markup('<pre class="{}">{}</pre>').format(kind, plain) if plain else Markup()
