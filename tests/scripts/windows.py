"""Run the course with Windows' own Python, under Wine, from a folder with a space and an accent.

    python tests/scripts/windows.py [--quick] [--folder FOLDER]

It needs Debian's wine and wine64, and micromamba. --quick fetches the wheels with this machine's
uv, so that start.py has only the course left to install. It leaves out the browser, the library's
tests, and the endless loop: Wine cannot tell another process's time, unless a core is idle.
--folder keeps the installation, for the next run.
"""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "helpers"))

import classroom
import releases
from lab_pages import Lab, Server, cell, chromium, explorer, move_step_size, slide_with
from playwright.sync_api import sync_playwright

from mcbook.book.layout import text_of

ROOT = Path(__file__).resolve().parents[2]
#: Wine 8 lacks what Python 3.12 and newer Rust programs call. So uv cannot run there either.
PYTHON, GAPS = "python=3.11", "rpds-py==0.18.1"
LIBRARY = "diagnostics integrate ising markov mcmc perfect plots sequential support variates"
ENDLESS = """try:
    k = 0
    while True: k += 1
finally:
    open("Z:" + {!r}, "w").close()
exercises.submit("inversion-by-hand", 1)"""
LOCK = "import sys; file = open(sys.argv[1]); print(flush=True); input()"


