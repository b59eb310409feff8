"""A student's notebook, and the same one answered."""

import json
import re
from functools import cache
from typing import Any

import numpy as np

from mcbook.book import chapters, history
from mcbook.book.layout import imports_in, literal, new_notebook, text_digest
from mcbook.book.sheets import attachments, contents
from mcbook.book.sheets.key import Copy, Key
from mcbook.book.sheets.sheet_file import Question
from mcbook.exercises import Exercise
from mcbook.exercises.listing import listing
from mcbook.exercises.submitting import form_of
from mcbook.markov import MarkovChain

_WITHOUT_MCBOOK = """try:
    {}
except ImportError:

    class exercises:
        def submit(question, answer, form):
            print({!r})"""


def _answered(exercise: Exercise, name: str) -> tuple[str, str]:
    if callable(right := exercise.reference):
        return listing(right).rstrip(), right.__name__
    right = right.matrix if isinstance(right, MarkovChain) else right
    plain = right if isinstance(right, str) else np.asarray(right).tolist()
    return f"{name} = {json.dumps(plain) if isinstance(plain, str) else repr(plain)}", name


def _cells(key: Key, copy: Copy, question: Question, is_answered: bool) -> list[tuple[str, str]]:
    sheet, (statement, solution) = key.sheet, key.texts(copy, question)
    top = [f"## {sheet.heading(question)}", f"*{sheet.in_words(question.points)}*", statement]
    heading = "markdown", "\n\n".join([*top, contents.marker(question.name, copy.stamp)])
    if not question.exercise:
        return [heading, ("markdown", (is_answered and solution) or sheet.words["write_here"])]
    exercise = key.exercise(copy, question)
    code, name = exercise.stub, exercise.variable
    code, name = _answered(exercise, name) if is_answered else (code, name)
    call = f'exercises.submit("{question.name}", {name}, "{form_of(exercise)}")'
    gap = "\n\n\n" if callable(exercise.reference) else "\n\n"
    why = (
        [("markdown", attachments.inlined(exercise.explanation, sheet.files))]
        if is_answered
        else []
    )
    return [heading, ("code", f"{code}{gap}{call}"), *why]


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
    words, inside = key.sheet.words, [f"from mcbook import {', '.join(sorted(subjects))}"]
    if own := [f"{it}={words[it]!r}" for it in ("accepted", "unanswered", "refused") if words[it]]:
        inside.append(f"exercises.receipts({', '.join(own)})")
    without = _WITHOUT_MCBOOK.format("\n    ".join(inside), words["unchecked"])
    return "\n".join([*sorted(whole), *lines, "", without])


def notebook(key: Key, copy: Copy, *, is_answered: bool = False) -> dict[str, Any]:
    """It is known by a stamp in its text, since Colab and others drop a notebook's metadata."""
    sheet, words = key.sheet, key.sheet.words
    stamp = f"{words['copy']} {copy.stamp} ({words['keep']})"
    top = [
        f"# {literal(sheet.title)}",
        f"**{literal(key.whose(copy))}** · {sheet.in_words(sheet.points)}",
    ]
    top += [attachments.inlined(sheet.instructions, sheet.files), words["how"], stamp]
    cells = [
        ("markdown", "\n\n".join(filter(None, top))),
        ("code", f"# {' '.join(stamp.split())}\n{_imports(key)}"),
        *(cell for each in sheet.questions for cell in _cells(key, copy, each, is_answered)),
    ]
    return new_notebook(cells, mcbook_sheet={"format": 2})


def record_as_issued(key: Key) -> None:
    """Add to the key what the students' notebooks now say, so that it is not taken for theirs."""
    cells = (cell for copy in key.copies for cell in notebook(key, copy)["cells"])
    for piece in (each for cell in cells for each in contents.pieces(cell)):
        if not contents.MARKER.fullmatch(piece):
            key.issued.setdefault(text_digest(piece), "")
