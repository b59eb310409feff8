"""Machine code on disk is used again, but never once a source that went into it has changed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mcbook

PROBE = """
from {module} import {function} as function
print(function({arguments}), sum(function.stats.cache_hits.values()))
"""


@pytest.fixture
def clone(tmp_path):
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(mcbook.__file__).parent, tmp_path / "mcbook", ignore=ignore)
    (tmp_path / "pyproject.toml").touch()
    return tmp_path


def probe(clone, **words):
    """The function's value, and whether its code came from the disk."""
    # Python's own cache would miss an edit that keeps a file's size and time.
    command = [sys.executable, "-B", "-c", PROBE.format(**words)]
    value, hits = subprocess.check_output(command, cwd=clone, text=True).split()
    return int(value), hits == "1"


def edit(path, old, new):
    """Change a file, but not its time: an installer may give every release the same one."""
    before, text = path.stat(), path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_a_change_to_a_callee_in_another_file_takes_effect(clone):
    call = {"module": "mcbook.ising.random_site", "function": "site_of", "arguments": "1, 1, 99"}
    value, from_disk = probe(clone, **call)
    assert not from_disk
    assert probe(clone, **call) == (value, True)
    edit(clone / "mcbook/_support/splitmix.py", "place) * count)", "place) * count) + 100")
    assert probe(clone, **call) == (value + 100, False)
    assert len(list(clone.glob("mcbook/ising/__pycache__/*site_of*.nbi"))) == 1


def test_a_change_to_a_constant_in_a_chapters_other_file_takes_effect(clone):
    folder = clone / "course" / "ch99_extra"
    folder.mkdir(parents=True)
    (folder / "constants.py").write_text("ANSWER = 41")
    (folder / "explorers.py").write_text(
        "from mcbook.explorers import compiled\nfrom .constants import ANSWER\n"
        "@compiled\ndef answer():\n    return ANSWER"
    )
    call = {"module": "mcbook.course.ch99_extra.explorers", "function": "answer", "arguments": ""}
    assert [probe(clone, **call) for _ in range(2)] == [(41, False), (41, True)]
    edit(folder / "constants.py", "41", "42")
    assert probe(clone, **call) == (42, False)
