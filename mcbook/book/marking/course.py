"""What the marker knows of the course: what each chapter sets, and which cells are its own."""

import hashlib
from collections import Counter
from pathlib import Path
from typing import Any

from mcbook import course
from mcbook.book import chapters, edition, history
from mcbook.book.files import read_json
from mcbook.book.layout import checked_in, exercises_of, explorer_in, text_of
from mcbook.book.marking.running import Cell, Limits

#: The course's own cells take a few seconds, and a low limit is not meant for them.
_FOR_THE_COURSES_CELLS = 30


class Course:
    """The installed course, with every edition that a student may have."""

    def __init__(self) -> None:
        shipped = chapters.shipped_notebooks()
        self.sets = {path.stem: exercises_of(read_json(path)["cells"]) for path in shipped}
        self.chapter_of = {each.name: stem for stem in self.sets for each in self.sets[stem]}
        self._editions: dict[str | None, str] = {}
        self._own_code: set[str] = set()
        for path in shipped:
            for fingerprint, cells in history.editions(path).items():
                self._editions[fingerprint] = path.stem
                self._own_code |= {text_of(cell).rstrip() for cell in cells}
        self.own_lines = {line for text in self._own_code for line in text.splitlines()}
        digest = hashlib.sha256()
        for folder in (Path(__file__).parents[2], *map(Path, course.__path__)):
            for path in sorted(each for each in folder.rglob("*.py") if each.is_file()):
                digest.update(path.read_bytes())
        #: Results that were kept by another release of the checker must not be used.
        self.release = digest.hexdigest()

    def students_code(self, notebook: dict[str, Any]) -> list[str]:
        """The code cells that are not the course's."""
        code = (text_of(it).rstrip() for it in notebook["cells"] if it["cell_type"] == "code")
        return [text for text in code if text and text not in self._own_code]

    def chapter(self, notebook: dict[str, Any]) -> str | None:
        """The chapter that a notebook says it is, or else the one with most of its checks."""
        code = (text_of(cell) for cell in notebook["cells"] if cell["cell_type"] == "code")
        names = {name for text in code for name in checked_in(text)} & self.chapter_of.keys()
        counts = Counter(self.chapter_of[name] for name in sorted(names))
        return self._editions.get(edition.recorded(notebook)) or max(
            counts, key=counts.__getitem__, default=None
        )

    def cells(self, notebook: dict[str, Any], limits: Limits) -> list[Cell]:
        """What to run. Our own explorers only take their turn, for the sake of Out[n]."""
        found = []
        for number, cell in enumerate(notebook["cells"], start=1):
            if cell["cell_type"] == "code" and (code := text_of(cell)).strip():
                is_shipped = code.rstrip() in self._own_code
                seconds = max(limits.seconds, _FOR_THE_COURSES_CELLS * is_shipped)
                found.append(
                    Cell(number, "pass" if is_shipped and explorer_in(code) else code, seconds)
                )
        return found
