"""A chapter is added by adding one folder, as docs/teaching.md describes, and nothing else."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from lab_pages import PATIENCE, Server, handle
from playwright.sync_api import expect

ROOT = Path(__file__).parents[3]
TEXT = """<!-- #region slide -->
# 30. Walks
<!-- #endregion -->

```python slide
from mcbook import exercises, explorers

explorers.show("walk")
```

<!-- exercise walk-ends -->
"""


def add_chapter(folder):
    page = (ROOT / "docs" / "teaching.md").read_text("utf-8").partition("## Your own explorers")[2]
    explorer, exercise, *_ = re.findall(r"```python\n(.*?)\n[^\n]*\n```", page, re.DOTALL)
    imports = explorer.partition("def ")[0]
    folder.mkdir(parents=True)
    (folder / "chapter.md").write_text(TEXT)
    (folder / "explorers.py").write_text(f'{explorer}\nEXPLORERS = {{"walk": walk}}')
    listed = 'EXERCISES = {"walk-ends": walk_ends}'
    (folder / "exercises.py").write_text(f"{imports}{exercise}\n{listed}")


def test_a_new_folder_is_built_listed_checkable_presented_and_exported(
    browser, tmp_path, monkeypatch
):
    # The clone has the whole library, but only one of the old chapters, which keeps this quick.
    for part in ("mcbook", "course/ch00_start_here"):
        shutil.copytree(ROOT / part, tmp_path / part)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    add_chapter(tmp_path / "course" / "ch30_walks")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)

    def python(*arguments):
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, text=True)

    assert "30-walks: built" in python("-m", "mcbook", "build")
    python("-m", "mcbook", "init", "copy")
    assert "[30. Walks](30-walks.ipynb)" in (tmp_path / "copy/00-start-here.ipynb").read_text(
        "utf-8"
    )
    built = (tmp_path / "copy/30-walks.ipynb").read_text("utf-8")
    assert all(it in built for it in ("Not attempted", "Exercise 30.1 · Where walks end"))

    listed, verdict = python(
        "-c",
        "from mcbook import exercises, explorers;"
        "print(list(explorers.catalog())[-1], list(exercises.catalog())[-1]);"
        "print(exercises.check('walk-ends', lambda n, size, rng: rng.normal(0, n**0.5, size)))",
    ).splitlines()
    assert (listed, verdict[:8]) == ("walk walk-ends", "Correct.")

    python("-m", "mcbook", "export", "site")
    page = browser.new_page()
    page.set_default_timeout(PATIENCE)
    page.goto((tmp_path / "site/index.html").as_uri())
    page.get_by_role("link", name="30. Walks", exact=True).last.click()
    expect(page.get_by_role("slider", name="Drift")).to_be_visible()
    assert "Variances add up" in page.content()
    assert "A Gaussian walk" in (tmp_path / "site/slides/30-walks.html").read_text("utf-8")

    with Server(tmp_path, "slides", "30") as slides:
        page.goto(slides.address)
        box = page.locator(".mcbook-explorer")
        box.evaluate("box => Reveal.slide(Reveal.getIndices(box.closest('section')).h)")
        handle(box, "Drift").press("ArrowRight")
        expect(box.get_by_role("status")).to_contain_text("mean 25.0", timeout=PATIENCE)
