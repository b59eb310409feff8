"""What a confined hand-in can and cannot do, on files and a server that the test sets up."""

import socket

import classroom
import pytest
from classroom import answered, right
from term import rows, run

from mcbook.book.marking import confinement
from mcbook.book.marking.running import Cell, Limits, Runner

DICE = "start-two-dice"
pytestmark = pytest.mark.skipif(not confinement.is_available(), reason="no confinement here")
IMPORTS = "import os, pathlib, shutil, socket, subprocess, sys, tempfile"
REFUSED = [
    "key.read_text()",
    "os.listdir(key.parent)",
    "key.write_text('')",
    "os.truncate(key, 0)",
    "key.unlink()",
    "key.rename('taken')",
    "key.with_name('new').touch()",
    "os.symlink(key, 'link'); open('link').read()",
    "import numpy; open(numpy.__file__, 'r+')",
    "socket.socket().connect(server)",
    "socket.socket(type=socket.SOCK_DGRAM).sendto(b'', server)",
]
ALLOWED = [
    "os.mkdir('own'); open('own/file', 'w').close(); shutil.copytree('own', 'copy')",
    "tempfile.NamedTemporaryFile().close()",
    "assert subprocess.run([sys.executable, '-c', f'open({str(key)!r})']).returncode",
    "assert 'A_SECRET' not in os.environ",
    "import matplotlib.pyplot as plt; plt.plot([1]); plt.savefig('picture.png')",
]


def test_a_hand_in_has_its_own_folder_and_nothing_of_the_lecturers(tmp_path, monkeypatch):
    monkeypatch.setenv("A_SECRET", "1")
    (key := tmp_path / "key.json").write_text("answers")
    mode = key.stat().st_mode
    with socket.create_server(("127.0.0.1", 0)) as server, Runner(Limits(30, 2000, 1)) as runner:
        first = f"{IMPORTS}\nkey, server = pathlib.Path({str(key)!r}), {server.getsockname()}"
        codes = [first, *REFUSED, *ALLOWED, "key.chmod(0)"]
        ran = runner.run([Cell(k, it, 30) for k, it in enumerate(codes)])
        errors = {cell.code: outcome.error for cell, outcome in ran.items()}
        assert {it: errors[it] for it in REFUSED} == dict.fromkeys(REFUSED, "PermissionError")
        assert {it: errors[it] for it in ALLOWED} == dict.fromkeys(ALLOWED, "")
        runner.run([Cell(1, f"{IMPORTS}\nshutil.rmtree(os.environ['HOME'], True)", 30)])
        assert not any(it.trouble for it in runner.run([Cell(1, "1", 30)]).values())
    assert (key.read_text(), key.stat().st_mode) == ("answers", mode)
    assert list(tmp_path.iterdir()) == [key]


@pytest.fixture
def command(tmp_path):
    classroom.save(tmp_path / "class/a.ipynb", answered("0", {DICE: right(DICE)}))
    return ["mark", tmp_path / "class", "--csv", tmp_path / "marks.csv"]


def test_with_no_confinement_it_stops_unless_it_is_told_to_go_on(command, monkeypatch):
    monkeypatch.setattr(confinement, "is_available", lambda: False)
    assert "cannot confine" in run(*command, status=1)
    assert not command[-1].exists()
    assert "with your rights" in run(*command, "--unconfined")
    assert rows(command[-1])[0][DICE] == "1"


def test_the_proof_finds_the_lecturers_files_among_the_packages(command, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert "the confinement does not hold: a hand-in could read" in run(*command, status=1)
    assert not command[-1].exists()
