"""A notebook's cells and their outputs, as HTML."""

import base64
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from mcbook._support.media_types import WIDGET_VIEW
from mcbook.book import history, migration
from mcbook.book.files import UnreadableNotebook, as_nodes, read_notebook
from mcbook.book.layout import explorer_of, fields_of, text_of
from mcbook.book.web import formulas, fragments, prose, streams
from mcbook.book.web.links import ALONE, Links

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


def is_built(cell: Any) -> bool:
    """Whether a cell has the text of one in some edition, and so nothing of the lecturer's."""
    return text_of(cell).rstrip() in history.built_texts()


def on_a_page(notebook: Any) -> list[Any]:
    """The cells, without those that are of use only in a notebook."""
    roles = "instructions", "navigation"
    return [
        it for it in notebook.cells if not (fields_of(it).get("role") in roles and is_built(it))
    ]


def title(notebook: Any, otherwise: str) -> str:
    """The notebook's first heading."""
    texts = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return next((text for source in texts for _, text in prose.headings(source)), otherwise)


def is_plot(output: Any) -> bool:
    """Whether an output is one of the library's pictures, whose labels have a known size."""
    about = output.get("metadata", {}).get("image/png", {})
    # That is plots.picture.PAGE_WIDTH, which cannot be had without waiting for matplotlib.
    return "image/png" in output.get("data", {}) and "alt" in about and about.get("width") == 920


def is_still(output: Any) -> bool:
    """Whether it is an explorer's. Its text is then its numbers, and not its description."""
    return is_plot(output) and output.data.get("text/plain") != output.metadata["image/png"]["alt"]


def shows_a_playground(cell: Any) -> bool:
    """Whether a cell will, even if it has not been run."""
    return cell.cell_type == "code" and bool(
        re.search(r"(?m)^explorers\.playground\(", cell.source)
    )


@dataclass(frozen=True)
class Renderer:
    """Where a page's addresses lead, and what stands in for its explorers.

    Unless the outputs come straight from a kernel, so that ``is_live``, a widget shows as its
    still. If it ``is_page`` of the site, headings have anchors, and pictures can scroll sideways.
    """

    links: Links = ALONE
    all_prerendered: Mapping[str, Markup] = field(default_factory=dict)
    is_live: bool = False
    is_page: bool = False

    def cell(self, cell: Any, code: str | None = None) -> Markup:
        """One cell, with its outputs. ``code`` is what to list, if not the whole of it."""
        if cell.cell_type == "markdown":
            attached = cell.get("attachments")
            return prose.markdown(
                cell.source, self.links, anchors=self.is_page, attachments=attached
            )
        if cell.cell_type != "code":
            return streams.printed(cell.source)
        code = cell.source if code is None else code
        listing = prose.code(code) if code.strip() else Markup()
        if prerendered := self.all_prerendered.get(explorer_of(cell)):
            return listing + prerendered if "\n" in code.strip() else prerendered
        if shows_a_playground(cell) and not cell.outputs:
            return listing + self._missing("A playground has no picture until its cell is run.")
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
                return Markup().join(self._missing(f"{it} cannot be shown here.") for it in data)
            case "text/html":
                html = formulas.in_html(fragments.of_output(data[kind], self.links))
                return _BOX.format("wide", Markup(html))
            case "text/markdown":
                return _BOX.format("written", prose.markdown(data[kind], self.links))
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
            return self._missing("A picture is damaged. Run its cell again, and save the notebook.")
        about = {"alt": output.data.get("text/plain", ""), **output.metadata.get(kind, {})}
        attributes = Markup().join(
            Markup(' {}="{}"').format(name, about[name])
            for name in ("alt", "width", "height")
            if name in about
        )
        image = Markup('<img class="picture{}" src="{}"{}>').format(
            " plot" if is_plot(output) else "", self.links.picture(kind, content), attributes
        )
        return _BOX.format("frame", image) if self.is_page else image

    def _missing(self, reason: str) -> Markup:
        self.links.report(reason)
        return Markup('<p class="missing">{}</p>').format(reason)


def _standalone(svg: str) -> bytes:
    """An SVG file must name its namespace. Jupyter adds it where it is left out."""
    if not re.search(r"<svg[^>]*\sxmlns=", svg):
        svg = svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
    return svg.encode()


def _error(output: Any) -> Markup:
    """The last line, with the traceback folded under it."""
    line = Markup('<pre class="output error" role="alert">{}: {}</pre>')
    folded = Markup('<details class="traceback"><summary>Traceback</summary>{}</details>')
    traceback = streams.printed("\n".join(output.get("traceback", [])))
    return line.format(output.ename, output.evalue) + (traceback and folded.format(traceback))
