"""Do the course on Colab's published versions, from an exported site, in Chromium.

    python tests/scripts/colab.py [CHAPTER...]

Notebook 6 stands in for Colab's page, since both show the widgets of ipywidgets 7. It needs
micromamba, for Colab's Python.
"""

import csv
import json
import re
import secrets
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

sys.path.append(str(Path(__file__).resolve().parents[1] / "helpers"))

import classroom
from lab_pages import PATIENCE, Server, chromium, picture, web_server
from playwright.sync_api import expect, sync_playwright

from mcbook import cli, exercises
from mcbook.book import chapters
from mcbook.book.layout import exercise_of, explorer_of, text_of
from mcbook.exercises import problems
from mcbook.explorers import prerendering

VERSIONS = Path(__file__).with_name("colab-versions.txt")
RUN_ALL = """async () => {
    Jupyter.notebook.execute_all_cells();
    await new Promise(done => Jupyter.notebook.kernel.execute("", {shell: {reply: done}}));
}"""


def environment(home):
    version = re.search(r"# python (\S+)", VERSIONS.read_text("utf-8"))[1]
    create = ["micromamba", "create", "-qy", "-c", "conda-forge", "-p", home / "python"]
    subprocess.run([*create, f"python={version}"], check=True)
    uv, python = [sys.executable, "-m", "uv", "-q"], home / "venv/bin/python"
    subprocess.run([*uv, "venv", "--python", home / "python/bin/python", home / "venv"], check=True)
    install = ["pip", "install", "--system-certs", "--python", python, "-r", VERSIONS]
    subprocess.run([*uv, *install], check=True)
    return python


def packages(python):
    listed = subprocess.check_output([python, "-m", "pip", "list", "--format=freeze"], text=True)
    return set(listed.split())


def solved(notebook, stem):
    """With every exercise and every part of a problem answered, and the help asked for."""
    for cell in notebook["cells"]:
        if (name := exercise_of(cell)) and stem.startswith("00"):
            cell["source"] = classroom.right(name)
        elif name:
            cell["source"] = f'exercises.check("{name}", exercises.catalog()["{name}"].reference)'
    name = next(filter(None, map(exercise_of, notebook["cells"])))
    more = [f'exercises.hint("{name}")']
    for problem in (it for it in problems.everything().values() if it.chapter == stem):
        more += [
            f'_it = exercises.problems.everything()["{problem.name}"].parts[{k}].as_exercise()\n'
            f'exercises.check_parts("{problem.name}", {part.letter}=_it.reference)'
            for k, part in enumerate(problem.parts)
            if part.check
        ]
    notebook["cells"] += [classroom.code(it) | {"id": f"more{k}"} for k, it in enumerate(more)]
    return exercises.catalog()[name].hints[0], len(more) - 1


def changes(box, act):
    before = box.locator("img").get_attribute("src"), picture(box)
    act()
    expect(box.locator("img")).not_to_have_attribute("src", before[0], timeout=PATIENCE)
    return picture(box) != before[1]


def move_sliders(page, count):
    expect(page.locator(".mcbook-explorer img")).to_have_count(count, timeout=PATIENCE)
    for box in page.locator(".mcbook-explorer").all():
        handle = box.locator(".ui-slider-handle").first
        key = "Home" if "left: 100%" in handle.get_attribute("style") else "End"
        assert changes(box, lambda: handle.press(key)), box.inner_text()  # noqa: B023
        assert box.get_by_role("alert").count() == 0, box.inner_text()


def play(page):
    box = page.locator(".mcbook-explorer", has_text="Propose, then accept")
    assert changes(box, lambda: box.locator(".ui-slider-handle").first.press("Home"))
    assert changes(box, box.get_by_role("button", name="Step on").click)
    assert changes(box, lambda: box.get_by_role("combobox").select_option(label="Banana"))
    assert changes(box, box.get_by_role("button", name="New seed").click)
    before = box.locator("img").get_attribute("src")
    box.locator(".fa-play").click()
    expect(box.locator("img")).not_to_have_attribute("src", before, timeout=PATIENCE)
    box.locator(".fa-pause").click()


def do_chapter(page, address, source, path):
    notebook = json.loads(source.read_bytes())
    hint, parts = solved(notebook, path.stem)
    assert not any("book.progress" in text_of(cell) for cell in notebook["cells"])
    classroom.save(path, notebook)
    page.goto(address)
    page.wait_for_function("window.Jupyter?.notebook?.kernel?.info_reply?.status")
    page.wait_for_function("Jupyter.notebook.kernel.widget_manager")
    page.evaluate(RUN_ALL)
    assert page.locator(".output_error, .output_stderr").all_inner_texts() == []
    move_sliders(page, sum(bool(explorer_of(cell)) for cell in notebook["cells"]))
    if path.stem.startswith("09"):
        play(page)
    verdicts = page.locator(".output_subarea b:text-matches('^(Correct|Not yet)')")
    asked = sum(bool(exercise_of(cell)) for cell in notebook["cells"])
    assert verdicts.all_inner_texts() == ["Correct."] * asked
    assert page.locator(".output_stdout", has_text=") Correct.").count() == parts
    expect(page.locator(".output_markdown").last).to_contain_text(re.split(r"[$`*]", hint)[0])
    saved = page.evaluate("Jupyter.notebook.toJSON()")
    page.evaluate("new Promise(done => Jupyter.notebook.session.delete(done))")
    return saved


def mark(home, notebook):
    classroom.as_colab(notebook)
    classroom.save(home / "class/ann/Copy of 00_start_here.ipynb", notebook)
    assert cli.main(["mark", str(home / "class"), "--csv", str(home / "marks.csv")]) == 0
    with (home / "marks.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["total"], row["notes"], row["flags"]) == ("3", "", ""), row


def main(home, wanted):
    python, token, shipped = environment(home), secrets.token_hex(16), chapters.shipped_notebooks()
    before = packages(python)
    stems = [chapters.find(it, shipped).stem for it in wanted] or [it.stem for it in shipped]
    options = [
        "--ip=127.0.0.1",
        "--allow-root",
        "--log-level=ERROR",
        f"--NotebookApp.token={token}",
    ]
    with (
        web_server(home) as site,
        Server(home, *options, python=[python], program="notebook") as server,
        sync_playwright() as playwright,
    ):
        (home / "course.toml").write_text(f"address = '{site}site'\nchapters = {stems}")
        with mock.patch.object(prerendering, "prerender", return_value=None):  # Not needed here.
            assert not cli.main(["export", f"{home}/site", "--course", f"{home}/course.toml"])
        browser = playwright.chromium.launch(executable_path=chromium())
        for stem in stems:
            (page := browser.new_page()).set_default_timeout(PATIENCE)
            address = f"{server.address}/notebooks/{stem}.ipynb?token={token}"
            files = home / f"site/colab/{stem}.ipynb", home / f"{stem}.ipynb"
            saved = do_chapter(page, address, *files)
            page.close()
            assert packages(python) ^ before == {"mcbook==0"}
            if stem.startswith("00"):
                mark(home, saved)
            print(f"On Colab's versions, {stem} runs, and its sliders move.", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), sys.argv[1:])
