"""What tests need of a chapter: its functions, its explorers' numbers, its other answers."""

import ast
import re
from functools import cache
from importlib import import_module
from unittest import mock

import numpy as np

from mcbook import explorers
from mcbook._support.catalog import folder_of
from mcbook.book import chapters
from mcbook.book.building import source
from mcbook.book.web.cells import opened
from mcbook.plots import marks


def definitions(chapter):
    """What the chapter imports and defines, without running anything else in it."""
    names = {}
    for cell in opened(chapters.find(chapter, chapters.shipped_notebooks())).cells:
        if cell.cell_type == "code" and "exercises.check" not in cell.source:
            kinds = ast.FunctionDef, ast.Import, ast.ImportFrom
            kept = [node for node in ast.parse(cell.source).body if isinstance(node, kinds)]
            exec(compile(ast.Module(kept, []), chapter, "exec"), names)
    return names


def figures(name, **settings):
    """The numbers after each label of the readout."""
    explorer = explorers.show(name)
    for control, value in settings.items():
        explorer.controls[control].value = value
    lines = (line.replace(",", "").rpartition(": ")[2] for line in explorer.readout.splitlines())
    return [[float(each) for each in re.findall(r"-?\d+\.?\d*", line)] for line in lines]


class _Blank:
    """A figure or axes that knows its limits, and draws nothing."""

    def __init__(self, xlim=(0, 1), ylim=(0, 1), **_):
        self.get_xlim, self.get_ylim = lambda: xlim, lambda: ylim

    def __getattr__(self, _):
        return self

    def __getitem__(self, _):
        return self

    def __call__(self, *_, **__):
        return self


class _BlankScene:
    def __init__(self, stage, _height):
        self._axes = stage(_Blank())

    def frame(self, draw):
        return None, draw(self._axes)


def _blank_panels(_figure, *settings, **_):
    row = tuple(_Blank(**each) for each in settings)
    return row if len(row) > 1 else row[0]


@cache
def _undrawn(name):
    explorer = explorers.catalog()[name]()
    return explorer, {control: widget.value for control, widget in explorer.controls.items()}


def readouts(name, seeds, **settings):
    """The readout for each of the first so many seeds. No picture is drawn, so this is quick."""
    with (
        mock.patch.multiple("mcbook.explorers.explorer", Scene=_BlankScene, encode=lambda _: b""),
        mock.patch.object(marks, "panels", _blank_panels),
    ):
        explorer, usual = _undrawn(name)
        return [explorer.snapshot(seed=k, **usual | settings).numbers for k in range(seeds)]


def readings(name, seeds, **settings):
    """Entry [i, j] has the j-th number after the i-th label, for each seed, or else NaN."""
    found = readouts(name, seeds, **settings)
    table = np.full((max(map(len, found)), 4, seeds), np.nan)
    for seed, readout in enumerate(found):
        for i, text in enumerate(readout.values()):
            numbers = re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", text.replace(",", ""))[:4]
            table[i, : len(numbers), seed] = numbers
    return table


def other_answer(exercise):
    """The function named after an exercise in its chapter's test_chapter.py.

    For an exercise that asks for a value, it works that value out. For a family it takes the
    numbers, with the chapter's as its defaults.
    """
    tests = import_module(f"mcbook.course.{folder_of('exercises', exercise).name}.test_chapter")
    return getattr(tests, exercise.replace("-", "_"))


def says(chapter, *phrases):
    """Whether the chapter's text has all these phrases, so that a test cannot outlive its claim."""
    text = chapters.find(chapter, chapters.texts_in(chapters.checkout() / "course"))
    statements = (" ".join(it.statement.split()) for it in source.exercises_in(text).values())
    words = "\n".join([text.read_text(encoding="utf-8"), *statements])
    return all(phrase in words for phrase in phrases)


def printed(chapter):
    """All the text that the chapter's cells have printed."""
    cells = opened(chapters.find(chapter, chapters.shipped_notebooks())).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return "\n".join(
        each.get("text") or each.get("data", {}).get("text/plain", "") for each in outputs
    )
