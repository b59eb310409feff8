import copy
import itertools
import random

import nbformat
import pytest
from classroom import code, note

from mcbook.book.layout import text_of
from mcbook.book.student.merging import merged

STUB = 'x = ...\n\nexercises.check("one", x)'
ANSWER = STUB.replace("...", "42")
PROSE = "The coverage is 94 in a hundred, or about that."
FIXED = PROSE.replace("94", "93")


def cells(*texts):
    return [
        (code if "(" in text else note)(text) | {"id": f"id{abs(hash(text))}"} for text in texts
    ]


def texts(base, students_own, new):
    found = merged(cells(*base), cells(*students_own), cells(*new)).cells
    return ["NOTE" if "Changed by you" in text_of(cell) else text_of(cell) for cell in found]


@pytest.mark.parametrize(
    ("students_own", "expected"),
    [
        (["A", PROSE, ANSWER, "Z"], ["A", FIXED, ANSWER, "new", "Z"]),
        (["me", "A", PROSE, STUB, "mine()", "Z"], ["me", "A", FIXED, STUB, "mine()", "new", "Z"]),
        (["A", PROSE, STUB, ANSWER, "Z"], ["A", FIXED, STUB, ANSWER, "new", "Z"]),
        (["A", PROSE, "Z", ANSWER], ["A", FIXED, "new", "Z", ANSWER]),
        (["A", PROSE, "Z"], ["A", FIXED, "new", "Z"]),
        (["A", STUB, "Z"], ["A", FIXED, STUB, "new", "Z"]),
        (["A", FIXED, STUB, "new", "Z"], ["A", FIXED, STUB, "new", "Z"]),
        (
            ["A", f"{PROSE} Why?", STUB, "Z"],
            ["A", f"{PROSE} Why?", "NOTE", FIXED, STUB, "new", "Z"],
        ),
    ],
    ids=[
        "answered",
        "added",
        "copied",
        "moved",
        "deleted",
        "deleted but mended",
        "by hand",
        "both",
    ],
)
def test_the_students_changes_meet_a_correction_and_a_new_cell(students_own, expected):
    found = texts(["A", PROSE, STUB, "Z"], students_own, ["A", FIXED, STUB, "new", "Z"])
    # When the student swaps two neighbours, either may be taken for the one that moved.
    assert found == expected or (
        students_own[-1] == ANSWER and found == ["A", FIXED, "Z", ANSWER, "new"]
    )


def test_the_students_cells_travel_with_a_section_that_the_course_moves():
    assert texts("ABCD", ["A", "on A", "B", "C", "D"], "BCDA") == ["B", "C", "D", "A", "on A"]


def test_a_removed_cell_goes_unless_the_student_changed_it_and_the_students_note_on_it_stays():
    assert texts(["A", PROSE, STUB], ["A", PROSE, "hm", ANSWER], "A") == ["A", "hm", ANSWER]


def test_a_changed_stub_cannot_undo_the_students_answer_and_is_itself_updated_later():
    second, third = STUB.replace("x", "y"), STUB.replace("x", "z")
    merge = merged(cells(STUB), cells(ANSWER), cells(second))
    assert [cell["cell_type"] for cell in merge.cells] == ["code", "markdown", "raw"]
    students_own, _, offered = merged(cells(second), merge.cells, cells(third)).cells
    assert (students_own["source"], offered["source"], offered["cell_type"]) == (
        ANSWER,
        third,
        "raw",
    )


def test_slide_types_are_merged_too():
    base, students_own, new = (cells("A", PROSE) for _ in range(3))
    students_own[1]["metadata"] = {"tags": ["hide-input"], "jp-MarkdownHeadingCollapsed": True}
    new[0]["metadata"], new[1]["source"] = {"slideshow": {"slide_type": "slide"}}, FIXED
    first, second = merged(base, students_own, new).cells
    assert first["metadata"] == new[0]["metadata"]
    assert (second["source"], second["metadata"]) == (FIXED, students_own[1]["metadata"])


def edited(base, who, rng):
    """Random changes of every kind. Each line that is typed has a number of its own."""
    found, numbers = copy.deepcopy(base), itertools.count()
    for _ in range(rng.randrange(12)):
        k, line = rng.randrange(len(found)), f"{who} typed {next(numbers)}"
        cell, lines = found[k], found[k]["source"].split("\n")
        match rng.choice(["edit", "edit", "add", "delete", "move", "copy", "split", "retype"]):
            case "edit":
                lines[rng.randrange(len(lines)) :: 99] = [line]
                cell["source"] = "\n".join(lines)
            case "add":
                found.insert(k, rng.choice([code, note])(line))
            case "delete" if len(found) > 1:
                del found[k]
            case "move":
                found.insert(rng.randrange(len(found)), found.pop(k))
            case "copy":
                found.insert(k, {**copy.deepcopy(cell), "source": f"{cell['source']}\n{line}"})
            case "split":
                found[k : k + 1] = [{**cell, "source": lines[0]}, code("\n".join(lines[1:]))]
            case "retype":
                found[k] = code(f"{line}\n{lines[-1]}")
    for cell in found:
        if who == "student" and cell["cell_type"] == "code" and "student typed" in cell["source"]:
            cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": cell["source"]}]
    return found


@pytest.mark.parametrize("ids", ["kept", "gone", "shuffled"])
def test_no_line_that_either_side_typed_is_ever_lost(ids):
    for seed in range(700):
        rng = random.Random(seed)
        base = [
            code(f'a = {k % 3}\nexercises.check("e{k}", a)') if k % 3 else note(f"text\n{k % 9}")
            for k in range(rng.randrange(1, 15))
        ]
        base = [cell | {"id": f"c{k}"} for k, cell in enumerate(base)]
        students_own, new = edited(base, "student", rng), edited(base, "course", rng)
        for cell in students_own if ids != "kept" else []:
            cell.pop("id", None)
            cell |= {"id": rng.choice(base)["id"]} if ids == "shuffled" else {}
        result = merged(base, students_own, new).cells

        def typed(who, cells):
            return [(c["source"], c.get("outputs")) for c in cells if f"{who} typed" in c["source"]]

        assert sorted(map(repr, typed("student", result))) == sorted(
            map(repr, typed("student", students_own))
        ), seed
        assert {text for text, _ in typed("course", new)} <= {c["source"] for c in result}, seed
        nbformat.validate({"cells": result, "metadata": {}, "nbformat": 4, "nbformat_minor": 5})
        assert len({cell["id"] for cell in result}) == len(result)
        sources = [cell["source"] for cell in students_own]
        assert [cell["source"] for cell in merged(base, students_own, base).cells] == sources, seed
        untouched = merged(base, base, new).cells
        assert [cell["source"] for cell in untouched] == [cell["source"] for cell in new], seed
