import contextlib
import json
import re
import shutil
import urllib.error
import urllib.request
from dataclasses import replace

import nbformat
import pytest
from lab_pages import (
    PATIENCE,
    assert_no_errors,
    cell,
    explorer,
    handle,
    picture,
    press_shift_enter,
    run_all,
    save,
    serious,
    wait_for_cells,
)
from playwright.sync_api import Error, expect

from mcbook.book import chapters, plan
from mcbook.book.files import as_json
from mcbook.book.student import front_page

expect.set_options(timeout=PATIENCE)


def assert_it_shows_pictures_and_says_how_to_wake_them(page):
    expect(page.locator("blockquote", has_text="Run All Cells")).to_be_in_viewport()
    stored = page.path.read_text(encoding="utf-8")
    stills = page.locator(".jp-OutputArea img")
    assert stored.count("explorers.show") >= 4
    expect(stills).to_have_count(stored.count('"image/png": "'))
    assert stills.evaluate_all("images => images.every(image => image.naturalWidth > 900)")
    assert stills.evaluate_all("images => images.every(image => image.alt.length > 20)")
    assert page.locator(".mcbook-explorer").count() == 0
    assert page.locator(".mcbook-wake").count() == stored.count("explorers.show")
    assert_no_errors(page)


@pytest.fixture(scope="module")
def live(lab):
    page = lab.open("09-metropolis")
    assert_it_shows_pictures_and_says_how_to_wake_them(page)
    run_all(page)
    return page


def test_the_server_is_on_loopback_and_wants_its_token(lab):
    sockets = lab.process.net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
    assert "/lab/tree/00-start-here.ipynb?token=" in lab.address
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(f"http://127.0.0.1:{lab.port}/api/contents")


def test_a_browser_may_not_keep_the_front_end_across_an_upgrade(live):
    loaded = live.evaluate("performance.getEntriesByType('resource').map(each => each.name)")
    (address,) = {each for each in loaded if each.endswith("/plugin.js")}
    assert live.request.get(address).headers["cache-control"] == "no-cache"


@pytest.mark.parametrize(
    ("title", "label"),
    [
        ("Step size", "Step size σ"),
        ("Step size", "Sample count"),
        ("Two valleys and a temperature", "Temperature T"),
    ],
)
def test_a_slider_changes_the_picture_and_the_readout(live, title, label):
    box = explorer(live, title)
    readout = box.get_by_role("status")
    for _ in range(3):
        before, numbers = picture(box), readout.text_content()
        handle(box, label).press("ArrowRight")
        expect(readout).not_to_have_text(numbers)
        assert picture(box) != before
    assert_no_errors(live)


def test_play_single_steps_and_a_new_seed(live):
    box = explorer(live, "Propose, then accept or reject")
    readout = box.get_by_role("status")
    box.get_by_role("button", name="Step on").click()
    expect(readout).to_contain_text("of 121")
    before, numbers = picture(box), readout.text_content()
    box.get_by_role("button", name="New seed").click()
    expect(readout).not_to_have_text(numbers)
    assert picture(box) != before
    box.locator(".widget-play button").first.click()
    expect(readout).to_contain_text(re.compile(r"of (1[3-9]|2\d|30)\d"))
    box.locator(".widget-play button").first.click()
    expect(box.get_by_role("img", name="a cross at each rejected proposal")).to_be_visible()
    assert_no_errors(live)


SLOW = """
import time
from mcbook import explorers
frames = []
def draw(axes, x):
    time.sleep(1)
    frames.append(x)
    return {"state": f"x = {x} after {len(frames)} frames"}
controls = {"x": explorers.slider("Position", 0, 30, 0, 1)}
explorers.Explorer("Slow", "Nothing.", controls, lambda figure: figure.add_subplot(), draw)
"""


def test_a_slow_explorer_skips_stale_frames(lab):
    notebook = nbformat.read(lab.folder / "00-start-here.ipynb", 4)
    notebook.cells = [nbformat.v4.new_code_cell(SLOW)]
    nbformat.write(notebook, lab.folder / "slow.ipynb")
    page = lab.turn_to("slow")
    run_all(page)
    box = explorer(page, "Slow")
    for _ in range(30):
        handle(box, "Position").press("ArrowRight")
    expect(box.get_by_role("status")).to_contain_text("x = 30")
    assert int(re.search(r"(\d+) frames", box.get_by_role("status").text_content())[1]) < 20


def test_a_menu_keeps_its_keys_and_the_notebook_its_own(live):
    box = explorer(live, "Propose, then accept or reject")
    menu, cells = box.get_by_role("combobox", name="Target"), live.locator(".jp-CodeCell")
    before, count = menu.input_value(), cells.count()
    menu.focus()
    live.keyboard.press("ArrowDown")
    expect(menu).not_to_have_value(before)
    for key in "bmxdd":
        live.keyboard.press(key)
    expect(menu).to_be_focused()
    assert cells.count() == count
    assert "widget-view" not in json.dumps(save(live))


