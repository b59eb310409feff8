"""Markdown and Python as HTML. Formulas are only marked here, and typeset by the browser."""

import re
from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from typing import Any

import pygments
from markdown_it import MarkdownIt
from markupsafe import Markup, escape
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name


def code(source: str, language: str = "python") -> Markup:
    """A listing, in colours if it is Python."""
    lexer = get_lexer_by_name(language if language in ("python", "pycon") else "text")
    spans = pygments.highlight(source, lexer, HtmlFormatter(nowrap=True))
    return Markup(f'<pre class="code"><code>{spans.rstrip()}</code></pre>')


def _formula(renderer: Any, tokens: Any, k: int, *_: Any) -> str:
    if tokens[k].type != "math_inline":
        return f'<span class="formula display">{escape(tokens[k].content)}</span>'
    html = f'<span class="formula">{escape(tokens[k].content)}</span>'
    # A typeset formula is a box, after which a line could begin with a full stop.
    for after in tokens[k + 1 : k + 2]:
        if after.type == "text" and (stop := re.match(r"[.,;:?)]+|-\w+", after.content)):
            after.content = after.content[stop.end() :]
            return f'<span class="unbroken">{html}{stop[0]}</span>'
    return html


def _formula_begins(state: Any, line: int, _: int, is_only_asking: bool) -> bool:
    """End a paragraph at an opening $$, so that the formula's lines are not read as Markdown."""
    before, rest = state.src[state.bMarks[state.line] : state.bMarks[line]], state.bMarks[line]
    opens = state.src.startswith("$$", rest + state.tShift[line]) and before.count("$$") % 2 == 0
    return bool(is_only_asking and opens)


@cache
def _parser(html: bool) -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": html}).enable(["table", "strikethrough"])
    parser.use(dollarmath_plugin, double_inline=True, allow_labels=False).use(amsmath_plugin)
    parser.block.ruler.before("math_block", "formula", _formula_begins, {"alt": ["paragraph"]})
    for rule in ("math_inline", "math_inline_double", "math_block", "amsmath"):
        parser.add_render_rule(rule, _formula)
    parser.add_render_rule("fence", lambda _, t, k, *__: str(code(t[k].content, t[k].info.strip())))
    parser.add_render_rule("table_open", lambda *_: '<div class="wide"><table>')
    parser.add_render_rule("table_close", lambda *_: "</table></div>")
    return parser


def anchor(heading: str) -> str:
    """The name by which a link reaches a heading."""
    return re.sub(r"\W+", "-", heading.lower()).strip("-")


def markdown(
    source: str,
    *,
    links: str | None = None,
    attachments: Mapping[str, Mapping[str, str]] | None = None,
    html: bool = True,
) -> Markup:
    """A text cell. ``links`` is the site's root as seen from the page, if there is a site.

    With a site, a link to a chapter's notebook goes to its page. Without, it is plain text.
    """
    parser = _parser(html)
    tokens = parser.parse(source)
    for token, following in pairwise(tokens):
        if token.type == "heading_open" and links == "":
            token.attrSet("id", anchor(following.content))
        for child in following.children or []:
            target = str(child.attrGet("href") or child.attrGet("src") or "")
            if chapter := re.fullmatch(r"(\d\d-[\w-]+)\.ipynb", target):
                child.attrs = {} if links is None else {"href": f"{links}{chapter[1]}.html"}
            for kind, data in (attachments or {}).get(_attached(parser, target), {}).items():
                child.attrSet("src", f"data:{kind};base64,{''.join(data)}")
    return Markup(parser.renderer.render(tokens, parser.options, {}))


def _attached(parser: MarkdownIt, target: str) -> str:
    name = target.removeprefix("attachment:")
    return parser.normalizeLinkText(name) if name != target else ""


def headings(source: str) -> list[tuple[int, str]]:
    """Each heading's level and its text, as it was typed."""
    tokens = _parser(True).parse(source)
    opening = [k for k, token in enumerate(tokens) if token.type == "heading_open"]
    return [(int(tokens[k].tag[1]), tokens[k + 1].content) for k in opening]


def inline(source: str) -> Markup:
    """One line of Markdown, without a paragraph around it."""
    return Markup(_parser(False).renderInline(source))
