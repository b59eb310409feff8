"""From Shift+Enter in a chapter just opened, to a live slider or a verdict."""

import json
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import lab_pages
from playwright.sync_api import sync_playwright

from benchmarks.timing import Row, written
from mcbook.book import chapters
from mcbook.book.layout import exercises_of

COLUMNS = "from", "to", "median", "slowest", "in"
#: Resolves when the kernel has been idle for a second, with the time at which that began.
_QUIET = """async idle => {
    let since = performance.now();
    while (performance.now() - since < 1000) {
        await new Promise(done => setTimeout(done, 50));
        if (!document.querySelector(idle)) since = performance.now();
    }
    return since / 1000;
}"""


def _pressed(page: Any, words: str, *signs: str) -> float:
    cell = lab_pages.cell(page, words)
    cell.locator(".cm-content").click()
    began = time.perf_counter()
    page.keyboard.press("Shift+Enter")
    for sign in signs:
        page.wait_for_function(
            "([cell, sign]) => cell.querySelector(sign) && !/\\*/.test(cell.innerText.slice(0, 5))",
            arg=[cell.element_handle(), sign],
        )
    return time.perf_counter() - began


def rows() -> Iterator[Row]:
    """Each chapter once, in a new kernel."""
    live = ".mcbook-explorer :is([role=slider], select, textarea)", ".mcbook-explorer img[src]"
    times = {}
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as home:
        browser = playwright.chromium.launch(executable_path=lab_pages.chromium())
        with lab_pages.Lab(browser, Path(home)) as lab:
            for path in chapters.shipped_notebooks():
                page = lab.open(path.stem)
                last = exercises_of(json.loads(path.read_bytes())["cells"])[-1].name
                times[path.stem] = (
                    page.evaluate(_QUIET, lab_pages.IDLE),
                    _pressed(page, "explorers.show", *live),
                    _pressed(page, f'check("{last}"', ".jp-OutputArea-output"),
                )
                page.close()
    steps = [
        ("opening JupyterLab on a chapter", "an idle kernel, with every explorer built"),
        ("then Shift+Enter on its first explorer", "its controls and picture"),
        ("then Shift+Enter on its last exercise", "its verdict"),
    ]
    for k, step in enumerate(steps):
        slowest = max(times, key=lambda name: times[name][k])
        median = statistics.median(each[k] for each in times.values())
        yield *step, written(median), written(times[slowest][k]), slowest
