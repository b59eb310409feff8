"""From a key press to the new picture, in JupyterLab in Chromium."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import lab_pages
import nbformat
from playwright.sync_api import sync_playwright

from benchmarks.timing import COMPARISON, Row, compared
from mcbook.book import chapters
from mcbook.book.web.cells import opened

COLUMNS = COMPARISON
_INTERACT = """
from ipywidgets import FloatLogSlider, interact
step = FloatLogSlider(0.2, min=-2, max=2, step=0.1)
interact(lambda step_size: (panels(step_size), plt.show())[1], step_size=step);
"""

#: Notes the time of each key press in a widget, and of each new picture once it is painted.
_WATCH = """box => {
    const seen = box.seen = {keys: [], pictures: [], source: box.querySelector("img").src};
    box.addEventListener("keydown", () => seen.keys.push(performance.now()), true);
    box.addEventListener("load", ({target}) => {
        if (target.src === seen.source) return;
        seen.source = target.src;
        requestAnimationFrame(() => seen.pictures.push(performance.now()));
    }, true);
}"""


@contextmanager
def notebook_page(*sources: str) -> Iterator[Any]:
    """A page of JupyterLab in which these cells have been run."""
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as home:
        browser = playwright.chromium.launch(executable_path=lab_pages.chromium())
        with lab_pages.Lab(browser, Path(home)) as lab:
            notebook = opened(chapters.shipped_notebooks()[0])
            notebook.cells = [nbformat.v4.new_code_cell(source) for source in sources]
            nbformat.write(notebook, lab.folder / "timed.ipynb")
            page = lab.open("timed", height=1200)
            lab_pages.run_all(page)
            yield page


def watch(box: Any) -> None:
    """Start recording in ``box.seen``."""
    box.locator("img").wait_for()
    box.scroll_into_view_if_needed()
    box.evaluate(_WATCH)


def _delay(box: Any) -> float:
    box.get_by_role("slider").first.press("ArrowRight")
    # Asking the page at short intervals would take the processor from what is being timed.
    time.sleep(1.2)
    return float(box.evaluate("({seen}) => seen.pictures.at(-1) - seen.keys.at(-1)")) / 1000


def rows() -> Iterator[Row]:
    """Both sides are in one notebook, and take turns."""
    panels = Path(__file__).with_name("pyplot_panels.py").read_text(encoding="utf-8")
    course_side = "from mcbook import explorers\nexplorers.show('metropolis-step-size')"
    with notebook_page(course_side, panels + _INTERACT) as page:
        boxes = page.locator(".mcbook-explorer"), page.locator(".widget-interact")
        for box in boxes:
            watch(box)
        rounds = [[_delay(box) for box in boxes] for _ in range(13)][2:]
    assert min(map(min, rounds)) > 0, "a key press gave no picture"
    first, second = map(statistics.median, zip(*rounds, strict=True))
    work = "slider to new picture in Chromium, chapter 9's step size"
    yield compared(work, "`interact` and pyplot", first, second)
