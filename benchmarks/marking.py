"""A class's chapter 9 marked, beside running the same files with nbconvert."""

import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import classroom
import psutil

from benchmarks.timing import Row
from mcbook import exercises
from mcbook._support.parallel import cores
from mcbook.exercises.listing import listing

COLUMNS = "command", "students", "time", "peak memory"


def _answer(name: str, rng: random.Random) -> str:
    """Two in three are right, and the others make a typical mistake."""
    exercise = exercises.catalog()[name]
    slips = [each for each in exercise.mistakes.values() if not callable(each)]
    if rng.random() < 2 / 3:
        return str(classroom.right(name))
    if slips:
        return f'exercises.check("{name}", {rng.choice(slips)!r})'.replace("np.float64", "")
    # A function that is the solution but for a shift has to be drawn, and set beside every slip.
    shifted = f"lambda *arguments: np.add({exercise.reference.__name__}(*arguments), 1)"
    return f'{listing(exercise.reference)}\nexercises.check("{name}", {shifted})'


def _hand_in(folder: Path, students: int) -> list[Path]:
    names = [name for name in exercises.catalog() if name.startswith("metropolis-")]
    paths = []
    for k in range(students):
        rng = random.Random(k)
        # The comment keeps two students' code from being equal, and so from being run only once.
        answers = {name: f"# {k}\n{_answer(name, rng)}" for name in names}
        paths.append(classroom.save(folder / f"{k:02}.ipynb", classroom.answered("9", answers)))
    return paths


def _measured(*commands: list[Any]) -> tuple[str, str]:
    """The time until all have ended, and the peak of their proportional set sizes together."""
    began, peak = time.perf_counter(), 0
    quiet = subprocess.DEVNULL
    running = [
        psutil.Popen([sys.executable, "-m", *c], stdout=quiet, stderr=quiet) for c in commands
    ]
    while any(process.poll() is None for process in running):
        with suppress(psutil.Error):
            family = psutil.Process().children(recursive=True)
            sizes = (process.memory_full_info() for process in family)
            peak = max(peak, sum(getattr(size, "pss", size.rss) for size in sizes))
        time.sleep(0.5)
    if any(process.returncode for process in running):
        raise RuntimeError(f"{commands[0][0]} failed")
    return f"{time.perf_counter() - began:.0f} s", f"{peak / 1e6:.0f} MB"


def rows() -> Iterator[Row]:
    """One run each. nbconvert gets a process for each core, as the marker does."""
    for students in (6, 60):
        with tempfile.TemporaryDirectory() as scratch:
            folder, table = Path(scratch, "class"), Path(scratch, "marks.csv")
            paths = _hand_in(folder, students)
            course_side = _measured(["mcbook", "mark", folder, "--csv", table])
            yield "`mcbook mark`", str(students), *course_side
            execute = ["nbconvert", "--execute", "--allow-errors", "--to", "notebook", "--inplace"]
            peer_side = _measured(*([*execute, *paths[k :: cores()]] for k in range(cores())))
            yield "`jupyter nbconvert --execute`", str(students), *peer_side
