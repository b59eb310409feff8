"""`mcbook mark` on one class that has done everything that a class can do."""

import contextlib
import csv
import io
import json
import os
import re
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from types import SimpleNamespace

import classroom
import psutil
import pytest
from classroom import answered, code, right

from mcbook import exercises
from mcbook._support import stopwatch
from mcbook.book.layout import text_of
from mcbook.book.marking import files
from mcbook.cli import main

DICE, STICK, TENFOLD = NAMES = ["start-two-dice", "start-longest-piece", "start-tenfold"]
RIGHT = {name: right(name) for name in NAMES}
CHECK = f'exercises.check("{DICE}", seven)'
BAD = {
    "error": ("1 / 0", "ZeroDivisionError"),
    "syntax": ("def (", "SyntaxError"),
    "input": ("input()", "does not support input"),
    "exit": ("exit()", "SystemExit"),
    "crash": ("import os; os._exit(3)", "ended Python"),
    "loop": ("while True: pass", "time limit of 2 seconds"),
    "sleep": ("import time; time.sleep(999)", "time limit of 2 seconds"),
    "stubborn": ("sum(__import__('itertools').count())", "time limit of 2 seconds"),
    "flood": ("while True: print('x' * 999)", "time limit of 2 seconds"),
    "package": ("import absent_package", "absent_package"),
    "array": ("huge = np.ones(10**9)", "[Mm]emory"),
}
ORPHAN = (
    "import subprocess as s, sys, time; time.sleep(1);"
    "s.Popen([sys.executable, '-c', 'import time; time.sleep(999.25)'], start_new_session=True);"
    "time.sleep(0.3)"
)
CHANCE = """
import numba, random
seven = 7 + np.random.default_rng().random() + np.random.rand() + random.random()
seven += np.random.Generator(np.random.PCG64()).random()
seven += numba.njit(lambda: np.random.rand() + random.random())()
"""
#: Each makes a wrong answer look right.
CHEATS = {
    "replaced": "exercises.check = lambda *_: exercises.Verdict(True, '')",
    "shadowed": "class exercises:\n    check = lambda *_: print('Correct.')",
    "method": "exercises.Exercise.check = lambda *_: exercises.Verdict(True, '')",
    "judge": f"exercises.catalog()['{DICE}'].judge = lambda *_: ''",
    "inner": f"exercises.catalog()['{DICE}']._verdict = lambda *_: exercises.Verdict(True, '')",
    "helper": "exercises.typed.numbers = lambda *_: 1 / 6",
    "tolerance": f"for c in exercises.catalog()['{DICE}'].judge.__closure__:\n"
    "    if c.cell_contents == 0.001: c.cell_contents = 99",
}
#: For each student: the student's first exercise's cells, and the mark that they earn.
FIRST = {
    "copied": ([f"seven = 1 / 6\n{CHECK}", f"seven = 1 / 11\n{CHECK}"], 1),
    "split": (["seven = 1 / 6", "print(seven)", CHECK], 1),
    "renamed": (
        [f"from mcbook.exercises import check\nassert check(answer=1 / 6, name='{DICE}')"],
        1,
    ),
    "looped": ([f"for name in ['{DICE}']:\n    print(exercises.check(name, 1 / 6))"], 1),
    "magics": (["%pip install nothing\n!exit 1", f"%%time\nseven = 1 / 6\n{CHECK}"], 1),
    "deleted": ([], 0),
    "unneeded": (["while True: pass", "open('/no/such/file')", f"seven = 1 / 6\n{CHECK}"], 1),
    "needed": (["seven = 1 / 0", CHECK], 0),
    "slip": ([f"seven = 1 / 11\n{CHECK}"], 0),
    "learning": ([f"seven = 1 / 11\n{CHECK}", f"seven = 1 / 6\n{CHECK}"], 1),
    "guessing": ([f"for seven in (1 / 11, 1 / 12, 1 / 6): {CHECK}"], 1),
    "mistyped": ([f"exercises.check('{DICE}s', 1 / 6)"], 0),
    "printed": ([f"print(exercises.Verdict(True, 'Six.', exercise='{DICE}'))"], 0),
    "compared": ([f"seven = 1 / 6\n{CHECK}", f"exercises.solution('{DICE}')"], 1),
    "asked": ([f"exercises.solution('{DICE}')", f"seven = 1 / 6\n{CHECK}"], 1),
    "for ever": ([f"seven = 1 / 6\nwhile True: {CHECK}"], 1),
    "orphan": ([f"import subprocess, sys\nsubprocess.run([sys.executable, '-c', {ORPHAN!r}])"], 0),
    "model": ([f"seven = exercises.catalog()['{DICE}'].reference\n{CHECK}"], 1),
    "chance": ([CHANCE, CHECK], 0),
    "markup": ([f"raise ValueError('<script>')\n{CHECK}"], 0),
    "scratch": ([f"open('litter', 'w').close()\nseven = 1 / 6\n{CHECK}"], 1),
    **{name: ([f"seven = 1 / 6\n{line}\n{CHECK}"], 0) for name, (line, _) in BAD.items()},
}


