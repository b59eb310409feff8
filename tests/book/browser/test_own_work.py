"""In JupyterLab, what a student has made stays: names, pictures, the place, and unsaved work."""

import json
import re

import classroom
import pytest
import releases
from lab_pages import (
    PATIENCE,
    Lab,
    cell,
    choose,
    handle,
    press_shift_enter,
    retype,
    save,
    serious,
    wait_for_cells,
)
from playwright.sync_api import expect

from mcbook.book.layout import text_of

expect.set_options(timeout=PATIENCE)
STICK = "start-broken-stick"
#: It holds up the chapter's own simulations until the test has seen the strip.
HOLD = """temperature = 2.25
import mcbook.ising, os, sys, time
def held(*given, simulate=mcbook.ising.simulate, **named):
    while sys._getframe(1).f_globals["__name__"] == "__main__" and not os.path.exists("go-on"):
        time.sleep(0.05)
    return simulate(*given, **named)
mcbook.ising.simulate = held"""


def opened(lab, name, notebook):
    for k, each in enumerate(notebook["cells"]):
        each.setdefault("id", f"own-{k}")
    classroom.save(lab.folder / f"{name}.ipynb", notebook)
    return lab.turn_to(name)


def restart_the_kernel(page):
    choose(page, "Kernel", "kernelmenu:restart")
    page.locator(".jp-Dialog .jp-mod-accept").click()


def moved(found, label):
    """Move a slider one step, and return what it then shows."""
    numbers = found.get_by_role("status").text_content()
    handle(found, label).press("ArrowRight")
    expect(found.get_by_role("status")).not_to_have_text(numbers)
    return handle(found, label).get_attribute("aria-valuetext")


def test_a_strip_names_the_shared_names_and_what_a_cell_waits_for(lab):
    notebook = classroom.answered("23", {})
    cells = notebook["cells"]
    cells.insert(classroom.place_of(notebook, "## 23.1"), classroom.code(HOLD))
    cells.insert(classroom.place_of(notebook, "## 23.4"), classroom.code("len(energies)"))
    page = opened(lab, "names", notebook)
    press_shift_enter(cell(page, "temperature = 2.25"))
    press_shift_enter(found := cell(page, "len(energies)"))
    expect(page.locator(".mcbook-waiting")).to_contain_text("since this cell uses “energies”")
    (lab.folder / "go-on").touch()
    expect(found).to_contain_text("40000")
    expect(page.locator(".mcbook-waiting")).to_have_count(0)
    strip = page.locator(".mcbook-names")
    expect(strip).to_contain_text("also defines “temperature”")
    assert serious(page, strip) == []

    retype(
        found := cell(page, "def binder"), classroom.right("critical-binder").split("\n\n\n", 2)[2]
    )
    page.keyboard.press("Shift+Enter")
    expect(found).to_contain_text("“reweighted”, from Exercise 23.1")
    strip.get_by_role("button", name="Exercise 23.1").click()
    expect(page.locator(".jp-Cell.jp-mod-active")).to_contain_text("def reweighted")
    retype(found := cell(page, "len(energies)"), "temperature")
    page.keyboard.press("Shift+Enter")
    expect(found).to_contain_text("2.25")
    expect(strip).not_to_contain_text("reweighted")
    restart_the_kernel(page)
    expect(strip).to_have_count(0)


def test_a_problem_opens_one_solution_at_a_time_and_checks_its_parts(lab):
    page = opened(lab, "07-markov-chains", classroom.answered("7", {}))
    wait_for_cells(page)
    parts = cell(page, '"chains-patterns"')
    above = int(parts.get_attribute("data-windowed-list-index")) - 1
    statement = page.locator(f'.jp-Cell[data-windowed-list-index="{above}"]')
    statement.get_by_text("Solution to (b)").click()
    expect(statement.locator("details[open]")).to_have_count(1)
    expect(statement.locator("details[open] mjx-container").first).to_be_visible()
    retype(
        cell(page, '"chains-patterns"'),
        'exercises.check_parts("chains-patterns", b=10, c=10, e=lambda p: 1 / p)',
    )
    press_shift_enter(parts)
    expect(parts).to_contain_text(
        re.compile(r"\(b\) Correct.*\(c\) Not yet.*\(e\) Not yet", re.DOTALL)
    )


