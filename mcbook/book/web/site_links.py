"""Where a notebook's addresses lead on the site, and which files must be published for that."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

from mcbook.book.chapters import shipped_notebooks
from mcbook.book.plan import MEDIA, Entry, Plan
from mcbook.book.web import prose
from mcbook.book.web.links import LeftOut, Links, Unreachable, media_type
from mcbook.book.web.site_folder import SiteFolder


def places_in(notebook: Any) -> dict[str, str]:
    """The id on the page for each id in JupyterLab, which is a heading with - for each space.

    It is empty if an earlier heading, with other signs or capitals, has taken that id.
    """
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    outputs = (it.get("data", {}) for cell in notebook.cells for it in cell.get("outputs", []))
    html = "\n".join([*texts, *(each.get("text/html", "") for each in outputs)])
    places = {it: it for it in re.findall(r"""<\w[^>]*\s(?:id|name)=["']?([^"'>\s]+)""", html)}
    first: dict[str, str] = {}
    for _, typed in (each for text in texts for each in prose.headings(text)):
        in_lab, anchor = prose.inline(typed).striptags().replace(" ", "-"), prose.anchor(typed)
        places.setdefault(in_lab, anchor if first.setdefault(anchor, in_lab) == in_lab else "")
        places.setdefault(prose.anchor(in_lab), anchor)
    return places


@dataclass
class Published:
    """The whole site: each entry's page and its ``places``, and the lecturer's ``files``."""

    course: Plan
    folder: SiteFolder
    pages: Mapping[Entry, str]
    places: Mapping[Entry, Mapping[str, str]]
    files: dict[str, bytes] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def file(self, source: Entry, name: str) -> str:
        """The name on the site of a file that a notebook names. Only media need not be listed."""
        path = source.beside(name)
        for listed in (it for it, each in self.course.files if each == path):
            return f"notebooks/{listed}"
        if not path.is_file():
            raise Unreachable("is a folder" if path.is_dir() else f"is not there, as {path}")
        if not re.fullmatch(MEDIA, path.name):
            key = "chapters" if path.suffix == ".ipynb" else "files"
            raise Unreachable(f"is not published, until the course's file lists it under {key}")
        if not (kind := media_type(path)).startswith("image/"):
            self.notes.append(f"{source.name}: {name} is published with it.")
        if not re.fullmatch(MEDIA, inside := self.course.name_of(path)):
            return self.folder.picture(kind, path.read_bytes())
        if inside not in self.files:
            self.files[inside] = path.read_bytes()
        return f"notebooks/{inside}"


@dataclass
class SiteLinks(Links):
    """For one notebook, on a page from which ``root`` leads to the site's top."""

    site: Published
    entry: Entry
    root: str = ""

    def link(self, name: str, fragment: str) -> str:
        if not (target := self.site.course.entry_at(self.entry, name)):
            if self.entry.name_in_a_copy(name) in [each.name for each in shipped_notebooks()]:
                raise (LeftOut if self.entry.chapter else Unreachable)("is left out of this course")
            return self.shown("a", name, fragment)
        places, page = self.site.places[target], self.root + self.site.pages[target]
        place = places.get(fragment, places.get(prose.anchor(fragment)))
        if fragment and not place:
            self.report(f"{name}#{fragment} names no single heading, and leads to the page's top.")
        return f"{page}#{quote(place)}" if fragment and place else page

    def shown(self, tag: str, name: str, fragment: str) -> str:
        if Path(name).anchor:
            raise Unreachable("is a place on one computer; give its path from the notebook")
        address = self.root + quote(self.site.file(self.entry, name))
        return f"{address}#{quote(fragment, '=&,')}" if fragment else address

    def picture(self, kind: str, content: bytes) -> str:
        return self.root + self.site.folder.picture(kind, content)

    def report(self, problem: str) -> None:
        self.site.notes.append(f"{self.entry.name}: {problem}")