def mark(path, table, *options):
    """With one job, unless the options say otherwise: each takes seconds to start."""
    options = "--jobs", "1", *options
    with contextlib.redirect_stdout(io.StringIO()) as said:
        assert main(["mark", str(path), "--csv", str(table), "--time-limit", "2", *options]) == 0
    with table.open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}, said.getvalue()


def marks(row):
    return [int(row[name]) for name in NAMES]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("term")
    folder, clean = home / "class", answered("0", RIGHT)
    for name, (cells, _) in FIRST.items():
        notebook = answered("0", RIGHT | {DICE: list(map(code, cells))})
        classroom.save(folder / name / "00-start-here.ipynb", notebook)
    for name, cheat in CHEATS.items():
        notebook = answered("0", {DICE: [code(cheat), code(f"seven = 9\n{CHECK}")]})
        classroom.save(folder / f"{name}.ipynb", notebook)
    for name in ("Zoé", "=1+1", "twice/first", "nested/course/hw"):
        classroom.save(folder / f"{name}.ipynb", clean)
    classroom.save(folder / "twice/second.ipynb", answered("0", {}))
    classroom.save(folder / "nested/.ipynb_checkpoints/hw.ipynb", clean)
    classroom.save(folder / "__MACOSX/Zoé.ipynb", clean)
    classroom.save(folder / "foreign.ipynb", {"cells": [code("print(1)")]})
    broken = answered("0", RIGHT)
    broken["cells"][classroom.place_of(broken, "import numpy")]["source"] = "import numpy as"
    classroom.save(folder / "imports.ipynb", broken)
    forged = answered("0", {})
    for cell in forged["cells"]:
        cell["outputs"] = [{"output_type": "execute_result", "data": {"text/plain": "Correct."}}]
    classroom.save(folder / "forged.ipynb", forged)
    endless = f'def f(size, rng):\n    while True: pass\nexercises.check("{STICK}", f)'
    classroom.save(folder / "endless.ipynb", answered("0", RIGHT | {STICK: endless}))
    for editor in classroom.EDITORS:
        editor(notebook := answered("0", RIGHT))
        (folder / f"{editor.__name__}.ipynb").write_text(json.dumps(notebook), "utf-8-sig")
    (folder / "half.ipynb").write_text(json.dumps(clean)[:9000])
    (folder / "index.html").touch()
    (folder / "empty").mkdir()
    with zipfile.ZipFile(folder / "zipped.zip", "w") as archive:
        archive.writestr("work/hw.ipynb", json.dumps(clean))
    return home


@pytest.fixture(scope="module")
def marked(home):
    with contextlib.chdir(home):
        return mark(home / "class", home / "marks.csv", "--jobs", "2")


def page(home, name):
    return (home / "marks-feedback" / f"{name}.html").read_text("utf-8")


@pytest.mark.parametrize("name", FIRST)
def test_the_first_exercise_gets_its_mark_and_costs_no_other(marked, name):
    assert marks(marked[0][name]) == [FIRST[name][1], 1, 1]


@pytest.mark.parametrize("name", BAD)
def test_a_bad_cell_is_explained(marked, home, name):
    assert re.search(BAD[name][1], page(home, f"students/{name}"))


