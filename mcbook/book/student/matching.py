"""Which cell of a changed notebook stands for which cell of the edition that it came from."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from mcbook.book.history import Cell
from mcbook.book.layout import exercise_of, text_of

#: Cells between the same neighbours are one cell, edited, if they share this much of their words.
_ALIKE = 0.5


def wording(cell: Cell) -> str:
    """A cell's text, without the blank space at its end, which editors add and remove."""
    return text_of(cell).rstrip()


def in_order(pairs: dict[int, int]) -> dict[int, int]:
    """As many of the pairs as can be kept with both sides rising. The others were moved."""
    ends: list[int] = []
    runs: list[list[int]] = [[]]
    for place in sorted(pairs):
        length = bisect_left(ends, pairs[place])
        ends[length : length + 1] = [pairs[place]]
        runs[length + 1 : length + 2] = [[*runs[length], place]]
    return {place: pairs[place] for place in runs[-1]}


def _likeness(first: Cell, second: Cell) -> float:
    if first["cell_type"] != second["cell_type"]:
        return 0.0
    return SequenceMatcher(None, wording(first).split(), wording(second).split()[:5000]).ratio()


def match(base: Sequence[Cell], changed: Sequence[Cell]) -> dict[int, int]:
    """For each cell of the base that is still there, its place in the changed notebook.

    The evidence is, from the best down: the same text, the same id, the same exercise, and like
    words between the same neighbours.
    """
    blocks = SequenceMatcher(None, [*map(wording, base)], [*map(wording, changed)], autojunk=False)
    pairs = {a + k: b + k for a, b, size in blocks.get_matching_blocks() for k in range(size)}

    def pair_by(key: Callable[[Cell], Hashable]) -> None:
        taken, free = set(pairs.values()), dict[Hashable, list[int]]()
        for place, cell in enumerate(changed):
            if place not in taken and key(cell):
                free.setdefault(key(cell), []).append(place)
        for place, cell in enumerate(base):
            if place not in pairs and free.get(key(cell)):
                pairs[place] = free[key(cell)].pop(0)

    pair_by(wording)
    pair_by(lambda cell: str(cell.get("id", "")))
    pair_by(exercise_of)
    anchors = [(-1, -1), *in_order(pairs).items(), (len(base), len(changed))]
    for (a0, b0), (a1, b1) in pairwise(anchors):
        in_base = [a for a in range(a0 + 1, a1) if a not in pairs]
        in_changed = sorted(set(range(b0 + 1, b1)) - set(pairs.values())) if in_base else []
        scores = [(_likeness(base[a], changed[b]), a, b) for a in in_base for b in in_changed]
        for score, a, b in sorted(scores, reverse=True):
            if score >= _ALIKE and a not in pairs and b not in pairs.values():
                pairs[a] = b
    return pairs
