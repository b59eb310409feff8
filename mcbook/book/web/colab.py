"""The notebooks for Colab, and the wheel that their first cell installs from the site."""

import base64
import copy
import hashlib
import html
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote

from markdown_it.helpers import parseLinkDestination

from mcbook import course
from mcbook._support import catalog
from mcbook.book import install_cell
from mcbook.book.files import zipped
from mcbook.book.layout import LAB_ONLY, fields_of, new_notebook
from mcbook.book.plan import Entry
from mcbook.book.web import cells, prose
from mcbook.book.web.links import Links
from mcbook.book.web.site_links import SiteLinks
from mcbook.exercises import problems

_HOW = (
    "> **In Colab,** choose **Runtime ▸ Run all** whenever you open this notebook. That draws "
    "its pictures. Colab keeps your work in your Drive. To hand it in, choose "
    "**File ▸ Download ▸ Download .ipynb**."
)
#: Code, which stays as it is; or what comes before an address, in Markdown and in HTML.
_BEFORE_ADDRESS = re.compile(
    r"(?is)```.*?```|`[^`]*`|(?P<markdown>\][(:]\s*)"
    r"""|(?P<html>\b(?:href|src|poster)\s*=\s*)(?P<value>"[^"]*"|'[^']*'|[^\s>]+)"""
)


@dataclass
class _Noting(Links):
    """Notes where each address of a text leads on the site."""

    links: SiteLinks
    found: dict[str, str] = field(default_factory=dict)

    def follow(self, tag: str, address: str) -> str:
        if (target := self.links.follow(tag, address)) != address and address[:1] != "#":
            self.found[unquote(address)] = target
        return target


def _with_the_sites_addresses(text: str, links: SiteLinks) -> str:
    """Only what the Markdown parser takes for an address is followed, and so published."""
    prose.markdown(text, noting := _Noting(links))
    for each in reversed([it for it in _BEFORE_ADDRESS.finditer(text) if it.lastgroup]):
        if each["html"]:
            address, (start, end) = html.unescape(each["value"].strip("\"'")), each.span("value")
        else:
            written = parseLinkDestination(text, start := each.end(), len(text))
            address, end = written.str, written.pos
        if target := noting.found.get(unquote(address).strip()):
            text = text[:start] + (f'"{target}"' if each["html"] else target) + text[end:]
    return text


def _is_for_jupyter(cell: Any, notebook: Any) -> bool:
    role = fields_of(cell).get("role")
    is_at_an_end = role == "navigation" or (role == "instructions" and cell is notebook.cells[0])
    return is_at_an_end or LAB_ONLY in cell.metadata.get("tags", ())


def notebook(original: Any, links: SiteLinks, *, has_files: bool) -> dict[str, Any]:
    """Colab has the notebook alone, so its links lead to the site, if its address is known."""
    address, entry, made = links.site.course.address, links.entry, copy.deepcopy(original)
    needs_files = has_files and not entry.is_chapter
    folder = PurePosixPath(entry.name).parent.as_posix() if needs_files else ""
    install = install_cell.source(address and f"{address}colab/", folder)
    top = new_notebook([("code", install), ("markdown", _HOW)])["cells"]
    kept = [it for it in made.cells if not (_is_for_jupyter(it, made) and cells.is_built(it))]
    for cell in kept:
        if cell.cell_type == "markdown" and address:
            cell.source = _with_the_sites_addresses(cell.source, replace(links, root=address))
        elif cell.cell_type == "code" and entry.is_chapter:  # Stills would slow its upload.
            cell.update(outputs=[], execution_count=None)
    if made.get("nbformat_minor", 0) < 5:  # Cells had no ids then.
        top = [{key: it for key, it in cell.items() if key != "id"} for cell in top]
    return {**made, "cells": [*top, *kept]}


def _chapters(notebooks: Mapping[Entry, Any]) -> Iterator[Path]:
    """The folders of the course's chapters, and of any from which a notebook takes something."""
    code = (it.source for each in notebooks.values() for it in each.cells if it.cell_type == "code")
    names = set(re.findall(r"""["']([\w-]+)["']""", "\n".join(code)))
    for kind in ("exercises", "explorers"):
        for folder in catalog.folders(kind):
            if names & {*catalog.entries(folder, kind), *problems.of_chapter(folder)}:
                yield folder


def _under(folder: Path, prefix: str, patterns: Iterable[str]) -> dict[str, bytes]:
    paths = sorted(path for each in patterns for path in folder.rglob(each))
    return {
        f"{prefix}/{inner}": path.read_bytes()
        for path in paths
        if not re.search(r"(^|/)(\.|test_)", inner := path.relative_to(folder).as_posix())
    }


def wheel(notebooks: Mapping[Entry, Any]) -> bytes:
    """The installed library with these notebooks' chapters, and with no requirements.

    So pip has no reason to replace a package of Colab's. Sheets and examinations stay out.
    """
    library = _under(Path(__file__).parents[2], "mcbook", ["*.py"])
    files = {it: library[it] for it in library if not re.match(r"mcbook/course/.*/", it)}
    for folder in dict.fromkeys(_chapters(notebooks)):
        wanted = ["*.py", "*.csv", "chapter.md", "problems.md"]
        files |= _under(folder, f"mcbook/course/{folder.name}", wanted)
    for place in reversed(course.__path__):
        files |= _under(Path(place, "data"), "mcbook/course/data", ["*.csv", "*.md"])
    about = "mcbook-0.dist-info"
    files[f"{about}/METADATA"] = b"Metadata-Version: 2.1\nName: mcbook\nVersion: 0\n"
    files[f"{about}/WHEEL"] = b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    lines = [f"{about}/RECORD,,"]
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        lines.append(f'"{name}",sha256={digest},{len(content)}')
    return zipped(files | {f"{about}/RECORD": "\n".join(lines).encode()})
