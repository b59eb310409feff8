import base64
import re

import matplotlib as mpl
import pytest
from nbformat import v4

from mcbook import cli, plots
from mcbook.book import chapters, plan
from mcbook.book.web import deck, live_deck, prose, site
from mcbook.book.web.cells import Renderer, opened
from mcbook.book.web.links import Served
from mcbook.plots.style import styled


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
            cell("### Exercise 1", "notes", mcbook={"role": "statement"}),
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
    ("text", "found"),
    [
        (r"\$5 and \\$6, or $7", []),
        ("$a\n\nb$", []),
        (r"$\text{if $x$ is}$ @@0@@ @@7@@", [r"\text{if $x$ is}"]),
        ("> $$\n> a\n> $$", ["\na\n"]),
        ("```sh\necho $A\n```\n$x$\n\n    $y$", ["x"]),
        ('<abbr title="$x$">$y$</abbr>', ["y"]),
    ],
)
def test_what_is_a_formula(text, found):
    html = prose.markdown(text)
    assert re.findall(r'(?s)class="formula[^>]*>(.*?)</span>', html) == found
    assert re.findall(r"@@\d@@", html) == re.findall(r"@@\d@@", text)


def test_a_file_that_cannot_be_shown_says_why(tmp_path):
    (tmp_path / "secret.txt").write_text("lecturers_own")
    for source, reason in [
        ("![](../common/<b>.png)", "../common/&lt;b&gt;.png cannot be read"),
        ("![](secret.txt)", "only pictures, sound, video and PDF"),
        ('<video><source src="lost.mp4"></video>', "lost.mp4 cannot be read"),
        ("![](attachment:gone.png)", "gone.png is not attached"),
        ('<img src="http://[">', "is not an address"),
    ]:
        html = Renderer(Served(tmp_path)).cell(cell(source))
        assert reason in html
        assert not re.search("<img|<video", html)


def test_an_output_that_cannot_be_shown_says_so():
    unknown, damaged = {"application/vnd.plotly.v1+json": {}}, {"image/png": "A"}
    outputs = [v4.new_output("display_data", data) for data in (unknown, damaged)]
    text = Renderer().outputs(outputs).striptags()
    assert "plotly.v1+json cannot be shown" in text
    assert "picture is damaged" in text


def test_a_plot_under_a_long_listing_gets_a_slide_of_its_own():
    data, metadata = plots.trace([0, 1])._repr_mimebundle_()
    data["image/png"] = base64.b64encode(data["image/png"]).decode()
    short, long = cell("plot()", "slide", True), cell("step()\n" * 12, "slide", True)
    short.outputs = long.outputs = [v4.new_output("display_data", data, metadata=metadata)]
    parts = [slide.parts[0] for slide in deck.cut([short, long], Renderer())]
    shown = [(part.place, "<pre" in part.html, "picture plot" in part.html) for part in parts]
    assert shown == [(0, True, True), (None, True, False), (1, False, True)]


def test_labels_are_of_the_size_that_the_slides_count_on():
    with styled():
        names = ["font.size", "axes.labelsize", "axes.titlesize", "legend.fontsize"]
        assert min(mpl.rcParams[n] for n in [*names, "xtick.labelsize", "ytick.labelsize"]) == 10


def test_only_a_chapter_as_it_was_built_is_trusted_to_have_its_own_outputs():
    path = chapters.shipped_notebooks()[0]
    built, changed, undone = (opened(path) for _ in range(3))
    next(each for each in changed.cells if each.cell_type == "code").source += "\nn = 2"
    next(each for each in undone.cells if each.cell_type == "code").execution_count = 99
    for notebook, is_stale in [(built, False), (changed, True), (undone, True)]:
        assert {each["stale"] for each in live_deck._to_run(notebook, path.stem)} == {is_stale}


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

    folder, one_chapter = tmp_path / "site", plan.whole(chapters.shipped_notebooks()[:1])
    site.export(folder, one_chapter)
    (folder / "CNAME").write_text("mine")
    (folder / "index.html").unlink()
    site.export(folder, one_chapter)
    assert (folder / "CNAME").read_text() == "mine"
    assert "1 chapter, with" in (folder / "index.html").read_text("utf-8")
