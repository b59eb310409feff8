"""`mcbook update`, mostly on a notebook that was answered and saved in JupyterLab under 0.1.0."""

import copy
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import classroom
import nbformat
import pytest
import releases
from nbclient import NotebookClient

from mcbook._support.media_types import VERDICT
from mcbook.book import chapters, edition
from mcbook.book.files import read_json
from mcbook.book.layout import text_of
from mcbook.book.student import updating
from mcbook.cli import main

NAME = "00-start-here.ipynb"
SAVED = Path(__file__).with_name("answered-under-0.1.0.json")
SHIPPED = chapters.shipped_notebooks()


@pytest.fixture
def folder(tmp_path, capsys):
    folder = tmp_path / "mes cours d'été"
    main(["init", str(folder)])
    shutil.copy(SAVED, folder / NAME)
    capsys.readouterr()
    return folder


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("[!.]*.ipynb")}


def texts(path):
    return [text_of(cell) for cell in read_json(path)["cells"]]


def her_cells(notebook):
    shipped = {cell["source"] for cell in releases.notebook("0.1.0", NAME[:-6])["cells"]}
    return [
        cell for cell in notebook["cells"] if text_of(cell) not in {*shipped, *texts(SHIPPED[0])}
    ]


def test_the_students_work_meets_the_present_edition(folder, capsys):
    assert main(["init", str(folder)]) == 0
    assert "mcbook update" in capsys.readouterr().out
    assert (folder / NAME).read_bytes() == SAVED.read_bytes()

    before = contents(folder)
    assert main(["update", str(folder), "--dry-run"]) == 0
    assert f"Would update {NAME}" in capsys.readouterr().out
    assert contents(folder) == before

    assert main(["update", str(folder)]) == 0
    said = capsys.readouterr().out
    assert "Reload Notebook from Disk" in said
    assert len(said.splitlines()) <= 6
    assert [path.read_bytes() for path in (folder / "before-update").iterdir()] == [
        SAVED.read_bytes()
    ]
    assert not list(folder.glob("*.new-*"))
    students_own, now = her_cells(read_json(SAVED)), read_json(folder / NAME)
    assert len(students_own) >= 3
    # The first release saved only the words of a verdict. Its facts are all that an update adds.
    outputs = [it.get("data", {}) for cell in her_cells(now) for it in cell.get("outputs", [])]
    facts = [data.pop(VERDICT) for data in outputs if VERDICT in data]
    assert [it["passed"] for it in facts] == [True, True, False]
    assert [(c["source"], c.get("outputs")) for c in her_cells(now)] == [
        (c["source"], c.get("outputs")) for c in students_own
    ]
    missing = set(texts(SHIPPED[0])) - set(texts(folder / NAME))
    assert all("exercises.check" in text for text in missing)

    after = contents(folder)
    assert main(["update", str(folder)]) == main(["init", str(folder)]) == 0
    assert capsys.readouterr().out.startswith("Every chapter is at the present edition.\nYour")
    assert contents(folder) == after

    notebook = nbformat.read(folder / NAME, 4)
    nbformat.validate(notebook)
    NotebookClient(notebook).execute(cwd=folder)
    assert nbformat.writes(notebook).count('"Correct. ') == 2


