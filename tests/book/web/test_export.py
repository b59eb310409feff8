"""A lecturer's site: where its addresses lead, what a new export leaves, and its Colab folder."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import classroom
import nbformat
import pytest
from lab_pages import web_server
from nbformat import v4
from site_pages import Page, followed, pages_with_no_dead_link, png, shown, write

from mcbook import cli, explorers
from mcbook.book import chapters, install_cell, plan
from mcbook.book.layout import text_of
from mcbook.book.marking.course_cells import students_code
from mcbook.book.web import site
from mcbook.book.web.site_folder import SiteFolder
from mcbook.explorers import prerendering

SHIPPED = chapters.shipped_notebooks()
NOTES = """# Week {k}

[a](data.csv "data") [a](../w{other}/data.csv?raw=1 "other data") [a](notes.ipynb "itself")
[a](../w{other}/notes.ipynb#My-density "other heading") [a](#My-density "heading")
[a](<mon été/hand out.pdf#page=2> "paper") [a](../00-start-here.ipynb#0.2-A-first-simulation "ours")
[a][ref] [a](#here "by hand") [a](#The-$\\pi$-law "formula")

[ref]: ./sub/../data.csv "reference"
"""
HTML = """## My density

<a href="mon%20été/hand out.pdf" title="tag">a</a> <audio src="talk.wav" title="sound"></audio>
<video poster="figure.png" title="poster"><source src="film.mp4" title="film"></video>
![](figure.png "picture") ![](../../logo.png "outside") <a id="here"></a>

## The $\\pi$ law

## See [the paper](<mon été/hand out.pdf>)

<!-- After the deadline: [a](solutions.pdf) ![](solutions.png) -->

    [a](solutions.pdf)

![]( l'urne\\(2\\).png "odd") <IMG SRC = "l'urne(2).png" title="odd tag">
"""
OUTPUT = '<iframe src="plot.html" title="frame"></iframe><a href="data.csv" title="output">a</a>'
OUTPUT += '<svg><image href="figure.png" title="drawing"/></svg><img srcset="none.png 1x">'
DEAD = {
    "[a](missing.pdf)": "missing.pdf is not there",
    "[a](answers.csv)": "answers.csv is not published, until the course's file lists it",
    "[a](private.ipynb)": "lists it under chapters",
    "[a](../../00-start-here.ipynb)": "../../00-start-here.ipynb is not there",
    "[a](../09-metropolis.ipynb)": "../09-metropolis.ipynb is left out of this course",
    "[a](#Nowhere)": "#Nowhere names no single heading",
    "## C\n## C++\n[a](#C++)": "#C++ names no single heading",
    "[a](../w2)": "../w2 is a folder",
    "[a](/files/x.pdf)": "/files/x.pdf is a place on one computer",
    '<img src="C:\\x.png">': "C:\\x.png is a place on one computer",
    '<audio src="lost.wav"></audio>': "lost.wav is not there",
    "![](attachment:gone.png)": "gone.png is not attached",
}


@pytest.fixture(autouse=True, scope="module")
def _without_frames():
    """They take most of an export's time, and the browser's tests have them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(prerendering, "prerender", lambda _: None)
        yield


def export(root, text):
    return site.export(root / "site", plan.read(write(root / "course.toml", text), SHIPPED))


def everything(folder):
    files = (it for it in folder.rglob("*") if it.is_file())
    return {it.relative_to(folder).as_posix(): it.read_bytes() for it in files}


@pytest.fixture(scope="module")
def weeks(tmp_path_factory, _without_frames):
    root = tmp_path_factory.mktemp("weeks") / "cours d'été"
    write(root.parent / "logo.png", png("green"))
    for k, colour in [(1, "red"), (2, "blue")]:
        output = v4.new_output("display_data", {"text/html": OUTPUT})
        cells = [NOTES.format(k=k, other=3 - k), HTML, v4.new_code_cell("show()", outputs=[output])]
        write(root / f"w{k}/notes.ipynb", [*cells, *(DEAD if k == 1 else [])])
        write(root / f"w{k}/figure.png", png(colour))
        write(root / f"w{k}/l'urne(2).png", png(f"dark{colour}"))
        for name in ("data.csv", "mon été/hand out.pdf", "talk.wav", "film.mp4", "plot.html"):
            write(root / f"w{k}/{name}", f"{name} of week {k}")
    for name in ("answers.csv", "solutions.pdf", "solutions.png"):
        write(root / "w1" / name, "the secret")
    write(root / "w1/private.ipynb", ["the secret"])
    files = [f"w{k}/{name}" for k in "12" for name in ("data.csv", "plot.html")]
    with web_server(root) as address:
        listed = f"chapters = [0, 'w1/notes.ipynb', 'w2/notes.ipynb']\nfiles = {files}"
        yield root, export(root, f"address = '{address}site'\n{listed}"), f"{address}site/"


@pytest.mark.parametrize("kind", ["", "slides"], ids=["page", "deck"])
@pytest.mark.parametrize("k", [1, 2])
def test_every_address_leads_to_what_it_does_in_jupyterlab(weeks, kind, k):
    root, page = weeks[0], (weeks[0] / "site" / kind / f"w{k}-notes.html").resolve()
    found = {title: followed(page, it) for title, it in Page(page).titled.items()}
    files = dict.fromkeys(["data", "reference", "output"], "data.csv")
    files |= dict.fromkeys(["paper", "tag"], "mon été/hand out.pdf")
    files |= dict.fromkeys(["poster", "picture", "drawing"], "figure.png")
    files |= dict.fromkeys(["odd", "odd tag"], "l'urne(2).png")
    files |= {"sound": "talk.wav", "film": "film.mp4", "frame": "plot.html"}
    files |= {"other data": f"../w{3 - k}/data.csv", "outside": "../../logo.png"}
    assert found["paper"][1] == "page=2"
    for title, name in files.items():
        assert found.pop(title)[0].read_bytes() == (root / f"w{k}" / name).read_bytes(), title
    assert {title: (path.parent.name, path.name, at) for title, (path, at) in found.items()} == {
        "itself": ("site", f"w{k}-notes.html", ""),
        "heading": ("site", f"w{k}-notes.html", "my-density"),
        "formula": ("site", f"w{k}-notes.html", "the-pi-law"),
        "by hand": ("site", f"w{k}-notes.html", "here"),
        "other heading": ("site", f"w{3 - k}-notes.html", "my-density"),
        "ours": ("site", "00-start-here.html", "0-2-a-first-simulation"),
    }


def test_what_leads_nowhere_is_named_and_nothing_unlisted_leaks(weeks):
    root, notes, _ = weeks
    pages_with_no_dead_link(root / "site")
    problems = [it for it in notes if "is published with it" not in it]
    assert len(problems) == len(DEAD)
    for line, words in zip(problems, DEAD.values(), strict=True):
        assert line.startswith("w1/notes.ipynb: ")
        assert words in line
    assert "w2/notes.ipynb: mon été/hand out.pdf is published with it." in notes
    assert [it for it in everything(root / "site").values() if b"the secret" in it] == []
    for k in "12":
        name = f"w{k}/notes.ipynb"
        assert (root / "site/notebooks" / name).read_bytes() == (root / name).read_bytes()


def test_a_working_copy_gets_the_same_media(weeks, tmp_path):
    assert cli.main(["init", str(tmp_path), "--course", str(weeks[0] / "course.toml")]) == 0
    assert set(everything(tmp_path / "w1")) == {
        *("notes.ipynb", "data.csv", "plot.html", "figure.png", "l'urne(2).png"),
        *("mon été/hand out.pdf", "talk.wav", "film.mp4"),
    }


def test_a_colab_notebook_links_to_the_site(weeks):
    root, _, address = weeks
    notebook = nbformat.read(root / "site/colab/w2-notes.ipynb", 4)
    nbformat.validate(notebook)
    text = "\n".join(map(text_of, notebook.cells))
    for written in (
        f']({address}notebooks/w1/data.csv "other data")',
        f"]({address}w1-notes.html#my-density ",
        f'<audio src="{address}notebooks/w2/talk.wav"',
        f"![]( {address}notebooks/w2/l%27urne%282%29.png ",
        f'SRC = "{address}notebooks/w2/l%27urne%282%29.png"',
        "    [a](solutions.pdf)",
        f"[ref]: {address}notebooks/w2/data.csv",
        f"]({address}notebooks/w2/mon%20%C3%A9t%C3%A9/hand%20out.pdf#page=2 ",
        f'href="{address}notebooks/w2/mon%20%C3%A9t%C3%A9/hand%20out.pdf" ',
    ):
        assert written in text


def test_the_first_cell_installs_from_the_site_and_brings_the_notebooks_own_files(weeks, tmp_path):
    """A Python without its packages stands for Colab's, and pip installs into a folder."""
    first = nbformat.read(weeks[0] / "site/colab/w2-notes.ipynb", 4).cells[0].source
    then = (
        "\nimport mcbook; print(mcbook.__file__, open('data.csv').read(), open('talk.wav').read())"
    )
    program = f"import sys; sys.path.append({str(tmp_path / 'new')!r})\n{first}\n{first}{then}"
    settings = {"env": os.environ | {"PIP_TARGET": str(tmp_path / "new")}, "cwd": tmp_path}
    said = subprocess.check_output([sys.executable, "-S", "-c", program], text=True, **settings)
    assert said.split(maxsplit=1) == [
        str(tmp_path / "new/mcbook/__init__.py"),
        "data.csv of week 2 talk.wav of week 2\n",
    ]
    assert {it.name for it in (tmp_path / "new").iterdir()} == {"mcbook", "mcbook-0.dist-info"}


def test_without_an_address_the_first_cell_asks_for_the_wheel(tmp_path):
    write(tmp_path / "mine.ipynb", [v4.new_code_cell('explorers.show("ising-lattice")')])
    assert "package by hand" in export(tmp_path, "chapters = [0, 'mine.ipynb']")[-1]
    notebook = nbformat.read(tmp_path / "site/colab/00-start-here.ipynb", 4)
    nbformat.validate(notebook)
    command = [sys.executable, "-S", "-c", notebook.cells[0].source]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "whl was not installed. Upload it in the Files pane." in said.stderr
    with zipfile.ZipFile(tmp_path / "site/colab" / install_cell.WHEEL) as wheel:
        inside = {Path(it).parts[2] for it in wheel.namelist() if it.startswith("mcbook/course/")}
        assert inside == {"__init__.py", "data", "ch00_start_here", "ch15_ising_model"}
        assert b"Requires" not in wheel.read("mcbook-0.dist-info/METADATA")


def test_the_marker_takes_the_first_cell_for_the_courses_until_it_is_changed(weeks):
    notebook = json.loads((weeks[0] / "site/colab/00-start-here.ipynb").read_bytes())
    classroom.as_colab(notebook)
    assert students_code(notebook) == []
    notebook["cells"][0]["source"] += "\nanswer = 1"
    assert len(students_code(notebook)) == 1


@pytest.mark.parametrize(
    ("given", "read"),
    [
        ("https://a.org", "https://a.org/"),
        (" https://a.org/~me/l'été 2/index.html", "https://a.org/~me/l%27%C3%A9t%C3%A9%202/"),
        *[(it, None) for it in ("a.org/mc", "http://a.org", "https://a.org/?p=1", "file:///a")],
        ("https://me:secret@a.org", None),
    ],
)
def test_an_address(given, read, tmp_path):
    path = write(tmp_path / "c.toml", f'address = "{given}"\nchapters = [0]')
    if read:
        assert plan.read(path, SHIPPED).address == read
    else:
        with pytest.raises(chapters.CourseError, match="line 1: give the site's folder"):
            plan.read(path, SHIPPED)


def test_an_edited_chapter_beside_the_course_file_is_the_one_that_is_used(tmp_path):
    notebook = classroom.answered(
        "9", {"metropolis-tuning": 'exercises.check("metropolis-tuning", my_own)'}
    )
    problem = next(it for it in notebook["cells"] if "### Problem 9." in text_of(it))
    problem["source"] = text_of(problem) + "\n\nMy own remark."
    both = 'explorers.show("metropolis-balance"); print(my_words)'
    notebook["cells"].append(cell := shown(both, explorers.show("metropolis-balance")))
    cell.outputs.append(v4.new_output("stream", text="what I printed"))
    notebook["cells"][0]["source"] = text_of(notebook["cells"][0]) + " See me first."
    classroom.save(tmp_path / "09-metropolis.ipynb", notebook)
    write(tmp_path / SHIPPED[10].name, SHIPPED[10].read_bytes())
    assert len(export(tmp_path, f"chapters = ['09-metropolis.ipynb', '{SHIPPED[10].name}']")) == 1
    page = (tmp_path / "site/09-metropolis.html").read_text("utf-8")
    assert all(
        it in page for it in ("my_own", "My own remark", "my_words", "what I printed", "me first")
    )
    assert 'data-exercise="metropolis-tuning"' in page
    pages = pages_with_no_dead_link(tmp_path / "site")
    assert "09-metropolis.html" in pages[(tmp_path / "site/10-gibbs.html").resolve()].targets
    course = plan.read(tmp_path / "course.toml", SHIPPED)
    assert [it.is_chapter for it in course.entries] == [False, True]
    assert course.only(["9"], SHIPPED).entries == course.entries[:1]
    assert cli.main(["init", str(tmp_path / "copy"), "--course", str(course.source)]) == 0
    assert b"my_own" in (tmp_path / "copy/09-metropolis-own.ipynb").read_bytes()


def test_of_two_notebooks_with_one_name_print_asks_which(weeks):
    course = plan.read(weeks[0] / "course.toml", SHIPPED)
    assert course.only(["w2/notes"], SHIPPED).entries == course.entries[2:]
    with pytest.raises(chapters.CourseError, match=r"w1/notes\.ipynb or w2/notes\.ipynb"):
        course.only(["notes"], SHIPPED)


@pytest.mark.parametrize("has_record", [True, False], ids=["today's", "of 0.4.0"])
def test_a_new_export_is_the_present_course_and_the_lecturers_own_files(
    tmp_path, monkeypatch, has_record
):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    old, new, folder = tmp_path / "old", tmp_path / "new", tmp_path / "old/site"
    write(old / "mine.ipynb", ["# Mine"])
    write(old / "answers/all.csv", "42")
    export(old, "chapters = [0, 2, 'mine.ipynb']\nfiles = ['answers']")
    theirs = ["CNAME", "about.html", "pictures/me.png", "slides/talk.html", "colab/extra.ipynb"]
    theirs = {name: write(folder / name, "mine").read_bytes() for name in theirs}
    if has_record:
        theirs["mine.html"] = write(folder / "mine.html", "edited").read_bytes()
    else:
        write(folder / ".mcbook-site", "")
        edited = {"mine.html": (folder / "mine.html").read_bytes() + b"<p>Edited"}
        edited |= {"exercises.html": b"My own page", "assets/site.css": b"/* My own style */"}
        for name, content in edited.items():
            write(folder / name, content)
        theirs["notebooks/answers/all.csv"] = b"42"
        for path in set(folder.glob("colab/*")) - {folder / "colab/extra.ipynb"}:
            path.unlink()
    notes = export(old, "chapters = [0]")
    export(new, "chapters = [0]")
    assert everything(folder) == everything(new / "site") | theirs
    if not has_record:
        (kept,) = tmp_path.glob("*.zip")
        assert str(kept) in notes.pop(0)
        with zipfile.ZipFile(kept) as archive:
            assert {name: archive.read(name) for name in edited} == edited
    assert list(tmp_path.glob("*.zip")) == ([] if has_record else [kept])
    assert notes[0].startswith("mine.html is no" if has_record else "notebooks/answers/all.csv may")
    assert (folder / "notebooks/answers").exists() != has_record


def test_a_file_whose_name_changes_only_its_case_stays_published(tmp_path):
    for name in ("Data.csv", "data.csv"):
        (folder := SiteFolder(tmp_path / "site")).write(name, "1")
        assert list(folder.publish()) == []
        if not (other := tmp_path / "site/data.csv").exists():  # As on Windows and macOS.
            other.symlink_to("Data.csv")
    assert other.read_text() == "1"


def test_an_export_that_cannot_be_finished_changes_nothing(tmp_path):
    export(tmp_path, "chapters = [0]")
    write(tmp_path / "mine.ipynb", ["# Mine"])
    write(tmp_path / "site/mine.html", "my own page")
    for record, words in [
        (None, r"mine\.html, which is yours"),
        ('{"format": 2}', "a later mcbook"),
    ]:
        if record:
            write(tmp_path / "site/.mcbook-site", record)
        before = everything(tmp_path / "site")
        with pytest.raises(chapters.CourseError, match=words):
            export(tmp_path, "chapters = ['mine.ipynb']")
        assert everything(tmp_path / "site") == before


def test_a_listed_folder_that_holds_the_site_does_not_publish_it_again(tmp_path):
    write(tmp_path / "web/a.csv", "1")
    path = write(tmp_path / "c.toml", "chapters = [0]\nfiles = ['web']")
    for _ in range(2):
        site.export(tmp_path / "web/site", plan.read(path, SHIPPED))
    assert set(everything(tmp_path / "web/site/notebooks")) == {SHIPPED[0].name, "web/a.csv"}


def test_files_keep_the_names_by_which_the_notebooks_know_them(tmp_path):
    for name in ("course/d.csv", "course/d.csv~", "course/~$marks.xlsx", "store/big/x.csv"):
        write(tmp_path / name, "1")
    (tmp_path / "course/data").symlink_to(tmp_path / "store/big")
    course = plan.read(write(tmp_path / "course/c.toml", "files = ['.', 'data']"), SHIPPED)
    assert {name for name, _ in course.files} == {"c.toml", "d.csv", "data/x.csv"}


def test_a_copy_of_a_chapter_with_only_its_code_folded_is_the_lecturers(tmp_path):
    classroom.folded(notebook := classroom.answered("0", {}))
    path = classroom.save(tmp_path / SHIPPED[0].name, notebook)
    course = plan.read(write(tmp_path / "c.toml", f"chapters = ['{path.name}']"), SHIPPED)
    assert course.entries[0].path == path
