"""Finding the explorers or exercises that the chapters define, by looking in their folders."""

from importlib import import_module
from pathlib import Path
from typing import Any

from mcbook import course
from mcbook._support import checks


def folders(kind: str) -> list[Path]:
    """The chapters that have that module. Of two with one number, the first place's counts."""
    by_number: dict[str, list[Path]] = {}
    for place in reversed(course.__path__):
        here = sorted(Path(place).glob("ch[0-9][0-9]_*/chapter.md"))
        for number in {text.parent.name[:4] for text in here}:
            by_number[number] = [each.parent for each in here if each.parent.name[:4] == number]
    return [
        folder
        for number in sorted(by_number)
        for folder in by_number[number]
        if (folder / f"{kind}.py").is_file() or (folder / kind / "__init__.py").is_file()
    ]


def _entries(folder: Path, kind: str) -> dict[str, Any]:
    module = import_module(f"{course.__name__}.{folder.name}.{kind}")
    entries = getattr(module, kind.upper(), None)
    if not isinstance(entries, dict):
        raise ValueError(f"{module.__file__} must list its {kind} by name in {kind.upper()} = {{}}")
    return entries


def collect(kind: str) -> dict[str, Any]:
    """All the "explorers" or all the "exercises", in the order of the course."""
    found: dict[str, Any] = {}
    for folder in folders(kind):
        entries = _entries(folder, kind)
        if repeated := found.keys() & entries.keys():
            raise ValueError(f"{folder.name} defines {sorted(repeated)} a second time")
        found |= entries
    return found


def find(kind: str, name: str) -> Any:
    """One of them. A chapter whose text names it is asked first, so that no other need load."""
    for folder in folders(kind) if isinstance(name, str) else []:
        text = (folder / "chapter.md").read_bytes()
        if f'("{name}"'.encode() in text and name in (entries := _entries(folder, kind)):
            return entries[name]
    known = collect(kind)
    return known[checks.choice(kind.removesuffix("s"), name, known)]
