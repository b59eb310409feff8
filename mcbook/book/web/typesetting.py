"""What a page needs before it is cut into sheets: anchors, cross-references, and no bad breaks."""

import re
from collections.abc import Collection
from typing import Any

from bs4 import BeautifulSoup

_KINDS = "section|exercise|problem|example|figure|theorem|proposition|lemma|corollary"
_NAMED = re.compile(rf"(?i)\b(?:({_KINDS}) (\d+\.\d+)|(chapter) (\d+))\b(?!\.\d)")
_UNLINKED = ["a", "code", "h1", "h2", "h3", "pre", "script", "style", "svg"]
#: A listing or a table of so many lines is not split between pages.
_FEW_LINES = 24


def parsed(html: str) -> Any:
    """A tree to work on."""
    return BeautifulSoup(html, "html.parser")


def anchor_of(words: str) -> str | None:
    """The anchor for a heading or a statement, such as "9.4 The rule" or "Theorem 8.2"."""
    found = re.match(rf"(?i)\s*(?:({_KINDS}) )?(\d+\.\d+)\b", words)
    return found and f"{(found[1] or 'section').lower()}-{found[2]}"


def give_anchors(tree: Any) -> None:
    """To a chapter's numbered headings and statements."""
    taken = {tag["id"] for tag in tree.select("[id]")}
    for tag in tree.select("h2, h3, p > strong:first-child"):
        is_first = tag.name != "strong" or tag.previous_sibling is None
        if is_first and (anchor := anchor_of(tag.get_text())) and anchor not in taken:
            tag["id"] = anchor
            taken.add(anchor)


def link_references(tree: Any, anchors: Collection[str]) -> None:
    """Link each mention of a chapter, a section, an exercise or a theorem that is in the book."""
    for text in tree.find_all(string=_NAMED):
        if text.find_parent(_UNLINKED) or text.find_parent(class_=["formula", "printed-explorer"]):
            continue
        pieces, done = [], 0
        for found in _NAMED.finditer(text):
            anchor = "-".join(filter(None, found.groups())).lower()
            if anchor in anchors and text.parent.get("id") != anchor:
                link = tree.new_tag("a", href=f"#{anchor}", string=found[0].replace(" ", "\xa0"))
                pieces += [text[done : found.start()], link]
                done = found.end()
        text.replace_with(*pieces, text[done:])


def keep_together(tree: Any) -> None:
    """Mark what must not be split, and the short lines that must not end a page."""
    for tag in tree.select("pre, table"):
        lines = len(tag.select("tr")) if tag.name == "table" else tag.get_text().count("\n")
        if lines < _FEW_LINES:
            _mark(tag, "whole")
    for tag in tree.select("p"):
        words, after = tag.get_text().strip(), tag.find_next_sibling()
        is_heading = tag.strong is not None and tag.strong.get_text().strip() == words
        has_formula = after and after.select_one(":scope > .display:only-child")
        has_list = after and after.name in ("ol", "ul")
        leads_on = words.endswith(":") or has_list or (has_formula and not words.endswith("."))
        if (is_heading or leads_on) and len(words) < 300:
            _mark(tag, "lead")
        if has_list and words.startswith("Predict"):
            _mark(after, "whole")
        if tag.select_one(":scope > strong[id^=figure-]"):
            _mark(tag, "caption", "whole")
    for tag in tree.select("h2 + ul"):
        if tag.find_previous_sibling().get_text() == "Sources":
            _mark(tag, "whole", "sources")
    for tag in tree.select("details:not(.traceback)"):
        tag["open"] = ""


def _mark(tag: Any, *classes: str) -> None:
    tag["class"] = [*tag.get("class", []), *classes]
