"""`mcbook print` and `mcbook export`, for one chapter and for more."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Row, written
from mcbook.book import chapters

COLUMNS = "command", "time", "size"


def _run(command: str) -> tuple[float, float]:
    """Its seconds, and the megabytes that it writes."""
    with tempfile.TemporaryDirectory() as scratch:
        began, words = time.perf_counter(), command.split()
        line = [sys.executable, "-m", "mcbook", *words]
        subprocess.run(line, cwd=scratch, check=True, capture_output=True)
        spent, made = time.perf_counter() - began, Path(scratch, words[1])
        return spent, sum(each.stat().st_size for each in (made, *made.rglob("*"))) / 1e6


def _row(work: str, seconds: float, size: float) -> Row:
    return work, written(seconds), f"{size:.0f} MB"


def rows() -> Iterator[Row]:
    """One run each, from the start of the command. The first fills numba's cache."""
    for command in ("print book.pdf", "export short --course 6-weeks", "export site"):
        yield _row(f"`mcbook {command}`", *_run(command))
    names = [each.stem for each in chapters.shipped_notebooks()]
    runs = {name: _run(f"print a.pdf --chapter {name}") for name in names}
    middle = map(statistics.median, zip(*runs.values(), strict=True))
    yield _row(f"printing one chapter: median of {len(runs)}", *middle)
    slowest = max(runs, key=runs.__getitem__)
    yield _row(f"the slowest, {slowest}", *runs[slowest])
