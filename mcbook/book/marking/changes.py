"""Whose total has changed since the last marking, and why."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from mcbook.book.files import read_json, write_atomically
from mcbook.book.marking.students import Column, Student


def _record(student: Student, columns: Sequence[Column]) -> dict[str, Any]:
    found: dict[str, Any] = {
        each.name: {
            "points": it.points,
            "out of": each.points,
            "seen": it.seen,
            "reason": it.reason,
        }
        for each in columns
        for it in [student.results[each.name]]
    }
    if student.adjustments:
        reason = "; ".join(words for _, words in student.adjustments)
        found["adjustment"] = {"points": student.adjustment, "reason": reason}
    return found


def _why(before: dict[str, Any], now: dict[str, Any]) -> str:
    if not now:
        return "withdrawn"
    if before.get("out of", now.get("out of")) != now.get("out of"):
        return f"now out of {now['out of']:g}"
    if before.get("seen", now.get("seen")) != now.get("seen"):
        return "the hand-in has changed"
    return str(now["reason"] or ("judged anew" if before else "new"))


def _causes(before: dict[str, Any], now: dict[str, Any]) -> Iterator[str]:
    for name in before | now:
        old, new = before.get(name, {}), now.get(name, {})
        if (was := old.get("points") or 0) != (points := new.get("points") or 0):
            start = "waiting" if old and old["points"] is None else f"{was:g}"
            yield f"{name} from {start} to {points:g} ({_why(old, new)})"


def since_last_time(
    path: Path, students: Sequence[Student], columns: Sequence[Column]
) -> Iterator[str]:
    """A line for each such student. The present results are then kept at ``path``."""
    earlier = read_json(path) if path.exists() else {}
    records = {it.person.id or it.person.name: (it, _record(it, columns)) for it in students}
    for who, (student, now) in records.items():
        before = earlier.get(who, now)
        total = round(sum(each["points"] or 0 for each in before.values()), 6)
        if total != student.total:
            causes = ", ".join(_causes(before, now))
            yield f"{student.person.name} goes from {total:g} to {student.total:g}: {causes}."
    write_atomically(path, json.dumps({who: it for who, (_, it) in records.items()}).encode())