def test_controls_have_names_and_true_values(live):
    box = explorer(live, "Step size")
    slider = box.get_by_role("slider", name="Sample count")
    for _ in range(2):
        shown = box.get_by_role("textbox", name="Sample count").text_content()
        expect(slider).to_have_attribute("aria-valuetext", shown)
        low, now, high = (
            float(slider.get_attribute(f"aria-value{it}")) for it in ("min", "now", "max")
        )
        assert 10 <= low < now == int(shown.replace(",", "")) < high
        slider.press("ArrowLeft")
        expect(slider).not_to_have_attribute("aria-valuetext", shown)
    # A live region is heard only if the same element stays on the page.
    region = box.get_by_role("status").element_handle()
    numbers = region.text_content()
    slider.press("ArrowLeft")
    expect(box.get_by_role("status")).not_to_have_text(numbers)
    assert region.evaluate("it => it.isConnected && it.ariaLive") == "polite"
    expect(
        explorer(live, "Propose, then accept or reject").get_by_role("button", name="Play")
    ).to_be_visible()


def test_a_number_can_be_typed_as_the_slider_shows_it(live):
    box = explorer(live, "Step size")
    field = box.get_by_role("textbox", name="Sample count")
    for typed, value in {"10,000": "10000", "2 000": "2000"}.items():
        field.fill(typed)
        field.press("Enter")
        expect(handle(box, "Sample count")).to_have_attribute("aria-valuenow", value)
    field.focus()
    field.press("Tab")
    expect(field).to_have_text("2,000")


def test_axe_finds_nothing_serious_in_live_explorers(live):
    boxes = live.locator(".mcbook-explorer")
    assert boxes.count() == 10
    for box in boxes.all():
        box.evaluate("box => box.scrollIntoView({block: 'center'})")
        expect(box.locator("img")).to_be_visible()
        assert serious(live, box) == []


@pytest.mark.parametrize(("density", "width"), [(1, 1104), (2, 1840)])
def test_a_picture_has_as_many_pixels_as_the_screen(lab, density, width):
    name = f"density-{density}"
    shutil.copy(lab.folder / "00-start-here.ipynb", lab.folder / f"{name}.ipynb")
    page = lab.turn_to(name) if density == 1 else lab.open(name, density=density)
    found = cell(page, "start-broken-stick")
    assert found.locator("img").evaluate("image => image.naturalWidth") == 1840
    found.get_by_role("button", name="Wake").click()
    image = found.locator(".mcbook-explorer img")
    expect(image).to_have_js_property("naturalWidth", width)
    assert image.bounding_box()["width"] * density <= width


def test_a_cell_that_is_run_before_the_kernel_is_up_still_runs(lab):
    shutil.copy(lab.folder / "00-start-here.ipynb", lab.folder / "early.ipynb")
    page, held = lab.open("early", wait=False), []
    page.route(
        "**/api/sessions*",
        lambda it: held.append(it) if it.request.method == "POST" else it.continue_(),
    )
    press_shift_enter(found := cell(page, "start-broken-stick"))
    page.unroute_all()
    for route in held:
        with contextlib.suppress(Error):  # Removing the route may have let it go.
            route.continue_()
    expect(found.get_by_role("slider")).to_be_visible()
    page.close()


def test_run_all_leaves_the_reader_in_place(lab):
    page = lab.turn_to("00-start-here")
    wait_for_cells(page)
    heading = page.locator("h3", has_text="Exercise 0.2")
    heading.evaluate("element => element.scrollIntoView({block: 'center'})")
    expect(heading).to_be_in_viewport()
    run_all(page)
    page.wait_for_timeout(3000)  # Until the place is no longer held.
    expect(heading).to_be_in_viewport(timeout=1000)
    assert page.errors == []


def test_a_front_page_shows_the_lecturers_title_as_text(lab):
    title, shipped = r"Été <b>1</b> *2* $5 or $6 [a](b) a\b & #", chapters.shipped_notebooks()
    course = replace(plan.whole(shipped[:2]), title=title)
    (lab.folder / "front.ipynb").write_bytes(as_json(front_page.notebook(course, shipped)))
    page = lab.turn_to("front")
    assert page.locator(".jp-RenderedMarkdown h1").inner_text().rstrip("¶") == title


def test_the_index_opens_a_chapter_at_its_section(lab):
    page = lab.turn_to("00-start-here")
    wait_for_cells(page)
    page.locator(".jp-Cell").last.evaluate("cell => cell.scrollIntoView()")
    page.locator("p", has_text="Binder's cumulant").get_by_role("link", name="23.2").first.click()
    heading = page.get_by_role("heading", name=re.compile("^23.2 Binder's cumulant"))
    expect(heading).to_be_in_viewport(timeout=PATIENCE)
