"""A student's notebook, and the same one answered."""

import inspect
import json
import re
from typing import Any

import numpy as np

from mcbook.book.layout import literal, new_cells
from mcbook.book.sheets.key import Copy, Key
from mcbook.book.sheets.sheet_file import Question, in_words
from mcbook.exercises import Exercise, statements
from mcbook.exercises.listing import listing
from mcbook.exercises.submitting import form_of
from mcbook.markov import MarkovChain

_HOW = (
    "Write each answer in its cell, and run the cell. You are told only whether the answer has the "
    "right form. Before you hand this notebook in, choose **Kernel ▸ Restart Kernel and Run All "
    "Cells**, and save it. The numbers may differ from a friend's, and from the chapter's."
)
WRITE_HERE = "*Write your answer here. You may add cells under this one.*"


def whose(key: Key, copy: Copy) -> str:
    """The student's name and id, or the version's letter."""
    if not key.has_roster:
        return f"Version {copy.person.id}"
    return f"{copy.person.name} ({copy.person.id})" if copy.person.name else copy.person.id


def stub(question: Question, exercise: Exercise) -> tuple[str, str]:
    """The code to complete, and the name that it gives to the answer."""
    if setting := statements.setting(question.exercise):
        return setting.stub, setting.answer
    if not callable(exercise.reference):
        return "answer = ...", "answer"
    name = re.sub(r"\W", "", getattr(exercise.reference, "__name__", "").replace("<lambda>", "f"))
    parameters = ", ".join(inspect.signature(exercise.reference).parameters)
    return f"def {name or 'f'}({parameters}):\n    raise NotImplementedError", name or "f"


def _answered(exercise: Exercise, name: str) -> tuple[str, str]:
    if callable(right := exercise.reference):
        return listing(right).rstrip(), right.__name__
    right = right.matrix if isinstance(right, MarkovChain) else right
    plain = right if isinstance(right, str) else np.asarray(right).tolist()
    return f"{name} = {json.dumps(plain) if isinstance(plain, str) else repr(plain)}", name


def _cells(key: Key, copy: Copy, question: Question, is_answered: bool) -> list[tuple[str, str]]:
    heading = f"## {key.sheet.heading(question)}\n\n*{in_words(question.points)}*"
    if not question.exercise:
        written = question.solution if is_answered and question.solution else WRITE_HERE
        return [("markdown", f"{heading}\n\n{question.text}"), ("markdown", written)]
    exercise = key.exercise(copy, question)
    code, name = stub(question, exercise)
    code, name = _answered(exercise, name) if is_answered else (code, name)
    call = f'exercises.submit("{question.name}", {name}, "{form_of(exercise)}")'
    gap = "\n\n\n" if callable(exercise.reference) else "\n\n"
    cells = [("markdown", f"{heading}\n\n{exercise.statement}"), ("code", f"{code}{gap}{call}")]
    why = re.sub(r"(?s)^```python.*?```", "", exercise.solution()).strip()
    return cells + [("markdown", why)] * is_answered


def _imports(key: Key) -> str:
    """Those of the chapters that the questions come from."""
    whole, parts = {"import numpy as np"}, {"mcbook": {"exercises"}}
    for setting in filter(None, (statements.setting(it) for it in key.sheet.exercises)):
        for line in setting.imports:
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
        f"**{literal(whose(key, copy))}** · {in_words(sheet.points)}",
    ]
    cells = [
        ("markdown", "\n\n".join(filter(None, [*top, sheet.instructions, _HOW, f"Copy {stamp}"]))),
        ("code", f"# Copy {stamp}\n{_imports(key)}"),
        *(cell for each in sheet.questions for cell in _cells(key, copy, each, is_answered)),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "mcbook_sheet": {"format": 1}}
    return {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": new_cells(cells)}
