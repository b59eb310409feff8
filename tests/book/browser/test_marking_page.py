"""Two assistants mark by hand in Chromium, from the one file that they were sent."""

import io
import shutil

import pytest
from PIL import Image
from playwright.sync_api import expect
from term import Term, prove

SHEET = """title = "Homework"
[[question]]
id = "proof"
title = "A proof"
[[question.part]]
text = 'Show that $\\pi P = \\pi$.'
solution = 'Sum over $x$.'
points = 2
[[question.part]]
text = 'Is $\\pi$ unique?'
"""
ATTACK = r"$\pi(x) P(x, y)$ <img src=x onerror='document.title = 1'> </script><script>1</script>"


def scan(kind):
    Image.new("RGB", (400, 300), "ivory").save(file := io.BytesIO(), kind)
    return file.getvalue()


@pytest.fixture
def term(tmp_path):
    term = Term(tmp_path, SHEET)
    term.hand_in("101/hw.ipynb", prove(term.notebook("101"), ATTACK))
    term.hand_in("102/hw.ipynb", prove(term.notebook("102"), "![](photo.jpg)"))
    term.hand_in("102/photo.jpg", scan("JPEG"))
    term.hand_in("103/proof.pdf", scan("PDF"))
    term.mark()
    return term


def opened(context, term):
    (sent := term.root / "sent").mkdir(exist_ok=True)
    page = context.new_page()
    page.on("pageerror", lambda error: pytest.fail(str(error)))
    page.goto(shutil.copy(term.root / "marks-feedback/by-hand.html", sent / "page.html").as_uri())
    return page


def begin(browser, term, name, share):
    page = opened(browser.new_context(), term)
    for label, text in {"Your name": name, "Number of shares": "2", "Your share": share}.items():
        page.get_by_label(label).fill(text)
    return page


def give(page, first, second, remark=None):
    if remark:
        page.get_by_label("Remarks").fill(remark)
    page.get_by_label("Part (a)").fill(first)
    page.keyboard.press("Enter")
    page.keyboard.type(second)
    page.keyboard.press("Enter")


def save(page, term):
    # A browser that cannot show a PDF downloads that too.
    with page.expect_download(lambda it: it.suggested_filename.endswith(".csv")) as download:
        page.get_by_role("button", name="Save my marks").click()
    download.value.save_as(term.root / download.value.suggested_filename)


def test_shares_are_merged_and_a_disagreement_is_shown_and_settled(browser, term):
    first = begin(browser, term, "Assistant A", "1")
    assert "Ann Lee" not in first.locator("body").inner_text()
    expect(first.locator("#cells math")).to_be_visible()
    expect(first.locator("#cells")).to_contain_text("</script><script>")
    expect(first.locator("#solution")).to_contain_text("Sum over")
    give(first, "3", "1")
    expect(first.get_by_role("alert")).to_contain_text("Part (a) must be a number from 0 to 2")
    give(first, "1,5", "1", "=Say why, «précisément».")
    expect(first.locator("#files iframe")).to_be_visible()
    first.get_by_role("button", name="=Say why").click()
    first.get_by_label("Part (a)").fill("1")
    first.close()

    first = opened(first.context, term)
    expect(first.get_by_label("Part (a)")).to_have_value("1")
    give(first, "1", "0")
    expect(first.locator("#count")).to_have_text("2 of 2 marked by you")
    save(first, term)
    second = begin(browser, term, "Assistant B", "2")
    assert second.locator("#cells img").evaluate("it => it.decode().then(() => it.naturalWidth)")
    give(second, "2", "1")
    second.get_by_label("Your share").fill("1")
    give(second, "0", "0")
    save(second, term)

    assert "the markers disagree on proof: Assistant A 2.5, Assistant B 0" in term.mark()
    assert term.grades() == {"101": "", "102": "20.00", "103": "6.67"}
    assert "(a) 1/2 (b) 0/1 =Say why, «précisément»." in term.page("students/103")
    lecturer = begin(browser, term, "Lecturer", "1")
    lecturer.get_by_label("Hide names").uncheck()
    expect(lecturer.locator("#who")).to_have_text("Ann Lee (101)")
    expect(lecturer.locator("#others p")).to_contain_text(["A gave 2.5", "B gave 0"])
    give(lecturer, "2", "0")
    lecturer.locator("#question").select_option("adjustment")
    lecturer.get_by_label("Points", exact=True).fill("-0.5")
    save(lecturer, term)
    assert "Ann Lee goes from 0 to 1.5" in term.mark()
    assert term.grades()["101"] == "10.00"
