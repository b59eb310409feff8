import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from mcbook.book import chapters, edition
from mcbook.book.student import working_copy
from mcbook.cli import main

NAME = "01-topic.ipynb"


def release(folder, text):
    cell = {"cell_type": "code", "metadata": {}, "source": [f"{text}\n", "# é"], "outputs": []}
    notebook = {"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    edition.stamp("01-topic", notebook)
    folder.mkdir()
    (folder / NAME).write_text(json.dumps(notebook, indent=1), encoding="utf-8")
    return [folder / NAME]


@pytest.fixture
def old(tmp_path):
    return release(tmp_path / "old", "x = 1")


@pytest.fixture
def new(tmp_path):
    return release(tmp_path / "new", "x = 2")


@pytest.fixture
def mine(tmp_path, old):
    folder = tmp_path / "mes cours d'été"
    working_copy.refresh(folder, old)
    return folder


def edit(path, change):
    notebook = json.loads(path.read_bytes())
    change(notebook)
    path.write_text(json.dumps(notebook), encoding="utf-8")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_the_fingerprint_is_that_of_the_released_format(old):
    released = "e6cd53cd8f80cb0534e00e54bcc8ae76786952d50eb467ead47dbc77668f2e85"
    assert edition.recorded(json.loads(old[0].read_bytes())) == released


def test_a_second_run_changes_and_says_nothing(mine, old):
    before = (mine / NAME).stat().st_mtime_ns
    assert working_copy.refresh(mine, old) == []
    assert (mine / NAME).stat().st_mtime_ns == before


def test_a_missing_notebook_is_restored(mine, old):
    (mine / NAME).unlink()
    assert working_copy.refresh(mine, old) == [f"Added {NAME}."]
    assert contents(mine) == contents(old[0].parent)


def was_run(notebook):
    notebook["cells"][0].update(outputs=[{"output_type": "stream"}], execution_count=3, id="other")
    notebook["cells"][0]["metadata"].update(trusted=True, tags=[], slideshow={"slide_type": ""})
    notebook["cells"].append({"cell_type": "code", "metadata": {}, "source": ""})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_unchanged_cells_are_refreshed_however_they_were_saved(mine, new, encoding):
    edit(mine / NAME, was_run)
    text = json.dumps(json.loads((mine / NAME).read_bytes()), indent=2, ensure_ascii=False)
    (mine / NAME).write_bytes(text.replace("\n", "\r\n").replace("\\n", "\\r\\n").encode(encoding))
    assert working_copy.refresh(mine, new) == [f"Updated {NAME}."]
    assert contents(mine) == contents(new[0].parent)


CHANGES = {
    "edited": lambda nb: nb["cells"][0].update(source="x = 1 # mine"),
    "added": lambda nb: nb["cells"].append({"cell_type": "markdown", "source": "a note"}),
    "deleted": lambda nb: nb["cells"].clear(),
    "retyped": lambda nb: nb["cells"][0].update(cell_type="raw"),
    "made a slide": lambda nb: nb["cells"][0]["metadata"].update(slideshow={"slide_type": "slide"}),
    "attached": lambda nb: nb["cells"][0].update(attachments={"a.png": {}}),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_notebook_is_kept_and_the_new_edition_put_beside_it(mine, old, new, change):
    edit(mine / NAME, CHANGES[change])
    students_own = contents(mine)
    assert working_copy.refresh(mine, old) == []
    assert contents(mine) == students_own
    for _ in range(2):
        (note,) = working_copy.refresh(mine, new)
        (beside,) = mine.glob("01-topic.new-*.ipynb")
        assert beside.name in note
        assert contents(mine) == {**students_own, beside.name: new[0].read_bytes()}


@pytest.mark.parametrize("content", [b"", b"{", b"[]", b'{"cells": 3}', b"\xff\x00\xfe", b"null"])
def test_a_file_that_is_no_notebook_is_the_students_too(mine, new, content):
    (mine / NAME).write_bytes(content)
    working_copy.refresh(mine, new)
    assert sorted(contents(mine).values()) == sorted([content, new[0].read_bytes()])


@pytest.mark.parametrize("overwrite", [False, True])
def test_work_in_the_copy_beside_is_kept(mine, new, overwrite):
    edit(mine / NAME, CHANGES["edited"])
    working_copy.refresh(mine, new)
    (beside,) = mine.glob("*.new-*")
    edit(beside, dict.clear if overwrite else CHANGES["added"])
    before = contents(mine)
    working_copy.refresh(mine, new)
    assert before.items() <= contents(mine).items()
    assert len(contents(mine)) == len(before) + overwrite


def test_a_folder_in_a_notebooks_place_is_left(mine, new):
    (mine / NAME).unlink()
    (mine / NAME).mkdir()
    working_copy.refresh(mine, new)
    assert (mine / NAME).is_dir()
    assert list(contents(mine).values()) == [new[0].read_bytes()]


@pytest.mark.parametrize(("owner", "step"), [(os, "fsync"), (Path, "replace")])
def test_dying_in_the_middle_of_a_write_loses_nothing(mine, new, monkeypatch, owner, step):
    def die(*arguments):
        raise KeyboardInterrupt

    before = contents(mine)
    with monkeypatch.context() as patch:
        patch.setattr(owner, step, die)
        with pytest.raises(KeyboardInterrupt):
            working_copy.refresh(mine, new)
    assert contents(mine) == before
    assert working_copy.refresh(mine, new) == [f"Updated {NAME}."]


def test_a_process_that_is_ended_at_any_write_loses_nothing(tmp_path):
    folder, shipped = tmp_path / "copy", chapters.shipped_notebooks()
    folder.mkdir()
    (folder / shipped[0].name).write_text("my work")
    # os._exit runs no clean-up, just as a kill does not.
    code = (
        "import os, sys; from mcbook.cli import main; calls = iter(range(int(sys.argv[1])));"
        "os.fsync = lambda _: next(calls, None) is None and os._exit(9); main(sys.argv[2:])"
    )
    for writes in "013":
        ended = subprocess.run([sys.executable, "-c", code, writes, "init", folder], check=False)
        assert ended.returncode == 9
        copies = [each for each in shipped[1:] if (folder / each.name).exists()]
        assert all((folder / each.name).read_bytes() == each.read_bytes() for each in copies)
    assert main(["init", str(folder)]) == 0
    assert (folder / shipped[0].name).read_text() == "my work"
    assert len(list(folder.glob("*.ipynb"))) == len(shipped) + 1


def test_init_copies_every_chapter(tmp_path, capsys):
    assert main(["init", str(tmp_path / "a" / "b")]) == 0
    assert contents(tmp_path / "a" / "b") == contents(chapters.shipped_notebooks()[0].parent)
    assert str(tmp_path / "a" / "b") in capsys.readouterr().out


def test_init_refuses_a_file_and_the_originals(tmp_path, capsys):
    (tmp_path / "file").touch()
    for folder in (
        tmp_path / "file",
        tmp_path / "file" / "in",
        chapters.shipped_notebooks()[0].parent,
    ):
        assert main(["init", str(folder)]) == 1
        assert len(capsys.readouterr().err.splitlines()) == 1
