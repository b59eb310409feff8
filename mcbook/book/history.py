"""The cells of every edition of a chapter, which is what an update starts from.

A student's notebook names its edition only by a fingerprint. ``notebooks/editions/NN-topic.json``
has the cells behind each fingerprint, each distinct cell once. The build only ever adds to it.
"""

import hashlib
import json
from pathlib import Path
from typing import Any, TypeAlias

from mcbook.book import edition
from mcbook.book.chapters import CourseError
from mcbook.book.files import read_json, write_atomically
from mcbook.book.layout import VERSIONS, exercises_of, text_of

Cell: TypeAlias = dict[str, Any]


def _file(notebook: Path) -> Path:
    return notebook.parent / "editions" / f"{notebook.stem}.json"


def _read(notebook: Path) -> dict[str, Any]:
    try:
        stored = read_json(_file(notebook))
        return {"editions": dict(stored["editions"]), "cells": dict(stored["cells"])}
    except FileNotFoundError:
        return {"editions": {}, "cells": {}}
    except (ValueError, LookupError, TypeError):
        raise CourseError(f"{_file(notebook)} is damaged; restore it, or reinstall") from None


def editions(notebook: Path) -> dict[str, list[Cell]]:
    """For a built notebook, each edition's cells by its fingerprint, the oldest first."""
    stored = _read(notebook)
    return {
        fingerprint: [stored["cells"][key] for key in keys.split()]
        for fingerprint, keys in stored["editions"].items()
    }


def versions(known: dict[str, list[Cell]]) -> dict[str, dict[str, str]]:
    """For each edition, the version of each of its exercises.

    The first two releases recorded none. Theirs are those of the first edition that did.
    """
    found, later = {}, dict[str, str]()
    for fingerprint, cells in reversed(known.items()):
        listed = exercises_of(cells)
        later |= {each.name: each.version for each in listed if each.version}
        found[fingerprint] = {each.name: later.get(each.name, "") for each in listed}
    return found


def origin(hers: dict[str, Any], known: dict[str, list[Cell]]) -> str | None:
    """The edition that her notebook says it is from; or, if it is silent, the one most like it."""
    # One that names an edition unknown here may be from a later release.
    if (named := edition.recorded(hers)) is not None:
        return named if named in known else None
    texts = {text_of(cell).rstrip() for cell in hers["cells"]}
    marks = [(cell.get("metadata") or {}).get(VERSIONS) for cell in hers["cells"]]

    def likeness(fingerprint: str) -> tuple[float, int]:
        """The share of its cells that she has. Editions with the same text differ in versions."""
        theirs = {text_of(cell).rstrip() for cell in known[fingerprint]}
        same = sum(cell["metadata"].get(VERSIONS, {}) in marks for cell in known[fingerprint])
        return len(texts & theirs) / len(theirs), same

    best = max(reversed(known), key=likeness, default=None)
    return best if best and likeness(best)[0] >= 1 / 4 else None


def record(notebook: Path) -> None:
    """Add a built notebook's edition, unless it is there."""
    stored, built = _read(notebook), read_json(notebook)
    fingerprint, keys = edition.recorded(built), []
    if fingerprint in stored["editions"]:
        return
    for cell in built["cells"]:
        kept = {name: cell[name] for name in ("id", "cell_type", "metadata")}
        kept["source"] = "".join(cell["source"])
        keys.append(hashlib.sha256(json.dumps(kept, sort_keys=True).encode()).hexdigest()[:10])
        stored["cells"][keys[-1]] = kept
    stored["editions"][fingerprint] = " ".join(keys)

    def one_to_a_line(entries: dict[str, Any]) -> str:
        pairs = (
            f'"{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in entries.items()
        )
        return "{\n" + ",\n".join(pairs) + "\n}"

    parts = ",\n".join(f'"{name}": {one_to_a_line(entries)}' for name, entries in stored.items())
    _file(notebook).parent.mkdir(exist_ok=True)
    write_atomically(_file(notebook), f"{{{parts}}}\n".encode())
