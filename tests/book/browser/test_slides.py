import base64
import io
import urllib.request

import nbformat
import pytest
from lab_pages import PATIENCE, WALK, Server, assert_typeset, faulty, handle, offline, picture
from nbformat import v4
from PIL import Image
from playwright.sync_api import expect

expect.set_options(timeout=PATIENCE)
MACRO = r"$\newcommand{\EE}{\mathbb E}$"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("slides"), "slides", "Metropolis") as running:
        yield running


@pytest.fixture(scope="module")
def deck(browser, server):
    with offline(browser, f"http://127.0.0.1:{server.port}/") as page:
        page.goto(server.address)
        page.locator(".reveal.ready").wait_for()
        page.locator("html.ran").wait_for(state="attached")
        expect(page.locator(".mcbook-explorer")).to_have_count(page.locator(".explorer").count())
        yield page


def place(page):
    return page.evaluate("Reveal.getIndices().h")


def go_to(page, title):
    box = page.locator(".mcbook-explorer").filter(has=page.locator(f'b:text-is("{title}")'))
    box.evaluate("box => Reveal.slide(Reveal.getIndices(box.closest('section')).h)")
    return box


def test_the_server_is_on_loopback_and_wants_its_token(server):
    sockets = server.process.net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://127.0.0.1:{server.port}/") as answer:
        assert "/login" in answer.url


def test_every_live_slide_fits_and_is_typeset(deck):
    slides = deck.evaluate(WALK)
    assert len(slides) >= 20
    assert faulty(slides) == []
    assert deck.locator("[role=alert]").count() == 0
    assert_typeset(deck)


def test_arrows_move_a_slider_that_has_the_focus_and_otherwise_turn_the_page(deck):
    box = go_to(deck, "Step size")
    here, before, numbers = place(deck), picture(box), box.get_by_role("status").text_content()
    assert box.locator("img").bounding_box()["width"] > 1100
    handle(box, "Step size σ").press("ArrowRight")
    expect(box.get_by_role("status")).not_to_have_text(numbers)
    assert picture(box) != before
    assert place(deck) == here
    for key, turned in [("Escape", 0), ("ArrowRight", 1), ("ArrowLeft", 0)]:
        deck.keyboard.press(key)
        assert place(deck) == here + turned
    handle(box, "Step size σ").press("PageDown")
    assert place(deck) == here + 1


def test_a_live_slider_has_its_name_and_its_true_value(deck):
    box = go_to(deck, "Step size")
    shown = box.get_by_role("textbox", name="Sample count").text_content()
    slider = box.get_by_role("slider", name="Sample count")
    expect(slider).to_have_attribute("aria-valuetext", shown)
    expect(slider).to_have_attribute("aria-valuenow", shown.replace(",", ""))


def test_a_dragged_handle_follows_the_mouse(deck):
    knob = handle(go_to(deck, "Step size"), "Sample count")
    knob.hover()
    start = knob.bounding_box()
    deck.mouse.down()
    deck.mouse.move(start["x"] + start["width"] / 2 - 60, start["y"], steps=3)
    deck.mouse.up()
    deck.wait_for_function(
        "([knob, x]) => Math.abs(knob.getBoundingClientRect().x - x) < 8",
        arg=[knob.element_handle(), start["x"] - 60],
    )


def test_the_decks_keys_work_after_a_drag_or_a_click(deck):
    box = go_to(deck, "Step size")
    here = place(deck)
    for control in [handle(box, "Sample count"), box.get_by_role("button", name="New seed")]:
        control.click()
        deck.keyboard.press("b")
        assert deck.evaluate("Reveal.isPaused()")
        deck.keyboard.press("b")
        control.click()
        deck.keyboard.press("Space")
        assert place(deck) == here + 1
        go_to(deck, "Step size")


