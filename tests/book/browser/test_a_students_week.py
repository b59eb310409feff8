"""A student's week, in each front end."""

import json
import re
import shutil
from pathlib import Path

import classroom
import nbformat
import pytest
import releases
from lab_pages import (
    IDLE,
    PATIENCE,
    Lab,
    assert_no_errors,
    cell,
    choose,
    handle,
    press_shift_enter,
    retype,
    save,
    serious,
    wait_for_cells,
)
from nbformat.sign import NotebookNotary
from playwright.sync_api import expect

from mcbook.book import chapters, edition
from mcbook.book.files import read_json
from mcbook.book.layout import text_of
from mcbook.book.student import progress
from mcbook.book.student.progress import State

expect.set_options(timeout=PATIENCE)
CHAPTER = "00-start-here"
DICE, STICK, TENFOLD = "start-two-dice", "start-longest-piece", "start-tenfold"
#: It needs the imports, and a variable from a cell of the course's far above.
ANSWER = f'seven = np.mean([len(outcomes)]) / 600_000\n\nexercises.check("{DICE}", seven)'
HALF_WRITTEN = f'open("was-run", "w")\nraise ValueError\nexercises.check("{STICK}", 1)'
OLD = Path(__file__).parents[1] / "student" / "answered-under-0.1.0.json"


@pytest.fixture(autouse=True)
def the_clones_front_end(monkeypatch):
    """An editable installation's copy may be old. tests/scripts/install.py tries the wheel's."""
    monkeypatch.setenv("JUPYTER_PATH", str(Path(chapters.__file__).with_name("jupyter")))


def states(lab):
    found = progress.of_folder(lab.folder, chapters.shipped_notebooks())
    return list(found.chapters[0].states.values())


def assert_asleep(page):
    found = cell(page, "start-broken-stick")
    expect(found.get_by_text("Asleep")).to_be_visible()
    expect(found.get_by_role("img", name="each stick as a point")).to_be_visible()
    expect(found).to_contain_text("(exact 0.2500)")
    assert found.get_by_role("slider").count() == 0
    return found


def move_the_slider(found):
    numbers = found.get_by_role("status").text_content()
    handle(found, "Sample count").press("ArrowRight")
    expect(found.get_by_role("status")).not_to_have_text(numbers)


def monday(lab):
    """The student answers one exercise, leaves another half written, and restarts the kernel."""
    page = lab.open(CHAPTER)
    retype(cell(page, STICK), HALF_WRITTEN)
    retype(found := cell(page, TENFOLD), f'exercises.check("{TENFOLD}", "c")')
    page.keyboard.press("Shift+Enter")
    expect(found).to_contain_text("Correct.")
    expect(page.locator(".mcbook-voice")).to_contain_text("Correct.")
    assert serious(page, found.locator(".jp-OutputArea-output")) == []
    assert not (lab.folder / "was-run").exists()
    retype(found := cell(page, DICE), ANSWER)
    page.keyboard.press("Shift+Enter")
    expect(found).to_contain_text("Correct.")

    press_shift_enter(found := cell(page, "start-broken-stick"))
    move_the_slider(found)
    assert "widget-view" not in json.dumps(save(page))
    choose(page, "Kernel", "kernelmenu:restart")
    page.locator(".jp-Dialog .jp-mod-accept").click()
    assert serious(page, assert_asleep(page).locator(".mcbook-asleep")) == []
    found.get_by_role("button", name="Wake").press("Enter")
    move_the_slider(found)
    save(page)
    assert states(lab) == [State.SOLVED, State.UNCHECKED, State.SOLVED]
    assert_no_errors(page)
    return page


