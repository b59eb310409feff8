"""`mcbook update`: the one command that rewrites a notebook which its owner has changed."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from mcbook.book import edition, history, migration
from mcbook.book.files import as_json, parse_notebook, read_notebook, write_atomically
from mcbook.book.layout import BACKUPS, checked_in, counted, exercises_of, text_of
from mcbook.book.student import pairing, stills, verdicts, working_copy
from mcbook.book.student.matching import wording
from mcbook.book.student.merging import Merge, merged

IF_OPEN = (
    "If one of these is open in JupyterLab, choose File > Reload Notebook from Disk. If it has "
    "unsaved work, save that first with Overwrite, and run this command again."
)


def _notebook(saved: dict[str, Any], merge: Merge, new: dict[str, Any]) -> dict[str, Any]:
    metadata = {**new["metadata"], **saved.get("metadata", {}), "mcbook": new["metadata"]["mcbook"]}
    notebook = {**saved, "cells": merge.cells, "metadata": metadata}
    return notebook | {"nbformat": 4, "nbformat_minor": new["nbformat_minor"]}


def _keep(file: Path, content: bytes, folder: Path) -> Path:
    """Store a student's file as it is, under a name that no other content can have."""
    digest = hashlib.sha256(content).hexdigest()[:8]
    kept = folder / BACKUPS / f"{file.stem}.{digest}{file.suffix}"
    kept.parent.mkdir(exist_ok=True)
    while os.path.lexists(kept) and not (kept.is_file() and kept.read_bytes() == content):
        kept = kept.with_stem(f"{kept.stem}-again")
    write_atomically(kept, content)
    return kept


def _account(merge: Merge, new: dict[str, Any]) -> Iterator[str]:
    kinds = [kind for kind in ("corrected", "new", "removed") if merge.counts[kind]]
    yield ", ".join(f"{counted(merge.counts[it], 'cell')} {it}" for it in kinds)
    titles = {each.stub.rstrip(): f"exercise {each.heading}" for each in exercises_of(new["cells"])}
    for cell in merge.both_changed:
        first_line = wording(cell).partition("\n")[0][:50]
        yield titles.get(wording(cell), f'the cell that begins "{first_line}"')


def _revised_since(
    notebook: dict[str, Any], known: dict[str, Any], origin: str, new: dict[str, Any]
) -> Iterator[str]:
    """Set aside the verdicts on the exercises that have changed, and name the answered ones."""
    before = migration.revisions_in(known[origin], migration.revisions([known]))
    stubs = {each.stub.rstrip() for cells in known.values() for each in exercises_of(cells)}
    own = [cell for cell in notebook["cells"] if wording(cell) not in stubs]
    answered = {name for cell in own for name in checked_in(text_of(cell))}
    answered |= {
        it.exercise for cell in notebook["cells"] for it in verdicts.in_cell(cell) if it.attempted
    }
    for each in exercises_of(new["cells"]):
        if before.get(each.name, each.revision) != each.revision:
            verdicts.set_aside(notebook, each.name, each.revision)
            if each.name in answered:
                yield (
                    f"  Exercise {each.heading} has changed since you answered it. Read it again, "
                    "and run your answer: the old verdict no longer counts."
                )


def _update(copy: Path, original: Path, dry_run: bool) -> tuple[bool, list[str]]:
    """Whether the notebook is rewritten, and what to tell its owner."""
    known, new = history.editions(original), read_notebook(original)
    try:
        if copy.is_symlink():
            raise ValueError("it is a link")
        contents = {copy: copy.read_bytes()}
        saved = parse_notebook(contents[copy])
        if edition.recorded(saved) == edition.recorded(new):
            return False, []
        scripts = pairing.scripts_of(copy)
        contents |= {each.path: each.path.read_bytes() for each in scripts}
        shipped = {wording(cell) for cells in known.values() for cell in cells}
        saved = pairing.with_all_the_work(saved, copy, scripts, shipped)
    except (OSError, ValueError) as error:
        why = error.strerror if isinstance(error, OSError) else error
        return False, [f"Left {copy.name} alone: {why}. Rename it to get a clean one."]
    if (origin := history.origin(saved, known)) is None:
        return False, [
            f"Left {copy.name} alone: it is not from an edition that this mcbook knows. "
            "Upgrade mcbook, or rename the file to get a clean one."
        ]
    if origin == edition.recorded(new):
        return False, []
    migration.upgrade_verdicts(saved, [known])
    merge = merged(known[origin], saved["cells"], new["cells"])
    notebook, (counts, *both) = _notebook(saved, merge, new), _account(merge, new)
    verb, names = "Would update" if dry_run else "Updated", " and ".join(it.name for it in contents)
    lines = [f"{verb} {names}, keeping your work{counts and ': '}{counts}."]
    lines += [f"  You and the course both changed {each}: both are kept." for each in both]
    lines += _revised_since(notebook, known, origin, new)
    if not dry_run:
        stills.restore(notebook, original)
        # If this is killed half way, the file that Jupytext takes for the newer has all the work.
        written = {copy: as_json(notebook)}
        written |= {each.path: pairing.written(notebook, each) for each in scripts}
        for file, content in contents.items():
            _keep(file, content, copy.parent)
        if any(file.read_bytes() != content for file, content in contents.items()):
            return False, [f"Left {copy.name} alone: it was saved just now. Run this again."]
        for file, content in written.items():
            write_atomically(file.resolve(), content)
        working_copy.remove_offer(copy, original)
    return True, lines


def due(folder: Path, shipped: Sequence[Path]) -> list[str]:
    """The names of the notebooks in a folder that an update would bring to the present edition."""
    found = []
    for original in shipped:
        with suppress(OSError, ValueError):
            copy, known = folder / original.name, history.editions(original)
            origin = history.origin(read_notebook(copy), known)
            if (
                origin not in (None, edition.recorded(read_notebook(original)))
                and not copy.is_symlink()
            ):
                found.append(copy.name)
    return found


def update(folder: Path, shipped: Sequence[Path], dry_run: bool = False) -> list[str]:
    """Bring every chapter in a working copy to the present edition. Returns what to say."""
    working_copy.require(folder, shipped)
    lines, changed = working_copy.restore(folder, shipped, dry_run=dry_run)
    results = [_update(folder / original.name, original, dry_run) for original in changed]
    rewritten = any(done for done, _ in results)
    closing = [f"Your files as they were are in {folder.resolve() / BACKUPS}."] if rewritten else []
    closing += [IF_OPEN] if lines or rewritten else []
    lines += [line for _, said in results for line in said]
    if not lines:
        return ["Every chapter is at the present edition."]
    return lines + (["This was a dry run: nothing was written."] if dry_run else closing)