@pytest.mark.parametrize(
    ("address", "answer", "reason"),
    [
        ("**/kernel", {"status": 500}, "kernel did not start"),
        ("**/kernel", {"status": 403}, "has been started again"),
        ("**/kernel", None, "server does not answer"),
        (
            "**/voila.js*",
            {"content_type": "text/plain", "headers": {"X-Content-Type-Options": "nosniff"}},
            "did not run voila.js, which came as text/plain",
        ),
    ],
)
def test_a_deck_that_cannot_turn_live_says_why(browser, server, address, answer, reason):
    page = browser.new_page()
    page.route(
        address, lambda route: route.fulfill(body="0", **answer) if answer else route.abort()
    )
    page.goto(server.address)
    expect(page.get_by_role("alert")).to_contain_text(reason)
    expect(page.get_by_role("alert")).not_to_contain_text("mcbook")
    page.close()


def test_a_deck_that_waits_long_says_for_what(browser, server):
    page, held = browser.new_page(), []
    page.clock.install()
    page.route("**/kernel", lambda route: held.append(route))
    page.goto(server.address)
    while not held:
        page.wait_for_timeout(50)
    page.clock.fast_forward(60_000)
    expect(page.get_by_role("alert")).to_contain_text("not live yet: Python's kernel has not")
    held[0].abort()
    page.close()


def test_play_stops_when_the_page_is_turned(deck):
    box = go_to(deck, "Propose, then accept or reject")
    numbers = box.get_by_role("status").text_content()
    box.locator(".widget-play button").first.click()
    expect(box.get_by_role("status")).not_to_have_text(numbers)
    deck.keyboard.press("ArrowRight")
    expect(box.locator(".fa-play")).to_have_count(1)


def test_the_notes_follow_in_their_own_window(deck):
    deck.evaluate("Reveal.slide(0)")
    with deck.expect_popup() as opening:
        deck.keyboard.press("s")
    expect(opening.value.locator("body")).to_contain_text("After this chapter you can")
    deck.evaluate("Reveal.slide(5)")
    expect(opening.value.locator("body")).to_contain_text("Notes for slide 6")
    assert (
        opening.value.locator(".formula").count()
        == opening.value.locator(".formula > * > svg").count()
        > 0
    )
    opening.value.keyboard.press("PageDown")
    assert place(deck) == 6
    opening.value.close()


def test_the_deck_needs_no_kernel_and_outlives_one(browser, tmp_path):
    with Server(tmp_path, "slides", "17") as server:
        page, held = browser.new_page(viewport={"width": 1280, "height": 720}), []
        page.route("**/kernel", lambda route: held.append(route))
        page.goto(server.address)
        page.locator(".reveal.ready").wait_for()
        assert not any(each["empty"] for each in page.evaluate(WALK))
        part = page.locator(".explorer").nth(3)
        part.evaluate("part => Reveal.slide(Reveal.getIndices(part.closest('section')).h)")
        here = place(page)
        expect(part.locator("img.picture")).to_be_visible()

        page.evaluate(NOTE_THE_FIRST)
        while not held:
            page.wait_for_timeout(50)
        held[0].continue_()
        expect(part.get_by_role("slider")).to_be_visible()
        assert page.evaluate("window.first") == part.get_attribute("data-cell")

        server.process.children()[0].kill()
        expect(page.get_by_role("alert")).to_contain_text("Reload the page")
        expect(part.locator("img.picture")).to_be_visible()
        page.unroute("**/kernel")
        page.reload()
        expect(part.get_by_role("slider")).to_be_visible()
        assert place(page) == here
        page.close()


NOTE_THE_FIRST = """() => new MutationObserver(() => {
    window.first ??= document.querySelector(".live")?.parentElement.dataset.cell;
}).observe(document.body, {childList: true, subtree: true})"""


