"""Driving the real `mcbook lab` and `mcbook slides` from a browser."""

import functools
import http.server
import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from importlib.resources import files
from urllib.parse import quote

import psutil
from playwright.sync_api import expect

from mcbook.book.layout import text_of
from mcbook.book.serving import choose_port

PATIENCE = 90_000
IDLE = '.jp-Notebook-ExecutionIndicator[data-status="idle"], .jp-NotebookKernelStatus-fade'


def chromium():
    """The browser's path, or None."""
    names = (os.environ.get("MCBOOK_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def web_server(folder):
    """The address of a plain web server for a folder."""

    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    handler = functools.partial(Quiet, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


class Server:
    """A command that serves, with Jupyter's settings kept apart from the user's."""

    def __init__(self, home, *arguments, python=(sys.executable,), program="mcbook", port=0):
        names = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")
        port = port if program == "mcbook" else choose_port(0)
        self.server = subprocess.Popen(
            [*python, "-m", program, *arguments, "--no-browser", "--port", str(port)],
            cwd=home,
            env={
                **os.environ,
                "PYTHONIOENCODING": "utf-8",
                **{name: str(home / name) for name in names},
            },
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )
        self.address = program != "mcbook" and f"http://127.0.0.1:{port}"

    def __enter__(self):
        if not self.address:
            line = next(line for line in self.server.stdout if "http://" in line)
            self.address = re.search(r"http://\S+", line)[0]
        self.port = int(re.search(r":(\d+)", self.address)[1])
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            assert self.server.poll() is None, "the server ended"
            time.sleep(0.1)
        self.__exit__()
        raise TimeoutError("the server did not start")

    @property
    def process(self):
        """The server itself. On Windows, a venv's python.exe only launches it."""
        started = psutil.Process(self.server.pid)
        return next(
            each
            for each in [started, *started.children()]
            if any(it.laddr.port == self.port for it in each.net_connections())
        )

    def __exit__(self, *exception):
        self.server.terminate()
        self.server.communicate(timeout=60)


class Lab(Server):
    """A working copy in `mcbook lab`, or in a plain "jupyterlab" or "notebook", as on a hub."""

    _tab = None

    def __init__(self, browser, home, python=(sys.executable,), program="mcbook", port=0):
        self.browser, self.folder, self.program = browser, home / "mes cours d'été", program
        if program == "mcbook":
            super().__init__(home, "lab", self.folder, python=python, port=port)
            return
        init = [*python, "-m", "mcbook", "init", self.folder]
        subprocess.run(init, cwd=home, check=True, stdout=subprocess.DEVNULL)
        settings = home / "JUPYTER_CONFIG_DIR/lab/user-settings/@jupyterlab/apputils-extension"
        settings.mkdir(parents=True, exist_ok=True)
        (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
        self.token = secrets.token_hex(16)
        options = [
            "--ip=127.0.0.1",
            "--allow-root",
            "--log-level=ERROR",
            "--ServerApp.base_url=/user/ann/",
        ]
        options += [f"--IdentityProvider.token={self.token}", "--LabApp.extension_manager=readonly"]
        super().__init__(home, *options, python=python, program=program)

    def _path_of(self, chapter):
        return f"{'' if self.program == 'mcbook' else self.folder.name}/{chapter}.ipynb"

    def _address_of(self, chapter):
        if self.program == "mcbook":
            return self.address.replace("00-start-here", chapter) + "&reset"
        tree = "notebooks" if self.program == "notebook" else "lab/tree"
        path = quote(self._path_of(chapter))
        return f"{self.address}/user/ann/{tree}/{path}?token={self.token}&reset"

    def open(self, chapter, height=1000, density=1, wait=True):
        viewport = {"width": 1400, "height": height}
        if hasattr(self.browser, "cookies"):  # A context, whose pages are tabs of one browser.
            page = self.browser.new_page()
        else:
            page = self.browser.new_page(viewport=viewport, device_scale_factor=density)
        page.set_default_timeout(PATIENCE)
        self._note(page, chapter)
        # Notebook 7 raises this one while it loads its own settings.
        is_theirs = re.compile(r"reading 'schema'\)\s+at \S+/notebook_core").search
        page.on("pageerror", lambda it: is_theirs(it.stack) or page.errors.append(str(it)))
        page.goto(self._address_of(chapter))
        return self._with_a_kernel(page) if wait else page

    def turn_to(self, chapter):
        """Open a notebook in the place of the last that was opened so, with no new page to load."""
        page = self._tab
        if page is None or self.program == "notebook":  # That has a tab for each notebook.
            self._tab = self.open(chapter)
            return self._tab
        choose(page, "File", "application:close-all")
        discard = page.locator(".jp-Dialog .jp-mod-warn")
        page.locator(".jp-Launcher").or_(discard).first.wait_for()
        if discard.count():
            discard.click()
        page.locator(".jp-Notebook").wait_for(state="detached")
        self._note(page, chapter)
        choose(page, "File", "filebrowser:open-path")
        page.locator(".jp-Dialog input").fill(self._path_of(chapter))
        page.locator(".jp-Dialog .jp-mod-accept").click()
        return self._with_a_kernel(page)

    def _note(self, page, chapter):
        page.errors, page.path = [], self.folder / f"{chapter}.ipynb"
        page.cells = len(json.loads(page.path.read_bytes())["cells"])

    def _with_a_kernel(self, page):
        if self.program != "notebook":  # JupyterLab shows "idle" before it has a kernel, too.
            page.locator(".jp-Toolbar-kernelName", has_text="Python").wait_for(state="attached")
        page.locator(IDLE).first.wait_for(state="attached")  # Notebook 7 may show both signs.
        return page


@contextmanager
def watched(page, home, width=1280, height=720):
    """The page may ask only for addresses that begin with ``home``, and must log no error."""
    faults, allowed = [], (home, "data:", "blob:")
    listeners = {
        "request": lambda it: it.url.startswith(allowed) or faults.append(f"asked for {it.url}"),
        "pageerror": lambda error: faults.append(str(error)),
        "console": lambda line: line.type == "error" and faults.append(line.text),
        "websocket": lambda it: it.url[2:].startswith(home[4:]) or faults.append(it.url),
    }
    page.set_default_timeout(PATIENCE)
    page.set_viewport_size({"width": width, "height": height})
    # The context also hears of the requests of any window that the page opens.
    sources = {event: page.context if event == "request" else page for event in listeners}
    for event, listener in listeners.items():
        sources[event].on(event, listener)
    try:
        yield page
    finally:
        for event, listener in listeners.items():
            sources[event].remove_listener(event, listener)
        if not page.is_closed():
            page.unroute_all()
    assert faults == [], faults


@contextmanager
def offline(browser, home, width=1280, height=720):
    """Such a page, in a browser that remembers nothing."""
    with browser.new_context() as context, watched(context.new_page(), home, width, height) as page:
        yield page


#: Visits every slide, and measures what is drawn on it against the screen.
WALK = """async () => {
    const report = [];
    for (let k = 0; k < Reveal.getTotalSlides(); k++) {
        Reveal.slide(k, 0, 99);
        const content = Reveal.getCurrentSlide().querySelector(".fit");
        await Promise.all([...content.querySelectorAll("img")].map(image => image.decode()));
        for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
        const drawn = content.querySelectorAll("h1, h2, h3, p, li, pre, code, table, img, svg");
        const boxes = [...drawn].map(each => each.getBoundingClientRect()).filter(b => b.height);
        const outside = box => box.left < 0 || box.top < 0 || box.right > 1280 || box.bottom > 720;
        const hasText = each => [...each.childNodes].some(n => n.nodeType === 3 && n.data.trim());
        const sizes = [...content.querySelectorAll(":not(sub, sup, option, mjx-container *)")]
            .filter(each => hasText(each) && each.getBoundingClientRect().height > 1)
            .map(each => parseFloat(getComputedStyle(each).fontSize) * content.style.zoom);
        // A plot is 9.2 inches wide, with labels of 10 points. A graph's are of 12 pixels.
        const widths = kind => [...content.querySelectorAll(kind)].map(each => {
            const {width, height} = each.getBoundingClientRect(), own = each.naturalWidth;
            return [Math.min(width, height * own / each.naturalHeight), own];
        });
        const labels = [
            ...widths(".plot, .prerendered img, .mcbook-explorer img")
                .map(([w]) => w / 9.2 * 10 / 72),
            ...widths('[alt^="Transition graph"]').map(([width, own]) => 12 * width / own),
        ];
        const notes = Reveal.getCurrentSlide().querySelector(".notes").textContent;
        report.push({
            number: k + 1,
            empty: !boxes.length,
            overflows: boxes.some(outside) || content.scrollWidth > content.clientWidth + 1,
            zoom: +content.style.zoom,
            headed: !!Reveal.getCurrentSlide().querySelector(".running, .fit :is(h1, h2, h3)"),
            smallest: Math.min(...sizes, ...labels),
            answered: !content.textContent.includes("Predict, then try") || !!notes.trim(),
        });
    }
    return report;
}"""


def faulty(slides):
    """Those that are empty or overflow, lack a heading or an answer, or have type under 18 px.

    The labels in the course's pictures count as type.
    """
    return [
        each
        for each in slides
        if each["empty"]
        or each["overflows"]
        or each["smallest"] < 18
        or not (each["headed"] and each["answered"])
    ]


def assert_typeset(page):
    page.locator("html.typeset").wait_for(state="attached")
    assert page.locator("[data-mjx-error], .formula:not(:has(svg), .notes *)").count() == 0
    assert page.locator('[data-mml-node=mtext][fill="red"]').count() == 0
    prose = page.evaluate(
        """() => {
            const copy = document.body.cloneNode(true);
            copy.querySelectorAll("script, style, code, .formula").forEach(each => each.remove());
            return copy.textContent;
        }"""
    )
    assert re.findall(r".{0,30}(?:\$|\\[a-z]{2}).{0,30}", prose) == []


def choose(page, menu, command):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(f'.lm-Menu [data-command="{command}"]').click()


def cell(page, words):
    """The code cell that has these words in the saved file, brought to the screen."""
    cells = json.loads(page.path.read_bytes())["cells"]
    place = next(
        k for k, it in enumerate(cells) if it["cell_type"] == "code" and words in text_of(it)
    )
    found = page.locator(f'.jp-Cell[data-windowed-list-index="{place}"]')
    found.wait_for(state="attached")
    # Cells take their true heights as they come into view, which moves those below.
    while not found.evaluate(_COME_INTO_VIEW):
        pass
    return found


_COME_INTO_VIEW = """async cell => {
    cell.scrollIntoView({block: "center"});
    const {top} = cell.getBoundingClientRect();
    await new Promise(done => setTimeout(done, 150));
    return !!cell.querySelector(".cm-content") && top === cell.getBoundingClientRect().top;
}"""


def retype(cell, code):
    cell.locator(".cm-content").click()
    cell.page.keyboard.press("ControlOrMeta+a")
    cell.page.keyboard.insert_text(code)


def press_shift_enter(cell):
    cell.locator(".cm-content").click()
    cell.page.keyboard.press("Shift+Enter")


def save(page):
    """Returns the notebook as it is then on disk."""
    with page.expect_response(lambda it: it.request.method == "PUT" and "/contents/" in it.url):
        page.keyboard.press("ControlOrMeta+s")
    return json.loads(page.path.read_bytes())


def run_all(page):
    choose(page, "Run", "runmenu:run-all")
    page.locator(".mcbook-explorer").first.wait_for(state="attached")
    wait_for_cells(page)
    expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0, timeout=PATIENCE)


def serious(page, part):
    """What axe-core finds wrong inside one element."""
    if not page.evaluate("'axe' in window"):
        page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text("utf-8"))
    found = part.evaluate("part => axe.run(part).then(results => results.violations)")
    return [
        (each["id"], node["html"])
        for each in found
        for node in each["nodes"]
        if each["impact"] in ("serious", "critical")
    ]


def assert_no_errors(page):
    assert page.errors == [], page.errors
    broken = '[data-mime-type="application/vnd.jupyter.stderr"], .mcbook-explorer [role=alert]'
    assert page.locator(f"{broken}, mjx-merror, .jupyter-widgets-error-widget").count() == 0
    words = re.compile("Error displaying widget|javascript error")
    assert page.locator(".jp-OutputArea").get_by_text(words).count() == 0


def wait_for_cells(page):
    """JupyterLab adds cells to the page a few at a time."""
    expect(page.locator(".jp-Cell").nth(page.cells - 1)).to_be_attached(timeout=PATIENCE)


def explorer(page, title):
    found = page.locator(".mcbook-explorer").filter(has=page.locator(f'b:text-is("{title}")'))
    found.wait_for(state="attached")
    found.evaluate("element => element.scrollIntoView({block: 'center'})")
    expect(found).to_be_visible(timeout=PATIENCE)
    return found


def handle(explorer, label):
    return explorer.locator(".widget-slider", has_text=label).get_by_role("slider")


def picture(explorer):
    """The bytes of the picture that is on the page."""
    return explorer.locator("img").evaluate(
        """async image => {
            await image.decode();
            const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight);
            canvas.getContext("2d").drawImage(image, 0, 0);
            const bytes = await (await canvas.convertToBlob()).arrayBuffer();
            return new Uint8Array(await crypto.subtle.digest("SHA-1", bytes)).join();
        }"""
    )


def move_step_size(box):
    move(box, "Step size σ")


def move(box, label):
    before, numbers = picture(box), box.get_by_role("status").text_content()
    handle(box, label).press("ArrowRight")
    expect(box.get_by_role("status")).not_to_have_text(numbers, timeout=PATIENCE)
    assert picture(box) != before


def slide_with(page, address, title):
    """An explorer of a live deck, on the screen."""
    page.set_default_timeout(PATIENCE)
    page.goto(address)
    box = page.locator(".mcbook-explorer").filter(has=page.locator(f'b:text-is("{title}")'))
    box.evaluate("box => Reveal.slide(Reveal.getIndices(box.closest('section')).h)")
    return box