@pytest.mark.parametrize("editor", classroom.EDITORS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_another_editor_makes_no_difference(folder, editor, encoding):
    updating.update(folder, SHIPPED[:1])
    clean, notebook = texts(folder / NAME), read_json(SAVED)
    editor(notebook)
    (folder / NAME).write_bytes(
        json.dumps(notebook, indent=1).replace("\n", "\r\n").encode(encoding)
    )
    updating.update(folder, SHIPPED[:1])
    assert texts(folder / NAME) == clean
    nbformat.validate(nbformat.read(folder / NAME, 4))


@pytest.mark.parametrize("editor", classroom.EDITORS)
@pytest.mark.parametrize("command", ["init", "update"])
def test_opening_in_another_editor_is_no_edit(folder, editor, command):
    notebook = releases.notebook("0.1.0", NAME[:-6])
    editor(notebook)
    classroom.save(folder / NAME, notebook)
    assert main([command, str(folder)]) == 0
    assert contents(folder) == {Path(path.name): path.read_bytes() for path in SHIPPED}


@pytest.mark.parametrize("release", releases.FINGERPRINTS)
def test_every_released_chapter_reaches_the_present_edition(tmp_path, release):
    for chapter in releases.FINGERPRINTS[release]:
        notebook = releases.notebook(release, chapter)
        notebook["cells"].insert(0, classroom.note("mine"))
        classroom.save(tmp_path / f"{chapter}.ipynb", notebook)
    updating.update(tmp_path, SHIPPED)
    for path in SHIPPED:
        mine = ["mine"] if path.stem in releases.FINGERPRINTS[release] else []
        assert texts(tmp_path / path.name) == mine + texts(path)
        assert edition.recorded(read_json(tmp_path / path.name)) == edition.recorded(
            read_json(path)
        )


@pytest.mark.parametrize("editor", [lambda _: None, *classroom.EDITORS])
@pytest.mark.parametrize("release", releases.FINGERPRINTS)
def test_no_answered_exercise_of_any_release_is_doubled(tmp_path, release, editor):
    def answer(text):
        return f"{text}  # mine" if "exercises.check" in text else text

    for chapter in releases.FINGERPRINTS[release]:
        notebook = copy.deepcopy(releases.notebook(release, chapter))
        for cell in (each for each in notebook["cells"] if each["cell_type"] == "code"):
            if cell["source"] != answer(cell["source"]):
                tags = ["students_own", *cell["metadata"].get("tags", [])]
                cell["source"], cell["metadata"]["tags"] = answer(cell["source"]), tags
        editor(notebook)
        classroom.save(tmp_path / f"{chapter}.ipynb", notebook)
    said = "\n".join(updating.update(tmp_path, SHIPPED))
    assert "both changed" not in said
    # The tolerance of 18.2 in 0.2.0 let a slip pass, so that one must be run again. The changelog
    # has the others.
    changed = re.findall(r"Exercise (\S+) .* has changed since", said)
    projects = ["21.5", "21.6", "22.5", "22.6", "22.8", "23.9", "24.7", "24.8"]
    revised = {
        "0.1.0": ["13.6"],
        "0.2.0": ["13.6", "18.2", "20.3"],
        "0.3.0": ["13.6", "20.3", *projects],
        "0.4.0": [],
        "0.5.0": [],
    }
    assert changed == revised[release]
    for path in (each for each in SHIPPED if each.stem in releases.FINGERPRINTS[release]):
        cells = read_json(tmp_path / path.name)["cells"]
        assert [text_of(cell).removesuffix("  # mine") for cell in cells] == texts(path)
        tags = [cell["metadata"]["tags"] for cell in cells if text_of(cell).endswith("# mine")]
        assert tags
        assert all(each == ["students_own", "raises-exception"] for each in tags)
        shown = [cell["outputs"] for cell in cells if text_of(cell).startswith("explorers.show")]
        if releases.FINGERPRINTS[release][path.stem] == edition.recorded(read_json(path)):
            assert path.name not in said  # It has not changed since that release.
        else:
            assert all("image/png" in outputs[0]["data"] for outputs in shown)


def test_an_update_leaves_no_widget_behind(folder):
    assert b"widget-view" in SAVED.read_bytes()
    assert updating.due(folder, SHIPPED) == [NAME]
    updating.update(folder, SHIPPED)
    assert b"widget-view" not in (folder / NAME).read_bytes()
    assert updating.due(folder, SHIPPED) == []


def test_a_cell_that_both_changed_is_named(folder, capsys):
    notebook = read_json(SAVED)
    notebook["cells"][classroom.place_of(notebook, "import numpy")]["source"] = "import numpy as np"
    classroom.save(folder / NAME, notebook)
    main(["update", str(folder)])
    assert 'both changed the cell that begins "import numpy as np"' in capsys.readouterr().out


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SAVED.read_bytes()[:5000], "cut short"),
        (b"my notes", "not a notebook"),
        (b'{"cells": [{"cell_type": "code"}]}', "cell 1 is damaged"),
        (b'{"cells": [{"cell_type": "code", "source": "1"}]}', "not from an edition"),
        (SAVED.read_bytes().replace(b'"edition": "', b'"edition": "later'), "Upgrade mcbook"),
    ],
    ids=["half", "text", "damaged", "another", "later"],
)
def test_what_cannot_be_merged_is_named_and_left(folder, capsys, content, words):
    (folder / NAME).write_bytes(content)
    before = contents(folder)
    assert main(["update", str(folder)]) == 0
    assert words in capsys.readouterr().out
    assert contents(folder) == before


def test_a_save_in_the_meantime_is_not_overwritten(folder, monkeypatch):
    write = updating.write_atomically

    def autosave(path, content):
        write(path, content)
        (folder / NAME).write_bytes(SAVED.read_bytes() + b"\n")

    monkeypatch.setattr(updating, "write_atomically", autosave)
    assert "saved just now" in updating.update(folder, SHIPPED)[0]
    assert (folder / NAME).read_bytes() == SAVED.read_bytes() + b"\n"


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("calls", [0, 1])
def test_being_killed_at_any_step_loses_nothing(folder, tmp_path, step, calls):
    undisturbed = shutil.copytree(folder, tmp_path / "undisturbed")
    main(["update", str(undisturbed)])
    code = (
        "import os, sys; from mcbook.cli import main;"
        f"calls, real = iter(range({calls})), os.{step};"
        f"os.{step} = lambda *a: os._exit(9) if next(calls, None) is None else real(*a);"
        "main(sys.argv[1:])"
    )
    assert (
        subprocess.run([sys.executable, "-c", code, "update", folder], check=False).returncode == 9
    )
    assert (folder / NAME).read_bytes() == SAVED.read_bytes()
    main(["update", str(folder)])
    assert contents(folder) == contents(undisturbed)


@pytest.mark.parametrize("command", ["update", "progress"])
def test_a_folder_that_is_no_working_copy_is_refused(tmp_path, capsys, command):
    for path in (tmp_path, tmp_path / "missing", SAVED):
        assert main([command, str(path)]) == 1
        assert len(capsys.readouterr().err.splitlines()) == 1
    assert not list(tmp_path.iterdir())