def test_an_error_in_a_cell_that_is_not_shown_is_told(browser, tmp_path):
    kinds = {"# A": "slide", "{}['missing']": "skip"}
    cells = [
        new(source, metadata={"slideshow": {"slide_type": kind}})
        for new, (source, kind) in zip(
            [v4.new_markdown_cell, v4.new_code_cell], kinds.items(), strict=True
        )
    ]
    nbformat.write(v4.new_notebook(cells=cells), tmp_path / "talk.ipynb")
    with Server(tmp_path, "slides", "talk.ipynb") as server:
        page = browser.new_page()
        page.goto(server.address)
        expect(page.get_by_role("alert")).to_contain_text("KeyError: 'missing'")

        kernel = {"name": "ir", "display_name": "R", "language": "R"}
        cells[0].source += "\n![](http://127.0.0.1/far.png)"
        page.route("**/far.png", lambda route: route.abort())
        in_r = v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(in_r, tmp_path / "talk.ipynb")
        page.reload()
        expect(page.get_by_role("alert")).to_contain_text("this notebook is in R")
        expect(page.locator(".missing")).to_contain_text("far.png could not be fetched")
        page.close()


BUSY = """import signal, time
signal.signal(signal.SIGINT, signal.SIG_IGN)  # as compiled code does
open("began", "w").close()
time.sleep(1)
"""


def test_stopping_in_the_middle_of_a_cell_is_quiet_and_ends_the_kernel(browser, tmp_path, capfd):
    cells = [v4.new_markdown_cell("# A"), v4.new_code_cell(BUSY), v4.new_code_cell(BUSY)]
    nbformat.write(v4.new_notebook(cells=cells), tmp_path / "talk.ipynb")
    with Server(tmp_path, "slides", "talk.ipynb") as server:
        page = browser.new_page()
        page.goto(server.address)
        while not (tmp_path / "began").exists():
            assert server.server.poll() is None
            page.wait_for_timeout(50)
        (kernel,) = server.process.children()
    page.close()
    kernel.wait(PATIENCE / 1000)
    assert capfd.readouterr().err == ""


def test_a_lecturers_own_notebook(browser, tmp_path):
    file = io.BytesIO()
    Image.new("RGB", (30, 20)).save(file, "png")
    (tmp_path / "ma figure.png").write_bytes(file.getvalue())
    attached = {"a b.png": {"image/png": base64.b64encode(file.getvalue()).decode()}}
    text = "# Leçon </title> 1\n\n$\\EE x$ ![](attachment:a%20b.png) ![](ma%20figure.png)"
    cells = [
        v4.new_markdown_cell(MACRO, metadata={"slideshow": {"slide_type": "skip"}}),
        v4.new_markdown_cell(text, attachments=attached),
        v4.new_code_cell("1 / 0"),
        v4.new_code_cell("print('<b>bold?</b>', len(open('ma figure.png', 'rb').read()) > 0)"),
    ]
    notebook = v4.new_notebook(
        cells=cells, metadata={"kernelspec": {"name": "lecturers_own", "display_name": "Own"}}
    )
    path = tmp_path / "leçon d'été.ipynb"
    saved = nbformat.v4.writes(notebook).replace("\n", "\r\n").encode("utf-8-sig")
    path.write_bytes(saved)
    with (
        Server(tmp_path, "slides", path.name) as server,
        offline(browser, f"http://127.0.0.1:{server.port}/") as page,
    ):
        page.goto(server.address)
        page.locator(".reveal.ready").wait_for()
        page.locator("html.ran").wait_for(state="attached")
        assert page.title() == "Leçon </title> 1"
        assert len(page.evaluate(WALK)) == 3
        assert page.locator("img").evaluate_all("all => all.map(i => i.naturalWidth)") == [30, 30]
        expect(page.locator("[role=alert]")).to_contain_text("ZeroDivisionError")
        expect(page.locator("pre.output").last).to_have_text("<b>bold?</b> True")
        assert_typeset(page)
        (kernel,) = server.process.children()
        page.reload()
        kernel.wait(PATIENCE / 1000)
    assert path.read_bytes() == saved
