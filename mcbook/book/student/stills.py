"""An explorer's still picture, which is what a saved notebook keeps of it."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from mcbook._support.media_types import WIDGET_VIEW
from mcbook.book.files import read_notebook
from mcbook.book.layout import explorer_of

#: The entry in a cell's metadata where the front end keeps its explorers' latest stills.
_LATER = "mcbook_stills"


def _stills_in(cell: Any) -> list[dict[str, Any]]:
    """The outputs that have a picture with a description."""
    found = []
    for output in cell.get("outputs") or []:
        try:
            if output["metadata"]["image/png"]["alt"] and output["data"]["image/png"]:
                found.append(output)
        except (LookupError, TypeError):
            continue
    return found


def drop_widgets(notebook: Any) -> None:
    """Leave only the stills. A widget outlives its kernel as an error, which hides the picture.

    If the front end has noted a later still of a widget, that is the one which stays.
    """
    for cell in notebook.get("cells", []):
        later = cell.get("metadata", {}).pop(_LATER, {})
        for output in _stills_in(cell):
            widget = output["data"].pop(WIDGET_VIEW, {})
            output.update(later.get(widget.get("model_id"), {}))


def are_whole(notebook: Any) -> bool:
    """Whether each of the course's explorers has a picture that can be seen without a kernel."""
    shown = [_stills_in(cell) for cell in notebook["cells"] if explorer_of(cell)]
    return all(stills and WIDGET_VIEW not in stills[0]["data"] for stills in shown)


def shipped_outputs(names: Collection[str], shipped: Sequence[Path]) -> dict[str, Any]:
    """The outputs that the course stores for these explorers."""
    return {
        name: cell["outputs"]
        for path in shipped
        if any(name.encode() in path.read_bytes() for name in names)
        for cell in read_notebook(path)["cells"]
        if (name := explorer_of(cell)) and name in names
    }


def restore(notebook: dict[str, Any], original: Path) -> None:
    """Give every explorer a picture that can be seen without a kernel."""
    drop_widgets(notebook)
    blank = [(explorer_of(cell), cell) for cell in notebook["cells"] if not _stills_in(cell)]
    outputs = shipped_outputs({name for name, _ in blank if name}, [original])
    for name, cell in blank:
        if name in outputs:
            cell["outputs"] = outputs[name]
