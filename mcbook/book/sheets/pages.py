"""A student's feedback, and the page of answers to be marked by hand.

They travel alone, through a platform or by mail. So their formulas are MathML, and need no script.
"""

import base64
import html
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from mcbook.book.layout import text_of
from mcbook.book.web import prose
from mcbook.book.web.formulas import MARKED


def _mathml(formula: re.Match[str]) -> str:
    try:
        tree = convert_to_element(
            html.unescape(formula[2]), display="block" if formula[1] else "inline"
        )
    except Exception:  # It has an error of its own for each way in which TeX can be wrong.
        return f"<code>{formula[2]}</code>"
    for node in tree.iter():
        node.text = node.text and html.unescape(node.text)
        for name in ("href", "style", "class"):
            node.attrib.pop(name, None)
    return ElementTree.tostring(tree, "unicode", method="html")


def _with_formulas(page: Markup) -> Markup:
    return Markup(MARKED.sub(_mathml, page))


@lru_cache(maxsize=4096)
def of_lecturer(markdown: str) -> Markup:
    """Text by the course or by the lecturer."""
    return _with_formulas(prose.markdown(markdown, links={}))


def of_student(cells: Sequence[dict[str, Any]]) -> Markup:
    """A student's cells. Any HTML in them stays text, and of their outputs only the plain show."""
    parts = []
    for cell in cells:
        if cell["cell_type"] != "markdown":
            outputs = cell.get("outputs")
            parts += [
                prose.code(text_of(cell)),
                *map(_output, outputs if isinstance(outputs, list) else []),
            ]
            continue
        try:
            text = prose.markdown(
                text_of(cell), links={}, attachments=cell.get("attachments"), html=False
            )
        except (AttributeError, TypeError):  # Its attachments are damaged.
            text = prose.markdown(text_of(cell), links={}, html=False)
        parts.append(_with_formulas(text))
    return Markup().join(parts)


def _output(output: Any) -> Markup:
    try:
        data = output.get("data", {})
        if picture := "".join(data.get("image/png", "")):
            clean = base64.b64encode(base64.b64decode(picture)).decode()
            return Markup('<img src="data:image/png;base64,{}" alt="A picture">').format(clean)
        text = "".join(data.get("text/plain") or output.get("text") or output.get("ename", ""))
    except (AttributeError, TypeError, ValueError):
        return Markup()
    return Markup("<pre>{}</pre>").format(text[:5000])
