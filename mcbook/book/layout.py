"""What a built notebook holds, as those who write it and those who read it must agree."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

#: The folder of a working copy in which `mcbook update` keeps the files that it replaces.
BACKUPS = "before-update"
#: The entry in a notebook's metadata where the front end notes each pass, with the answer's code.
SOLVED = "mcbook_solved"
#: The tag of a cell that the printed book leaves out.
SCREEN_ONLY = "screen-only"
#: And of one that needs a working copy, which Colab lacks.
LAB_ONLY = "lab-only"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


class SetExercise(NamedTuple):
    """An exercise as a notebook sets it. A cell without its fields gives no ``revision``."""

    name: str
    heading: str
    stub: str
    revision: str


def entry(mapping: Any, name: str) -> dict[str, Any]:
    """A table inside another. It is empty if an editor has left anything else there."""
    found = mapping.get(name) if isinstance(mapping, Mapping) else None
    return found if isinstance(found, dict) else {}


def fields_of(cell: Mapping[str, Any]) -> dict[str, Any]:
    """What its writer recorded of a cell: its ``role``, and the ``name`` of what it belongs to."""
    return entry(cell.get("metadata"), "mcbook")


def text_of(cell: Mapping[str, Any]) -> str:
    """A cell's text, however its lines were saved."""
    source = cell["source"]
    return (source if isinstance(source, str) else "".join(source)).replace("\r\n", "\n")


def checked_in(source: str, function: str = "check") -> list[str]:
    """The names that some code passes to ``check``, or to ``submit``.

    This is the one way to recognise a cell that a student wrote, or that has lost its metadata.
    """
    code = re.sub(r"(?m)^\s*#.*", "", source)
    return re.findall(rf"""\b{function}\(\s*(?:(?:name|question)\s*=\s*)?["']([\w-]+)["']""", code)


def exercise_of(cell: Mapping[str, Any]) -> str:
    """The name of the exercise that a code cell answers, or nothing."""
    if cell["cell_type"] != "code":
        return ""
    return str(fields_of(cell).get("name") or next(iter(checked_in(text_of(cell))), ""))


def explorer_of(cell: Mapping[str, Any]) -> str:
    """The explorer's name, if a code cell does nothing but show one, after any imports."""
    shows = r"""\s*(?:(?:from|import) .+\n\s*)*explorers\.show\(["']([\w-]+)["']\)\s*"""
    alone = re.fullmatch(shows, text_of(cell))
    return alone[1] if alone and cell["cell_type"] == "code" else ""


def exercises_of(cells: Iterable[Mapping[str, Any]]) -> list[SetExercise]:
    """A chapter's exercises, in order."""
    return [
        SetExercise(name, fields.get("heading", name), text_of(cell), fields.get("revision", ""))
        for cell in cells
        for name, fields in [(exercise_of(cell), fields_of(cell))]
        if name
    ]


def imports_in(cells: Iterable[Mapping[str, Any]]) -> list[str]:
    """The lines of a chapter's first code cell that import something."""
    first = next((text_of(cell) for cell in cells if cell["cell_type"] == "code"), "")
    return re.findall(r"(?m)^(?:import [\w. ]+|from [\w.]+ import [\w, ]+)", first)


def title_of(cells: Iterable[Mapping[str, Any]], otherwise: str) -> str:
    """A notebook's title: the first heading of the first rank with which a cell begins."""
    texts = (text_of(cell) for cell in cells if cell["cell_type"] == "markdown")
    headings = (re.match(r"\s*# +(\S.*)", text) for text in texts)
    return next((each[1].strip() for each in headings if each), otherwise)


def counted(number: float, noun: str) -> str:
    """As "1 point" or "2.5 points"."""
    return f"{number:g} {noun}" if number == 1 else f"{number:g} {noun}s"


def paragraphs(text: str) -> list[str]:
    """The parts of a text between its empty lines."""
    return [each.strip() for each in re.split(r"\n\s*\n", text) if each.strip()]


def text_digest(text: str) -> str:
    """Of a text's words, whatever the space between them."""
    return hashlib.sha256(" ".join(text.split()).encode(errors="replace")).hexdigest()[:10]


def literal(text: str) -> str:
    """Markdown that shows just this text."""
    escaped = re.sub(r"[\\`*_\[\]~|#]", r"\\\g<0>", text.replace("&", "&amp;").replace("<", "&lt;"))
    return escaped.replace("$", "<span>\\$</span>")


def new_notebook(sources: Iterable[tuple[str, str]], **metadata: Any) -> dict[str, Any]:
    """A notebook that has not been run, from its cells' types and texts, which give their ids."""
    cells: list[dict[str, Any]] = [
        {"cell_type": kind, "id": hashlib.sha256(f"{k}:{source}".encode()).hexdigest()[:12]}
        | {"metadata": {}, "source": source}
        | ({"execution_count": None, "outputs": []} if kind == "code" else {})
        for k, (kind, source) in enumerate(sources)
    ]
    metadata["kernelspec"] = KERNEL
    return {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": cells}
