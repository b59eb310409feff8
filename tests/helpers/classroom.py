"""Notebooks as students leave them, for the tests and the benchmarks."""

import copy
import json
import re
from functools import cache

from mcbook import exercises
from mcbook.book import chapters
from mcbook.book.files import read_json
from mcbook.book.layout import text_of
from mcbook.exercises.listing import listing


def code(source):
    unrun = {"outputs": [], "execution_count": None}
    return {"cell_type": "code", "metadata": {}, "source": source, **unrun}


def note(source):
    return {"cell_type": "markdown", "metadata": {}, "source": source}


@cache
def _shipped(chapter):
    return read_json(chapters.find(chapter, chapters.shipped_notebooks()))


def place_of(notebook, words):
    return next(k for k, cell in enumerate(notebook["cells"]) if words in text_of(cell))


def right(name):
    """The code of an exercise's cell, with its solution written in."""
    reference = exercises.catalog()[name].reference
    if callable(reference):
        return f'{listing(reference)}\n\nexercises.check("{name}", {reference.__name__})'
    value = reference if isinstance(reference, str) else float(reference)
    return f'answer = {value!r}\n\nexercises.check("{name}", answer)'


def answered(chapter, answers):
    """The chapter with each named exercise's cell replaced by some code, or by a list of cells."""
    notebook = copy.deepcopy(_shipped(chapter))
    for name, answer in answers.items():
        place = place_of(notebook, f'check("{name}"')
        edited = [{**notebook["cells"][place], "source": answer}]
        notebook["cells"][place : place + 1] = answer if isinstance(answer, list) else edited
    return notebook


def save(path, notebook):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook, indent=1), encoding="utf-8")
    return path


def as_colab(notebook):
    for k, cell in enumerate(notebook["cells"]):
        cell.pop("id", None)
        cell["metadata"] |= {"id": f"x{k}", "colab": {"height": 9}, "outputId": "a"}
    notebook.update(metadata={"colab": {"provenance": []}}, nbformat_minor=0)


def as_vs_code(notebook):
    for k, cell in enumerate(notebook["cells"]):
        cell["id"] = f"{k:08x}"
        cell["metadata"] |= {"vscode": {"languageId": "python"}}
        cell["source"] = text_of(cell).replace("\n", "\r\n")


def folded(notebook):
    for cell in notebook["cells"]:
        cell["metadata"] |= {"jp-MarkdownHeadingCollapsed": True, "deletable": True}


def cleared(notebook):
    for cell in notebook["cells"]:
        cell |= {"outputs": [], "execution_count": None} if cell["cell_type"] == "code" else {}


EDITORS = [as_colab, as_vs_code, folded, cleared]


def worked(chapter):
    """The chapter with its solutions pasted in, and run where they compute a number."""
    text, answers = "\n".join(map(text_of, _shipped(chapter)["cells"])), {}
    for name, variable in re.findall(r'(?m)^exercises\.check\("([^"]+)", (\w+)\)', text):
        listings = re.findall(r"(?s)```python\n(.*?)```", exercises.solution(name))
        answers[name] = "\n".join([*listings, f'exercises.check("{name}", {variable})'])
    return answered(chapter, answers)
