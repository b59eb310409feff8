"""The statements of the course's exercises, which are written once, in their chapters' text."""

import re
import tomllib
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from mcbook._support.catalog import folders

_EXERCISE = re.compile(
    r"(?ms)^### Exercise (?P<number>\S+) · (?P<title>[^\n]*)\n(?P<text>(?:(?!^### ).)*?)"
    r"^```python[^\n]*\n(?P<stub>(?:(?!```).)*?)"
    r"^exercises\.check\(\"(?P<name>[\w-]+)\", (?P<answer>\w+)"
)


class Setting(NamedTuple):
    """An exercise away from its chapter: the ``stub`` gives a value to the name ``answer``.

    ``text`` has the definitions that it needs, and ``imports`` are those of the chapter.
    """

    number: str
    title: str
    text: str
    stub: str
    answer: str
    imports: tuple[str, ...]


@cache
def _in_chapter(folder: Path) -> dict[str, Setting]:
    text, apart = (folder / "chapter.md").read_text("utf-8-sig"), folder / "apart.toml"
    added = tomllib.loads(apart.read_text("utf-8-sig")) if apart.exists() else {}
    first_cell = text.partition("```python")[2].partition("```")[0]
    imports = tuple(re.findall(r"(?m)^(?:import|from) .*", first_cell))
    found = {}
    for each in _EXERCISE.finditer(text):
        own, more = (
            re.sub(r"<!--.*?-->", "", each["text"]),
            added.get(each["name"], added.get("*", {})),
        )
        words = f"{more.get('definitions', '').strip()}\n\n{more.get('statement', own).strip()}"
        parts = each["number"], each["title"], words.strip(), each["stub"].strip(), each["answer"]
        found[each["name"]] = Setting(*parts, imports)
    return found


def _beside(name: str) -> dict[str, Setting]:
    texts = ((it, (it / "chapter.md").read_bytes()) for it in folders("exercises"))
    folder = next((it for it, text in texts if f'check("{name}"'.encode() in text), None)
    return _in_chapter(folder) if folder else {}


def setting(name: str) -> Setting | None:
    """How a chapter sets this exercise, if one does."""
    return _beside(name).get(name)


def before(name: str) -> dict[str, Setting]:
    """The exercises that its chapter sets before this one, in order."""
    chapter = _beside(name)
    return dict(takewhile(lambda it: it[0] != name, chapter.items())) if name in chapter else {}
