"""The chapters' exercises, each with the name, the chapter and the number of its place."""

import re
from functools import cache
from pathlib import Path

from mcbook._support import catalog
from mcbook.exercises.exercise import Exercise

#: In a chapter's text: the line that places an exercise, or the number of one that has no check.
PLACE = re.compile(r"(?m)^<!-- exercise ([\w-]+) -->$|\{next number\}")


@cache
def of_chapter(folder: Path) -> dict[str, Exercise]:
    """A chapter's exercises, in the order of its text."""
    listed: dict[str, Exercise] = catalog.entries(folder, "exercises")
    places = PLACE.findall((folder / "chapter.md").read_text("utf-8-sig"))
    for name, exercise in listed.items():
        exercise.name, exercise.chapter = name, folder.name[2:].replace("_", "-")
        if name in places:
            exercise.number = f"{int(folder.name[2:4])}.{places.index(name) + 1}"
    return {name: listed[name] for name in [*places, *listed] if name in listed}


def everything() -> dict[str, Exercise]:
    """Every exercise of the course, by name."""
    return catalog.collect("exercises", of_chapter)


def find(name: str) -> Exercise:
    """The exercise with this name."""
    exercise: Exercise = catalog.find("exercises", name, of_chapter)
    return exercise


def before(name: str) -> list[Exercise]:
    """The exercises that its chapter sets before this one."""
    chapter = of_chapter(catalog.folder_of("exercises", name))
    return list(chapter.values())[: list(chapter).index(name)]
