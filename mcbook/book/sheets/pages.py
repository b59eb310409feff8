"""Statements, students' cells and students' files, as HTML that needs no other file.

The pages travel alone, through a platform or by mail. So their formulas are MathML.
"""

import base64
import html
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markupsafe import Markup
from PIL import Image, ImageOps

from mcbook.book.files import parse_notebook
from mcbook.book.layout import text_of
from mcbook.book.marking.files import File
from mcbook.book.sheets import attachments
from mcbook.book.web import prose
from mcbook.book.web.formulas import MARKED
from mcbook.book.web.links import embedded

#: The longer side of a photograph, in pixels. Handwriting on A4 is still sharp at this size.
_LARGEST = 1800


def _mathml(macros: str, formula: re.Match[str]) -> str:
    """A formula that cannot be set is shown as it was typed."""
    tex = re.sub(r"\{(aligned|gathered|split)\}", "{align*}", html.unescape(formula[2]))
    if not tex.replace(attachments.macros([tex]), "").strip():
        return ""
    with suppress(Exception):  # It has an error of its own for each way in which TeX can be wrong.
        tree = convert_to_element(macros + tex, display="block" if formula[1] else "inline")
        for node in tree.iter():
            if re.match(r"\\[A-Za-z]|&$", node.text or ""):
                raise ValueError
            node.text = node.text and html.unescape(node.text)
            for name in ("href", "style", "class"):
                node.attrib.pop(name, None)
        return ElementTree.tostring(tree, "unicode", method="html")
    return f'<code class="tex">{formula[2]}</code>'


@lru_cache(maxsize=4096)
def of_lecturer(markdown: str, macros: str = "") -> Markup:
    """Text by the course or by the lecturer."""
    return Markup(MARKED.sub(partial(_mathml, macros), prose.markdown(markdown)))


@lru_cache(maxsize=16)
def _photograph(content: bytes) -> bytes:
    """A picture upright and of a fair size, as JPEG. Nothing, if it is not a picture."""
    with (
        suppress(Exception),
        Image.open(
            io.BytesIO(content), formats=["JPEG", "PNG", "GIF", "WEBP", "BMP", "TIFF"]
        ) as opened,
    ):
        image = ImageOps.exif_transpose(opened).convert("RGBA")
        image.thumbnail((_LARGEST, _LARGEST))
        flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image)
        flat.convert("RGB").save(file := io.BytesIO(), "JPEG", quality=80)
        return file.getvalue()
    return b""


def of_student(cells: Sequence[dict[str, Any]], beside: Sequence[File], macros: str) -> Markup:
    """A student's cells. Any HTML in them stays text, and of their outputs only the plain show."""
    parts = []
    for cell in cells:
        if cell["cell_type"] != "markdown":
            outputs = cell["outputs"] if isinstance(cell.get("outputs"), list) else []
            parts += [prose.code(text_of(cell)), *map(_output, outputs)]
            continue
        names = {*map(attachments.name_of, attachments.pictures(text_of(cell)))}
        shown = {
            name: _photograph(it.read())
            for it in beside
            for name in names
            if f"/{it.name}".endswith(f"/{name}")
        }
        text, markdown = (
            attachments.inlined(text_of(cell), shown),
            partial(prose.markdown, html=False),
        )
        try:
            page = markdown(text, attachments=cell.get("attachments"))
        except (AttributeError, TypeError):  # Its attachments are damaged.
            page = markdown(text)
        parts.append(Markup(MARKED.sub(partial(_mathml, macros), page)))
    return Markup().join(parts)


def _output(output: Any) -> Markup:
    try:
        data = output.get("data", {})
        if picture := "".join(data.get("image/png", "")):
            source = embedded("image/png", base64.b64decode(picture))
            return Markup('<img src="{}" alt="A picture">').format(source)
        text = "".join(data.get("text/plain") or output.get("text") or output.get("ename", ""))
    except (AttributeError, TypeError, ValueError):
        return Markup()
    return Markup("<pre>{}</pre>").format(text[:5000])


def of_file(file: File, macros: str) -> Markup:
    """A file that was handed in, for the marking page. One that cannot be shown can be saved."""
    content, name = file.read(), Markup('<h4 class="name">{}</h4>').format(file.name)
    if photograph := _photograph(content):
        source = embedded("image/jpeg", photograph)
        return name + Markup('<img src="{}" alt="A picture that was handed in">').format(source)
    with suppress(ValueError):
        return name + of_student(parse_notebook(content)["cells"], [], macros)
    if not content:
        return name + Markup("<p>This file is empty, or cannot be read.</p>")
    if not content.startswith(b"%PDF") and b"\0" not in content and len(content) < 200_000:
        return name + Markup("<pre>{}</pre>").format(content.decode(errors="replace"))
    kind = "application/pdf" if content.startswith(b"%PDF") else "application/octet-stream"
    link = Markup('<a download="{}" type="{}" data-content="{}">Save this file</a>')
    return name + link.format(
        f"file.{file.name.rpartition('.')[2]}", kind, base64.b64encode(content).decode()
    )
