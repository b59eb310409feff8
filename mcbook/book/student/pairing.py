"""Notebooks that Jupytext has paired with a script. The student's work may be in either file.

Jupytext copies the file that was saved last over the other. So a paired notebook may only be
written when it holds the work of both, and then both must be written.
"""

import json
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from mcbook.book.files import as_nodes, read_notebook
from mcbook.book.history import Cell
from mcbook.book.student.matching import match, wording


class Script(NamedTuple):
    """A text file that is paired with a notebook, and Jupytext's description of its format."""

    path: Path
    format: dict[str, Any]


def _config(path: Path) -> Any:
    from jupytext.config import load_jupytext_config

    return load_jupytext_config(str(path.resolve()))


def _formats(notebook: Path) -> list[Any]:
    """A pairing is declared in the notebook, in the script's header, or in a settings file."""
    from jupytext.formats import NOTEBOOK_EXTENSIONS, read_metadata

    found = []
    # Any of these files may be damaged, and Jupytext then fails in many ways.
    with suppress(Exception):
        found.append(read_notebook(notebook)["metadata"]["jupytext"]["formats"])
    for suffix in sorted(set(NOTEBOOK_EXTENSIONS) - {".ipynb"}):
        with suppress(Exception):
            text = notebook.with_suffix(suffix).read_text(encoding="utf-8-sig")
            found.append(read_metadata(text, suffix)["jupytext"]["formats"])
    with suppress(Exception):
        found.append(_config(notebook).default_formats(str(notebook.resolve())))
    return [each for each in found if each]


def scripts_of(notebook: Path) -> list[Script]:
    """The files that are paired with a notebook, which itself need not exist."""
    from jupytext.formats import long_form_multiple_formats
    from jupytext.paired_paths import paired_paths

    found: dict[Path, Script] = {}
    for formats in _formats(notebook):
        with suppress(Exception):
            python = {"language_info": {"file_extension": ".py", "name": "python"}}
            listed = long_form_multiple_formats(formats, python)
            for name, form in paired_paths(str(notebook.resolve()), "ipynb", listed):
                if (path := Path(name)).suffix != ".ipynb" and path.is_file():
                    found.setdefault(path, Script(path, form))
    return list(found.values())


def read(script: Script, notebook: dict[str, Any] | None = None) -> dict[str, Any]:
    """The script as a notebook, with the outputs and settings that only the notebook has."""
    import jupytext
    from jupytext.combine import combine_inputs_with_outputs

    try:
        text = script.path.read_text(encoding="utf-8-sig")
        found = jupytext.reads(text, dict(script.format), config=_config(script.path))
        if notebook is not None:
            found = combine_inputs_with_outputs(found, as_nodes(notebook), dict(script.format))
    except Exception as error:
        raise ValueError(f"Jupytext cannot read its pair {script.path.name} ({error})") from None
    return dict(json.loads(json.dumps(found)))


def written(notebook: dict[str, Any], script: Script) -> bytes:
    """What Jupytext would save in the script."""
    import jupytext

    text = jupytext.writes(as_nodes(notebook), dict(script.format), config=_config(script.path))
    return f"{text.rstrip(chr(10))}\n".encode(errors="backslashreplace")


def _joined(newer: Sequence[Cell], older: Sequence[Cell], shipped: Collection[str]) -> list[Cell]:
    """The newer cells, with what the student wrote in the older file alone."""
    pairs, groups, last = match(older, newer), [[cell] for cell in newer], -1
    groups.append([])  # For what comes before the first cell.
    for place, cell in enumerate(older):
        is_own, last = bool(wording(cell)) and wording(cell) not in shipped, pairs.get(place, last)
        if is_own and place not in pairs:
            groups[last].append(cell)
        elif is_own and wording(newer[last]) in shipped:
            groups[last][0] = cell
    return [cell for group in [groups[-1], *groups[:-1]] for cell in group]


def with_all_the_work(
    notebook: dict[str, Any], path: Path, scripts: Sequence[Script], shipped: Collection[str]
) -> dict[str, Any]:
    """One notebook from all the files. Of a cell that is changed in two, the later form counts.

    ``shipped`` has the wording of every cell that the course has ever had in this chapter.
    """
    files = [(path, notebook), *((each.path, read(each, notebook)) for each in scripts)]
    *older, (_, newest) = sorted(files, key=lambda file: file[0].stat().st_mtime_ns)
    cells = newest["cells"]
    for _, each in reversed(older):
        cells = _joined(cells, each["cells"], shipped)
    return {**notebook, "cells": cells}
