import json
import socket
from pathlib import Path

import pytest

from mcbook.book import chapters, serving
from mcbook.book.building import source
from mcbook.book.chapters import CourseError
from mcbook.cli import main

CHAPTER = """<!-- #region slide -->
# 1. Été
<!-- #endregion -->

Prose.

```python slide
from mcbook import explorers
explorers.show("start-broken-stick")
```
"""
EXPLORER = """from mcbook.explorers import Explorer
def draw(axes):
    axes.plot([0, 1])
    return {}
EXPLORERS = {"a-line": lambda: Explorer("A", "A.", {}, lambda it: it.add_subplot(), draw)}
"""


@pytest.fixture
def chapter(tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "course" / getattr(request, "param", "ch01_topic/chapter.md")
    path.parent.mkdir(parents=True)
    path.write_text(CHAPTER, encoding="utf-8")
    return path


@pytest.mark.parametrize("chapter", ["ch01_topic/chapter.md", "01-topic.md"], indirect=True)
def test_a_build_from_start_to_finish(chapter, capsys):
    built = Path("notebooks/01-topic.ipynb")
    assert main(["build", "--check"]) == 1
    assert main(["build"]) == 0
    first, written = built.read_bytes(), built.stat().st_mtime_ns
    notebook = json.loads(first)
    types = [cell["metadata"]["slideshow"]["slide_type"] for cell in notebook["cells"]]
    assert types == ["skip", "slide", "notes", "slide", "skip"]
    assert set(notebook["cells"][3]["outputs"][0]["data"]) == {"image/png", "text/plain"}
    assert "widgets" not in notebook["metadata"]

    assert main(["build", "--check"]) == 0
    assert main(["build", "--force", "topic"]) == 0
    assert (built.read_bytes(), built.stat().st_mtime_ns) == (first, written)

    built.write_bytes(first.replace(b"Prose.", b"Edited by hand."))
    assert main(["build", "--check"]) == 1
    built.write_bytes(first)
    chapter.write_text(CHAPTER.replace("Prose.", "More prose."), encoding="utf-8")
    assert main(["build", "--check"]) == 1
    assert "behind course/ in 01-topic" in capsys.readouterr().err
    assert built.read_bytes() == first


def test_an_exercise_without_a_check_takes_the_next_number(chapter):
    chapter.write_text(
        "# 1. A\n\n### Exercise {next number} · B\n\n### Exercise {next number} · C", "utf-8"
    )
    assert source.read(chapter).cells[1].source.endswith("1.1 · B\n\n### Exercise 1.2 · C")


def test_a_stale_picture_fails_the_check_and_a_harmless_edit_does_not(chapter, capsys):
    code = chapter.with_name("explorers.py")
    code.write_text(EXPLORER)
    chapter.write_text(CHAPTER.replace("start-broken-stick", "a-line"), encoding="utf-8")
    assert main(["build"]) == 0
    code.write_text(f"{EXPLORER}# A comment.")
    assert main(["build", "--check"]) == 0
    code.write_text(EXPLORER.replace("plot([0, 1])", "plot([1, 0, 1])"))
    assert main(["build", "--check"]) == 1
    assert "behind course/ in 01-topic" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# T\n\n```python\n1 / 0\n```\n", "begins '1 / 0' raised ZeroDivisionError"),
        ("# T\n\n```python\nimport warnings; warnings.warn('oh')\n```\n", "to stderr"),
        ("# T\n\n```python slid\n1\n```\n", "marks a cell 'slid'"),
        ("# T\n\n<!-- exercise absent -->\n", "places absent, which is not among"),
        ("No title\n", "must begin with its title"),
    ],
)
def test_a_faulty_chapter_is_named_and_not_stored(chapter, capsys, text, message):
    chapter.write_text(text, encoding="utf-8")
    assert main(["build"]) == 1
    assert message in capsys.readouterr().err
    assert not Path("notebooks").exists()


def test_a_notebook_without_a_chapter_is_named(chapter, capsys):
    Path("notebooks").mkdir()
    Path("notebooks/02-gone.ipynb").touch()
    assert main(["build", "--check"]) == 1
    assert "02-gone" in capsys.readouterr().err


@pytest.mark.parametrize(
    "name",
    [
        "9",
        "09",
        "metropolis",
        "Metropolis",
        "09-metropolis.ipynb",
        "course/09-metropolis.md",
        "course/ch09_metropolis/",
        "course/ch09_metropolis/chapter.md",
    ],
)
def test_the_ways_to_name_a_chapter(name):
    assert chapters.find(name, chapters.shipped_notebooks()).stem == "09-metropolis"


@pytest.mark.parametrize("name", ["99", "", "opera", "e"])
def test_an_unknown_or_ambiguous_chapter_lists_the_choices(name):
    with pytest.raises(CourseError, match=r"choose from .*09-metropolis"):
        chapters.find(name, chapters.shipped_notebooks())


def test_a_busy_port(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        monkeypatch.setattr(serving, "_USUAL_PORT", min(port, 65000))
        assert serving.choose_port(None) != port
        with pytest.raises(CourseError, match=f"port {port} is not free"):
            serving.choose_port(port)
