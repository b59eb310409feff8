"""A student's notebook, and the same one answered."""

import json
import re
from functools import cache
from typing import Any

import numpy as np

from mcbook.book import chapters, history
from mcbook.book.layout import counted, imports_in, literal, new_notebook
from mcbook.book.sheets.key import Copy, Key
from mcbook.book.sheets.sheet_file import Question
from mcbook.exercises import Exercise
from mcbook.exercises.listing import listing
from mcbook.exercises.submitting import form_of
from mcbook.markov import MarkovChain

_HOW = (
    "Write each answer in its cell, and run the cell. You are told only whether the answer has the "
    "right form. Before you hand this notebook in, choose **Kernel ▸ Restart Kernel and Run All "
    "Cells**, and save it. The numbers may differ from a friend's, and from the chapter's."
)
WRITE_HERE = "*Write your answer here. You may add cells under this one.*"


def _answered(exercise: Exercise, name: str) -> tuple[str, str]:
    if callable(right := exercise.reference):
        return listing(right).rstrip(), right.__name__
    right = right.matrix if isinstance(right, MarkovChain) else right
    plain = right if isinstance(right, str) else np.asarray(right).tolist()
    return f"{name} = {json.dumps(plain) if isinstance(plain, str) else repr(plain)}", name


def _cells(key: Key, copy: Copy, question: Question, is_answered: bool) -> list[tuple[str, str]]:
    heading = f"## {key.sheet.heading(question)}\n\n*{counted(question.points, 'point')}*"
    if not question.exercise:
        written = question.solution if is_answered and question.solution else WRITE_HERE
        return [("markdown", f"{heading}\n\n{question.text}"), ("markdown", written)]
    exercise = key.exercise(copy, question)
    code, name = exercise.stub, exercise.variable
    code, name = _answered(exercise, name) if is_answered else (code, name)
    call = f'exercises.submit("{question.name}", {name}, "{form_of(exercise)}")'
    gap = "\n\n\n" if callable(exercise.reference) else "\n\n"
    cells = [("markdown", f"{heading}\n\n{exercise.statement}"), ("code", f"{code}{gap}{call}")]
    return [*cells, ("markdown", exercise.explanation)] if is_answered else cells


@cache
def _imports_of(chapter: str) -> list[str]:
    *_, cells = history.editions(chapters.find(chapter, chapters.shipped_notebooks())).values()
    return imports_in(cells)


def _imports(key: Key) -> str:
    """Those of the chapters that the questions come from."""
    whole, parts = {"import numpy as np"}, {"mcbook": {"exercises"}}
    for chapter in {each.chapter for each in key.sheet.exercises.values()} - {""}:
        for line in _imports_of(chapter):
            if found := re.fullmatch(r"from (\S+) import (.*)", line):
                parts.setdefault(found[1], set()).update(found[2].split(", "))
            else:
                whole.add(line)
    subjects = parts.pop("mcbook") - {"book", "explorers"}
    lines = [f"from {it} import {', '.join(sorted(names))}" for it, names in sorted(parts.items())]
    last = f"from mcbook import {', '.join(sorted(subjects))}"
    return "\n".join([*sorted(whole), *lines, "", last])


def notebook(key: Key, copy: Copy, *, is_answered: bool = False) -> dict[str, Any]:
    """It is known by a stamp in its text, since Colab and others drop a notebook's metadata."""
    sheet, stamp = key.sheet, f"{copy.stamp} (keep this line)"
    top = [
        f"# {literal(sheet.title)}",
        f"**{literal(key.whose(copy))}** · {counted(sheet.points, 'point')}",
    ]
    cells = [
        ("markdown", "\n\n".join(filter(None, [*top, sheet.instructions, _HOW, f"Copy {stamp}"]))),
        ("code", f"# Copy {stamp}\n{_imports(key)}"),
        *(cell for each in sheet.questions for cell in _cells(key, copy, each, is_answered)),
    ]
    return new_notebook(cells, mcbook_sheet={"format": 1})
