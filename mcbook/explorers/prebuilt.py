"""Explorers that were built while the kernel had nothing else to do, and are not yet shown."""

from mcbook._support.catalog import find
from mcbook.explorers.explorer import Explorer

_built: dict[str, Explorer] = {}


def take(name: str) -> Explorer:
    """An explorer that nobody has used: the one that is ready, or else a new one."""
    if isinstance(name, str) and name in _built:
        return _built.pop(name)
    explorer: Explorer = find("explorers", name)()
    return explorer


def prepare(name: str) -> None:
    """Have one ready."""
    _built[name] = take(name)