def wine(*command, fails=False):
    """Its output goes through a pipe, and so is in cp1252."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run(["wine", *command], check=False, **pipes)
    said = done.stdout.decode("cp1252", "replace")
    assert bool(done.returncode) == fails, said[-5000:]
    return said


def set_up(home, clone, is_quick):
    """Windows with a Python, and the checkout as it is now."""
    base = home / "wine/drive_c/Python"
    if not base.exists():
        wine("winecfg", "-v", "win10")
        create = ["micromamba", "create", "-qy", "-c", "conda-forge", "--platform", "win-64"]
        subprocess.run([*create, "-p", base, PYTHON], check=True)
        shutil.rmtree(base / "lib")  # Windows could not have this beside Lib.
        (home / "wine/drive_c/gaps.txt").write_text(GAPS)
    listed = subprocess.check_output(["git", "ls-files", "-co", "--exclude-standard"], cwd=ROOT)
    for name in (it for it in os.fsdecode(listed).splitlines() if (ROOT / it).is_file()):
        (clone / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, clone / name)
    if is_quick and not (clone / ".venv").exists():
        wine(base / "python.exe", "-m", "venv", clone / ".venv")
        fetch = [sys.executable, "-m", "uv", "-q", "pip", "install", "--system-certs", GAPS]
        fetch += ["-r", "pyproject.toml", "-c", "constraints.txt", "--python-version", "3.11"]
        packages = clone / ".venv/Lib/site-packages"
        fetch += ["--python-platform", "windows", "--target", packages]
        subprocess.run(fetch, cwd=clone, check=True)
        for name in ("etc", "share"):
            (packages / name).rename(clone / ".venv" / name)
    return [base / "python.exe", clone / "start.py"]


def update(start, copy):
    notebook = releases.notebook("0.3.0", "00-start-here")
    place = classroom.place_of(notebook, 'check("start-two-dice"')
    mine = "# Six sur trente-six, à π près\n" + classroom.right("start-two-dice")
    notebook["cells"][place] = classroom.code(mine) | {"id": "mine"}
    path = classroom.save(copy / "00-start-here.ipynb", notebook)
    before = path.read_bytes()
    wine(*start, "update", copy)
    texts = list(map(text_of, json.loads(path.read_bytes())["cells"]))
    assert mine in texts
    assert any("in Colab" in each for each in texts)
    assert [it.read_bytes() for it in copy.glob("before-update/**/*.ipynb")] == [before]


def in_the_browser(home, python):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        with Lab(browser, home, python) as lab:
            page = lab.open("09-metropolis")
            cell(page, "metropolis-step-size").get_by_role("button", name="Wake").click()
            move_step_size(explorer(page, "Step size"))
            page.close()
        with Server(home, "slides", "9", python=python) as slides:
            move_step_size(slide_with(browser.new_page(), slides.address, "Step size"))


def homework(start, python, work, has_loop):
    (work / "roster.csv").write_bytes("id;name\r\n1;Zoé Roy\r\n2;Émile Li\r\n".encode("cp1252"))
    sheet = start[1].parent / "course/sheets/draws.toml"
    wine(*start, "sheet", sheet, work / "devoir", "--roster", work / "roster.csv")
    for name in "12":
        notebook = json.loads((work / f"devoir/solutions/{name}.ipynb").read_bytes())
        if name == "2" and has_loop:
            place = classroom.place_of(notebook, 'submit("inversion-by-hand"')
            notebook["cells"][place]["source"] = ENDLESS.format(str(work / "interrupted"))
        classroom.save(work / f"élèves/{name}.ipynb", notebook)
    marks = work / "notes d'été.csv"
    mark = [*start, "mark", work / "élèves", "--csv", marks, "--key", work / "devoir/key"]
    assert "--unconfined" in wine(*mark, fails=True)
    mark += ["--unconfined", "--time-limit", "10", *([] if has_loop else ["--jobs", "1"])]
    wine(*mark)
    with marks.open(encoding="utf-8-sig") as file:
        right, looping = csv.DictReader(file)
    assert (right["student"], right["total"]) == ("Zoé Roy", "13"), right
    assert (looping["inversion-weibull"], looping["importance-allocation"]) == ("3", "2"), looping
    assert ("time limit" in looping["notes"]) == has_loop, looping
    assert (work / "interrupted").exists() == has_loop, "the loop was killed, and not interrupted"
    # Another program has the table open, as Excel would.
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([*python, "-c", LOCK, marks], **pipes) as excel:
        excel.stdout.readline()
        assert "close it in Excel" in wine(*mark, fails=True)


def main(home, is_quick):
    os.environ.pop("PYTHONPATH", None)
    os.environ.update(WINEPREFIX=str(home / "wine"), WINEDEBUG="-all", LANG="C.UTF-8")
    os.environ.update(WINEDLLOVERRIDES="ucrtbase=n,b;mscoree=;mshtml=")
    os.environ.update(WINEPATH=r"C:\Python;C:\Python\Library\bin", PIP_CONSTRAINT=r"C:\gaps.txt")
    clone, work = home / "Cours d'été", Path(tempfile.mkdtemp(prefix="travail é ", dir=home))
    # Under Wine, Python cannot start if its errors go to a file.
    python = ["sh", "-c", 'exec wine "$@" 2>&1', "sh", clone / ".venv/Scripts/python.exe"]
    os.chdir(work)  # So that a path from / is on the same drive.
    (home / "wine").mkdir(exist_ok=True)
    try:
        # Or Windows would boot for each command. Its services must hold none of our pipes.
        nowhere = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
        for command in [["wineserver", "-p"], ["wine", "wineboot"]] if is_quick else []:
            subprocess.run(command, check=True, **nowhere)
        start = set_up(home, clone, is_quick)
        assert "Your notebooks are in Z:" in wine(*start, "init", work / "copie")
        update(start, work / "copie")
        homework(start, python, work, has_loop=not is_quick)
        print("Under Wine, start.py, init, update, sheet and mark work.", flush=True)
        if not is_quick:
            in_the_browser(work, python)
            print("So do the sliders, in JupyterLab and in a live deck.", flush=True)
            folders = [f"tests/{each}" for each in LIBRARY.split()]
            print(
                wine(*start, "test", "-q", "mcbook", *folders, "tests/exercises/test_time_limit.py")
            )
    finally:
        subprocess.run(["wineserver", "-k"], check=False)  # Only those of this WINEPREFIX.


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--folder", type=Path)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        main((given.folder or Path(folder)).resolve(), given.quick)
