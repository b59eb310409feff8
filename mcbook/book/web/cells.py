"""A notebook's cells and their outputs, as HTML."""

import base64
import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from mcbook._support.media_types import WIDGET_VIEW
from mcbook.book import migration
from mcbook.book.files import UnreadableNotebook, as_nodes, read_notebook
from mcbook.book.layout import explorer_of, fields_of
from mcbook.book.web import formulas, fragments, prose, streams

#: Of the forms in which an output comes, JupyterLab shows the first in this order.
_PREFERRED = (
    "application/json",
    "text/html",
    "text/markdown",
    "text/latex",
    *(f"image/{kind}" for kind in ("svg+xml", "png", "jpeg", "gif", "webp", "bmp")),
    "application/javascript",
    "text/plain",
)
_BOX = Markup('<div class="{}">{}</div>')
#: Jupyter gives an output's script the element that it stands in.
_SCRIPT = Markup(
    '<div><script>Function("element", {})(document.currentScript.parentElement)</script></div>'
)


def opened(path: Path) -> Any:
    """A notebook to show."""
    notebook = read_notebook(path)
    try:
        notebook = as_nodes(notebook)
        migration.upgrade_cells(notebook["cells"])
    except (AttributeError, LookupError, TypeError):
        raise UnreadableNotebook(path, "a cell is damaged; save it from Jupyter") from None
    return notebook


def on_a_page(notebook: Any) -> list[Any]:
    """The cells, without those that are of use only in a notebook."""
    roles = "instructions", "navigation"
    return [cell for cell in notebook.cells if fields_of(cell).get("role") not in roles]


def title(notebook: Any, otherwise: str) -> str:
    """The notebook's first heading."""
    texts = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return next((text for source in texts for _, text in prose.headings(source)), otherwise)


def is_plot(output: Any) -> bool:
    """Whether an output is one of the library's pictures, whose labels have a known size."""
    about = output.get("metadata", {}).get("image/png", {})
    # That is plots.picture.PAGE_WIDTH, which cannot be had without waiting for matplotlib.
    return "image/png" in output.get("data", {}) and "alt" in about and about.get("width") == 920


def embedded(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


@dataclass(frozen=True)
class Renderer:
    """Where a page's links lead, where its pictures go, and what stands in for its explorers.

    ``picture(mime type, content)`` gives a picture's address. Unless the outputs come straight from
    a kernel, so that ``is_live``, a widget shows as its still. Pictures that a cell names by their
    files are read from ``folder``, which is the notebook's.
    """

    links: Mapping[str, str] | None = None
    picture: Callable[[str, bytes], str] = embedded
    all_prerendered: Mapping[str, Markup] = field(default_factory=dict)
    is_live: bool = False
    folder: Path | None = None
    anchors: bool = False

    @property
    def _files(self) -> fragments.Files | None:
        return fragments.Files(self.folder, self.picture) if self.folder else None

    def cell(self, cell: Any, code: str | None = None) -> Markup:
        """One cell, with its outputs. ``code`` is what to list, if not the whole of it."""
        if cell.cell_type == "markdown":
            attached, files = cell.get("attachments"), self._files
            return prose.markdown(
                cell.source,
                links=self.links,
                anchors=self.anchors,
                attachments=attached,
                files=files,
            )
        if cell.cell_type != "code":
            return streams.printed(cell.source)
        if prerendered := self.all_prerendered.get(explorer_of(cell)):
            return prerendered
        code = cell.source if code is None else code
        listing = prose.code(code) if code.strip() else Markup()
        return listing + self.outputs(cell.outputs)

    def outputs(self, outputs: Sequence[Any]) -> Markup:
        """A code cell's outputs. What was printed in several pieces is one block."""
        blocks: list[Markup] = []
        for stream, run in groupby(outputs, lambda output: output.get("name")):
            if stream:
                text = "".join(output.text for output in run)
                blocks.append(streams.printed(text, "stderr" if stream == "stderr" else ""))
            else:
                blocks += map(self._output, run)
        return Markup().join(blocks)

    def _output(self, output: Any) -> Markup:
        if output.output_type == "error":
            return _error(output)
        data = output.data
        if WIDGET_VIEW in data and self.is_live:
            place = Markup('<div class="live" data-prevent-swipe data-model="{}"></div>')
            return place.format(data[WIDGET_VIEW]["model_id"])
        match kind := next((each for each in _PREFERRED if each in data), None):
            case None:
                return Markup().join(_missing(f"{each} cannot be shown here.") for each in data)
            case "text/html":
                html = formulas.in_html(fragments.of_output(data[kind], self._files))
                return _BOX.format("wide", Markup(html))
            case "text/markdown":
                text = prose.markdown(data[kind], links=self.links, files=self._files)
                return _BOX.format("written", text)
            case "text/latex":
                return _BOX.format("written", Markup(formulas.in_text(data[kind])))
            case "application/json":
                return streams.printed(json.dumps(data[kind], indent=2, ensure_ascii=False))
            case "application/javascript":
                return _SCRIPT.format(htmlsafe_json_dumps(data[kind]))
            case "text/plain":
                return streams.printed(data[kind])
        return self._picture(kind, output)

    def _picture(self, kind: str, output: Any) -> Markup:
        try:
            data = output.data[kind]
            content = _standalone(data) if "svg" in kind else base64.b64decode(data)
        except ValueError:
            return _missing("This picture is damaged. Run its cell again, and save the notebook.")
        about = {"alt": output.data.get("text/plain", ""), **output.metadata.get(kind, {})}
        attributes = Markup().join(
            Markup(' {}="{}"').format(name, about[name])
            for name in ("alt", "width", "height")
            if name in about
        )
        image = Markup('<img class="picture{}" src="{}"{}>')
        return image.format(
            " plot" if is_plot(output) else "", self.picture(kind, content), attributes
        )


def _standalone(svg: str) -> bytes:
    """An SVG file must name its namespace. Jupyter adds it where it is left out."""
    if not re.search(r"<svg[^>]*\sxmlns=", svg):
        svg = svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
    return svg.encode()


def _missing(reason: str) -> Markup:
    return Markup('<p class="missing">{}</p>').format(reason)


def _error(output: Any) -> Markup:
    """The last line, with the traceback folded under it."""
    line = Markup('<pre class="output error" role="alert">{}: {}</pre>')
    folded = Markup('<details class="traceback"><summary>Traceback</summary>{}</details>')
    traceback = streams.printed("\n".join(output.get("traceback", [])))
    return line.format(output.ename, output.evalue) + (traceback and folded.format(traceback))