def test_a_playground_keeps_the_picture_that_was_last_seen(lab):
    notebook = classroom.answered("0", {}) | {"metadata": {}}
    notebook["metadata"]["kernelspec"] = {"name": "python3", "display_name": "Python 3"}
    sources = ["from mcbook import explorers", "explorers.playground(lambda x: -x * x, 0.0)"]
    page = opened(lab, "mine", notebook | {"cells": list(map(classroom.code, sources))})
    choose(page, "Run", "runmenu:run-all")
    found = cell(page, "playground")
    expect(found.get_by_role("slider").first).to_be_visible()
    (first,) = save(page)["cells"][1]["outputs"]
    shown = moved(found, "Step size")
    saved = save(page)["cells"][1]
    assert saved["outputs"][0]["data"]["image/png"] != first["data"]["image/png"]
    assert "widget-view" not in json.dumps(saved)
    assert "mcbook_stills" not in saved["metadata"]

    restart_the_kernel(page)
    found.get_by_role("button", name="Wake").click()
    strip = page.locator(".mcbook-wake-failed")
    expect(strip).to_contain_text("NameError")
    assert save(page)["cells"][1]["outputs"] == saved["outputs"]
    strip.get_by_role("button", name="Run the cells above").click()
    expect(handle(found, "Step size")).to_have_attribute("aria-valuetext", shown)
    expect(strip).to_have_count(0)

    restart_the_kernel(page)
    expect(found.get_by_text("Asleep")).to_be_visible()
    press_shift_enter(found)
    expect(found).to_contain_text("NameError")
    expect(found.get_by_text("Asleep")).to_be_visible()
    assert save(page)["cells"][1]["outputs"][-1]["data"] == saved["outputs"][0]["data"]


@pytest.fixture(scope="module")
def page(lab):
    notebook = classroom.answered("0", {})
    notebook["cells"][2:2] = map(classroom.code, ["1 / 0", "[][1]"])
    return opened(lab, "keys", notebook)


def test_a_strip_forgets_a_cell_that_is_mended(page):
    choose(page, "Run", "runmenu:run-all")
    strip = page.locator(".mcbook-run")
    expect(strip).to_contain_text("2 cells failed")
    for words, left in [("1 / 0", ["The run is done. 1 cell failed:"]), ("[][1]", [])]:
        retype(cell(page, words), "1")
        page.keyboard.press("Shift+Enter")
        expect(strip.locator("p")).to_have_text(left)


def test_the_keys_lead_out_of_an_explorer_and_a_hint_is_announced(page):
    press_shift_enter(found := cell(page, STICK))
    handle(found, "Sample count").press("Escape")
    expect(found).to_be_focused()
    found.get_by_role("textbox", name="Sample count").press("Tab")
    after = int(found.get_attribute("data-windowed-list-index")) + 1
    expect(page.locator(f'.jp-Cell[data-windowed-list-index="{after}"]')).to_be_focused()
    press_shift_enter(cell(page, "exercises.hint("))
    expect(page.locator(".mcbook-voice")).to_contain_text("Hint 1 of 2. Paint one die")


def test_the_line_that_a_verdict_offers_gives_a_question_that_stays(page):
    retype(found := cell(page, "seven = ..."), 'exercises.check("start-two-dice", 1 / 6)')
    page.keyboard.press("Shift+Enter")
    code = found.locator("code", has_text="another").text_content()
    retype(found, code)
    page.keyboard.press("Shift+Enter")
    expect(found).to_contain_text("Not attempted")
    sides, total = re.search(
        r"1 to (\d+).*sum is (\d+)", " ".join(found.inner_text().split())
    ).groups()
    retype(found, code.replace("...", f"({total} - 1) / {sides}**2"))
    page.keyboard.press("Shift+Enter")
    expect(found).to_contain_text("Correct.")


def test_tabs_that_are_left_open_over_a_restart_of_the_server(browser, tmp_path):
    """One has a saved explorer. The other has unsaved work, in an edition that is then replaced."""
    with browser.new_context() as context:
        with Lab(context, tmp_path) as lab:
            current = lab.open("00-start-here")
            press_shift_enter(found := cell(current, STICK))
            shown = moved(found, "Sample count")
            save(current)
            saved = current.path.read_bytes()
            old = opened(lab, "01-random-numbers", releases.notebook("0.2.0", "01-random-numbers"))
            old.locator(".mcbook-update").get_by_role("button", name="Close").click()
            wait_for_cells(old)
            retype(cell(old, "def pair_statistic"), "unsaved = 1")
        with Lab(context, tmp_path, port=lab.port) as lab:
            expect(old.locator(".mcbook-server")).to_contain_text("Open the address")
            context.request.get(lab.address)
            assert current.path.read_bytes() == saved
            for page in (current, old):
                expect(page.locator(".mcbook-server")).to_have_count(0)
                if (dialog := page.locator(".jp-Dialog", has_text="Server Connection")).count():
                    dialog.get_by_role("button", name="Close").first.click()
            found.get_by_role("button", name="Wake").click()
            expect(handle(found, "Sample count")).to_have_attribute("aria-valuetext", shown)
            save(current)

            assert "unsaved = 1" in map(text_of, save(old)["cells"])
            old.locator(".mcbook-update").get_by_role("button", name="Update").click()
            expect(old.locator(".mcbook-update")).to_contain_text("keeping your work")
            active = old.locator(".jp-Cell.jp-mod-active")
            expect(active).to_contain_text("unsaved = 1")
            expect(active).to_be_in_viewport()
            assert current.locator(".jp-Dialog").count() == old.locator(".jp-Dialog").count() == 0