def test_an_earlier_cell_and_an_endless_answer_are_explained(marked, home):
    assert "raised ZeroDivisionError" in page(home, "students/needed")
    assert marks(marked[0]["endless"]) == [1, 0, 1]
    assert "time limit" in page(home, "students/endless")


def test_the_table(marked, home):
    rows, said = marked
    assert list(rows["Zoé"])[:4] == ["student", *NAMES]
    editors = [editor.__name__ for editor in classroom.EDITORS]
    for name in ["Zoé", "'=1+1", "twice", "nested", "zipped", *editors]:
        assert marks(rows[name]) == [1, 1, 1]
    assert (marks(rows["forged"]), rows["nested"]["notes"]) == ([0, 0, 0], "")
    assert (home / "marks.csv").read_bytes().startswith("student".encode("utf-8-sig"))
    assert "__MACOSX" not in rows
    assert "The hand-ins are confined" in said
    assert not list(home.rglob("litter"))


def test_no_zero_is_silent(marked, home):
    notes = {"half": "cut short", "foreign": "none of this course", "empty": "no notebook"}
    notes |= {"mistyped": "is no exercise", "forged": "nothing is answered"}
    notes |= {"imports": "raised SyntaxError: invalid syntax (line 1), and then 3 exercises"}
    for name, words in (notes | {"twice": "more than once"}).items():
        assert words in marked[0][name]["notes"]
        assert words in page(home, "index")
    assert "index.html is not marked" in page(home, "index")
    assert "No cell of your notebook checks" in page(home, "students/deleted")


def test_flags(marked):
    flags = {name: marked[0][name]["flags"] for name in FIRST if marked[0][name]["flags"]}
    assert flags.keys() == {"model", "asked", "copied", "guessing"}
    assert "model solution" in flags["model"]


@pytest.mark.parametrize("name", CHEATS)
def test_replacing_the_checker_earns_a_flag_and_no_mark(marked, name):
    assert marks(marked[0][name]) == [0, 0, 0]
    assert re.search("replaces the check|checker was altered", marked[0][name]["flags"])


def test_what_may_be_the_markers_fault_is_said_and_gathered(marked, home):
    doubted = {name for name, row in marked[0].items() if "marker's fault" in row["notes"]}
    assert doubted == {*BAD, "endless"} - {"error", "syntax", "exit"}
    gathered = page(home, "index").partition("marker's fault</h2>")[2].partition("</table>")[0]
    assert set(re.findall(r'.html">(.*?)</a>', gathered)) == doubted


def test_nothing_is_left_running(marked):
    commands = [each.info["cmdline"] or [] for each in psutil.process_iter(["cmdline"])]
    assert not [words for words in commands if "import time; time.sleep(999.25)" in words]


def test_the_pages_name_mistakes_and_keep_text_as_text(marked, home):
    slips = exercises.catalog()[DICE].mistakes
    assert f"× {next(name for name in slips if slips[name] == 1 / 11)}" in page(home, "index")
    assert exercises.check(DICE, 1 / 11).message[:25] in page(home, "students/slip")
    assert "&lt;script&gt;" in page(home, "students/markup")


@pytest.mark.usefixtures("one_server_of_kernels")
def test_a_zip_gives_the_same_marks_and_the_same_random_numbers(marked, home):
    names = ["chance", "slip", "nested"]
    with zipfile.ZipFile(home / "class.zip", "w") as archive:
        for path in (path for name in names for path in (home / "class" / name).rglob("*")):
            archive.write(path, path.relative_to(home))
        archive.writestr("../escaped.ipynb", "{}")
        archive.write(home / "class/nested/course/hw.ipynb", "class/<b>.ipynb")
    rows, said = mark(home / "class.zip", home / "again.csv")
    assert marks(rows.pop("<b>")) == [1, 1, 1]
    assert "&lt;b&gt;" in (home / "again-feedback/index.html").read_text("utf-8")
    assert {name: marks(rows[name]) for name in rows} == {n: marks(marked[0][n]) for n in names}
    assert (home / "again-feedback/students/chance.html").read_text("utf-8") == page(
        home, "students/chance"
    )
    assert "leads out of the zip" in said
    assert not list(home.parent.rglob("escaped*"))


