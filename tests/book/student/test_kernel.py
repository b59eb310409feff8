"""What is run on her behalf. The browser's tests show the front end asking for it."""

import json
import sys

import classroom
import pytest
import releases
from IPython.core.interactiveshell import InteractiveShell

from mcbook import explorers
from mcbook.book.student import kernel
from mcbook.explorers import shelf

DICE, STICK = "start-two-dice", "start-longest-piece"


@pytest.fixture
def names(monkeypatch, tmp_path):
    monkeypatch.setenv("MCBOOK_DENSITY", "1")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # A shell replaces it.
    shell = InteractiveShell()
    monkeypatch.setattr(kernel, "get_ipython", lambda: shell)
    return shell.user_ns


def before(notebook, words):
    place = classroom.place_of(notebook, words)
    kernel.serve(json.dumps({"density": 1, "notebook": notebook, "place": place}))


@pytest.mark.parametrize("editor", [lambda _: None, classroom.as_colab])
@pytest.mark.parametrize("release", releases.FINGERPRINTS)
def test_the_courses_cells_above_are_run_once_and_hers_never(names, release, editor):
    notebook = json.loads(json.dumps(releases.notebook(release, "00-start-here")))
    cells = notebook["cells"]
    cells[classroom.place_of(notebook, "seven = ...")]["source"] += "\nanswered = 1"
    cells[classroom.place_of(notebook, "outcomes = [")]["source"] += "\nedited = 1"
    cells.insert(classroom.place_of(notebook, "seven = ..."), classroom.code("added = 1"))
    editor(notebook)
    before(notebook, "for seed in")
    assert "outcomes" in names
    assert "left_pieces" not in names
    assert kernel.stood_in_for == [classroom.place_of(notebook, "edited = 1")]
    names["outcomes"] = "hers"
    before(notebook, f'check("{STICK}"')
    assert (names["outcomes"], len(names["left_pieces"])) == ("hers", 20_000)
    assert not {"answered", "edited", "added", "seven", "seed"} & names.keys()


def test_a_cell_that_she_deleted_is_not_run(names):
    notebook = classroom.answered("0", {})
    del notebook["cells"][classroom.place_of(notebook, "left_pieces =")]
    before(notebook, f'check("{DICE}"')
    assert ("outcomes" in names, "left_pieces" in names) == (True, False)


def test_an_explorer_needs_one_import_and_getting_ready_binds_no_name(names):
    notebook, usual = classroom.answered("0", {}), set(names)
    kernel.serve(json.dumps({"density": 1, "notebook": notebook}))
    kernel.serve(json.dumps({"density": 1, "explorer": "start-broken-stick"}))
    assert set(names) == usual
    before(notebook, "explorers.show")
    assert set(names) - usual == {"explorers"}
    ready = shelf._built["start-broken-stick"]
    assert [explorers.show("start-broken-stick") is ready for _ in range(2)] == [True, False]


def test_nothing_is_run_for_a_notebook_that_is_no_chapter(names):
    before({"cells": [classroom.code("import mcbook"), classroom.code("mine()")]}, "mine")
    assert not {"np", "mcbook"} & names.keys()
