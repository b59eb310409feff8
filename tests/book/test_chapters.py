"""What every chapter must have."""

import ast
import inspect
import re

import nbformat
import pytest

from mcbook import exercises, explorers
from mcbook.book import chapters
from mcbook.book.layout import exercise_of, fields_of
from mcbook.exercises import placement

PATHS = {path.stem: path for path in chapters.shipped_notebooks()}
CELLS = {name: nbformat.read(path, 4).cells for name, path in PATHS.items()}
PROJECTS = [name for name in CELLS if any("### Your report" in cell.source for cell in CELLS[name])]
each_chapter = pytest.mark.parametrize("name", CELLS)


def named_in(call, names=CELLS):
    sources = [cell.source for name in names for cell in CELLS[name] if cell.cell_type == "code"]
    return re.findall(rf'{call}\("([^"]+)"', "\n".join(sources))


def test_every_explorer_and_exercise_appears_once():
    assert sorted(named_in("explorers.show")) == sorted(explorers.catalog())
    assert sorted(named_in("exercises.check")) == sorted(exercises.catalog())


@each_chapter
def test_stubs_are_untouched_and_have_the_references_parameters(name):
    assert len(named_in("exercises.check", [name])) >= (3 if name.startswith("00") else 5)
    for cell in CELLS[name]:
        if cell.cell_type == "code" and (call := re.search(r'\.check\("(.+?)"', cell.source)):
            assert cell.outputs[0].data["text/plain"].startswith("Not attempted")
            reference, stub = exercises.catalog()[call[1]].reference, ast.parse(cell.source).body[0]
            if callable(reference):
                assert stub.name == reference.__name__
                parameters = [parameter.arg for parameter in stub.args.args]
                assert parameters == list(inspect.signature(reference).parameters)


def test_each_exercise_is_shown_as_it_is_declared_and_its_cell_says_which_it_is():
    cells = [cell for each in CELLS.values() for cell in each if "name" in fields_of(cell)]
    known = exercises.catalog().values()
    for exercise, statement, answer in zip(known, cells[::2], cells[1::2], strict=True):
        assert statement.source == f"### Exercise {exercise.heading}\n\n{exercise.statement}"
        assert fields_of(answer)["name"] == exercise_of(answer | {"metadata": {}}) == exercise.name
        assert all([exercise.title, exercise.question, exercise.number, exercise.minutes > 0])
        assert {*exercise.needs} <= {each.name for each in placement.before(exercise.name)}
        if exercise.kind in ("prediction", "false step"):
            assert list(exercise.choices) == list(exercise.form["replies"])


@each_chapter
def test_the_chapters_that_it_builds_on_are_those_that_it_names(name):
    text = "\n".join(cell.source for cell in CELLS[name])
    sentence = re.search(r"(?m)\*\*It builds on\*\*.*?(\. |$)", text) or [""]
    listed = nbformat.read(PATHS[name], 4).metadata.mcbook.builds_on
    assert listed == sorted(set(re.findall(r"\]\((\d\d-[\w-]+\.ipynb)", sentence[0])))


@each_chapter
def test_links_lead_somewhere(name):
    text = "\n".join(cell.source for cell in CELLS[name] if cell.cell_type == "markdown")
    links = re.findall(r"\]\(([^)]+)\.ipynb", text)
    assert links
    assert set(links) <= set(CELLS)


@each_chapter
def test_the_deck_and_the_code_are_of_a_size_to_present(name):
    types = [cell.metadata.slideshow.slide_type for cell in CELLS[name]]
    fewest, most = (12, 25) if name in PROJECTS else (20, 40)
    assert fewest <= types.count("slide") <= most
    for cell in CELLS[name]:
        assert cell.cell_type != "code" or len(cell.source.splitlines()) <= 20, cell.source


@each_chapter
def test_the_stored_notebook_is_small_and_the_same_on_every_machine(name):
    assert PATHS[name].stat().st_size < 1_000_000
    text = PATHS[name].read_text(encoding="utf-8")
    assert not re.search(r"widget-view|ipykernel_\d| at 0x|site-packages", text)