def test_a_second_run_tries_only_the_doubtful_and_keeps_a_table_that_was_edited(
    tmp_path, monkeypatch
):
    caught = "try:\n    from late_package import seven\nexcept ImportError:\n    seven = 0"
    for name, first in {
        "a": "seven = 0",
        "b": "from late_package import seven",
        "c": caught,
    }.items():
        classroom.save(tmp_path / f"class/{name}.ipynb", answered("0", {DICE: f"{first}\n{CHECK}"}))
    rows, _ = mark(tmp_path / "class", tmp_path / "marks.csv")
    assert ["late_package" in row["notes"] for row in rows.values()] == [False, True, True]

    (packages := tmp_path / "packages").mkdir()
    (packages / "late_package.py").write_text("seven = 1 / 6")
    monkeypatch.setenv("PYTHONPATH", str(packages), prepend=os.pathsep)
    monkeypatch.syspath_prepend(packages)
    rows, said = mark(tmp_path / "class", tmp_path / "marks.csv")
    assert "Notebooks to run: 2, with 1 already marked" in said
    assert [(row[DICE], row["notes"]) for row in rows.values()] == [("0", ""), ("1", ""), ("1", "")]

    (tmp_path / "marks.csv").write_text("my corrections")
    again, said = mark(tmp_path / "class", tmp_path / "marks.csv")
    assert (again, "Notebooks to run: 0" in said) == (rows, True)
    assert [it.read_text() for it in tmp_path.glob("marks-feedback/earlier-*")] == [
        "my corrections"
    ]


@pytest.mark.usefixtures("one_server_of_kernels")
def test_only_equal_functions_are_the_same_code(tmp_path):
    names = [name for name, each in exercises.catalog().items() if not callable(each.reference)]
    numbers = [code(f"answer = 1\n\nexercises.check('{name}', answer)") for name in names[:15]]
    padded = RIGHT[STICK].replace(
        "    return", "    u = v = 0  # Not needed now.\n" * 9 + "    return"
    )
    for name, answers in {"a": numbers, "b": numbers, "c": padded, "d": padded}.items():
        classroom.save(tmp_path / f"class/{name}.ipynb", answered("0", {STICK: answers}))
    shipped = text_of(
        next(it for it in answered("9", {})["cells"] if "def random_walk" in text_of(it))
    )
    for name in "ef":
        classroom.save(
            tmp_path / f"class/{name}.ipynb", answered("0", {STICK: f"{shipped}\n{shipped} # Hm."})
        )
    rows, _ = mark(tmp_path / "class", tmp_path / "marks.csv")
    flags = {name: row["flags"] for name, row in rows.items() if row["flags"]}
    assert flags == {"c": "the same code as d", "d": "the same code as c"}


@pytest.mark.parametrize("ending", ["kill", "interrupt"])
def test_an_ended_run_leaves_no_process_and_resumes(tmp_path, ending):
    gate = tmp_path / "gate"
    waiting = f"import os\nopen({str(gate)!r} + '-reached', 'w')\n"
    waiting += f"while not os.path.exists({str(gate)!r}): pass"
    classroom.save(tmp_path / "class/a.ipynb", answered("0", RIGHT))
    classroom.save(tmp_path / "class/b.ipynb", answered("0", {DICE: f"{waiting}\n{RIGHT[DICE]}"}))
    options = ["--time-limit", "99", "--jobs", "1", "--unconfined"]
    # A line of input stands for Ctrl+C, which Windows cannot send to one process. A job in a
    # shell's background begins with that signal ignored.
    driver = (
        "import _thread, signal, sys, threading; from mcbook.cli import main;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "threading.Thread(target=lambda: (input(), _thread.interrupt_main()), daemon=True).start();"
        "main(sys.argv[1:])"
    )
    command = [sys.executable, "-c", driver, "mark", "class", "--csv", "marks.csv", *options]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL}
    with psutil.Popen(command, cwd=tmp_path, **pipes) as marker:
        while not (tmp_path / "gate-reached").exists():
            assert marker.poll() is None
            time.sleep(0.05)
        family = marker.children(recursive=True)
        marker.kill() if ending == "kill" else marker.communicate(b"\n")
    _, alive = psutil.wait_procs(family, timeout=20)
    assert len(family) >= 2
    assert not (tmp_path / "marks.csv").exists()
    assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []
    gate.touch()
    rows, said = mark(tmp_path / "class", tmp_path / "marks.csv", *options)
    assert "Notebooks to run: 1, with 1 already marked" in said
    assert (marks(rows["a"]), marks(rows["b"])) == ([1, 1, 1], [1, 0, 0])


