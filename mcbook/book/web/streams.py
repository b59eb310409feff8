"""What a cell prints, as a terminal would leave it."""

import re

from markupsafe import Markup, escape

_ESCAPE = r"\x1b\[[\d;?]*[A-Za-z]"


def _overwritten(line: str) -> str:
    """A progress bar goes back to the start of its line, and writes over it."""
    cells: list[str] = []
    at = 0
    for character in line:
        if character == "\r":
            at = 0
        elif character == "\b":
            at = max(0, at - 1)
            del cells[at : at + 1]
        else:
            cells[at : at + 1] = character
            at += 1
    return "".join(cells)


def coloured(text: str) -> Markup:
    """Text as HTML, with Jupyter's classes for the colours of a terminal."""
    if "\x1b" not in text:
        return escape(text)
    from nbconvert.filters.ansi import ansi2html

    return Markup(ansi2html(text))


def printed(text: str, kind: str = "") -> Markup:
    """A block of output. ``kind`` is a further style class."""
    if "\r" in text or "\b" in text:
        text = "\n".join(map(_overwritten, text.split("\n")))
    if not (plain := re.sub(_ESCAPE, "", text).rstrip()):
        return Markup()
    # Columns must stay aligned, but a line this long is a sentence, and may be broken.
    classes = ["output", kind, "sentences" if re.search(".{101}", plain) else ""]
    block = Markup('<pre class="{}">{}</pre>')
    # A browser drops a line break that follows the tag.
    body = coloured(("\n" if text.startswith("\n") else "") + text.rstrip())
    return block.format(" ".join(filter(None, classes)), body)
