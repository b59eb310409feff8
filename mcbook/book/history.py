"""The cells of every edition of a chapter, which is what an update starts from.

A student's notebook names its edition only by a fingerprint. ``notebooks/editions/NN-topic.json``
has the cells behind each fingerprint, each distinct cell once. The build only ever adds to it.
"""

import hashlib
import json
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from mcbook.book import chapters, edition
from mcbook.book.chapters import CourseError
from mcbook.book.files import read_json, read_notebook, write_atomically
from mcbook.book.layout import entry, text_of

Cell: TypeAlias = dict[str, Any]
Editions: TypeAlias = dict[str, list[Cell]]


def file_of(notebook: Path) -> Path:
    """Where a built notebook's editions are kept."""
    return notebook.parent / "editions" / f"{notebook.stem}.json"


def _read(notebook: Path) -> dict[str, Any]:
    try:
        stored = read_json(file_of(notebook))
        return {"editions": dict(stored["editions"]), "cells": dict(stored["cells"])}
    except FileNotFoundError:
        return {"editions": {}, "cells": {}}
    except (ValueError, LookupError, TypeError):
        raise CourseError(
            f"{file_of(notebook)} is damaged; after a merge run `mcbook build`, or else reinstall"
        ) from None


def editions(notebook: Path) -> Editions:
    """For a built notebook, each edition's cells by its fingerprint, the oldest first."""
    stored = _read(notebook)
    return {
        fingerprint: [stored["cells"][key] for key in keys.split()]
        for fingerprint, keys in stored["editions"].items()
    }


def of_the_course() -> list[Editions]:
    """Those of each shipped chapter."""
    return list(map(editions, chapters.shipped_notebooks()))


@cache
def built_texts() -> set[str]:
    """The text of every cell that the course has ever had, without the blank space at its end."""
    cells = (cell for known in of_the_course() for each in known.values() for cell in each)
    return {text_of(cell).rstrip() for cell in cells}


def origin(notebook: dict[str, Any], known: Editions) -> str | None:
    """The edition that a notebook says it is from; or, if it is silent, the one most like it."""
    # One that names an edition unknown here may be from a later release.
    if (named := edition.recorded(notebook)) is not None:
        return named if named in known else None
    texts = {text_of(cell).rstrip() for cell in notebook["cells"]}
    marks = [it for cell in notebook["cells"] for it in entry(cell, "metadata").items()]

    def likeness(fingerprint: str) -> tuple[int, float, int]:
        """How many of its cells are present, and the proportion. Equal texts differ in metadata."""
        theirs = {text_of(cell).rstrip() for cell in known[fingerprint]}
        found = [it in marks for cell in known[fingerprint] for it in cell["metadata"].items()]
        present = len(texts & theirs)
        return present, present / len(theirs), found.count(True) - found.count(False)

    best = max(reversed(known), key=likeness, default=None)
    return best if best and likeness(best)[1] >= 1 / 4 else None


def record(notebook: Path) -> None:
    """Add a built notebook's edition, unless it is there."""
    stored, built = _read(notebook), read_notebook(notebook)
    fingerprint, keys = edition.recorded(built), []
    if fingerprint in stored["editions"]:
        return
    for cell in built["cells"]:
        kept = {name: cell[name] for name in ("id", "cell_type", "metadata")}
        kept["source"] = "".join(cell["source"])
        keys.append(hashlib.sha256(json.dumps(kept, sort_keys=True).encode()).hexdigest()[:10])
        stored["cells"][keys[-1]] = kept
    stored["editions"][fingerprint] = " ".join(keys)
    _write(notebook, stored)


def recover(notebook: Path, earlier: Sequence[bytes], *, dry_run: bool = False) -> int | None:
    """Put back what ``earlier`` forms of the file have, and settle a merge's conflict in it.

    Returns how many editions were missing, or None if the file needed nothing. Each entry is on a
    line of its own, so both sides of a conflict can be read.
    """
    present = file_of(notebook).read_bytes() if file_of(notebook).exists() else b""
    cells, before, now = dict[str, Any](), dict[str, str](), dict[str, str]()
    for content, found in [*((each, before) for each in earlier), (present, now)]:
        for key, value in re.findall(rb'(?m)^"([0-9a-f]+)": (.*?),?\r?$', content):
            with suppress(ValueError):
                (found if len(key) == 64 else cells)[key.decode()] = json.loads(value)
    whole = {
        fingerprint: keys
        for fingerprint, keys in (before | now).items()
        if all(key in cells for key in keys.split())
    }
    if lost := now.keys() - whole.keys():
        raise CourseError(
            f"{file_of(notebook)} lacks the cells of {len(lost)} editions; restore it"
        )
    with suppress(CourseError):
        stored = _read(notebook)
        needed = {key for keys in whole.values() for key in keys.split()}
        if whole.keys() <= stored["editions"].keys() and needed <= stored["cells"].keys():
            return None
    if not whole:
        raise CourseError(f"{file_of(notebook)} is damaged; restore it")
    if not dry_run:
        _write(notebook, {"editions": whole, "cells": cells})
    return len(whole.keys() - now.keys())


def _write(notebook: Path, stored: dict[str, Any]) -> None:
    def one_to_a_line(entries: dict[str, Any]) -> str:
        pairs = (
            f'"{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in entries.items()
        )
        return "{\n" + ",\n".join(pairs) + "\n}"

    parts = ",\n".join(f'"{name}": {one_to_a_line(entries)}' for name, entries in stored.items())
    file_of(notebook).parent.mkdir(exist_ok=True)
    write_atomically(file_of(notebook), f"{{{parts}}}\n".encode())
