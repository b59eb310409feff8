"""Which cells of a notebook are the course's own, in any edition that a student may have."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mcbook import course
from mcbook.book import chapters, history, install_cell
from mcbook.book.layout import explorer_of, text_of
from mcbook.book.marking.running import Cell, Limits

#: The course's own cells take a few seconds, and a low limit is not meant for them.
_FOR_THE_COURSES_CELLS = 30


class CourseCells(NamedTuple):
    """The chapter of each edition, the lines of all their cells, and a digest of all code."""

    chapters: dict[str, str]
    lines: set[str]
    release: str


@cache
def course_cells() -> CourseCells:
    """Those of the installed course."""
    known = {path.stem: history.editions(path) for path in chapters.shipped_notebooks()}
    folders = [str(Path(__file__).parents[2]), *course.__path__]
    code = sorted(path.read_bytes() for each in folders for path in Path(each).rglob("*.py"))
    return CourseCells(
        {fingerprint: name for name in known for fingerprint in known[name]},
        {line for text in history.built_texts() for line in text.splitlines()},
        hashlib.sha256(b"".join(code)).hexdigest(),
    )


def students_code(notebook: dict[str, Any]) -> list[str]:
    """The code cells that are not the course's."""
    code = (text_of(it).rstrip() for it in notebook["cells"] if it["cell_type"] == "code")
    return [
        it for it in code if it and not (it in history.built_texts() or install_cell.is_one(it))
    ]


def to_run(notebook: dict[str, Any], limits: Limits) -> list[Cell]:
    """The code cells. The course's explorers only take their turn, for the sake of Out[n]."""
    found = []
    for number, cell in enumerate(notebook["cells"], start=1):
        if cell["cell_type"] == "code" and (code := text_of(cell)).strip():
            if code.rstrip() in history.built_texts():
                seconds = max(limits.seconds, _FOR_THE_COURSES_CELLS)
                found.append(Cell(number, "pass" if explorer_of(cell) else code, seconds))
            else:
                found.append(Cell(number, code, limits.seconds))
    return found
