"""The three-way merge of a student's cells, the edition that they came from, and the present one.

A cell is replaced or dropped only if its text is exactly as the course wrote it. So a wrong
guess at which cell is which can put a cell in an odd place, but can never lose the student's work.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from mcbook.book import edition
from mcbook.book.history import Cell
from mcbook.book.layout import exercise_of, text_of
from mcbook.book.student.matching import in_order, match, wording

BOTH_CHANGED = (
    "> **Changed by you and by the course.** Your cell is above, and the course's new one below. "
    "{}Keep what you want of each, and delete this note."
)
_IS_RAW = "That one is a raw cell, so that running it cannot undo your answer. "


@dataclass
class Merge:
    """The merged cells, a count of each kind of change, and the cells that both sides changed."""

    cells: list[Cell] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    both_changed: list[Cell] = field(default_factory=list)


def _is_edited(cell: Cell, base: Cell) -> bool:
    return wording(cell) != wording(base) or bool(cell.get("attachments"))


def _with_settings(cell: Cell, edited: Cell, base: Cell, new: Cell) -> Cell:
    """The cell with the student's metadata, and the new edition's where that was unchanged.

    Tags are merged one by one.
    """
    metadata = dict(edited.get("metadata") or {})
    mine, old, latest = map(edition.settings, (edited, base, new))
    for name in sorted(old.keys() | latest.keys()):
        if mine.get(name) == old.get(name):
            metadata.pop(name, None)
            metadata |= {name: latest[name]} if name in latest else {}
        elif name == "tags" and isinstance(tags := mine.get(name, []), list):
            was, now = old.get(name, []), latest.get(name, [])
            metadata[name] = [tag for tag in tags if tag in now or tag not in was]
            metadata[name] += [tag for tag in now if tag not in was and tag not in tags]
    return {**cell, "metadata": metadata}


def _as(kind: str, cell: Cell) -> Cell:
    """The cell, or an unrun one of another type with the same text."""
    if kind == cell["cell_type"]:
        return cell
    bare: Cell = {name: cell[name] for name in ("id", "metadata", "source") if name in cell}
    unrun: Cell = {"execution_count": None, "outputs": []} if kind == "code" else {}
    return {"cell_type": kind, **bare, **unrun}


def _resolve(edited: Cell, base: Cell, new: Cell | None, merge: Merge) -> list[Cell]:
    """What takes the place of a student's cell that came from the course."""
    if new is None:
        if _is_edited(edited, base) or edition.settings(edited) not in (edition.settings(base), {}):
            return [edited]
        merge.counts["removed"] += 1
        return []
    kind = new["cell_type"] if edited["cell_type"] == base["cell_type"] else edited["cell_type"]
    if not _is_edited(edited, base) and (
        wording(new) != wording(base) or kind != edited["cell_type"]
    ):
        merge.counts["corrected"] += 1
        return [_with_settings(_as(kind, new), edited, base, new)]
    if wording(new) in (wording(base), wording(edited)):
        return [_with_settings(edited, edited, base, new)]
    merge.both_changed.append(new)
    is_stub = bool(exercise_of(new))
    text = BOTH_CHANGED.format(_IS_RAW if is_stub else "")
    note = {"cell_type": "markdown", "metadata": {"slideshow": {"slide_type": "skip"}}}
    return [
        _with_settings(edited, edited, base, new),
        {**note, "source": text},
        _as("raw", new) if is_stub else new,
    ]


def _with_distinct_ids(cells: Sequence[Cell]) -> list[Cell]:
    seen, result = set[str](), []
    for cell in cells:
        name = cell.get("id")
        while not isinstance(name, str) or name in seen or not re.fullmatch(r"[\w-]{1,64}", name):
            name = hashlib.sha256(ascii([name, len(seen), text_of(cell)]).encode()).hexdigest()[:12]
        seen.add(name)
        result.append({**cell, "id": name})
    return result


def merged(base: Sequence[Cell], edited: Sequence[Cell], new: Sequence[Cell]) -> Merge:
    """Follow the new edition's order. An added or moved cell stays behind the cell before it."""
    merge, to_edited, to_new = Merge(), match(base, edited), match(base, new)
    origin = {place: old for old, place in to_edited.items()}
    unmoved = in_order(to_edited)
    groups: dict[int, list[Cell]] = {-1: []}
    group = groups[-1]
    for place, cell in enumerate(edited):
        if (old := origin.get(place)) is None:
            group.append(cell)
            continue
        if old in unmoved and old in to_new:
            group = groups[to_new[old]] = []
        group += _resolve(cell, base[old], new[to_new[old]] if old in to_new else None, merge)

    cells, was = groups[-1], {place: old for old, place in to_new.items()}
    # If the student has already pasted a new cell in, it need not come twice.
    pasted = {wording(cell) for place, cell in enumerate(edited) if place not in origin}
    for place, cell in enumerate(new):
        old = was.get(place)
        if old in to_edited:
            cells += groups.get(place, [])
        elif (old is None or wording(base[old]) != wording(cell)) and wording(cell) not in pasted:
            merge.counts["new" if old is None else "corrected"] += 1
            cells.append(cell)
    merge.cells = _with_distinct_ids(cells)
    return merge
