"""`mcbook print` and `mcbook export`, for one chapter and for more."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Row, written

COLUMNS = "command", "time", "size"
_COMMANDS = (
    "print 3.pdf --chapter 3",
    "print 9.pdf --chapter 9",
    "print 16.pdf --chapter 16",
    "print book.pdf",
    "export short --course 6-weeks",
    "export site",
)


def rows() -> Iterator[Row]:
    """One run each, from the start of the command, with numba's cache as it is."""
    with tempfile.TemporaryDirectory() as scratch:
        for command in _COMMANDS:
            began, words = time.perf_counter(), command.split()
            line = [sys.executable, "-m", "mcbook", *words]
            subprocess.run(line, cwd=scratch, check=True, capture_output=True)
            spent, made = time.perf_counter() - began, Path(scratch, words[1])
            size = sum(each.stat().st_size for each in (made, *made.rglob("*")))
            yield f"`mcbook {command}`", written(spent), f"{size / 1e6:.0f} MB"
