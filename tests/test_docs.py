import re
import shlex
from pathlib import Path

import pytest
from nbclient import NotebookClient
from nbformat import v4
from traitlets.config import Config

from mcbook import cli, exercises

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, _, anchor in re.findall(
        r"\]\((?!https:)([^)#]*)(#([^)]+))?\)", page.read_text("utf-8")
    ):
        target = page.parent / file if file else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                heading.lower().replace(" ", "-").replace("'", "") for heading in headings
            ]


def test_the_table_of_algorithms_names_files_that_exist():
    files = re.findall(r"`(\w+/\w+\.py)`", (ROOT / "docs" / "library.md").read_text("utf-8"))
    assert len(files) > 30
    assert [name for name in files if not (ROOT / "mcbook" / name).is_file()] == []


def test_the_lecturers_cells_work_in_a_notebook():
    text = (ROOT / "docs" / "teaching.md").read_text("utf-8").partition("## Your own explorers")[2]
    sources = re.findall(r"```python\n(.*?)```", text, re.DOTALL)[:2]
    sources += ["walk_ends.check(ends)", "walk_ends.solution()"]
    notebook = v4.new_notebook(cells=[v4.new_code_cell(source) for source in sources])
    NotebookClient(notebook).execute()
    explorer, slip, right, solution = (cell.outputs[-1].data for cell in notebook.cells)
    assert "(mean 20.0)" in explorer["text/plain"]
    assert "image/png" in explorer
    assert slip["text/plain"].startswith("Not yet. Each step needs its own draw.")
    assert right["text/plain"].startswith("Correct.")
    assert "def ends(steps, size, rng):" in solution["text/markdown"]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
@pytest.mark.usefixtures("one_core")
def test_every_python_example_runs(page):
    """A page's examples may use a hub's ``c``, and a student's answer to chapter 0."""
    answer = exercises.catalog()["start-longest-piece"].reference
    names = {"c": Config(), "exercises": exercises, "longest_piece": answer}
    names = names if page.name in ("teaching.md", "marking.md") else {}
    for block in blocks(page, "python"):
        exec(block, names)


def test_every_command_in_the_docs_is_one_that_exists():
    lines = "\n".join(block for page in PAGES for block in blocks(page, "sh"))
    commands = re.findall(r"(?:start\.py|\bmcbook) +(?!test|benchmark)([a-z][^#\n]*)", lines)
    assert len(commands) >= 6
    for command in commands:
        assert cli._parser().parse_args(shlex.split(command)).run
