"""An author's own HTML, made fit to stand inside a page, with its addresses followed.

JupyterLab gives each cell an element of its own. Here the cells share one file, in which a tag that
is left open would swallow the slides after it.
"""

import re
from collections.abc import Mapping
from typing import Any, TypeAlias
from urllib.parse import unquote

from mcbook.book.web.links import LeftOut, Links, Unreachable

Attachments: TypeAlias = Mapping[str, Mapping[str, str]]
#: JupyterLab drops these from a text cell, though not from an output.
_NOT_IN_TEXT = ["base", "embed", "iframe", "link", "meta", "object", "script", "style"]
#: A page has one of each of these, and reveal.js takes every section for a slide.
_THE_PAGES_OWN = ["body", "head", "html", "main", "section"]
_WITH_ADDRESSES = {
    "src": "[src]",
    "href": "a[href], area[href], image[href], link[href]",
    "xlink:href": r"image[xlink\:href]",
    "background": "[background]",
    "poster": "video[poster]",
    "data": "object[data]",
}


def _parsed(html: str) -> Any:
    # The course's own text has no HTML, and its decks start sooner without this.
    from bs4 import BeautifulSoup

    tree = BeautifulSoup(f"<template-root>{html}", "html.parser")
    for tag in tree.find_all(_THE_PAGES_OWN):
        tag.name = "div"
    return tree


def _attached(address: str, attachments: Attachments) -> str:
    name = address.removeprefix("attachment:")
    for kind, data in (attachments.get(name) or attachments.get(unquote(name), {})).items():
        return f"data:{kind};base64,{''.join(data)}"
    raise Unreachable("is not attached to this cell. Paste the picture into it again")


def follow(
    tag: str, attributes: dict[str, Any], name: str, links: Links, attachments: Attachments
) -> str:
    """Put the page's address into an attribute; or remove it, and return the reason."""
    address = str(attributes.pop(name)).strip()
    try:
        if address.startswith("attachment:"):
            attributes[name] = _attached(address, attachments)
        else:
            attributes[name] = links.follow(tag, address)
    except Unreachable as why:
        problem = f"{unquote(address).removeprefix('attachment:')} {why}."
        if not isinstance(why, LeftOut):
            links.report(problem)
        return problem
    return ""


def _written(tree: Any, attachments: Attachments, links: Links) -> str:
    for tag in tree.select("[srcset]"):  # JupyterLab does not follow these either.
        del tag["srcset"]
    for name, selector in _WITH_ADDRESSES.items():
        for tag in tree.select(selector):
            problem = follow(tag.name, tag.attrs, name, links, attachments)
            if problem and name in ("src", "data"):
                notice = tree.new_tag("span", attrs={"class": "missing"})
                notice.string = problem
                # A player shows nothing of what is inside it.
                is_only_source = tag.name == "source" and len(tag.parent.find_all("source")) == 1
                has_player = is_only_source and tag.parent.parent is not tree
                (tag.parent if has_player else tag).replace_with(notice)
    return str(tree.contents[0].decode_contents())


def of_text(html: str, attachments: Attachments, links: Links) -> str:
    """A text cell's HTML, in which nothing runs."""
    tree = _parsed(html)
    for tag in tree.find_all(_NOT_IN_TEXT):
        tag.extract()
    for tag in tree.find_all():
        tag.attrs = {
            name: value
            for name, value in tag.attrs.items()
            if not name.startswith("on")
            and not str(value).lower().strip().startswith("javascript:")
        }
    return _written(tree, attachments, links)


def of_output(html: str, links: Links) -> str:
    """An output's HTML, with its scripts and styles."""
    tree = _parsed(html)
    # matplotlib's player would fetch its icons from another host. cells.css has them.
    for tag in tree.find_all("link", href=re.compile("font-awesome")):
        tag.extract()
    return _written(tree, {}, links)
