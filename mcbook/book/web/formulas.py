"""Finding formulas where JupyterLab finds them. They are marked here, and the browser sets them.

JupyterLab lifts the formulas out of a text before it reads the Markdown, so that the bar in P(A|B)
does not end a table's cell. nbconvert reads the Markdown first, and so cannot serve here.
"""

import html
import re
from typing import NamedTuple

from markupsafe import escape

_ENVIRONMENT = r"\\begin\{[A-Za-z]+\*?\}"
_REFERENCE = r"\\(?:eq)?ref\{[^{}\n]*\}"
_CODE = (
    r"^[ >]*(?P<fence>`{3,}|~{3,})[^`\n]*\n(?s:.*?)^[ >]*(?P=fence)[`~]* *$"
    r"|(?<!`)(?P<ticks>`+)(?!`).+?(?<!`)(?P=ticks)(?!`)"
)
_WHOLE = rf"(?P<whole>@@\d+@@|\\\\?\$|{_REFERENCE})"
# Markdown takes one backslash for itself, so that \( must be typed there as \\(.
_IN_MARKDOWN = re.compile(
    rf"{_CODE}|{_WHOLE}|(?P<opening>\$\$?|\\\\[(\[]|{_ENVIRONMENT})|\\.", re.MULTILINE
)
_IN_TEXT = re.compile(rf"{_WHOLE}|(?P<opening>\$\$?|\\[(\[]|{_ENVIRONMENT})|\\.")
#: A formula as it is marked in a page: whether it is displayed, and its escaped TeX.
MARKED = re.compile(r'(?s)<span class="formula( display)?">(.*?)</span>')
_PLACE = re.compile(r"@@(\d+)@@")
#: In HTML, what is not running text.
_VERBATIM = re.compile(
    r"<(code|pre|script|style|svg|textarea)\b.*?</\1>|<!--.*?-->|<[^>]*>", re.DOTALL
)


class _Lifted(NamedTuple):
    typed: str
    tex: str | None = None
    is_display: bool = False

    def html(self) -> str:
        if self.tex is None:
            return escape(self.typed.lstrip("\\"))
        classes = "formula display" if self.is_display else "formula"
        return f'<span class="{classes}">{escape(self.tex)}</span>'


def _end(text: str, start: int, closing: str) -> int | None:
    """Where a formula closes, outside any braces. It cannot run past an empty line."""
    depth, unbalanced = 0, None
    for sign in re.compile(rf"({re.escape(closing)})|\\.|[{{}}]|(\n\s*\n)").finditer(text, start):
        if sign[2]:
            break
        if sign[1] and not depth:
            return sign.end()
        unbalanced = sign.end() if sign[1] else unbalanced
        depth = max(0, depth + (sign[0] == "{") - (sign[0] == "}"))
    return unbalanced


class Formulas:
    """The formulas of one text. Each leaves its number behind, as ``@@3@@``."""

    def __init__(self) -> None:
        self._lifted: list[_Lifted] = []

    def lift(self, text: str, *, is_markdown: bool = True) -> str:
        """The text, with numbers in the place of its formulas."""
        pattern, pieces, done, at = _IN_MARKDOWN if is_markdown else _IN_TEXT, [], 0, 0
        while sign := pattern.search(text, at):
            at, opening = sign.end(), sign["opening"]
            if sign["whole"]:
                lifted = _Lifted(sign[0], sign[0] if "ref" in sign[0] else None)
            elif not opening:
                continue
            else:
                closing = opening.replace("\\begin", "\\end").replace("(", ")").replace("[", "]")
                if not (end := _end(text, at, closing)):
                    continue
                typed = text[sign.start() : end]
                tex = typed if "begin" in opening else text[at : end - len(closing)]
                if is_markdown and text[: sign.start()].rpartition("\n")[2].lstrip()[:1] == ">":
                    tex = re.sub(r"\n *(> ?)+", "\n", tex)
                lifted, at = _Lifted(typed, tex, opening.lstrip("\\") not in ("$", "(")), end
            pieces += [text[done : sign.start()], f"@@{len(self._lifted)}@@"]
            self._lifted.append(lifted)
            done = at
        return "".join(pieces) + text[done:]

    def as_typed(self, text: str) -> str:
        """Undo ``lift``."""
        return _PLACE.sub(lambda place: self._at(place).typed, text)

    def _at(self, place: re.Match[str]) -> _Lifted:
        known = int(place[1]) < len(self._lifted)
        return self._lifted[int(place[1])] if known else _Lifted(place[0])

    def put_back(self, page: str) -> str:
        """Mark the formulas in some HTML. In code and inside tags, they are as they were typed."""

        def marked(place: re.Match[str]) -> str:
            lifted, stop = self._at(place), place[2] or ""
            if lifted.tex is None or lifted.is_display or not stop:
                return f"{lifted.html()}{stop}"
            # A typeset formula is a box, after which a line could begin with a full stop.
            return f'<span class="unbroken">{lifted.html()}{stop}</span>'

        return "".join(
            re.sub(rf"{_PLACE.pattern}([.,;:?)]+|-\w+)?", marked, text)
            + _PLACE.sub(lambda place: escape(self._at(place).typed), verbatim)
            for text, verbatim in _stretches(page)
        )


def _stretches(page: str) -> list[tuple[str, str]]:
    """Each stretch of running text, and what follows it."""
    found, at = [], 0
    for verbatim in _VERBATIM.finditer(page):
        found.append((page[at : verbatim.start()], verbatim[0]))
        at = verbatim.end()
    return [*found, (page[at:], "")]


def in_text(text: str) -> str:
    """Plain text as HTML, with its formulas marked."""
    formulas = Formulas()
    return formulas.put_back(html.escape(formulas.lift(text, is_markdown=False), quote=False))


def in_html(page: str) -> str:
    """Mark the formulas of an output, such as those in a data frame's headings."""
    if "mathjax_ignore" in page:
        return page
    return "".join(
        (in_text(html.unescape(text)) if "$" in text or "\\" in text else text) + verbatim
        for text, verbatim in _stretches(page)
    )
