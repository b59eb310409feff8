"""Editions that a merge has dropped from ``notebooks/editions/``, found again in git's history."""

import subprocess
from collections.abc import Sequence
from pathlib import Path

from mcbook.book import history

#: What the folder descends from; and, after a rebase, what it descended from before.
ANCESTORS = ("HEAD", "MERGE_HEAD")
ALSO_REWRITTEN = (*ANCESTORS, "REBASE_HEAD", "ORIG_HEAD")


def _git(folder: Path, *arguments: str, given: str = "") -> bytes:
    """Nothing, if there is no git or no repository."""
    try:
        command = ["git", *arguments]
        done = subprocess.run(command, cwd=folder, input=given.encode(), capture_output=True)
    except OSError:
        return b""
    return b"" if done.returncode else done.stdout


def earlier_files(notebook: Path, tips: Sequence[str]) -> list[bytes]:
    """Every form that the file of a notebook's editions has had in those commits, oldest first."""
    folder, name = (
        notebook.parent,
        history.file_of(notebook).relative_to(notebook.parent).as_posix(),
    )
    # Without --full-history, git would leave out the side that a merge did not take.
    options = "--full-history", "--topo-order", "--reverse", "--ignore-missing"
    commits = _git(folder, "rev-list", *options, *tips, "--", name).decode().split()
    wanted = "".join(f"{commit}:./{name}\n" for commit in commits)
    found = _git(folder, "cat-file", "--batch-check", given=wanted).decode().splitlines()
    blobs = dict.fromkeys(line.split()[0] for line in found if " blob " in line)
    return [_git(folder, "cat-file", "blob", blob) for blob in blobs]
