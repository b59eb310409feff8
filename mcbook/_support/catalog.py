"""Finding the explorers or exercises that the chapters define, by looking in their folders."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from mcbook import course
from mcbook._support import checks

_Load = Callable[[Path], dict[str, Any]]


@contextmanager
def looking_first_in(folder: Path) -> Iterator[None]:
    """Prefer the chapters in this course/ to the installed ones."""
    course.__path__.insert(0, place := str(folder.resolve()))
    try:
        yield
    finally:
        course.__path__.remove(place)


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


def entries(folder: Path, kind: str) -> dict[str, Any]:
    """One chapter's "explorers" or "exercises", by name."""
    module = import_module(f"{course.__name__}.{folder.name}.{kind}")
    listed = getattr(module, kind.upper(), None)
    if not isinstance(listed, dict):
        raise ValueError(f"{module.__file__} must list its {kind} by name in {kind.upper()} = {{}}")
    return listed


def collect(kind: str, load: _Load | None = None) -> dict[str, Any]:
    """All of that kind, in the order of the course. ``load(folder)`` gives one chapter's."""
    found: dict[str, Any] = {}
    for folder in folders(kind):
        listed = load(folder) if load else entries(folder, kind)
        if repeated := found.keys() & listed.keys():
            raise ValueError(f"{folder.name} defines {sorted(repeated)} a second time")
        found |= listed
    return found


def folder_of(kind: str, name: str) -> Path:
    """The chapter that has one. One whose text names it is asked first, so no other is loaded."""
    word = str(name).encode()
    for folder in sorted(
        folders(kind), key=lambda it: word not in (it / "chapter.md").read_bytes()
    ):
        if isinstance(name, str) and name in entries(folder, kind):
            return folder
    return folder_of(kind, checks.choice(kind.removesuffix("s"), name, collect(kind)))


def find(kind: str, name: str, load: _Load | None = None) -> Any:
    """One of them, by its name."""
    folder = folder_of(kind, name)
    return (load(folder) if load else entries(folder, kind))[name]
