"""The first example sheet, made for a class and then marked."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.timing import Row, written

COLUMNS = "students", "`mcbook sheet`", "`mcbook mark --key`"
_SHEET = Path(__file__).parents[1] / "course" / "sheets" / "draws.toml"


def _timed(*arguments: Any) -> str:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "mcbook", *arguments], check=True, capture_output=True)
    return written(time.perf_counter() - began)


def rows() -> Iterator[Row]:
    """One run each, from the start of the command. Every student hands in the solutions."""
    for students in (30, 100, 300):
        with tempfile.TemporaryDirectory() as scratch:
            roster, folder, table = (Path(scratch, it) for it in ("r.csv", "sheet", "marks.csv"))
            roster.write_text("\n".join(["id", *map(str, range(1, students + 1))]), "utf-8")
            made = _timed("sheet", _SHEET, folder, "--roster", roster)
            marked = _timed("mark", folder / "solutions", "--csv", table, "--key", folder / "key")
            yield str(students), made, marked