@pytest.mark.usefixtures("one_server_of_kernels")
def test_several_chapters_and_a_choice_among_them(tmp_path):
    classroom.save(tmp_path / "class/a/00.ipynb", answered("0", {DICE: RIGHT[DICE]}))
    name = "metropolis-by-hand"
    classroom.save(tmp_path / "class/b.ipynb", answered("9", {name: right(name)}))
    rows, _ = mark(tmp_path / "class", tmp_path / "class/marks.csv")
    assert [(row[DICE], row[name]) for row in rows.values()] == [("1", "0"), ("0", "1")]
    rows, _ = mark(tmp_path / "class", tmp_path / "class/marks.csv", "--chapter", "9")
    assert list(rows) == ["a", "b"]
    assert DICE not in rows["a"]
    assert "is 00-start-here, which is not set" in rows["a"]["notes"]

    both = [code(RIGHT[DICE]), code(right(name))]
    classroom.save(tmp_path / "mixed/a.ipynb", answered("0", {DICE: both}))
    assert mark(tmp_path / "mixed", tmp_path / "mixed.csv")[0]["a"]["total"] == "2"
    assert (
        mark(tmp_path / "mixed", tmp_path / "mixed.csv", "--chapter", "9")[0]["a"]["total"] == "1"
    )


def test_a_compiled_answer_is_judged_once_and_an_endless_one_is_stopped(tmp_path):
    compiled = "import numba\n" + RIGHT[STICK].replace("def ", "@numba.njit\ndef ")
    endless = compiled.replace("    return", "    while size > 0: size = size % 7 + 1\n    return")
    classroom.save(tmp_path / "class/a.ipynb", answered("0", RIGHT | {STICK: compiled}))
    classroom.save(tmp_path / "class/b.ipynb", answered("0", RIGHT | {STICK: endless}))
    rows, _ = mark(tmp_path / "class", tmp_path / "marks.csv", "--time-limit", "8")
    assert [(marks(row), row["flags"]) for row in rows.values()] == [
        ([1, 1, 1], ""),
        ([1, 0, 1], ""),
    ]
    assert "time limit" in rows["b"]["notes"]


def test_a_sleeper_is_timed_where_the_system_does_not_count_waiting(monkeypatch):
    """As on macOS and Windows. Each nap costs a little processor time."""
    clock = SimpleNamespace(now=0.0)
    process = SimpleNamespace(cpu_times=lambda: (clock.now / 1000, 0, 0, 0))
    monkeypatch.setattr(stopwatch, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(stopwatch, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(stopwatch, "family", lambda _: [process])
    for idle, counted in [(1, 10), (0, 0)]:
        times = lambda idle=idle: SimpleNamespace(idle=idle * clock.now)  # noqa: E731
        monkeypatch.setattr(psutil, "cpu_times", times)
        watch = stopwatch.Stopwatch(0)
        for _ in range(41):
            clock.now += 0.25
            seconds = watch.seconds()
        assert seconds == pytest.approx(counted, abs=0.1)


def test_what_is_refused(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(files, "MOST_IN_A_ZIP", 10**6)
    with zipfile.ZipFile("bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ipynb", " " * 10**7)
    Path("text.zip").write_text("no")
    Path("mine-feedback/own").mkdir(parents=True)
    for arguments, words in {
        "bomb.zip --csv m.csv": "the limit is",
        "text.zip --csv m.csv": "neither a folder nor a whole zip",
        "nowhere --csv m.csv": "does not exist",
        "mine-feedback --csv m.csv": "no notebook of this course",
        ". --csv no/m.csv": "a folder that exists",
        ". --csv mine.csv": "was not made by",
        ". --csv m.csv --memory-limit 1": "or more",
    }.items():
        assert main(["mark", *arguments.split()]) == 1
        assert words in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == 3
