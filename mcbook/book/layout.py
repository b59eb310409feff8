"""What a built notebook holds, as those who write it and those who read it must agree."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

#: The folder of a working copy in which `mcbook update` keeps the files that it replaces.
BACKUPS = "before-update"
#: The entry in the metadata of an exercise's cell that gives its version, by its name.
VERSIONS = "exercise_versions"
LINK_TO_CHAPTER = r"\]\((\d\d-[\w-]+\.ipynb)"
#: How the cell begins that the build puts at the end of a chapter.
NAVIGATION = r"---\s+(Previous|Next): \["
HOW_TO_RUN = (
    "> **To make the pictures live,** press **Wake** on one, or choose **Run ▸ Run All Cells** in "
    "the menu. Until then they are asleep."
)


class SetExercise(NamedTuple):
    """An exercise as a chapter sets it: its name, its heading, and the cell to complete.

    The editions of the first two releases record no ``version``.
    """

    name: str
    title: str
    stub: str
    version: str = ""


def text_of(cell: Mapping[str, Any]) -> str:
    """A cell's text, however its lines were saved."""
    return "".join(cell["source"]).replace("\r\n", "\n")


def checked_in(source: str) -> list[str]:
    """The names that some code passes to a ``check``."""
    code = re.sub(r"(?m)^\s*#.*", "", source)
    return re.findall(r"""\bcheck\(\s*(?:name\s*=\s*)?["']([\w-]+)["']""", code)


def explorer_in(source: str) -> str | None:
    """The explorer's name, if some code does nothing but show one."""
    alone = re.fullmatch(r"""\s*explorers\.show\(["']([\w-]+)["']\)\s*""", source)
    return alone[1] if alone else None


def exercises_of(cells: Iterable[Mapping[str, Any]]) -> list[SetExercise]:
    """A built chapter's exercises, in order."""
    found: dict[str, SetExercise] = {}
    heading = ""
    for cell in cells:
        if cell["cell_type"] == "markdown":
            heading = [heading, *re.findall(r"(?m)^#+ Exercise (.*)", text_of(cell))][-1]
        elif cell["cell_type"] == "code":
            for name in checked_in(text_of(cell)):
                version = (cell.get("metadata") or {}).get(VERSIONS, {}).get(name, "")
                found.setdefault(name, SetExercise(name, heading or name, text_of(cell), version))
                heading = ""
    return list(found.values())


def title_of(cells: Iterable[Mapping[str, Any]], otherwise: str) -> str:
    """A notebook's title: the first heading of the first rank with which a cell begins."""
    texts = (text_of(cell) for cell in cells if cell["cell_type"] == "markdown")
    headings = (re.match(r"\s*# +(\S.*)", text) for text in texts)
    return next((each[1].strip() for each in headings if each), otherwise)


def builds_on(cells: Iterable[Mapping[str, Any]]) -> list[str]:
    """The files of the chapters that a built chapter names in its sentence "It builds on ..."."""
    text = "\n".join(text_of(cell) for cell in cells if cell["cell_type"] == "markdown")
    sentence = re.search(r"\*\*It builds on\*\*.*?(\. |$)", text, re.MULTILINE)
    return sorted(set(re.findall(LINK_TO_CHAPTER, sentence[0]))) if sentence else []


def literal(text: str) -> str:
    """Markdown that shows just this text."""
    escaped = re.sub(r"[\\`*_\[\]~|#]", r"\\\g<0>", text.replace("&", "&amp;").replace("<", "&lt;"))
    return escaped.replace("$", "<span>\\$</span>")


def new_cells(sources: Iterable[tuple[str, str]]) -> list[dict[str, Any]]:
    """Cells that have not been run, from their types and texts. Their ids follow from those."""
    return [
        {"cell_type": kind, "id": hashlib.sha256(f"{k}:{source}".encode()).hexdigest()[:12]}
        | {"metadata": {}, "source": source}
        | ({"execution_count": None, "outputs": []} if kind == "code" else {})
        for k, (kind, source) in enumerate(sources)
    ]
