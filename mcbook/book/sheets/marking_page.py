"""The page for marking by hand. It is one file, which can be sent to an assistant."""

import secrets
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from markupsafe import Markup

from mcbook.book.marking import decisions
from mcbook.book.marking.decision_files import ADJUSTMENT, Decision
from mcbook.book.marking.reports import Folder, write_page
from mcbook.book.marking.students import Column, Student
from mcbook.book.sheets import pages
from mcbook.book.sheets.key import Key
from mcbook.book.sheets.owners import Work


def _elsewhere(key: Key, work: Work | None, macros: str) -> dict[str, Any]:
    """The cells that are under no question of the sheet, and the files."""
    if not work:
        return {"loose": "", "files": ""}
    names, macros = {each.name for each in key.sheet.questions}, macros + work.contents.macros
    loose = [
        cell for name, cells in work.contents.own.items() if name not in names for cell in cells
    ]
    files = [pages.of_file(each, macros) for each in work.other]
    for file, found in work.rivals:
        cells = [cell for own in found.own.values() for cell in own]
        files.append(
            Markup('<h4 class="name">{}</h4>').format(file.name)
            + pages.of_student(cells, work.other, macros)
        )
    return {"loose": pages.of_student(loose, work.other, macros), "files": Markup().join(files)}


def _decision(decision: Decision, points: float | None, is_stale: bool) -> dict[str, Any]:
    facts = {name: decision.get(name) for name in ("remarks", "parts", "time")}
    return facts | {
        "key": decision.key,
        "marker": decision.marker,
        "points": points,
        "isStale": is_stale,
    }


def _answer(student: Student, column: Column, shown: Mapping[str, Any]) -> dict[str, Any]:
    result, made = (
        student.results[column.name],
        decisions.standing(student.decisions.get(column.name, [])),
    )
    given = [
        _decision(it, decisions.points_of(it, column), decisions.is_stale(it, result))
        for it in made
        if it.points is not None
    ]
    facts = {
        name: getattr(result, name) for name in ("status", "points", "message", "reason", "seen")
    }
    return (
        facts | {it: shown[it] for it in ("statement", "solution", "cells")} | {"decisions": given}
    )


def write(
    folder: Folder,
    key: Key,
    columns: Sequence[Column],
    rows: Sequence[tuple[Student, Work | None, list[dict[str, Any]]]],
    unowned: Mapping[str, Work],
) -> None:
    """``rows`` has each student, the work, and what the student's own page shows of each column."""
    students, macros = [], key.sheet.macros
    for student, work, shown in rows:
        answers = {
            it.name: _answer(student, it, each) for it, each in zip(columns, shown, strict=True)
        }
        made = decisions.standing(student.decisions.get(ADJUSTMENT, []))
        answers[ADJUSTMENT] = {"decisions": [_decision(each, each.points, False) for each in made]}
        who = {
            "id": student.person.id,
            "name": student.person.name,
            "notes": student.remarks + student.flags,
        }
        students.append(who | {"answers": answers} | _elsewhere(key, work, macros))
    hand_ins = []
    for label, work in unowned.items():
        cells = [cell for it in key.sheet.questions for cell in work.contents.own.get(it.name, [])]
        answer = {
            "status": "waiting",
            "reason": work.doubt,
            "cells": pages.of_student(cells, work.other, macros),
        }
        hand_ins.append(
            {"name": label, "answers": {"hand-in": answer}} | _elsewhere(key, work, macros)
        )
    questions = [
        it._asdict() | {"parts": [part["points"] for part in question.parts]}
        for it, question in zip(columns, key.sheet.questions, strict=True)
        if not it.is_dropped
    ]
    data = {
        "stamp": key.stamp,
        "table": folder.by_hand.stem,
        "questions": questions,
        "students": students,
    }
    data |= {
        "handIns": hand_ins,
        "owners": [[each.person.id, key.whose(each)] for each in key.copies],
    }
    script = Markup(Path(__file__).with_name("marking_page.js").read_text("utf-8"))
    values = {
        "title": key.sheet.title,
        "data": data,
        "script": script,
        "nonce": secrets.token_hex(16),
    }
    write_page(folder.marking_page, "by-hand.html", table=folder.table.name, **values)
