import pytest
from nbformat import v4

from mcbook import cli
from mcbook.book import chapters
from mcbook.book.web import deck, prose, site
from mcbook.book.web.cells import Renderer


def cell(source, kind=None, code=False, **metadata):
    make = v4.new_code_cell if code else v4.new_markdown_cell
    return make(source, metadata={"slideshow": {"slide_type": kind}, **metadata})


def texts(pieces):
    return [piece.striptags() for piece in pieces]


def test_cells_become_slides_fragments_and_notes():
    first, second, third = deck.cut(
        [
            cell("## Part", "slide"),
            cell("added by hand"),
            cell("later", "fragment"),
            cell("set-up", "skip", code=True),
            cell("### Exercise 1", "notes"),
            cell("about the code", "notes"),
            cell("def f():\n\n    pass\n\nf()", "slide", True, tags=["hide-after-definitions"]),
            cell("secret", "subslide", True, tags=["hide-input"]),
        ],
        Renderer(),
    )
    places, html, classes = zip(*first.parts, strict=True)
    assert texts(html) == ["Part", "added by hand", "later"]
    assert (places, classes) == ((0, 1, 2), ("", "", "fragment"))
    assert texts(first.notes) == texts(second.notes) == ["about the code"]
    assert (first.section, second.section) == ("", "Part")
    assert texts([second.parts[0].html, third.parts[0].html]) == ["def f(): pass", ""]


def test_a_notebook_without_slides_is_cut_at_its_headings_and_code():
    cells = [cell("import x", "skip", True), cell("# A"), cell("text"), cell("1", code=True)]
    assert [len(slide.parts) for slide in deck.cut(cells, Renderer())] == [2, 1]


@pytest.mark.parametrize("text", ["So\n$$\nx\n=\na\n- b\n$$\nthen", "So $$\nx = a - b\n$$ then"])
def test_a_displayed_formula_may_touch_the_text(text):
    assert prose.markdown(text).striptags() == "So x = a - b then"


def test_an_error_in_a_hidden_cell_gets_a_slide():
    broken = cell("import nothing", "skip", code=True)
    broken.outputs = [v4.new_output("error", ename="ImportError", evalue="<none>", traceback=[])]
    (slide,) = deck.cut([broken], Renderer())
    assert "ImportError: &lt;none&gt;" in slide.parts[0].html


def test_formulas_keep_their_characters_and_code_keeps_its_dollars():
    html = prose.markdown(r"$a_1 < b_1 * c * \{d\}$, `$x$`")
    assert r'"formula">a_1 &lt; b_1 * c * \{d\}</span>,' in html
    assert "<code>$x$</code>" in html


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("99", None, "is not a chapter"),
        ("elsewhere/09-metropolis.ipynb", None, "cannot read"),
        ("notes.ipynb", "{", "is not a notebook"),
        ("list.ipynb", "[]", "is not a notebook"),
        ("empty.ipynb", v4.writes(v4.new_notebook()), "has no slides"),
    ],
)
def test_slides_names_what_it_cannot_present(name, content, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    if content:
        (tmp_path / name).write_text(content, encoding="utf-8")
    assert cli.main(["slides", name, "--no-browser"]) == 1
    assert message in capsys.readouterr().err


def test_export_writes_only_where_it_may(tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine")
    for target, message in [(tmp_path, "was not made by"), (tmp_path / "index.html", "is a file")]:
        assert cli.main(["export", str(target)]) == 1
        assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]

    folder, one_chapter = tmp_path / "site", chapters.shipped_notebooks()[:1]
    site.export(folder, one_chapter)
    (folder / "CNAME").write_text("mine")
    (folder / "index.html").unlink()
    site.export(folder, one_chapter)
    assert (folder / "CNAME").read_text() == "mine"
    assert (folder / "index.html").exists()
