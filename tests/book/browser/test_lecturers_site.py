"""A small site, as a reader meets it: in Firefox, on a phone, and with a playground on a slide."""

import json
import re
import shutil
import subprocess
import time
from contextlib import closing

import pytest
import websocket
from lab_pages import WALK, Server, offline, slide_with, web_server
from site_pages import playground, write

from mcbook import cli

TEXT = "Here is what the playground shows, at some length. " * 8
#: Where the reader is, once the formulas are set and the page has had time to note it.
PLACE = """formulasReady.then(() => new Promise(done => setTimeout(done, 600))).then(() =>
    JSON.stringify([Math.round(scrollY), JSON.parse(localStorage["mcbook.1.place"]).anchor]))"""


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    root, slide = tmp_path_factory.mktemp("lecturer"), {"slideshow": {"slide_type": "slide"}}
    write(root / "mine.ipynb", ["# Mine", TEXT, playground(), TEXT])
    write(root / "marked.ipynb", [playground(metadata=slide), TEXT])
    write(root / "c.toml", "chapters = [0, 'mine.ipynb', 'marked.ipynb']")
    assert cli.main(["export", str(root / "site"), "--course", str(root / "c.toml")]) == 0
    with web_server(root / "site") as address:
        yield address


class Firefox:
    """A tab, driven by WebDriver BiDi. Playwright asks more of that than Debian's Firefox has."""

    def __init__(self, socket):
        self.socket, self.sent = socket, 0
        self.ask("session.new", capabilities={})
        self.tab = self.ask("browsingContext.getTree")["contexts"][0]["context"]

    def ask(self, method, **params):
        self.sent += 1
        self.socket.send(json.dumps({"id": self.sent, "method": method, "params": params}))
        return json.loads(self.socket.recv())["result"]

    def goto(self, url):
        self.ask("browsingContext.navigate", context=self.tab, url=url, wait="complete")

    def reload(self):
        self.ask("browsingContext.reload", context=self.tab, wait="complete")

    def evaluate(self, expression):
        where = {"target": {"context": self.tab}, "awaitPromise": True}
        return self.ask("script.evaluate", expression=expression, **where)["result"].get("value")


@pytest.fixture
def firefox(tmp_path):
    if not (path := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("Firefox was not found")
    command = [path, "--headless", "--profile", tmp_path, "--remote-debugging-port", "0"]
    with (log := tmp_path / "log").open("w") as file, subprocess.Popen(command, stderr=file) as it:
        try:
            while not (found := re.search(r"ws://127\S+(?=\n)", log.read_text())):
                assert it.poll() is None
                time.sleep(0.1)
            socket = websocket.create_connection(f"{found[0]}/session", 90, suppress_origin=True)
            with closing(socket):
                yield Firefox(socket)
        finally:
            it.terminate()


@pytest.fixture
def chromium(browser):
    with closing(browser.new_page()) as page:
        yield page


@pytest.mark.parametrize("name", ["firefox", "chromium"])
def test_a_readers_place_survives_a_reload_and_a_link(name, served, request):
    page = request.getfixturevalue(name)
    page.goto(f"{served}00-start-here.html")
    page.evaluate("formulasReady.then(() => document.querySelector('nav ul ul a').click())")
    clicked = page.evaluate(PLACE)
    page.evaluate("document.querySelectorAll('main h2')[5].scrollIntoView(), scrollBy(0, 200)")
    later = page.evaluate(PLACE)
    assert json.loads(later)[1] != json.loads(clicked)[1]
    page.reload()
    assert page.evaluate(PLACE) == later
    page.evaluate("document.querySelectorAll('nav ul ul a')[2].click()")
    assert json.loads(page.evaluate(PLACE))[1] == "0-3-a-first-explorer"
    page.evaluate("history.back()")
    assert page.evaluate(PLACE) == later


@pytest.mark.parametrize("stem", ["mine", "marked"])
def test_a_playground_has_its_code_and_a_slide_to_itself(browser, served, stem):
    with offline(browser, served) as page:
        page.goto(f"{served}{stem}.html")
        assert "explorers.playground(" in page.locator("main").inner_text()
        page.goto(f"{served}slides/{stem}.html")
        page.locator(".reveal.ready").wait_for()
        slides = page.evaluate(WALK)
        assert [it for it in slides if it["overflows"] or it["smallest"] < 18] == []
        assert page.locator(".fit:has(.plot)").text_content().strip() == ""
        assert "explorers.playground(" in page.locator(".slides").text_content()


def test_so_has_a_live_one_that_was_never_run(chromium, tmp_path):
    (cell := playground()).outputs = []
    write(tmp_path / "talk.ipynb", ["# Mine", cell, TEXT])
    with Server(tmp_path, "slides", "talk.ipynb") as server:
        chromium.set_viewport_size({"width": 1280, "height": 720})
        slide_with(chromium, server.address, "The playground").locator("img").wait_for()
        assert [
            it for it in chromium.evaluate(WALK) if it["overflows"] or it["smallest"] < 18
        ] == []
        assert chromium.locator(".missing").count() == 0
