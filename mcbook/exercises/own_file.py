"""A lecturer's own exercises, from a Python file that lists them in ``EXERCISES = {...}``."""

import hashlib
import linecache
import sys
from collections.abc import Mapping
from contextlib import chdir
from pathlib import Path
from types import ModuleType

from mcbook.exercises.exercise import Exercise


def lay_out(files: Mapping[str, bytes], folder: Path) -> None:
    """Write some files under their names in a folder, which is made if need be."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def run(source: bytes, path: Path) -> dict[str, Exercise]:
    """Run the content of the file at ``path``, in its folder. No compiled copy is left behind."""
    module = ModuleType(f"own_exercises_{hashlib.sha256(source).hexdigest()[:8]}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    linecache.checkcache(str(path))  # A solution is listed from the file as it is now.
    with chdir(path.parent):
        exec(compile(source, str(path), "exec"), vars(module))
    found = getattr(module, "EXERCISES", None)
    if not isinstance(found, dict) or not all(isinstance(it, Exercise) for it in found.values()):
        raise ValueError('it must list its exercises by name, as in EXERCISES = {"mine": mine}')
    return found
