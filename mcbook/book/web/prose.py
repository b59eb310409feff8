"""Markdown and Python as HTML."""

import re
from functools import cache
from itertools import pairwise
from typing import Any

import pygments
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.tasklists import tasklists_plugin
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

from mcbook.book.web import fragments
from mcbook.book.web.formulas import Formulas
from mcbook.book.web.links import ALONE, Links


def code(source: str, language: str = "python") -> Markup:
    """A listing, in colours if its language is known."""
    try:
        lexer = get_lexer_by_name(language)
    except ClassNotFound:
        lexer = get_lexer_by_name("text")
    spans = pygments.highlight(source, lexer, HtmlFormatter(nowrap=True))
    return Markup(f'<pre class="code"><code>{spans.rstrip()}</code></pre>')


def _fence(_renderer: Any, tokens: Any, k: int, _options: Any, known: Any) -> str:
    return str(code(known["formulas"].as_typed(tokens[k].content), tokens[k].info.strip()))


@cache
def _parser(html: bool) -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": html, "linkify": True})
    parser.enable(["table", "strikethrough", "linkify"]).use(tasklists_plugin)
    # Otherwise a file's name, such as start.py, would be taken for an address.
    parser.linkify.set({"fuzzy_link": False, "fuzzy_email": False})  # type: ignore[union-attr]
    parser.add_render_rule("fence", _fence)
    parser.add_render_rule("table_open", lambda *_: '<div class="wide"><table>')
    parser.add_render_rule("table_close", lambda *_: "</table></div>")
    return parser


def anchor(heading: str) -> str:
    """The name by which a link reaches a heading."""
    return re.sub(r"\W+", "-", heading.lower()).strip("-")


def markdown(
    source: str,
    links: Links = ALONE,
    *,
    anchors: bool = False,
    attachments: fragments.Attachments | None = None,
    html: bool = True,
) -> Markup:
    """A text cell. With ``anchors``, its headings can be linked to."""
    parser, formulas = _parser(html), Formulas()
    tokens = parser.parse(formulas.lift(source.replace("\r\n", "\n")))
    for token, following in pairwise(tokens):
        if token.type == "heading_open" and anchors:
            token.attrSet("id", anchor(formulas.as_typed(following.content)))
    everything = [each for token in tokens for each in (token, *(token.children or ()))]
    has_html = any(each.type in ("html_block", "html_inline", "image") for each in everything)
    for link in (each for each in everything if each.type == "link_open"):
        link.attrSet("href", formulas.as_typed(str(link.attrs["href"])))
        if not has_html:
            fragments.follow("a", link.attrs, "href", links, attachments or {})
    page = parser.renderer.render(tokens, parser.options, {"formulas": formulas})
    if has_html:
        page = fragments.of_text(page, attachments or {}, links)
    return Markup(formulas.put_back(page))


def headings(source: str) -> list[tuple[int, str]]:
    """Each heading's level and its text, as it was typed."""
    formulas = Formulas()
    tokens = _parser(True).parse(formulas.lift(source))
    opening = [k for k, token in enumerate(tokens) if token.type == "heading_open"]
    return [(int(tokens[k].tag[1]), formulas.as_typed(tokens[k + 1].content)) for k in opening]


def inline(source: str) -> Markup:
    """One line of Markdown, without a paragraph around it, and without any tags that it has."""
    formulas, parser = Formulas(), _parser(True)
    (line,) = parser.parseInline(formulas.lift(source))
    tags = "html_inline", "image", "link_open", "link_close"
    kept = [each for each in line.children or [] if each.type not in tags]
    return Markup(formulas.put_back(parser.renderer.render(kept, parser.options, {})))
