"""Notebooks that are paired with a script, with the real Jupytext as the judge."""

import copy
import os

import classroom
import pytest
import releases
from jupytext.cli import jupytext

from mcbook.book import chapters
from mcbook.book.files import read_json
from mcbook.book.layout import text_of
from mcbook.book.student import updating, working_copy

SHIPPED = chapters.shipped_notebooks()[:1]
STUB, ANSWER, OTHER = "seven = ...", "seven = 6 / 36", "sticks_needed = 'c'"
PAIRINGS = {
    "percent": ("ipynb,py:percent", "00-start-here.py"),
    "light": ("ipynb,py:light", "00-start-here.py"),
    "markdown": ("ipynb,md", "00-start-here.md"),
    "myst": ("ipynb,md:myst", "00-start-here.md"),
    "by settings": ("ipynb,scripts//py:percent", "scripts/00-start-here.py"),
}


def paired(folder, pairing="percent", release="0.2.0"):
    present = read_json(SHIPPED[0])
    cells = copy.deepcopy(releases.notebook(release, SHIPPED[0].stem)) if release else present
    notebook, (formats, script) = classroom.save(folder / SHIPPED[0].name, cells), PAIRINGS[pairing]
    if pairing == "by settings":
        (folder / "jupytext.toml").write_text(f'formats = "{formats}"')
        sync(notebook)
    else:
        assert not jupytext(["--set-formats", formats, str(notebook)])
    return notebook, folder / script


def sync(path):
    assert not jupytext(["--sync", str(path)])


def edit(path, old, new, *others):
    """The student edits one file, well after the others were saved."""
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    for each in others:
        os.utime(each, (each.stat().st_mtime - 60,) * 2)


def texts(path):
    return [text_of(cell).strip() for cell in read_json(path)["cells"]]


@pytest.mark.parametrize("pairing", PAIRINGS)
@pytest.mark.parametrize("release", ["0.2.0", None])
@pytest.mark.parametrize("is_missing", [False, True])
def test_starting_again_loses_nothing_that_is_in_the_script(tmp_path, pairing, release, is_missing):
    notebook, script = paired(tmp_path, pairing, release)
    edit(script, STUB, ANSWER, notebook)
    students_own = script.read_bytes()
    if is_missing:
        notebook.unlink()
    working_copy.refresh(tmp_path, SHIPPED)
    assert (script.read_bytes(), notebook.exists()) == (students_own, True)
    sync(script)
    assert all(ANSWER in path.read_text("utf-8") for path in (notebook, script))


@pytest.mark.parametrize("pairing", PAIRINGS)
@pytest.mark.parametrize("holder", ["script", "notebook", "both", "both, the notebook later"])
def test_an_update_keeps_the_students_work_from_either_file(tmp_path, pairing, holder):
    notebook, script = paired(tmp_path, pairing)
    first, second = (script, notebook) if "notebook" in holder else (notebook, script)
    if "both" in holder:
        edit(first, "sticks_needed = ...", OTHER)
    edit(second, STUB, ANSWER, first)
    before = sorted(path.read_bytes() for path in (notebook, script))
    assert "both changed" not in "".join(updating.update(tmp_path, SHIPPED))
    assert sorted(path.read_bytes() for path in (tmp_path / "before-update").iterdir()) == before
    expected = [text.replace(STUB, ANSWER) for text in texts(SHIPPED[0])]
    if "both" in holder:
        expected = [text.replace("sticks_needed = ...", OTHER) for text in expected]
    assert texts(notebook) == expected
    sync(script)
    assert texts(notebook) == expected
    assert updating.due(tmp_path, SHIPPED) == []


def test_of_two_forms_of_one_answer_the_later_counts(tmp_path):
    notebook, script = paired(tmp_path)
    edit(notebook, STUB, "seven = 1 / 11")
    edit(script, STUB, ANSWER, notebook)
    updating.update(tmp_path, SHIPPED)
    assert texts(notebook) == [text.replace(STUB, ANSWER) for text in texts(SHIPPED[0])]


def test_every_chapter_comes_through_its_script_unchanged(tmp_path):
    shipped = chapters.shipped_notebooks()
    for chapter in releases.FINGERPRINTS["0.2.0"]:
        notebook = copy.deepcopy(releases.notebook("0.2.0", chapter))
        path = classroom.save(tmp_path / f"{chapter}.ipynb", notebook)
        jupytext(["--set-formats", "ipynb,py:percent", str(path)])
    updating.update(tmp_path, shipped)
    assert [texts(tmp_path / path.name) for path in shipped] == list(map(texts, shipped))


def test_a_script_that_cannot_be_read_stops_the_update(tmp_path):
    notebook, script = paired(tmp_path)
    script.write_bytes(b"\xff\xfe the student's work")
    before = notebook.read_bytes()
    assert "cannot read its pair" in "".join(updating.update(tmp_path, SHIPPED))
    assert (notebook.read_bytes(), script.read_bytes()) == (before, b"\xff\xfe the student's work")
