"""`mcbook exercises`: a row for each exercise and problem, for a lecturer who is choosing."""

from collections.abc import Collection

from mcbook import exercises
from mcbook.exercises import Exercise, problems

_COLUMNS = "name", "number", "chapter", "title", "kind", "minutes", "varies", "needs", "revision"


def rows(chapters: Collection[str]) -> list[list[str]]:
    """The headings, and the exercises of these chapters, or of all."""
    found = [list(_COLUMNS)]
    listed: list[Exercise | problems.Problem] = [
        *exercises.catalog().values(),
        *problems.everything().values(),
    ]
    for each in sorted(listed, key=lambda it: it.chapter):
        if each.chapter in chapters or not chapters:
            words = {"varies": "yes" if each.varies else "no", "needs": " ".join(each.needs)}
            found.append([words.get(column, str(getattr(each, column))) for column in _COLUMNS])
    return found


def aligned(table: list[list[str]]) -> list[str]:
    """The lines of a table, for a terminal."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
