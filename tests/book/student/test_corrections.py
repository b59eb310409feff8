"""A lecturer corrects an exercise that a student has solved."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import classroom
import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parents[3]
NAME, DICE, TENFOLD = "00-start-here.ipynb", "start-two-dice", "start-tenfold"


def test_the_old_verdict_stops_counting_and_the_student_is_told(tmp_path, monkeypatch):
    for part in ("mcbook", "course/ch00_start_here"):
        shutil.copytree(ROOT / part, tmp_path / part)
    for part in ("pyproject.toml", f"notebooks/{NAME}", "notebooks/editions/00-start-here.json"):
        (tmp_path / part).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / part, tmp_path / part)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)

    def mcbook(*arguments):
        command = [sys.executable, "-m", "mcbook", *arguments]
        return subprocess.check_output(command, cwd=tmp_path, text=True)

    def answer(folder, edit=lambda source: source):
        notebook = nbformat.read(folder / NAME, 4)
        for cell in notebook.cells:
            cell.source = edit(cell.source)
        nbformat.write(NotebookClient(notebook).execute(cwd=folder), folder / NAME)

    now, earlier = tmp_path / "now", tmp_path / "earlier"
    answers = {name: classroom.right(name) for name in (DICE, TENFOLD)}
    classroom.save(now / NAME, classroom.answered("0", answers))
    answer(now)
    earlier.mkdir()
    shutil.copy(Path(__file__).with_name("answered-under-0.1.0.json"), earlier / NAME)
    assert all("Solved 2 of 3" in mcbook("progress", folder) for folder in (now, earlier))

    # The text stays as it is, so only the exercise's own code tells that there is a new edition.
    code = tmp_path / "course/ch00_start_here/exercises.py"
    code.write_text(code.read_text("utf-8").replace("pairs / sides**2,", "5 / 36,"), "utf-8")
    refused = subprocess.run(
        [sys.executable, "-m", "mcbook", "build"], cwd=tmp_path, text=True, capture_output=True
    )
    assert (
        "start-two-dice, or the code that judges them, have changed: give it revision=2"
        in refused.stderr
    )
    revised = code.read_text("utf-8").replace('title="Two dice",', 'title="Two dice", revision=2,')
    code.write_text(revised, "utf-8")
    assert "00-start-here: built" in mcbook("build")
    for folder in (now, earlier):
        assert "Two dice, in 00-start-here.ipynb, has changed" in mcbook("progress", folder)
        said = mcbook("update", folder)
        assert said.count("has changed since you answered it") == 1
        assert "Exercise 0.1 · Two dice has changed" in said
        assert "Solved 1 of 3" in mcbook("progress", folder)
        assert "has changed" in mcbook("progress", folder)
        assert (folder / NAME).read_text("utf-8").count('"Correct. ') == 1
    answer(now, lambda source: source.replace(repr(1 / 6), "5 / 36"))
    assert "Solved 2 of 3" in mcbook("progress", now)
