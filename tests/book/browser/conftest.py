import os

import pytest
from lab_pages import Lab, chromium
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    path, firefox = chromium(), os.environ.get("MCBOOK_FIREFOX")
    if not (path or firefox):
        pytest.skip("Chromium was not found: put it on PATH, or its path in MCBOOK_CHROMIUM")
    with sync_playwright() as playwright:
        if firefox:  # This channel drives an ordinary Firefox, by WebDriver BiDi.
            yield playwright.firefox.launch(channel="moz-firefox", executable_path=firefox)
        else:
            yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with Lab(browser, tmp_path_factory.mktemp("lab")) as running:
        yield running
