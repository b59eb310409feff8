"""A chapter's Markdown, turned into the cells of its notebook."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import jupytext
from nbformat import v4

from mcbook._support import catalog
from mcbook.book import problem_text
from mcbook.book.chapters import CourseError, course_of, name_of, texts_in
from mcbook.book.layout import KERNEL, LAB_ONLY, SCREEN_ONLY, exercise_of
from mcbook.book.terms import PLACE, index
from mcbook.exercises import Exercise, placement, problems

#: The word that an author puts on a cell, and the slide type that it stands for.
_MARKS = {"slide": "slide", "more": "-", "fragment": "fragment", "notes": "notes", "skip": "skip"}
#: A second word, and its tag: a slide leaves out code, or the book or Colab leaves out the cell.
_TAGS = {"hidden": "hide-input", "brief": "hide-after-definitions"}
_TAGS |= {"screen": SCREEN_ONLY, "lab": LAB_ONLY}
_UNMARKED = {"markdown": "notes", "code": "skip", "raw": "skip"}
_BUILDS_ON = re.compile(r"(?m)^<!-- builds on ([\d ]+) -->\n*")
_HOW_TO_RUN = (
    "> **To make the pictures live,** press **Wake** on one, or choose **Run ▸ Run All Cells** in "
    "the menu. Until then they are asleep."
)
_PROBLEMS = "<!-- the problems -->"
_HOW_TO_CHECK = (
    "Work on paper. Each part says what is to be shown, so you can go on even if you are stuck. To "
    "check a number, to three significant figures, or a formula, write it in the cell under the "
    "problem: for instance `b=2 / 3`, or `c=lambda p: np.exp(-p)`."
)


def _cells(path: Path) -> list[Any]:
    text = path.read_text(encoding="utf-8-sig")
    if conflict := re.search(r"(?m)^<{7} ", text):
        line = text.count("\n", 0, conflict.start()) + 1
        raise CourseError(f"{path}, line {line}: a merge has left both versions here; choose one")
    cells: list[Any] = jupytext.reads(_BUILDS_ON.sub("", text), fmt="md").cells
    if not cells or not cells[0].source.startswith("# "):
        raise CourseError(f"{name_of(path)} must begin with its title, as a heading: '# Title'")
    return cells


def _link(path: Path) -> str:
    title = _cells(path)[0].source.splitlines()[0].removeprefix("# ")
    return f"[{title}]({name_of(path)}.ipynb)"


def _navigation(path: Path) -> str:
    chapters = texts_in(course_of(path))
    place = chapters.index(path)
    links = [f"Previous: {_link(chapters[place - 1])}"] if place > 0 else []
    links += [f"Next: {_link(chapters[place + 1])}"] if place + 1 < len(chapters) else []
    return f"---\n\n{' · '.join(links)}"


def _slide_type(cell: Any, path: Path) -> str:
    # jupytext reads a bare word as a key on a code cell, and as a title on a text cell.
    marks = [name for name, value in cell.metadata.items() if value is None]
    marks += cell.metadata.get("title", "").split() if cell.cell_type != "code" else []
    marks = [mark for mark in marks if mark not in _TAGS]
    if len(marks) > 1 or not set(marks) <= _MARKS.keys():
        raise CourseError(
            f"{name_of(path)} marks a cell {' '.join(marks)!r}; use one of {', '.join(_MARKS)}"
        )
    explicit: str = cell.metadata.get("slideshow", {}).get("slide_type", "")
    return _MARKS[marks[0]] if marks else explicit or _UNMARKED[cell.cell_type]


def exercises_in(path: Path) -> dict[str, Exercise]:
    """Those that are declared beside a chapter's text."""
    folders = [it for it in catalog.folders("exercises") if it.samefile(path.parent)]
    return placement.of_chapter(folders[0]) if folders else {}


def _exercise_cells(exercise: Exercise) -> list[Any]:
    gap = "\n\n\n" if callable(exercise.reference) else "\n\n"
    text = f"### Exercise {exercise.heading}\n\n{exercise.statement}"
    fields = {"role": "statement", "name": exercise.name}
    code = f'{exercise.stub}{gap}exercises.check("{exercise.name}", {exercise.variable})'
    return [v4.new_markdown_cell(text, metadata={"mcbook": fields}), v4.new_code_cell(code)]


