"""course/ to notebooks/: run each chapter, and keep only the outputs that are reproducible."""

import base64
import hashlib
import io
import json
import os
import re
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from PIL import Image

from mcbook._support.media_types import WIDGET_VIEW
from mcbook.book import edition, history, migration
from mcbook.book.building import judging_code, recovery, source
from mcbook.book.chapters import CourseError, course_of, name_of, notebooks_in, texts_in
from mcbook.book.files import read_notebook, write_atomically
from mcbook.book.layout import entry
from mcbook.book.serving import kernel_settings
from mcbook.exercises.answer_digest import answer_digest
from mcbook.plots.picture import compact

_LINK = r"\]\((\d\d-[\w-]+\.ipynb)"


def target(chapter: Path) -> Path:
    """Where a chapter's notebook goes."""
    return course_of(chapter).parent / "notebooks" / f"{name_of(chapter)}.ipynb"


def _code_digest(chapter: Path) -> str:
    """Of all that a chapter's outputs come from: its folder's code and the library's, and data."""
    package, course = Path(__file__).parents[2], course_of(chapter)
    files = [*package.rglob("*.py"), *chapter.parent.rglob("*.py"), *course.glob("data/*.csv")]
    unused = {package / "book", package / "course", package / "cli.py"}
    used = [it for it in files if not ({it, *it.parents} & unused or it.name.startswith("test_"))]
    texts = [it.read_text("utf-8") for it in [*used, *course.parent.glob("constraints.txt")]]
    return hashlib.sha256("".join(sorted(texts)).encode()).hexdigest()[:12]


def _stored(chapter: Path) -> dict[str, Any]:
    with suppress(ValueError):
        return read_notebook(target(chapter))
    return {"cells": [], "metadata": {}}


def _has_the_text(chapter: Path) -> bool:
    name, built, due = name_of(chapter), _stored(chapter), source.read(chapter)
    fingerprints = {edition.fingerprint(name, each) for each in (built, due)}
    return (
        fingerprints == {edition.recorded(built)} <= history.editions(target(chapter)).keys()
        and due.metadata.mcbook.items() <= built["metadata"]["mcbook"].items()
        and all(cell.get("execution_count", True) for cell in built["cells"])
    )


def is_current(chapter: Path) -> bool:
    """Whether the notebook has the chapter's cells, and they were run on today's code."""
    record = entry(_stored(chapter)["metadata"], "mcbook")
    return record.get("code") == _code_digest(chapter) and _has_the_text(chapter)


def would_change(chapter: Path) -> bool:
    """Whether a build would give other cells or outputs. If only code has changed, it is run."""
    if not _has_the_text(chapter):
        return True
    _answers(chapter, keep_revisions=False)
    return bool(
        json.loads(nbformat.writes(_executed(chapter)))["cells"] != _stored(chapter)["cells"]
    )


def _answers(chapter: Path, keep_revisions: bool) -> dict[str, str]:
    """Each exercise's revision, and the digests that may change only with that."""
    before, found = entry(entry(_stored(chapter)["metadata"], "mcbook"), "answers"), {}
    released = migration.revisions([history.editions(target(chapter))])
    for name, exercise in source.exercises_in(chapter).items():
        digests = answer_digest(exercise), judging_code.digest(exercise, chapter.parent)
        least = len(released.get(name, ()))
        if name in before:
            revision, *earlier = before[name].split()
            is_kept = keep_revisions or all(map(str.__eq__, earlier, digests))
            least = max(least, int(revision) + (0 if is_kept else 1))
        if exercise.revision < least:
            raise CourseError(
                f"the answers that pass {name}, or the code that judges them, have changed: give "
                f"it revision={least}. If every answer that passed still does, or no student has "
                "it yet, use --keep-revisions"
            )
        found[name] = " ".join([str(exercise.revision), *digests])
    return found


