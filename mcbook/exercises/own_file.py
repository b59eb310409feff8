"""A lecturer's own exercises, from a Python file that lists them in ``EXERCISES = {...}``."""

import hashlib
import linecache
import sys
from types import ModuleType

from mcbook.exercises.exercise import Exercise


def run(source: bytes, path: str) -> dict[str, Exercise]:
    """Run the content of the file at ``path``. No compiled copy of it is left behind."""
    module = ModuleType(f"own_exercises_{hashlib.sha256(source).hexdigest()[:8]}")
    module.__file__, sys.modules[module.__name__] = path, module
    linecache.checkcache(path)  # A solution is listed from the file as it is now.
    exec(compile(source, path, "exec"), vars(module))
    found = getattr(module, "EXERCISES", None)
    if not isinstance(found, dict) or not all(isinstance(it, Exercise) for it in found.values()):
        raise ValueError('it must list its exercises by name, as in EXERCISES = {"mine": mine}')
    return found