def tuesday(lab):
    """With a broken cell of the student's own at the top, the student runs all."""
    page = lab.turn_to(CHAPTER)
    assert_asleep(page)
    assert_no_errors(page)
    here = cell(page, TENFOLD)
    choose(page, "Run", "runmenu:run-all")
    notice = page.locator(".mcbook-run")
    expect(notice).to_contain_text("2 cells failed")
    expect(here).to_be_in_viewport()
    expect(here).to_contain_text("Correct.")
    assert serious(page, notice) == []
    assert "SyntaxError" in notice.get_by_role("button").first.text_content()
    notice.get_by_role("button", name="Exercise 0.2 · The longest piece (ValueError)").click()
    expect(page.locator(".jp-Cell.jp-mod-active")).to_contain_text("was-run")
    move_the_slider(cell(page, "start-broken-stick"))
    counts = [it["execution_count"] for it in save(page)["cells"] if it["cell_type"] == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert states(lab) == [State.SOLVED, State.TRIED, State.SOLVED]

    choose(page, "Edit", "editmenu:clear-all")
    assert "Correct." not in json.dumps(save(page))
    assert states(lab) == [State.SOLVED, State.UNCHECKED, State.SOLVED]
    retype(cell(page, TENFOLD), f'exercises.check("{TENFOLD}", "a")')
    save(page)
    assert states(lab) == [State.SOLVED, State.UNCHECKED, State.UNCHECKED]
    page.reload()
    assert_asleep(page)


def friday(lab):
    """Chapter 1 is from an earlier release, and the student updates it with work unsaved."""
    notebook = releases.notebook("0.2.0", "01-random-numbers")
    notebook["cells"].insert(1, classroom.code("mine = 1"))
    classroom.save(lab.folder / "01-random-numbers.ipynb", notebook)
    page = lab.turn_to("01-random-numbers")
    notice = page.locator(".mcbook-update")
    expect(notice).to_contain_text("new edition of 01-random-numbers")
    retype(cell(page, "mine = 1"), "mine = 2")
    notice.get_by_role("button", name="Update").click()
    expect(notice).to_contain_text("Updated 01-random-numbers.ipynb, keeping your work")
    expect(page.locator("blockquote").first).to_contain_text("Wake")
    now, shipped = save(page), read_json(chapters.shipped_notebooks()[1])
    first, *rest = map(text_of, shipped["cells"])
    assert list(map(text_of, now["cells"])) == [first, "mine = 2", *rest]
    assert edition.recorded(now) == edition.recorded(shipped)
    assert page.errors == []


@pytest.mark.parametrize("program", ["mcbook", "jupyterlab", "notebook"])
def test_a_students_week(browser, tmp_path, program):
    with Lab(browser, tmp_path, program=program) as lab:
        page = monday(lab)
    assert_asleep(page)  # The server has gone, under the open page.
    page.close()
    notebook = read_json(page.path)
    notebook["cells"].insert(2, classroom.code("if rng.random() <") | {"id": "mine"})
    classroom.save(page.path, notebook)
    with Lab(browser, tmp_path, program=program) as lab:
        tuesday(lab)
        friday(lab)
    for context in browser.contexts:
        context.close()


def test_a_notebook_that_an_earlier_release_saved(lab):
    path = Path(shutil.copy(OLD, lab.folder / "old.ipynb"))
    assert "widget-view" in path.read_text("utf-8")
    # JupyterLab shows a widget's error only in a notebook that it trusts, such as one's own.
    data = lab.folder.parent / "JUPYTER_DATA_DIR"
    NotebookNotary(data_dir=str(data)).sign(nbformat.read(path, 4))
    page = lab.turn_to("old")
    wait_for_cells(page)
    found = assert_asleep(page)
    assert_no_errors(page)
    found.get_by_role("button", name="Wake").click()
    move_the_slider(found)
    choose(page, "Edit", "editmenu:clear-all")
    assert len(save(page)["metadata"]["mcbook_solved"]["exercises"]) == 2
    assert states(lab)[:2] == [State.SOLVED, State.SOLVED]


def test_run_all_goes_on_after_an_interrupt_and_blanks_nothing_after_a_restart(lab):
    notebook = classroom.answered("0", {})
    endless = classroom.code("print('begun', flush=True)\nwhile True: pass") | {"id": "mine"}
    notebook["cells"].insert(2, endless)
    classroom.save(lab.folder / "endless.ipynb", notebook)
    page = lab.turn_to("endless")
    found = cell(page, "while True")
    choose(page, "Run", "runmenu:run-all")
    expect(found.locator(".jp-OutputArea")).to_contain_text("begun")
    choose(page, "Kernel", "kernelmenu:interrupt")
    expect(page.locator(".mcbook-run")).to_contain_text(re.compile("is done.*Interrupt"))
    move_the_slider(cell(page, "start-broken-stick"))
    found = cell(page, "while True")
    choose(page, "Run", "runmenu:run-all")
    expect(page.locator(".mcbook-run")).to_have_count(0)
    expect(found.locator(".jp-OutputArea")).to_contain_text("begun")
    choose(page, "Kernel", "kernelmenu:restart")
    page.locator(".jp-Dialog .jp-mod-accept").click()
    expect(page.locator(".mcbook-run")).to_contain_text("was cut short")
    page.locator(IDLE).wait_for(state="attached")
    assert_asleep(page)
    after = save(page)["cells"]
    assert "tags" not in after[2]["metadata"]
    assert [len(it.get("outputs", [])) for it in after[3:]] == [
        len(it.get("outputs", [])) for it in notebook["cells"][3:]
    ]
