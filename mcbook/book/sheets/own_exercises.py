"""A lecturer's own exercises, and the data files that they read."""

import re
import tempfile
import traceback
from collections.abc import Collection
from contextlib import chdir
from pathlib import Path

import numpy as np

from mcbook import exercises
from mcbook.book import migration
from mcbook.book.chapters import CourseError
from mcbook.book.sheets import attachments
from mcbook.exercises import Exercise, own_file


def load(path: Path) -> dict[str, Exercise]:
    """The exercises in a file, or one sentence on what is wrong with it."""
    try:
        listed = own_file.run(path.read_bytes(), path)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [each.lineno for each in frames if each.filename == str(path)]
        line = error.lineno if isinstance(error, SyntaxError) else lines[-1] if lines else None
        where = f"{path}, line {line}" if line else path
        raise CourseError(f"{where}: {type(error).__name__}: {error}") from None
    for name, exercise in listed.items():
        if name in exercises.catalog() or not re.fullmatch(r"[\w-]+", str(name)):
            raise CourseError(f"{path}: give {name!r} a name of its own, of letters and hyphens")
        if not exercise.statement:
            raise CourseError(f'{path}: give {name} its words, as statement="..."')
    migration.upgrade_exercises(listed)
    return listed


def data_of(path: Path, used: Collection[str]) -> dict[str, bytes]:
    """The files beside it that its text names. They must be all that marking will need."""
    texts = set(re.findall(r"""["']([\w ./-]{1,200})["']""", path.read_text("utf-8", "replace")))
    # A file may be named after its folder, as in folder / "data" / "counts.csv".
    folders = [Path(), *(Path(each) for each in texts if each.isidentifier())]
    named = [
        (it / each).as_posix()
        for it in folders
        for each in texts
        if (path.parent / it / each).is_file()
    ]
    files = attachments.found({*named} - {path.name}, [path.parent])
    with tempfile.TemporaryDirectory() as scratch:
        own_file.lay_out(files, folder := Path(scratch).resolve() / "key")
        try:
            listed = own_file.run(path.read_bytes(), folder / "exercises.py")
            with chdir(scratch):
                for name in used:
                    listed[name].judge(listed[name].reference, np.random.default_rng(0))
        except Exception as error:
            raise CourseError(
                f"{path} would not work for marking ({type(error).__name__}: {error}). Keep its "
                'data beside it, and open it as Path(__file__).parent / "data.csv"'
            ) from None
    return files
