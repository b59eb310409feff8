"""A lecturer's fork takes the course's corrections by the recipe of docs/teaching.md."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from mcbook.book import history
from mcbook.book.student import updating
from mcbook.cli import main

TEXT = "# 1. Topic\n\nOne sentence.\n\n```python\nanswer = ...\n```\n\nAnother sentence.\n"
CHAPTER, BUILT = Path("course/ch01_topic/chapter.md"), Path("notebooks/01-topic.ipynb")


def git(*arguments, check=True):
    who = ["-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "core.editor=true"]
    return subprocess.run(["git", *who, *arguments], capture_output=True, check=check).returncode


def publish(text):
    CHAPTER.write_text(text, encoding="utf-8")
    assert main(["build"]) == 0
    git("add", "-A")
    git("commit", "-m", "A correction")
    return json.loads(BUILT.read_bytes())


@pytest.fixture(scope="module")
def diverged(tmp_path_factory):
    """Each side has corrected one sentence, and a student has worked in the lecturer's edition."""
    root = tmp_path_factory.mktemp("fork")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(root)
        CHAPTER.parent.mkdir(parents=True)
        git("init", "-b", "upstream")
        publish(TEXT)
        git("branch", "lecturers_own")
        publish(TEXT.replace("Another", "Our other"))
        git("checkout", "lecturers_own")
        notebook = publish(TEXT.replace("One", "Own"))
    notebook["cells"][2]["source"] = "answer = 42"
    return root, notebook


@pytest.fixture
def fork(diverged, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(diverged[0], tmp_path / "fork"))
    student = tmp_path / "student" / BUILT.name
    student.parent.mkdir()
    student.write_text(json.dumps(diverged[1]), encoding="utf-8")
    return student


@pytest.mark.parametrize("way", ["the recipe", "took own", "took own, and committed", "rebase"])
def test_the_lecturers_students_get_both_corrections(fork, way, capsys):
    if way == "rebase":
        git("rebase", "-X", "ours", "upstream")
    else:
        assert git("merge", "upstream", check=False) == 1
    if way.startswith("took"):
        git("checkout", "--theirs", "notebooks")
    if way.endswith("committed"):
        git("commit", "-am", "Merge")
    assert main(["build", "--check"]) == 1
    assert main(["build"]) == 0
    assert ("conflict" if way == "the recipe" else "dropped") in capsys.readouterr().out
    assert main(["build", "--check"]) == 0
    assert len(history.editions(BUILT)) == 4
    assert updating.update(fork.parent, [BUILT])[0].startswith("Updated")
    text = fork.read_text(encoding="utf-8")
    assert all(words in text for words in ("Own sentence", "Our other sentence", "answer = 42"))


def test_a_conflict_in_the_text_is_named(fork, capsys):
    CHAPTER.write_text(TEXT + "<<<<<<< HEAD\nHers\n=======\nOurs\n>>>>>>> up\n", encoding="utf-8")
    assert main(["build"]) == 1
    assert "line 10: a merge has left both versions" in capsys.readouterr().err


def test_a_link_to_a_dropped_chapter_is_warned_of(fork, capsys):
    CHAPTER.write_text(TEXT + "See [chapter 2](02-gone.ipynb).\n", encoding="utf-8")
    main(["build", "--check"])
    assert "no 02-gone.ipynb, which is linked from 01-topic" in capsys.readouterr().err
