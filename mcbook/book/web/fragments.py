"""An author's own HTML, made fit to stand inside a page, with the pictures that it names.

JupyterLab gives each cell an element of its own. Here the cells share one file, in which a tag that
is left open would swallow the slides after it.
"""

import mimetypes
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

#: What a slide may show or link to in the notebook's folder: nothing hidden, and no code or data.
MEDIA = (
    r"(?i)(?!(.*/)?\.).*\.(avif|bmp|gif|jpe?g|m4[av]|mov|mp[34]|og[agv]|pdf|png|svg|wav|web[mp])"
)
#: JupyterLab drops these from a text cell, though not from an output.
_NOT_IN_TEXT = ["base", "embed", "iframe", "link", "meta", "object", "script", "style"]
#: A page has one of each of these, and reveal.js takes every section for a slide.
_THE_PAGES_OWN = ["body", "head", "html", "main", "section"]


class Files(NamedTuple):
    """The notebook's folder, and what gives an address to a file's mime type and content."""

    folder: Path
    address: Callable[[str, bytes], str]


def _parsed(html: str) -> Any:
    # The course's own text has no HTML, and its decks start sooner without this.
    from bs4 import BeautifulSoup

    tree = BeautifulSoup(f"<template-root>{html}", "html.parser")
    for tag in tree.find_all(_THE_PAGES_OWN):
        tag.name = "div"
    return tree


def _from_file(tag: Any, files: Files) -> str | None:
    """Put the file that a tag names into the page, if no server has it. Otherwise say why not."""
    target = urlsplit(tag["src"])
    if target.scheme or target.netloc or not target.path:
        return None
    name = unquote(target.path).removeprefix("./")
    path = files.folder / name
    if not re.fullmatch(MEDIA, path.name):
        return f"{name} is not shown: of your files, only pictures, sound, video and PDF can be."
    try:
        if tag.name == "img" or not re.fullmatch(MEDIA, name):
            kind = mimetypes.guess_type(path.name)[0] or f"image/{path.suffix[1:].lower()}"
            tag["src"] = files.address(kind, path.read_bytes())
        else:
            path.stat()
    except OSError as error:
        return f"{name} cannot be read from the notebook's folder: {error.strerror}."
    return None


def _from_cell(tag: Any, attachments: Mapping[str, Mapping[str, str]]) -> str | None:
    name = tag["src"].removeprefix("attachment:")
    for kind, data in (attachments.get(name) or attachments.get(unquote(name), {})).items():
        tag["src"] = f"data:{kind};base64,{''.join(data)}"
        return None
    return f"{unquote(name)} is not attached to this cell. Paste the picture into it again."


def _written(tree: Any, attachments: Mapping[str, Mapping[str, str]], files: Files | None) -> str:
    for tag in tree.find_all(["audio", "embed", "iframe", "img", "source", "video"], src=True):
        try:
            if tag["src"].startswith("attachment:"):
                fault = _from_cell(tag, attachments)
            else:
                fault = _from_file(tag, files) if files else None
        except ValueError:
            fault = f"{tag['src']} is not an address."
        if fault:
            notice = tree.new_tag("span", attrs={"class": "missing"})
            notice.string = fault
            # A player shows nothing of what is inside it.
            is_only_source = tag.name == "source" and len(tag.parent.find_all("source")) == 1
            (tag.parent if is_only_source and tag.parent.parent is not tree else tag).replace_with(
                notice
            )
    return str(tree.contents[0].decode_contents())


def of_text(html: str, attachments: Mapping[str, Mapping[str, str]], files: Files | None) -> str:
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
    return _written(tree, attachments, files)


def of_output(html: str, files: Files | None) -> str:
    """An output's HTML, with its scripts and styles."""
    tree = _parsed(html)
    # matplotlib's player would fetch its icons from another host. cells.css has them.
    for tag in tree.find_all("link", href=re.compile("font-awesome")):
        tag.extract()
    return _written(tree, {}, files)
