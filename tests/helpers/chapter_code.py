"""What tests need of a chapter: its functions, its explorers' numbers, its other answers."""

import ast
import re
from importlib import import_module

from mcbook import explorers
from mcbook.book import chapters
from mcbook.book.files import read_notebook


def definitions(chapter):
    """What the chapter imports and defines, without running anything else in it."""
    names = {}
    for cell in read_notebook(chapters.find(chapter, chapters.shipped_notebooks())).cells:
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


def other_answer(exercise):
    """The function named after an exercise in its chapter's test_chapter.py.

    For an exercise that asks for a value, it takes no arguments and works that value out.
    """
    for text in chapters.texts_in(chapters.checkout() / "course"):
        if f'exercises.check("{exercise}"' in text.read_text(encoding="utf-8"):
            tests = import_module(f"mcbook.course.{text.parent.name}.test_chapter")
            return getattr(tests, exercise.replace("-", "_"))
    raise LookupError(f"no chapter sets {exercise}")


def says(chapter, *phrases):
    """Whether the chapter's text has all these phrases, so that a test cannot outlive its claim."""
    text = chapters.find(chapter, chapters.texts_in(chapters.checkout() / "course"))
    return all(phrase in text.read_text(encoding="utf-8") for phrase in phrases)


def printed(chapter):
    """All the text that the chapter's cells have printed."""
    cells = read_notebook(chapters.find(chapter, chapters.shipped_notebooks())).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return "\n".join(
        each.get("text") or each.get("data", {}).get("text/plain", "") for each in outputs
    )
