"""What earlier releases stored, put in today's form. Nothing else knows of their forms.

Before 0.4.0 there were no revisions. In 0.3.0 an exercise's version was a digest, and the first two
releases saved only the words of a verdict. A verdict that a student prints has only its words too.
"""

import hashlib
import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from mcbook._support.media_types import VERDICT
from mcbook.book import history
from mcbook.book.history import Cell, Editions
from mcbook.book.layout import (
    SOLVED,
    checked_in,
    counted,
    entry,
    exercises_of,
    paragraphs,
    text_digest,
    text_of,
)

#: For each exercise, the revision that each of its digests stands for.
Revisions: TypeAlias = dict[str, dict[str, str]]
_HEADING = re.compile(r"(?m)^(Correct\.|Not yet\.|Not attempted)")
_ROLES = {"instructions": r"> \*\*To make the pictures", "navigation": r"---\s+(Previous|Next): \["}
_CHOICE = re.compile(r"(?m)(?:^|&emsp; *)\(([a-z])\) +")


def revisions(histories: Iterable[Editions]) -> Revisions:
    """An exercise's first digest is its revision 1, and each new one is the next."""
    found: Revisions = {}
    for cell in (it for known in histories for cells in known.values() for it in cells):
        for name, digest in cell["metadata"].get("exercise_versions", {}).items():
            own = found.setdefault(name, {})
            own.setdefault(digest, str(len(own) + 1))
    return found


def revisions_in(edition: Sequence[Cell], table: Revisions) -> dict[str, str]:
    """The revision of each exercise in an edition."""
    marks = (cell["metadata"].get("exercise_versions", {}) for cell in edition)
    earlier = {name: table[name][digest] for mark in marks for name, digest in mark.items()}
    return {it.name: it.revision or earlier.get(it.name, "1") for it in exercises_of(edition)}


def upgrade_verdicts(notebook: dict[str, Any], histories: Sequence[Editions]) -> None:
    """Give every verdict its facts, and every record its revision."""
    table, origins = revisions(histories), ((it, history.origin(notebook, it)) for it in histories)
    usual = next((revisions_in(known[at], table) for known, at in origins if at), {})
    noted = entry(entry(notebook.get("metadata"), SOLVED), "exercises")
    records = [(name, entry(noted, name)) for name in noted]
    for cell in (it for it in notebook["cells"] if isinstance(it.get("outputs"), list)):
        if not any(entry(entry(output, "data"), VERDICT) for output in cell["outputs"]):
            for output, name, heading in list(_in_words(cell)):
                if not entry(output, "data"):
                    cell["outputs"].append(
                        output := {"output_type": "display_data", "metadata": {}}
                    )
                outcome = {"passed": heading == "Correct.", "attempted": heading != "Not attempted"}
                output.setdefault("data", {})[VERDICT] = {"format": 1, "exercise": name, **outcome}
        saved = (entry(entry(output, "data"), VERDICT) for output in cell["outputs"])
        records += [(str(facts.get("exercise")), facts) for facts in saved if facts]
    for name, record in records:
        version = str(record.get("version") or usual.get(name, ""))
        record["version"] = table.get(name, {}).get(version, version)


def _in_words(cell: Cell) -> Iterator[tuple[Any, str, str]]:
    """A verdict that was displayed names its exercise. Printed ones are in the checks' order."""
    names, printed = checked_in(text_of(cell)), []
    for output in (it for it in cell["outputs"] if isinstance(it, dict)):
        data = entry(output, "data")
        headings = _HEADING.findall(_joined(data.get("text/plain") or output.get("text")))
        named = re.findall(r'exercises\.\w+\("([\w-]+)"\)</code>', _joined(data.get("text/html")))
        if headings and (named or (names and output.get("output_type") == "execute_result")):
            yield output, (named or names)[-1], headings[0]
        else:
            printed += headings
    yield from ((None, *pair) for pair in zip(names, printed, strict=False))


def _joined(text: Any) -> str:
    return "".join(map(str, text)) if isinstance(text, list) else str(text)


def upgrade_cells(cells: Sequence[Cell]) -> None:
    """Give their roles to the cells that the build put at the ends of a chapter."""
    for cell in (*cells[:1], *cells[-1:]):
        for role in (it for it, start in _ROLES.items() if re.match(start, text_of(cell))):
            cell["metadata"].setdefault("mcbook", {"role": role})


def upgraded_key(kept: dict[str, Any]) -> dict[str, Any]:
    """The notebooks of a key in format 1 have no markers, so their headings stand for those."""
    if kept["format"] > 1:
        return kept
    issued: dict[str, str] = {}
    for k, each in enumerate(kept["questions"], start=1):
        texts = [f"*{counted(each['points'], 'point')}*", *paragraphs(each["text"])]
        heading = " · ".join(filter(None, [f"## Question {k}", each["title"]]))
        issued |= dict.fromkeys(map(text_digest, texts), "") | {text_digest(heading): each["name"]}
    added = {"withdrawn": [], "files": [], "handed_out": [], "own_words": {}, "source": ["", ""]}
    return kept | added | {"issued": issued}


def upgrade_versions(stored: Sequence[dict[str, str]], functions: Mapping[str, str]) -> None:
    """A key had a digest of each function's code. ``functions`` gives their exercises' names."""
    table = revisions(history.of_the_course())
    for versions, (question, name) in itertools.product(stored, functions.items()):
        if len(digest := versions.get(question, "")) == 8:
            versions[question] = table.get(name, {}).get(digest, "1")


def upgrade_exercises(listed: Mapping[str, Any]) -> None:
    """A key has a copy of the lecturer's exercises, whose statements ended with their choices."""
    for exercise in listed.values():
        question, *pieces = _CHOICE.split(exercise.question)
        letters, is_lettered = "".join(pieces[::2]), exercise.kind in ("prediction", "ordering")
        if is_lettered and letters[1:] and "abcdefghijklmnopqrstuvwxyz".startswith(letters):
            exercise.question = question.strip()
            exercise.choices = dict(zip(letters, map(str.strip, pieces[1::2]), strict=True))


def files_of_site(folder: Path) -> Iterator[str]:
    """Before 0.5.0 a site kept no list of its files. These are the ones that are surely ours."""
    for path in folder.glob("pictures/*.*"):
        if hashlib.sha256(path.read_bytes()).hexdigest().startswith(path.stem.ljust(16)):
            yield f"pictures/{path.name}"
    for page in folder.glob("*.html"):
        if f'<a href="slides/{page.name}?print-pdf"'.encode() in page.read_bytes():
            names = page.name, f"slides/{page.name}", f"notebooks/{page.stem}.ipynb"
            yield from (name for name in names if (folder / name).is_file())
