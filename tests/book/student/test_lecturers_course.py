"""A course file, and the working copy that is made from it."""

import json
import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest

from mcbook import book
from mcbook.book import chapters, plan
from mcbook.book.student import lecturers_course
from mcbook.cli import main

SHIPPED = chapters.shipped_notebooks()
PLANS = sorted((Path(__file__).parents[3] / "course/plans").glob("*.toml"))
WEEKS = """title = "Été <b>*2*</b> $5"
chapters = [0]
files = ["data"]

[[week]]
title = "Chains"
chapters = ["metropolis", "notes/my lecture.ipynb", 7]
"""


def write_lecture(folder, text):
    cells = [nbformat.v4.new_markdown_cell(f"# Mine\n\n{text} ![](a%20b.png)")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "notes/my lecture.ipynb")


@pytest.fixture
def working(tmp_path):
    for name in ("notes/a b.png", "data/x.csv", "secret.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(name)
    write_lecture(tmp_path, "First.")
    (tmp_path / "c.toml").write_text(WEEKS, encoding="utf-8")
    assert main(["init", str(tmp_path / "copy"), "--course", str(tmp_path / "c.toml")]) == 0
    return tmp_path / "copy"


def test_the_front_page_lists_the_lecturers_in_order_and_the_others_stay(working):
    assert lecturers_course.first_page(working, SHIPPED) == "front-page.ipynb"
    nbformat.validate(page := nbformat.read(working / "front-page.ipynb", 4))
    shipped, others = (re.findall(r"\]\((.*)\)", page.cells[k].source) for k in (0, -1))
    assert [it[:8] for it in shipped] == ["00-start", "09-metro", "notes/my", "07-marko"]
    assert len(others) == len(SHIPPED) - 3
    assert all((working / unquote(link)).is_file() for link in shipped + others)
    assert "## Week 1 · Chains" in page.cells[0].source
    assert "<b>" not in page.cells[0].source
    assert all((working / each.name).read_bytes() == each.read_bytes() for each in SHIPPED)
    assert [(working / it).exists() for it in ("notes/a b.png", "data/x.csv", "secret.txt")] == [
        1,
        1,
        0,
    ]


def test_progress_counts_the_lecturers_chapters_alone_when_the_lecturers_file_has_gone(
    working, capsys
):
    (working.parent / "c.toml").unlink()
    assert main(["init", str(working)]) == main(["progress", str(working)]) == 0
    said = capsys.readouterr().out
    assert re.findall(r"(?m)^(\d+)\. ", said) == ["0", "9", "7"]
    assert re.search(r"Solved 0 of \d+", said)[0] in book.progress(working).description
    assert lecturers_course.first_page(working, SHIPPED) == "front-page.ipynb"


def test_the_lecturers_changes_arrive_and_a_students_are_kept(working, capsys):
    copy = working / "notes/my lecture.ipynb"
    write_lecture(working.parent, "Second.")
    (working.parent / "c.toml").write_text(WEEKS.replace("[0]", "[0, 4]"), encoding="utf-8")
    main(["init", str(working)])
    assert "Second." in copy.read_text()
    assert "04-monte" in lecturers_course.counted_chapters(working, SHIPPED)[0][1].name
    copy.write_text(mine := copy.read_text().replace("Second.", "My note."))
    main(["init", str(working)])
    assert not list(working.rglob("*.new-*"))
    write_lecture(working.parent, "Third.")
    main(["init", str(working)])
    (beside,) = working.rglob("*.new-*")
    assert (copy.read_text(), "Third." in beside.read_text()) == (mine, True)
    assert beside.name in capsys.readouterr().out


@pytest.mark.parametrize("content", ["", "[]", '{"format": 1}', '{"format": 2}'])
def test_a_record_that_cannot_be_read_is_said_and_kept(working, content, capsys):
    (working / lecturers_course.RECORD).write_text(content)
    assert main(["init", str(working)]) == main(["progress", str(working)]) == 0
    assert capsys.readouterr().out.count("The record of your course") == 2
    assert (working / lecturers_course.RECORD).read_text() == content


def test_the_record_of_format_1_is_read(tmp_path):
    record = {
        "format": 1,
        "source": "gone.toml",
        "chapters": ["09-metropolis.ipynb"],
        "written": {},
    }
    (tmp_path / ".mcbook-course.json").write_text(json.dumps(record))
    assert lecturers_course.counted_chapters(tmp_path, SHIPPED) == ([SHIPPED[9]], [])


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "c.toml").write_bytes(text.encode(encoding))
    return plan.read(tmp_path / "c.toml", SHIPPED)


def test_the_lecturer_is_told_of_what_a_chapter_builds_on(tmp_path):
    assert list(read(tmp_path, "chapters = [0, 2, 3, 9, 7]").gaps()) == [
        "Note: chapter 2 builds on chapter 1, which is left out.",
        "Note: chapter 9 builds on chapter 7, which comes later, and chapter 8, which is left out.",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        'Title = "Été; 01"\r\n\r\nCHAPTERS = [2, "09"]\r\n',
        'title = "Été; 01"\nchapters = [2, "Metropolis"]',
    ],
)
def test_a_file_as_it_is_really_saved(tmp_path, text, encoding):
    course = read(tmp_path, text, encoding)
    assert (course.title, [it.path for it in course.entries]) == (
        "Été; 01",
        [SHIPPED[2], SHIPPED[9]],
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('title = "Year 42"\nchapters = [\n 2,\n 42,\n]', "line 4: 42 does not name one chapter"),
        ('\nchapters = ["metroplis"]', "line 2: 'metroplis' .* the nearest is 09-metropolis"),
        ("\ntitle = “A”", "line 2: this is not TOML .* straight quotes"),
        ("chapters = [02; 9]", r"line 1: this is not TOML .* lists as \[2, 9\]"),
        ('chapters = ["notes\\two.ipynb"]', "line 1: .* a path in single quotes"),
        ('title = "A"\nchapitres = [2]', "line 2: 'chapitres' .* did you mean 'chapters'"),
        ("[[week]]\nchapter = [2]", "line 2: 'chapter' .* did you mean 'chapters'"),
        ('chapters = ["c.ipynb"]', "line 1: there is no .*c.ipynb; the nearest is c.toml"),
        ("title = Simulation", "line 1: this is not TOML"),
        ("title = 3", "line 1: title must be text"),
        ("chapters = []", "there is no chapter"),
        ("chapters = [true]", "is not a chapter's number"),
        ("format = 2", "does not know format 2"),
    ],
)
def test_a_mistake_is_named_with_its_line_and_nothing_is_written(tmp_path, text, message, capsys):
    (tmp_path / "c.toml").write_text(text)
    assert main(["init", str(tmp_path / "copy"), "--course", str(tmp_path / "c.toml")]) == 1
    assert re.search(message, capsys.readouterr().err)
    assert not (tmp_path / "copy").exists()


@pytest.mark.parametrize("path", PLANS, ids=lambda path: path.stem)
def test_a_shipped_plan_is_found_by_name_and_explains_its_gaps(path):
    course = plan.read(Path(path.stem), SHIPPED)
    explained = {"6-weeks": ["16"], "statisticians": ["19"]}.get(path.stem, [])
    assert [line.split()[2] for line in course.gaps()] == explained
    assert course.source == path
