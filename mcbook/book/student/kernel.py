"""What the front end asks of a kernel, so that any cell of a chapter can be the first to run.

Only the course's own text is ever run on a student's behalf. The student's cells are only read.
"""

import json
import os
import re
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import JSON, display

from mcbook._support import global_names
from mcbook.book import history
from mcbook.book.history import Cell
from mcbook.book.layout import checked_in, imports_in
from mcbook.book.student import outline
from mcbook.book.student.borrowing import NameOwners
from mcbook.book.student.matching import wording

#: A cell that needs one import and nothing else, in any notebook.
_STANDS_ALONE = re.compile(
    r"""\s*(explorers|exercises|book)\.(show|hint|solution|progress)\((["'][\w-]+["'])?\)\s*"""
)


_editions = cache(history.of_the_course)


def _edition_of(notebook: dict[str, Any]) -> list[Cell]:
    """The cells of the edition that a notebook came from, if it is a chapter."""
    for evidence in (notebook, {"cells": notebook["cells"]}):
        for known in _editions():
            if fingerprint := history.origin(evidence, known):
                return known[fingerprint]
    return []


class _Session:
    """Follows the cells that one shell runs."""

    def __init__(self, shell: Any) -> None:
        self._shell, self._owners = shell, NameOwners(shell.user_ns, shell.compile.cache)
        self._expected: tuple[str, Sequence[outline.Statement]] = ("", ())
        self.reply: dict[str, Any] = {}
        shell.events.register("post_run_cell", self._after_cell)

    def prepare(self, notebook: dict[str, Any], place: int) -> list[dict[str, Any]]:
        """Provide what the cell at that place needs. Returns how a run from the top differs."""
        cells, names = notebook["cells"], self._shell.user_ns
        if (alone := _STANDS_ALONE.fullmatch(wording(cells[place]))) and alone[1] not in names:
            names[alone[1]] = import_module(f"mcbook.{alone[1]}")
            return []
        if alone or not (edition := _edition_of(notebook)):
            return []
        statements = list(outline.outline(cells, outline.course_cells(edition, cells)))
        above = [each for each in statements if each.place < place]
        cell = [each for each in statements if each.place == place]
        if any(each.is_edited or not each.course_cell for each in cell):
            cell = list(outline.statements_in(wording(cells[place])))
        self._expected = wording(cells[place]), cell
        self._owners.lend(cell, above, lambda names: display(JSON({"waiting": names})))
        return [each._asdict() for each in dict.fromkeys(self._owners.differences(cell, above))]

    def _after_cell(self, result: Any) -> None:
        if result is None or result.info is None:
            return
        (expected, cell), self._expected = self._expected, ("", ())
        if (source := result.info.raw_cell.replace("\r\n", "\n").rstrip()) != expected:
            cell = outline.statements_in(source)
        self._owners.ran(cell)
        if isinstance(result.error_in_exec, Exception) and (checked := checked_in(source)):
            from mcbook.exercises import prerequisites

            used = global_names.reached(outline.needs_of(cell), self._shell.user_ns)
            verdict = prerequisites.of_failed_cell(checked[-1], used, self._shell.user_ns)
            if verdict is not None:
                display(verdict)


@cache
def _session_of(shell: Any) -> _Session:
    return _Session(shell)


def serve(text: str) -> None:
    """Act on one request, which is JSON. ``reply`` then gives the answer."""
    request, session = json.loads(text), _session_of(get_ipython())
    session.reply = {}
    os.environ["MCBOOK_DENSITY"] = str(request["density"])
    if "place" in request:
        session.reply["differences"] = session.prepare(request["notebook"], request["place"])
    elif "notebook" in request:
        # Have the chapter's modules in memory. No name of the student's is bound.
        exec("\n".join(imports_in(_edition_of(request["notebook"]))), {})
    elif request.keys() & {"explorer", "resume", "stills"}:
        from mcbook.explorers import prebuilt, shown

        if "explorer" in request:
            prebuilt.prepare(request["explorer"])
        for widget, state in request.get("resume", {}).items():
            shown.resume(widget, state)
        session.reply["stills"] = shown.changed_stills() if request.get("stills") else {}


def reply() -> Any:
    """The answer to the last request."""
    return JSON(_session_of(get_ipython()).reply)
