"""What every chapter must have."""

import ast
import inspect
import re

import nbformat
import pytest

from mcbook import exercises, explorers
from mcbook.book import chapters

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
