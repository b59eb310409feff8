"""An explorer's still picture, which is what a saved notebook keeps of it."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from mcbook._support.media_types import WIDGET_VIEW
from mcbook.book.files import read_json
from mcbook.book.layout import explorer_in, text_of


def _stills_in(cell: Any) -> list[dict[str, Any]]:
    """The data of the outputs that have a picture with a description."""
    found = []
    for output in cell.get("outputs") or []:
        try:
            if output["metadata"]["image/png"]["alt"] and output["data"]["image/png"]:
                found.append(output["data"])
        except (LookupError, TypeError):
            continue
    return found


def drop_widgets(notebook: Any) -> None:
    """Leave only the stills. A widget outlives its kernel as an error, which hides the picture."""
    for cell in notebook.get("cells", []):
        for data in _stills_in(cell):
            data.pop(WIDGET_VIEW, None)


def shipped_outputs(names: Collection[str], shipped: Sequence[Path]) -> dict[str, Any]:
    """The outputs that the course stores for these explorers."""
    return {
        name: cell["outputs"]
        for path in shipped
        if any(name.encode() in path.read_bytes() for name in names)
        for cell in read_json(path)["cells"]
        if cell["cell_type"] == "code" and (name := explorer_in(text_of(cell))) in names and name
    }


def restore(notebook: dict[str, Any], original: Path) -> None:
    """Give every explorer a picture that can be seen without a kernel."""
    drop_widgets(notebook)
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    blank = [(explorer_in(text_of(cell)) or "", cell) for cell in code if not _stills_in(cell)]
    outputs = shipped_outputs({name for name, _ in blank if name}, [original])
    for name, cell in blank:
        if name in outputs:
            cell["outputs"] = outputs[name]
