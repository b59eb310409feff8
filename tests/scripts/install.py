"""Install the course as a user would, far from the checkout, and use it in Chromium.

    python tests/scripts/install.py {wheel,sdist,git} [--python PYTHON] [--lowest]

The installed package is made read-only first. `git` installs what has been committed.
"""

import argparse
import json
import os
import shutil
import stat
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "helpers"))

from lab_pages import (
    Lab,
    Server,
    cell,
    chromium,
    explorer,
    move,
    move_step_size,
    run_all,
    save,
    slide_with,
)
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]


def install(source, python, lowest, home):
    subprocess.run([python, "-m", "venv", home / "venv"], check=True)
    python = home / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    if source == "git":
        wanted = [f"git+{ROOT.as_uri()}"]
    else:
        build = [sys.executable, "-m", "hatchling", "build", "-t", source, "-d", home / "built"]
        subprocess.run(build, cwd=ROOT, check=True)
        wanted = list((home / "built").iterdir())
    if lowest:
        project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        wanted += [each.partition(",")[0].replace(">=", "==") for each in project["dependencies"]]
    if source == "wheel":  # uv is much the quicker with the requirements. pip has the last word.
        uv = [sys.executable, "-m", "uv", "-q", "pip", "install", "--system-certs"]
        subprocess.run([*uv, "--python", python, *wanted], cwd=home, check=True)
        subprocess.run([*uv[:-2], "uninstall", "--python", python, "mcbook"], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", *wanted], cwd=home, check=True)
    os.environ["XDG_CACHE_HOME"] = str(home / "cache")
    # Otherwise the first cell may say that it is building this cache.
    subprocess.run([python, "-c", "import matplotlib.font_manager"], check=True)
    return python


def make_read_only(python, home):
    """Returns the command for a Python that has to respect it, even when root runs it."""
    package = next(home.glob("venv/**/site-packages/mcbook"))
    for path in [package, *package.rglob("*")]:
        path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    humbled = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] * is_root
    probe = [*humbled, python, "-c", "import sys; open(sys.argv[1], 'a')", package / "cli.py"]
    assert subprocess.run(probe, capture_output=True, check=False).stderr.count(b"PermissionError")
    return [*humbled, python]


def use(python, home):
    # Older JupyterLabs would leave the cells that are out of sight out of the page.
    settings = home / "JUPYTER_CONFIG_DIR/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        with Lab(browser, home, python, "jupyterlab") as lab:
            page = lab.open("00-start-here")
            (found := cell(page, "start-broken-stick")).get_by_role("button", name="Wake").click()
            move(found.locator(".mcbook-explorer"), "Sample count")
            assert "widget-view" not in json.dumps(save(page))
        with Lab(browser, home, python) as lab:
            page = lab.open("09-metropolis")
            run_all(page)
            errors = page.locator('[data-mime-type="application/vnd.jupyter.stderr"]')
            assert errors.count() == 0, errors.all_text_contents()
            move_step_size(explorer(page, "Step size"))
        with Server(home, "slides", "9", python=python) as slides:
            move_step_size(slide_with(browser.new_page(), slides.address, "Step size"))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("source", choices=["wheel", "sdist", "git"])
    parser.add_argument("--python", default=sys.executable)
    parser.add_argument("--lowest", action="store_true", help="pyproject.toml's lower bounds")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        python = install(given.source, shutil.which(given.python), given.lowest, home)
        use(make_read_only(python, home), home)
    print(f"Installed from {given.source}: the sliders move in both JupyterLabs, and in slides.")


if __name__ == "__main__":
    main()
