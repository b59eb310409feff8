"""`mcbook print`, read back from the PDF file."""

import re

import nbformat
import pytest
from pypdf import PdfReader

from mcbook.book import chapters, plan
from mcbook.book.web import pdf, printed_book, typesetting
from mcbook.cli import main

SHIPPED = chapters.shipped_notebooks()
PLANS = chapters.checkout() / "course" / "plans"
TITLE = 'Été "2" </style><b>'
LONG_LINE = "x = [" + ", ".join(map(str, range(100, 190))) + "]"


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("print é")
    text = "## Mine\n\nAs [there](14-fills-algorithm.ipynb), not [this](09-metropolis.ipynb): $x^2$"
    cells = [nbformat.v4.new_markdown_cell(text), nbformat.v4.new_code_cell(LONG_LINE)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "my notes.ipynb")
    (folder / "c.toml").write_text(
        f"title = '{TITLE}'\n[[week]]\nchapters = [14, 'my notes.ipynb']", encoding="utf-8"
    )
    return folder / "c.toml"


@pytest.fixture(scope="module")
def book(browser, course):
    assert main(["print", str(course.with_name("b.pdf")), "--course", str(course)]) == 0
    assert sorted(it.name for it in course.parent.iterdir()) == [
        "b.pdf",
        "c.toml",
        "my notes.ipynb",
    ]
    reader = PdfReader(course.with_name("b.pdf"))
    return reader, [page.extract_text() for page in reader.pages]


def squeezed(text):
    return re.sub(r"\s", "", text).replace("ﬁ", "fi").replace("ﬂ", "fl")


def test_it_has_the_lecturers_title_running_heads_and_page_numbers(book):
    pages = list(map(squeezed, book[1]))
    assert pages[0].startswith(squeezed(TITLE))
    for number, text in list(enumerate(pages, start=1))[2:]:
        head = "(Contents|14.Fill.salgorithm|mynotes|Hints|Solutions|Index)"
        assert re.search(f"^{head}{number}" if number % 2 else f"^{number}Été", text)


def test_the_contents_and_the_exercises_give_the_right_pages(book):
    pages = list(map(squeezed, book[1]))
    listed = re.findall(r"(?m)^(14\.\d .*?)\s*(\d+)$", book[1][2])
    assert len(listed) == 6
    assert all(squeezed(heading) in pages[int(k) - 1] for heading, k in listed)
    pointers = re.findall(r"Hint,page(\d+)Solution,page(\d+)", re.sub(" ", "", "\n".join(book[1])))
    assert len(pointers) >= 5
    for number, (hint, solution) in enumerate(pointers, start=1):
        assert all(f"Exercise14.{number}·" in pages[int(k) - 1] for k in (hint, solution))


def test_every_link_leads_inside_the_book(book):
    links = [each.get_object() for page in book[0].pages for each in page.get("/Annots", [])]
    assert len(links) > 30
    assert {link.get("/Dest") for link in links} <= set(book[0].named_destinations)
    assert {"/chapter-14", "/exercise-14.1", "/own-1"} <= set(book[0].named_destinations)


def test_a_reference_is_a_link_if_its_target_is_in_the_book():
    html = "<h2>2.1 A</h2><p><strong>Lemma 2.1.</strong> Section 2.1, Lemma 2.1, Lemma 2.10."
    typesetting.give_anchors(tree := typesetting.parsed(html))
    typesetting.link_references(tree, [tag["id"] for tag in tree.select("[id]")])
    assert [link["href"] for link in tree.select("a")] == ["#section-2.1", "#lemma-2.1"]


def test_no_code_is_cut_no_formula_raw_and_no_heading_stranded(book):
    whole = squeezed("".join(book[1]))
    assert squeezed(LONG_LINE) in whole
    assert not re.search(r"\\frac|\$|x\^2", whole)
    for text in book[1][3:]:
        last = text.strip().splitlines()[-1]
        assert not re.match(r"14\.\d |Exercise 14\.\d+ ·|Summary$|Sources$", last)
    widths = [image.image.width for page in book[0].pages[3:8] for image in page.images]
    assert min(widths) >= 1800


def test_nothing_is_wider_than_the_page_and_no_control_is_shown(browser, course):
    page = browser.new_page()
    page.set_content(printed_book.page(plan.read(course, SHIPPED), ()))
    page.wait_for_selector("html.typeset")
    assert page.evaluate("document.body.scrollWidth <= document.body.clientWidth")
    assert page.locator("button, input, select, details, [data-mjx-error]").count() == 0
    assert page.locator("#hints, #solutions, .pointer").count() == 0
    page.close()


def test_the_index_gives_the_page_of_each_term(book):
    entries = re.findall(r"(?m)^([\w' ]+), (\d+)$", book[1][-1].replace("’", "'"))
    assert ("interruptible algorithm" in dict(entries), "Index" in book[1][-1]) == (True, True)
    assert "interruptible" in book[1][int(dict(entries)["interruptible algorithm"]) - 1]


def test_a_chapter_alone_has_no_front_matter_and_no_stub():
    tree = typesetting.parsed(printed_book.page(plan.whole(SHIPPED).only(["14"], SHIPPED)))
    assert [it["id"] for it in tree.select(".part")] == ["chapter-14", "hints", "solutions"]
    assert "NotImplementedError" not in tree.body.text


def test_a_tutorial_sheet_has_its_solutions_apart(browser, tmp_path):
    command = ["print", str(tmp_path / "t.pdf"), "--course", str(PLANS / "14-weeks.toml")]
    assert main([*command, "--tutorial", "1"]) == 0
    texts = {
        path.name: squeezed("".join(page.extract_text() for page in PdfReader(path).pages))
        for path in tmp_path.iterdir()
    }
    sheet, solutions = texts.pop("t.pdf"), texts.pop("t-solutions.pdf")
    assert not texts
    assert all(it.count("Question") == 3 for it in (sheet, solutions))
    assert ("Thecodeprints" in sheet, "Thecodeprints" in solutions) == (False, True)


def test_without_a_browser_the_page_is_written_and_the_lecturers_is_kept(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.setenv("MCBOOK_CHROMIUM", "no-such-browser")
    (tmp_path / "b.html").write_text("lecturers_own")
    assert main(["print", str(tmp_path / "b.pdf"), "--chapter", "0", "--no-solutions"]) == 0
    assert "b-to-print.html" in capsys.readouterr().out
    page = (tmp_path / "b-to-print.html").read_text(encoding="utf-8")
    assert ('id="hints"' in page, 'id="solutions"' in page) == (True, False)
    assert (tmp_path / "b.html").read_text() == "lecturers_own"


def test_a_browser_that_fails_is_reported(tmp_path, monkeypatch):
    monkeypatch.setattr(pdf, "browser", lambda: str(tmp_path / "gone"))
    with pytest.raises(chapters.CourseError, match=r"could not print.*b\.html"):
        pdf.write(tmp_path / "b.pdf", "<p>A page")


@pytest.mark.parametrize("name", ["no/b.pdf", "notes.ipynb"])
def test_a_bad_name_is_refused_at_once(tmp_path, name, capsys):
    assert main(["print", str(tmp_path / name)]) == 1
    assert "name a .pdf file" in capsys.readouterr().err