def orphans(root: Path) -> list[Path]:
    """Built notebooks that have no chapter."""
    names = set(map(name_of, texts_in(root / "course")))
    return [each for each in notebooks_in(root / "notebooks") if each.stem not in names]


def keep_editions(chapter: Path, *, dry_run: bool = False) -> str:
    """Put back any edition of a chapter that a merge has dropped. Says what was wrong."""
    tips = recovery.ANCESTORS if dry_run else recovery.ALSO_REWRITTEN
    path = target(chapter)
    missing = history.recover(path, recovery.earlier_files(path, tips), dry_run=dry_run)
    if missing:
        return f"{missing} of the editions that students may hold had been dropped"
    return "" if missing is None else "its file of editions was left in conflict"


def dead_links(chapters: Sequence[Path]) -> list[str]:
    """A sentence for each chapter that these link to, and that is not there."""
    present, linking = {f"{name_of(each)}.ipynb" for each in chapters}, dict[str, list[str]]()
    for chapter in chapters:
        for name in set(re.findall(_LINK, chapter.read_text("utf-8-sig"))) - present:
            linking.setdefault(name, []).append(name_of(chapter))
    return [
        f"Warning: there is no {name}, which is linked from {', '.join(linking[name])}. To leave a "
        "chapter out, keep its folder and write a course file, as docs/teaching.md shows."
        for name in sorted(linking)
    ]


def build(chapter: Path, keep_revisions: bool = False) -> bool:
    """Run a chapter and store it. Returns whether the stored notebook changed."""
    answers, notebook = _answers(chapter, keep_revisions), _executed(chapter)
    edition.stamp(name_of(chapter), notebook)
    notebook.metadata.mcbook.update(answers=answers, code=_code_digest(chapter))
    nbformat.validate(notebook)
    content, path = f"{nbformat.writes(notebook)}\n".encode(), target(chapter)
    changed = not path.exists() or path.read_bytes() != content
    if changed:
        path.parent.mkdir(exist_ok=True)
        write_atomically(path, content)
    history.record(path)
    return changed


def _executed(chapter: Path) -> Any:
    # Importing this here builds matplotlib's font cache, which would otherwise say so in a cell.
    import matplotlib.font_manager  # noqa: F401

    notebook = source.read(chapter)
    metadata = dict(notebook.metadata)
    client = NotebookClient(
        notebook, timeout=600, record_timing=False, coalesce_streams=True, store_widget_state=False
    )
    try:
        with tempfile.TemporaryDirectory() as scratch:
            environment = {**os.environ, "TQDM_DISABLE": "1", "MCBOOK_DENSITY": "2"}
            environment["MCBOOK_COURSE"] = str(course_of(chapter).resolve())
            client.execute(cwd=scratch, env=environment, **kernel_settings())
    except CellExecutionError as error:
        cell = next(
            cell
            for cell in notebook.cells
            if any(output.output_type == "error" for output in cell.get("outputs", []))
        )
        raise CourseError(
            f"in {name_of(chapter)}, the cell that begins {cell.source.splitlines()[0]!r} raised "
            f"{error.ename}: {error.evalue}"
        ) from None
    notebook.metadata = metadata
    for output in (it for cell in notebook.cells for it in cell.get("outputs", [])):
        _tidy(output, name_of(chapter))
    return notebook


def _tidy(output: Any, name: str) -> None:
    if output.get("name") == "stderr":
        raise CourseError(
            f"a cell of {name} wrote {output.text.strip()!r} to stderr, which differs from machine "
            "to machine; mend the cause, or catch the warning and print its message"
        )
    data = output.get("data", {})
    # Without a kernel a widget shows as an error, so the still picture takes its place.
    data.pop(WIDGET_VIEW, None)
    if "image/png" in data:
        data["image/png"] = _shrunk(data["image/png"])


def _shrunk(png: str) -> str:
    """The picture on a white ground, as small as it can be kept."""
    image = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGBA")
    flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")
    return base64.b64encode(compact(flat)).decode()
