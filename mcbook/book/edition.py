"""Telling whether anyone has changed a notebook's cells.

A built notebook records the fingerprint of its own cells, its edition, in its metadata. If the
cells still have that fingerprint, they are as they were shipped, whichever release that was. No
list of files is kept that could be lost, or fall out of step after a crash.

Working copies hold these fingerprints, so the recipe below must not change within a FORMAT.
"""

import hashlib
import json
from contextlib import suppress
from typing import Any

from mcbook.book.files import parse_notebook
from mcbook.book.layout import entry, text_of

FORMAT = 1

# What Jupyter and editors write by themselves, as cells are run, folded or merely looked at.
_INCIDENTAL = {
    "JupyterLab": "collapsed deletable editable execution jp-MarkdownHeadingCollapsed jupyter",
    "the classic notebook": "ExecuteTime heading_collapsed hidden scrolled trusted",
    "Colab": "cellView colab colab_type executionInfo id outputId",
    "Jupytext": "cell_marker endofcell lines_to_end_of_cell_marker lines_to_next_cell region_name",
    "VS Code and PyCharm": "language metadata notebookRunGroups pycharm vscode",
}
_IGNORED = frozenset(" ".join(_INCIDENTAL.values()).split())


def settings(cell: dict[str, Any]) -> dict[str, Any]:
    """The part of a cell's metadata that someone has chosen, such as its tags and slide type."""
    return {
        name: value
        for name, value in (cell.get("metadata") or {}).items()
        if name not in _IGNORED and value not in ([], {}, {"slide_type": ""})
    }


def _meaningful(cell: dict[str, Any]) -> list[Any]:
    return [cell["cell_type"], text_of(cell), settings(cell), cell.get("attachments") or {}]


def fingerprint(chapter: str, notebook: dict[str, Any]) -> str:
    """A digest of the chapter's name and its cells, without their outputs."""
    # Running the last cell makes JupyterLab add an empty one.
    cells = [_meaningful(cell) for cell in notebook["cells"] if text_of(cell).strip()]
    return hashlib.sha256(json.dumps([chapter, cells], sort_keys=True).encode()).hexdigest()


def file_digest(content: bytes) -> str:
    """Of a notebook's cells, which running it leaves alone; or of any other file's bytes."""
    with suppress(ValueError, TypeError, AttributeError):
        return fingerprint("", parse_notebook(content))
    return hashlib.sha256(content).hexdigest()


def stamp(chapter: str, notebook: dict[str, Any]) -> None:
    """Record the present cells as an edition."""
    record = notebook["metadata"].setdefault("mcbook", {})
    record.update(format=FORMAT, edition=fingerprint(chapter, notebook))


def recorded(notebook: dict[str, Any]) -> str | None:
    """The edition that this notebook was made from, if it says."""
    record = entry(notebook.get("metadata"), "mcbook")
    return str(record.get("edition")) if record.get("format") == FORMAT else None
