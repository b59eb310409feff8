"""What the front end asks of a kernel, so that any cell of a chapter can be the first to run.

Only the course's own text is ever run on her behalf. Her cells are read merely to see where she is.
"""

import json
import os
import re
from functools import lru_cache
from typing import Any

from IPython.core.getipython import get_ipython

from mcbook.book import chapters, history
from mcbook.book.history import Cell
from mcbook.book.student.matching import match, wording

#: A cell that needs one import and nothing else.
_STANDS_ALONE = re.compile(
    r"""\s*(explorers|exercises|book)\.(show|hint|solution|progress)\((["'][\w-]+["'])?\)\s*"""
)
#: The course's cells that have had their turn. It is among her names, so that %reset empties it.
_DONE = "_mcbook_cells_run"
#: The places of the cells that she has edited, and whose original the last request ran instead.
stood_in_for: list[int] = []


@lru_cache(maxsize=1)
def _editions() -> dict[Any, dict[str, list[Cell]]]:
    return {path: history.editions(path) for path in chapters.shipped_notebooks()}


def _course_cells(notebook: dict[str, Any]) -> list[Cell]:
    """The cells of the edition that her notebook came from, if it is a chapter."""
    for hers in (notebook, {"cells": notebook["cells"]}):
        for known in _editions().values():
            if fingerprint := history.origin(hers, known):
                return known[fingerprint]
    return []


def _defines_things(cell: Cell) -> bool:
    """Whether later cells may need it. No exercise is among those, answered or not."""
    is_own = "exercises." not in cell["source"] and not _STANDS_ALONE.fullmatch(cell["source"])
    return cell["cell_type"] == "code" and is_own


def _catch_up(notebook: dict[str, Any], place: int) -> None:
    """Run the course's cells above that place, those that have not been run, in their order."""
    shell: Any = get_ipython()
    if alone := _STANDS_ALONE.fullmatch(wording(notebook["cells"][place])):
        if alone[1] not in shell.user_ns:
            shell.run_cell(f"from mcbook import {alone[1]}", silent=True)
        return
    base, done = _course_cells(notebook), shell.user_ns.setdefault(_DONE, set())
    for hers, ours in sorted((b, a) for a, b in match(base, notebook["cells"]).items()):
        cell = base[ours]
        if hers < place and cell["id"] not in done and _defines_things(cell):
            if wording(notebook["cells"][hers]) != wording(cell):
                stood_in_for.append(hers)
            result = shell.run_cell(cell["source"], silent=True)
            if isinstance(result.error_in_exec, KeyboardInterrupt):
                return
        if hers <= place:
            done.add(cell["id"])


def _load_imports(notebook: dict[str, Any]) -> None:
    """Have the chapter's modules in memory. None of her names is bound."""
    code = (cell["source"] for cell in _course_cells(notebook) if cell["cell_type"] == "code")
    imports = re.findall(r"(?m)^(?:import [\w.]+|from [\w.]+ import [\w, ]+)", next(code, ""))
    exec("\n".join(imports), {})


def serve(text: str) -> None:
    """Act on one request, which is JSON."""
    request = json.loads(text)
    stood_in_for.clear()
    os.environ["MCBOOK_DENSITY"] = str(request["density"])
    if "explorer" in request:
        from mcbook.explorers import shelf

        shelf.stock(request["explorer"])
    elif "place" in request:
        _catch_up(request["notebook"], request["place"])
    elif "notebook" in request:
        _load_imports(request["notebook"])
