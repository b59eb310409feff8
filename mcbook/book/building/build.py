"""course/ to notebooks/: run each chapter, and keep only the outputs that are reproducible."""

import base64
import hashlib
import io
import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from PIL import Image

from mcbook._support.media_types import VERDICT, WIDGET_VIEW
from mcbook.book import edition, history
from mcbook.book.building import recovery, source
from mcbook.book.chapters import CourseError, course_of, name_of, notebooks_in, texts_in
from mcbook.book.files import read_json, write_atomically
from mcbook.book.layout import LINK_TO_CHAPTER, VERSIONS
from mcbook.book.serving import kernel_settings
from mcbook.plots.picture import compact


def target(chapter: Path) -> Path:
    """Where a chapter's notebook goes."""
    return course_of(chapter).parent / "notebooks" / f"{name_of(chapter)}.ipynb"


def _exercise_code(chapter: Path) -> str:
    """A digest of the chapter's exercises as they are written, which their versions follow from."""
    patterns = ["*.py", "exercises/*.py"]
    files = [each for pattern in patterns for each in sorted(chapter.parent.glob(pattern))]
    is_other = re.compile(r"explorers|test_").match
    code = "".join(each.read_text("utf-8") for each in files if not is_other(each.name))
    return hashlib.sha256(code.encode()).hexdigest()[:12]


def is_current(chapter: Path) -> bool:
    """Whether the notebook has the chapter's cells, all run. Their outputs are nbval's affair."""
    name = name_of(chapter)
    try:
        built = read_json(target(chapter))
        is_whole = edition.fingerprint(name, built) == edition.recorded(built)
        was_run = all(cell.get("execution_count", True) for cell in built["cells"])
        same_exercises = built["metadata"]["mcbook"]["exercises"] == _exercise_code(chapter)
        for cell in built["cells"]:
            cell["metadata"].pop(VERSIONS, None)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False
    same_text = edition.fingerprint(name, built) == edition.fingerprint(name, source.read(chapter))
    is_recorded = edition.recorded(built) in history.editions(target(chapter))
    return is_whole and was_run and same_exercises and same_text and is_recorded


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
        for name in set(re.findall(LINK_TO_CHAPTER, chapter.read_text("utf-8-sig"))) - present:
            linking.setdefault(name, []).append(name_of(chapter))
    return [
        f"Warning: there is no {name}, which is linked from {', '.join(linking[name])}. To leave a "
        "chapter out, keep its folder and write a course file, as docs/teaching.md shows."
        for name in sorted(linking)
    ]


def build(chapter: Path) -> bool:
    """Run a chapter and store it. Returns whether the stored notebook changed."""
    notebook = source.read(chapter)
    _run(notebook, chapter)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            _tidy(output, name_of(chapter))
            if (facts := output.get("data", {}).get(VERDICT)) and facts["exercise"]:
                cell.metadata.setdefault(VERSIONS, {})[facts["exercise"]] = facts["version"]
    edition.stamp(name_of(chapter), notebook)
    notebook.metadata.mcbook["exercises"] = _exercise_code(chapter)
    nbformat.validate(notebook)
    content, path = f"{nbformat.writes(notebook)}\n".encode(), target(chapter)
    changed = not path.exists() or path.read_bytes() != content
    if changed:
        path.parent.mkdir(exist_ok=True)
        write_atomically(path, content)
    history.record(path)
    return changed


def _run(notebook: Any, chapter: Path) -> None:
    # Importing this here builds matplotlib's font cache, which would otherwise say so in a cell.
    import matplotlib.font_manager  # noqa: F401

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