def _with_exercises(path: Path, declared: dict[str, Exercise]) -> Iterator[Any]:
    """The chapter's cells, with a statement and a stub for each line that places an exercise."""
    count = 0
    for cell in _cells(path):
        if cell.cell_type != "markdown":
            yield cell
            continue
        text, *pieces = placement.PLACE.split(cell.source)
        for name, after in zip(pieces[::2], pieces[1::2], strict=True):
            count += 1
            if name is None:
                text += f"{int(name_of(path)[:2])}.{count}{after}"
                continue
            if name not in declared:
                raise CourseError(f"{path} places {name}, which is not among its EXERCISES")
            if text.strip():
                yield v4.new_markdown_cell(text.strip(), metadata=cell.metadata)
            yield from _exercise_cells(declared[name])
            text, cell.metadata = after, {}
        if text.strip():
            yield v4.new_markdown_cell(text.strip(), metadata=cell.metadata)


def _problem_cells(path: Path) -> Iterator[Any]:
    try:
        listed = problems.of_chapter(path.parent).values()
    except ValueError as error:
        raise CourseError(f"{path.with_name('problems.md')}: {error}") from None
    yield v4.new_markdown_cell("## Problems", metadata={"skip": None})
    instructions = {"skip": None, "mcbook": {"role": "instructions"}}
    yield v4.new_markdown_cell(_HOW_TO_CHECK, metadata=instructions)
    for each in listed:
        statement = {"skip": None, "mcbook": {"role": "problem", "problem": each.name}}
        parts = {"tags": ["raises-exception"], "mcbook": {"role": "parts", "problem": each.name}}
        yield v4.new_markdown_cell(problem_text.in_a_notebook(each), metadata=statement)
        if each.stub:
            yield v4.new_code_cell(each.stub, metadata=parts)


def _with_problems(path: Path, cells: Iterable[Any]) -> Iterator[Any]:
    for cell in cells:
        before, place, after = cell.source.partition(_PROBLEMS)
        if not place:
            yield cell
            continue
        yield from [v4.new_markdown_cell(before.strip())] if before.strip() else []
        yield from _problem_cells(path)
        yield from [v4.new_markdown_cell(after.strip())] if after.strip() else []


def _metadata(cell: Any, path: Path, declared: dict[str, Exercise]) -> dict[str, Any]:
    slideshow, fields = {"slide_type": _slide_type(cell, path)}, cell.metadata.get("mcbook")
    if cell.cell_type == "code" and "title" in cell.metadata:
        slideshow["title"] = cell.metadata["title"]
    words = [
        *cell.metadata,
        *(cell.metadata.get("title", "").split() if cell.cell_type != "code" else ()),
    ]
    tags = cell.metadata.get("tags", []) + [_TAGS[it] for it in _TAGS if it in words]
    if exercise := declared.get(exercise_of(cell)):
        # Jupyter's own word for a cell whose error must not stop the cells after it.
        tags.append("raises-exception")
        fields = {"role": "answer", "name": exercise.name, "heading": exercise.heading}
        fields["revision"] = str(exercise.revision)
    found = {"slideshow": slideshow, "tags": tags, "mcbook": fields}
    return {name: value for name, value in found.items() if value}


def read(path: Path) -> Any:
    """The chapter as a notebook that has not been run, the same on every reading."""
    instructions, navigation = (
        v4.new_markdown_cell(text, metadata={"skip": None, "mcbook": {"role": role}})
        for role, text in [("instructions", _HOW_TO_RUN), ("navigation", _navigation(path))]
    )
    notebook, declared, seen = v4.new_notebook(), exercises_in(path), Counter[str]()
    notebook.cells = [
        instructions,
        *_with_problems(path, _with_exercises(path, declared)),
        navigation,
    ]
    chapters = texts_in(course_of(path))
    for cell in notebook.cells:
        if PLACE in cell.source:
            cell.source = cell.source.replace(PLACE, index(chapters))
        cell.metadata = _metadata(cell, path, declared)
        # An id that follows from the text keeps an edit from touching the other cells' lines.
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]}:{cell.source}".encode()).hexdigest()[:12]
    numbers = {*map(int, " ".join(_BUILDS_ON.findall(path.read_text("utf-8-sig"))).split())}
    earlier = [f"{name}.ipynb" for name in map(name_of, chapters) if int(name[:2]) in numbers]
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    notebook.metadata["mcbook"] = {"builds_on": earlier}
    return notebook
