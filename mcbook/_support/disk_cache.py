"""Machine code on disk that cannot go stale.

numba renews a function's cache when that function's own file changes. But the machine code also
holds the functions that it calls and the constants that it reads, from any file. So each cache is
filed under a digest of all the source that could have gone into it.
"""

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba import extending

_PACKAGE = Path(__file__).resolve().parents[1]
#: The mathematics imports nothing from these, so a change to one of them spares its caches.
_FRONT_END = {
    "book",
    "cli.py",
    "course",
    "exercises",
    "experiments",
    "explorers",
    "plots",
}


@cache
def _digest(folder: Path, leaving_out: frozenset[str] = frozenset()) -> bytes:
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*.py")):
        if path.relative_to(folder).parts[0] not in leaving_out:
            with suppress(OSError):  # An editor's lock file can be a link to nothing.
                digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.digest()


def _sources(module: list[str], file: Path) -> bytes:
    if module[1] not in _FRONT_END:
        return _digest(_PACKAGE, frozenset(_FRONT_END))
    chapter = [each for each in file.parents if module[1:3] == ["course", each.name]]
    return b"".join(map(_digest, [_PACKAGE, *chapter]))


def kept_on_disk(dispatcher: Any) -> Any:
    """Give one of mcbook's numba functions a cache, where one can be written."""
    if not extending.is_jitted(dispatcher):  # NUMBA_DISABLE_JIT is set.
        return dispatcher
    function = dispatcher.py_func
    module, name = str(function.__module__).split("."), function.__qualname__
    if module[0] != "mcbook" or "<" in name:  # A closure or a lambda may hold a user's function.
        return dispatcher
    file = Path(function.__code__.co_filename)
    tag = hashlib.sha256(_sources(module, file)).hexdigest()[:12]
    # numba names its files after the function, so for a moment the digest is part of that name.
    function.__qualname__ = f"{name}@{tag}"
    with suppress(RuntimeError, OSError):
        dispatcher.enable_caching()
        for kept in Path(dispatcher.stats.cache_path).glob(f"{file.stem}.{name}@*.nb[ic]"):
            if tag not in kept.name:
                kept.unlink(missing_ok=True)
    function.__qualname__ = name
    return dispatcher
