"""Where an address in a notebook leads on a page. It starts from the notebook's own folder."""

import base64
import mimetypes
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from mcbook.book.plan import MEDIA, Entry, Plan


class Unreachable(Exception):
    """Why an address leads nowhere, as the end of a sentence about it."""


class LeftOut(Unreachable):
    """It is a link from one chapter to another that the lecturer has left out, and is no fault."""


def embedded(kind: str, content: bytes) -> str:
    """An address that holds the file itself."""
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def media_type(path: Path) -> str:
    """The mime type of a file that a notebook may show, and that can be read."""
    if not re.fullmatch(MEDIA, path.name):
        raise Unreachable("is not shown: of your files, only pictures, sound, video and PDF can be")
    try:
        path.open("rb").close()
    except OSError as error:
        raise Unreachable(f"cannot be read from the notebook's folder: {error.strerror}") from None
    return mimetypes.guess_type(path.name)[0] or f"image/{path.suffix[1:].lower()}"


class Links:
    """For a text that stands alone, as on a paper: a link to a file becomes plain text."""

    def follow(self, tag: str, address: str) -> str:
        """The address to put on the page, for one that the element of this name had."""
        try:
            parts = urlsplit(address)
        except ValueError:
            raise Unreachable("is not an address") from None
        if parts.scheme == "file" or len(parts.scheme) == 1:  # As in C:\notes.pdf.
            raise Unreachable("is a place on one computer; give its path from the notebook")
        if parts.scheme or parts.netloc:
            return address
        name, fragment = unquote(parts.path), unquote(parts.fragment)
        if tag in ("a", "area"):
            return self.link(name, fragment)
        return self.shown(tag, name, fragment) or address if name else address

    def link(self, name: str, fragment: str) -> str:
        """Where a link to a file leads. Without a ``name``, it is to the notebook itself."""
        raise Unreachable("is not here")

    def shown(self, tag: str, name: str, fragment: str) -> str:
        """The address of a file that an element shows, or nothing if it stays as it is."""
        return ""

    def picture(self, kind: str, content: bytes) -> str:
        """The address of an output's picture."""
        return embedded(kind, content)

    def report(self, problem: str) -> None:
        """Told of each thing that could not be linked or shown."""


ALONE = Links()


@dataclass
class Served(Links):
    """For a live deck, whose server has the media in the notebook's ``folder``."""

    folder: Path

    def link(self, name: str, fragment: str) -> str:
        name = name.removeprefix("./")
        if not (re.fullmatch(MEDIA, name) and (self.folder / name).is_file()):
            raise Unreachable("is not served with the slides")
        return "#".join(filter(None, [quote(name), fragment]))

    def shown(self, tag: str, name: str, fragment: str) -> str:
        kind = media_type(path := self.folder / name)
        is_served = tag != "img" and re.fullmatch(MEDIA, name.removeprefix("./"))
        return "" if is_served else embedded(kind, path.read_bytes())


@dataclass
class Printed(Links):
    """For one ``entry`` of the book, in which each entry has one of the ``anchors``."""

    course: Plan
    entry: Entry
    anchors: Mapping[Entry, str]

    def link(self, name: str, fragment: str) -> str:
        if not (target := self.course.entry_at(self.entry, name)):
            raise Unreachable("is not in the book")
        section = re.match(r"(\d+\.\d+)-", fragment) if target.is_chapter else None
        return f"#section-{section[1]}" if section else f"#{self.anchors[target]}"

    def shown(self, tag: str, name: str, fragment: str) -> str:
        kind = media_type(path := self.entry.beside(name))
        return embedded(kind, path.read_bytes()) if tag == "img" else ""
