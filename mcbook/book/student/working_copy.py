"""A student's own copy of the notebooks. Nothing here alters or deletes a student's file."""

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from mcbook.book import edition, history
from mcbook.book.chapters import CourseError
from mcbook.book.files import as_json, read_notebook, write_atomically
from mcbook.book.student import pairing, stills


def default_folder() -> Path:
    """Where the working copy lives unless another folder is named."""
    return Path.home() / "monte-carlo-course"


def _refuse_misfits(folder: Path, shipped: Sequence[Path]) -> None:
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file; name a folder for the working copy")
    if folder.resolve() == shipped[0].parent.resolve():
        raise CourseError(f"{folder} holds the course's originals; name another folder to work in")


def require(folder: Path, shipped: Sequence[Path]) -> None:
    """Refuse a folder that is not a working copy."""
    _refuse_misfits(folder, shipped)
    if not any(os.path.lexists(folder / original.name) for original in shipped):
        raise CourseError(
            f"{folder} has none of the course's notebooks; name your folder, or make one with "
            "`mcbook lab`"
        )


def restore(
    folder: Path, shipped: Sequence[Path], *, dry_run: bool = False, pictures: bool = False
) -> tuple[list[str], list[Path]]:
    """Write the chapters that are missing, or unchanged and old.

    With ``pictures``, also write those that are unchanged but have lost an explorer's picture.
    Returns what to say, and the originals of the chapters that the student has changed.
    """
    added, updated, changed = list[str](), list[str](), list[Path]()
    for original in shipped:
        copy, content = folder / original.name, original.read_bytes()
        latest = edition.recorded(read_notebook(original))
        present, made_from = _editions(copy)
        is_missing = not os.path.lexists(copy)
        unchanged = (made_from, latest, *history.editions(original))
        if not is_missing and (present is None or present not in unchanged):
            changed.append(original)
            continue
        if present == latest and (not pictures or stills.are_whole(read_notebook(copy))):
            continue
        # Jupytext would take the file that is written now for the newer, and copy it over that.
        if scripts := pairing.scripts_of(copy):
            if is_missing and not dry_run:
                added += _restore_from(scripts[0], copy)
            changed += [original] if copy.exists() else []
            continue
        if present != latest:
            (added if is_missing else updated).append(copy.name)
        if not dry_run:
            write_atomically(copy, content)
    verbs = ("Would add", "Would update") if dry_run else ("Added", "Updated")
    return [line for line in map(_listed, verbs, (added, updated)) if line], changed


def _restore_from(script: pairing.Script, copy: Path) -> list[str]:
    """Make a notebook from the script that it was paired with, and leave that the newer."""
    try:
        write_atomically(copy, as_json(pairing.read(script)))
    except ValueError:
        return []
    os.utime(copy, (script.path.stat().st_mtime - 1,) * 2)
    return [copy.name]


def refresh(folder: Path, shipped: Sequence[Path]) -> list[str]:
    """Bring the folder up to date, but for the notebooks that are changed. Says what it did."""
    _refuse_misfits(folder, shipped)
    folder.mkdir(parents=True, exist_ok=True)
    lines, changed = restore(folder, shipped, pictures=True)
    for original in changed:
        copy, latest = folder / original.name, edition.recorded(read_notebook(original)) or ""
        if latest not in (_editions(copy)[1], _made_from(copy, original)):
            beside = _put_beside(copy, original.read_bytes(), latest)
            lines.append(
                f"Kept your {copy.name} as it is. The present edition is in {beside.name}. "
                "To bring it into yours, with your work kept, press Update in JupyterLab, or run: "
                + _update_command(folder)
            )
    return lines


def _update_command(folder: Path) -> str:
    """What to type in this very shell."""
    words = ["mcbook"] if shutil.which("mcbook") else [sys.executable, "-m", "mcbook"]
    words += ["update", *{str(folder.resolve())} - {str(default_folder().resolve())}]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _offer(copy: Path, latest: str) -> Path:
    return copy.with_name(f"{copy.stem}.new-{latest[:8]}.ipynb")


def remove_offer(copy: Path, original: Path) -> None:
    """Take away the present edition that was put beside a notebook, if it has never been saved."""
    beside = _offer(copy, edition.recorded(read_notebook(original)) or "")
    if (
        beside.is_file()
        and not beside.is_symlink()
        and beside.read_bytes() == original.read_bytes()
    ):
        beside.unlink()


def _editions(path: Path) -> tuple[str | None, str | None]:
    """The fingerprint of a file's cells and the edition that it names, if it is a notebook."""
    try:
        notebook = read_notebook(path)
        present = None if path.is_symlink() else edition.fingerprint(path.stem, notebook)
        return present, edition.recorded(notebook)
    except ValueError:
        return None, None


def _made_from(copy: Path, original: Path) -> str | None:
    """The edition that a file came from, even if Colab or Jupytext has dropped the record."""
    try:
        return history.origin(read_notebook(copy), history.editions(original))
    except ValueError:
        return None


def _put_beside(copy: Path, content: bytes, latest: str) -> Path:
    beside = _offer(copy, latest)
    while os.path.lexists(beside) and _editions(beside)[1] != latest:
        beside = beside.with_stem(f"{beside.stem}-again")
    if not os.path.lexists(beside):
        write_atomically(beside, content)
    return beside


def _listed(verb: str, names: list[str]) -> str:
    if not names:
        return ""
    return f"{verb} {', '.join(names) if len(names) <= 3 else f'{len(names)} notebooks'}."
