"""The page of a live deck: up at once from the stored outputs, with the cells that it will run."""

from pathlib import Path
from typing import Any

from mcbook.book import edition
from mcbook.book.layout import explorer_of
from mcbook.book.rendering import render
from mcbook.book.web import cells, deck
from mcbook.book.web.links import Served


def _to_run(notebook: Any, name: str) -> list[dict[str, Any]]:
    """In a chapter as it was built, all but the explorers would only give their stored outputs.

    In any other notebook nothing says which code gave an output, so each is stale until it is run.
    """
    code = [(k, cell) for k, cell in enumerate(notebook.cells) if cell.cell_type == "code"]
    counts = [cell.get("execution_count") for _, cell in code if cell.source.strip()]
    # A cell that was changed, run and changed back betrays itself only by its count.
    is_as_built = counts == list(range(1, len(counts) + 1))
    is_as_built &= edition.recorded(notebook) == edition.fingerprint(name, notebook)
    alone = {k for k, cell in code if explorer_of(cell)}
    is_as_built &= not any("explorers." in cell.source for k, cell in code if k not in alone)
    found = []
    for index, cell in code:
        if index in alone:
            source = f"from mcbook import explorers\n{cell.source}"
            found.append({"index": index, "code": source, "alone": True})
        elif not is_as_built:
            found.append({"index": index, "code": cell.source, "alone": False})
    return [{**each, "stale": not is_as_built} for each in found]


def _language(notebook: Any) -> str:
    named = notebook.metadata.get("kernelspec", {}).get("language")
    return str(named or notebook.metadata.get("language_info", {}).get("name") or "python")


def page(path: Path) -> str:
    """The deck of a notebook, as it is now on disk."""
    notebook = cells.opened(path)
    return render(
        "live-deck.html",
        head=deck.head(cells.title(notebook, path.stem), "/"),
        body=deck.body(notebook.cells, cells.Renderer(Served(path.parent)), "/"),
        language=_language(notebook),
        cells=_to_run(notebook, path.stem),
    )
