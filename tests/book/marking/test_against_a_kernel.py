"""The marker gives what Jupyter gives. The oracle is what nbclient shows on a plain kernel."""

import csv
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor

import classroom
import forked_kernels
import nbformat
import pytest
import student_styles
from nbclient import NotebookClient

from mcbook import exercises

NOTEBOOKS = {
    f"{name}, {'right' if ways == 6 else 'wrong'}": (student_styles.notebook(style, ways), ways)
    for name, style in student_styles.STYLES.items()
    for ways in (6, 5)
} | {f"generated {seed}": (student_styles.generated(seed), 6) for seed in range(20)}
#: The marker's kernels are forks. These styles could tell, so the oracle's are not.
IN_A_NEW_PROCESS = {"plain, right"} | {
    f"{name}, right"
    for name, style in student_styles.STYLES.items()
    if re.search(r"(?m)import|^\s*[%!]|open\(|random|exit", style)
}
#: What the student reads when an answer is right.
PRAISE = {
    name: repr(exercises.check(name, exercises.catalog()[name].reference))
    for name in ("start-two-dice", "start-tenfold", "metropolis-which-rule")
}


def seen_in_jupyter(name, folder):
    path = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    notebook = nbformat.read(folder / "work.ipynb", 4)
    # The outputs are all in by the end, and a polite shutdown would add a quarter to the time.
    client = NotebookClient(notebook, allow_errors=True, shutdown_kernel="immediate")
    # Kernels that start together may be given the same port, so on Unix they get files.
    client.km = client.create_kernel_manager()
    if os.name != "nt":
        client.km.transport, client.km.ip = "ipc", str(folder / "k")
    if sys.platform == "linux" and name not in IN_A_NEW_PROCESS:
        about = {"kernel_id": folder.name, "kernel_spec": client.km.kernel_spec}
        client.km.provisioner = forked_kernels.Provisioner(parent=client.km, **about)
    ran = client.execute(cwd=folder, env=os.environ | {"PATH": path}, cleanup_kc=True)
    outputs = [output for cell in ran.cells for output in cell.outputs]
    assert all(cell.execution_count for cell in ran.cells)
    text = "".join(it.get("text") or it.get("data", {}).get("text/plain", "") for it in outputs)
    return {name for name, words in PRAISE.items() if words in text}


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    home = tmp_path_factory.mktemp("k")
    for number, (notebook, ways) in enumerate(NOTEBOOKS.values()):
        folder = classroom.save(home / "class" / f"{number:03}" / "work.ipynb", notebook).parent
        for name, text in student_styles.files(ways).items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "mcbook", "mark", "class", "--csv", "marks.csv"]
    subprocess.run(command, cwd=home, check=True)
    with (home / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    with ThreadPoolExecutor(2) as threads:
        folders = sorted(shutil.move(home / "class", home / "c").iterdir())
        seen = threads.map(seen_in_jupyter, NOTEBOOKS, folders)
    return dict(zip(NOTEBOOKS, zip(rows, seen, strict=True), strict=True))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_students_mark_is_what_jupyter_shows(both, name):
    row, seen = both[name]
    assert {each for each in PRAISE if row.get(each) == "1"} == seen
    assert (int(row["total"]), row["flags"]) == (len(seen), "")
    if not name.startswith("generated"):
        assert bool(seen) == name.endswith("right")


def test_the_generated_notebooks_have_every_total(both):
    assert {len(both[name][1]) for name in both if name.startswith("generated")} == {0, 1, 2, 3}
