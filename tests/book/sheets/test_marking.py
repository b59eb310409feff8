"""`mcbook mark --key`, on a class that has handed its notebooks in as classes do."""

import csv
import json
import re
import shutil
import zipfile
from pathlib import Path

import classroom
import pytest
from classroom import code, note, place_of
from term import answer, rows

from mcbook.book import install_cell
from mcbook.book.sheets import key as keys
from mcbook.cli import main

STUDENTS = (
    "right colab blank slip borrowed copied chapter guesses broken absent renamed twice unclear"
)
IDS = {name: f"{k:03}" for k, name in enumerate(STUDENTS.split(), start=1)}
ORDER = '\n[[question]]\nexercise = "rejection-in-order"\n[[question]]\nexercise = "7.2"\n'
PROOF = "Sum: $\\sum_x \\text{<img src=x onerror=alert(1)>}$ <script>alert(2)</script>"


def hand_in(root, key):
    def opened(name, kind="solutions"):
        return json.loads((root / f"out/{kind}/{IDS[name]}.ipynb").read_bytes())

    def students_own(name, k):
        return key.exercise(key.copies[int(IDS[name]) - 1], key.sheet.questions[k])

    work = {name: opened(name) for name in IDS if name != "absent"}
    work["right"]["cells"][place_of(work["right"], "Sum over")] = note(PROOF)
    classroom.as_colab(work["colab"])
    work["colab"]["cells"][0:2] = [code("import numpy as np\nfrom mcbook import exercises")]
    work["colab"]["cells"].insert(0, code(install_cell.source("https://site.invalid/colab/")))
    work["blank"], work["borrowed"] = opened("blank", "notebooks"), opened("right")
    answer(
        work["slip"], "wet-days", students_own("slip", 0).mistakes["gives the share of dry days"]
    )
    for k, question in [(0, "wet-days"), (2, "metropolis-by-hand")]:
        answer(work["copied"], question, students_own("right", k).reference)
    answer(work["copied"], "convergence-total-variation", "...")
    work["chapter"]["cells"].append(code('exercises.solution("metropolis-by-hand")'))
    answer(work["chapter"], "metropolis-by-hand", 0.75)
    work["guesses"]["cells"].append(code('exercises.submit("wet-days", 7)'))
    answer(work["unclear"], "wet-days", '"1/2π"')
    answer(work["broken"], "wet-days", "1 / 0")
    answer(work["broken"], "lazy-chain", "lambda matrix, stay: stay * np.eye(len(matrix)) + matrix")
    classroom.save(root / "class" / f"{IDS['twice']} (1).ipynb", opened("twice", "notebooks"))
    classroom.save(root / "class" / "my homework.ipynb", work.pop("renamed"))
    for name, notebook in work.items():
        classroom.save(root / "class" / f"{IDS[name]}.ipynb", notebook)


@pytest.fixture(scope="module")
def marked(tmp_path_factory, examples):
    root = tmp_path_factory.mktemp("sheet é")
    shutil.copy(examples / "chains.py", root)
    (root / "chains.toml").write_text((examples / "chains.toml").read_text() + ORDER)
    (root / "r.csv").write_text("id,name\n" + "".join(f"{k},{it}\n" for it, k in IDS.items()))
    assert (
        main(
            ["sheet", str(root / "chains.toml"), str(root / "out"), "--roster", str(root / "r.csv")]
        )
        == 0
    )
    (root / "chains.py").unlink()  # The key has all that is needed.
    hand_in(root, keys.read(root / "out/key"))
    assert mark(root) == 0
    return root


def mark(root, *more, path="class", table="marks.csv"):
    return main(
        [
            "mark",
            str(root / path),
            "--csv",
            str(root / table),
            "--key",
            str(root / "out/key"),
            *more,
        ]
    )


def table(root):
    return {row["student"]: row for row in rows(root / "marks.csv")}


def test_each_student_of_the_roster_has_the_students_points(marked):
    found = table(marked)
    assert {name: row["id"] for name, row in found.items()} == IDS
    expected = dict.fromkeys(["right", "colab", "renamed", "twice"], "10") | {"broken": "6"}
    expected |= dict.fromkeys(["slip", "chapter", "guesses"], "8") | {"blank": "0", "absent": "0"}
    assert {name: found[name]["total"] for name in expected} == expected
    assert "on wet-days: the answer has two readings" in found["unclear"]["notes"]
    assert found["unclear"]["wet-days"] == found["broken"]["wet-days"] == ""
    assert "nothing was handed in" in found["absent"]["notes"]
    assert "known by the notebook alone" in found["renamed"]["notes"]
    assert "only 012.ipynb is run" in found["twice"]["notes"]


def test_what_is_another_students_is_flagged_and_judged_by_the_students_own_numbers(marked):
    flags = {name: row["flags"] for name, row in table(marked).items() if row["flags"]}
    assert set(flags) == {"copied", "chapter"}
    assert "may be this student's" in table(marked)["borrowed"]["notes"]
    assert "they are right for right (001)" in flags["copied"]
    assert "asks for the model solution" in flags["chapter"]
    for name, points in {"borrowed": "", "copied": "0"}.items():
        row = table(marked)[name]
        assert row["wet-days"] == row["metropolis-by-hand"] == points


def test_the_feedback_names_the_students_mistake_and_works_the_students_numbers(marked):
    def page(name):
        return (marked / f"marks-feedback/{name}.html").read_text(encoding="utf-8")

    key = keys.read(marked / "out/key")
    students_own, slip = key.exercise(key.copies[3], key.sheet.questions[0]), page("students/004")
    assert "Your answer gives the share of dry days." in slip
    assert f"Answer: {students_own.reference:.6g}." in slip
    assert "<math" in slip
    assert all(it in page("students/009") for it in ("ZeroDivisionError", "add up to more than 1"))
    assert "× gives the share of dry days" in page("index")
    for name in ("by-hand", "students/001"):
        assert "alert(2)" in page(name)
        assert not re.search("<script>|<img src=x", page(name))


def test_hand_marks_and_remarks_survive_marking_again(marked, tmp_path, capsys):
    root = shutil.copytree(marked, tmp_path / "again")
    listed = rows(root / "marks-by-hand.csv")
    assert "003" not in [row["id"] for row in listed]  # The student wrote nothing.
    for row in listed:
        made = {"id": row["id"].lstrip("0"), "points": "1,5", "remarks": "Très bien"}
        row |= {"id": "nobody"} if row["question"] == "hand-in" else made
    listed = [row for row in listed if row["out of"] != "1"]
    with (root / "marks-by-hand.csv").open("w", encoding="cp1252", newline="") as file:
        (writer := csv.DictWriter(file, listed[0], delimiter=";")).writeheader()
        writer.writerows(listed)
    before, resent = (root / "marks-by-hand.csv").read_bytes(), root / "class/001.ipynb"
    resent.write_text(resent.read_text().replace("Sum:", "Better:"))
    grades = "Identifier,Full name,Status,Grade,Maximum Grade,Changeable\n"
    grades += "Participant 51,right,-,,24.00,Yes\nParticipant 53,colab,-,,24.00,Yes\n"
    grades += "Participant 52,absent,-,,24.00,Yes\n"
    (root / "g.csv").write_text(grades)
    assert mark(root, "--gradebook", str(root / "g.csv")) == 0
    assert (root / "marks-by-hand.csv").read_bytes() == before
    assert (table(root)["right"]["total"], table(root)["slip"]["total"]) == ("11.5", "9.5")
    assert "has changed since it was marked" in table(root)["right"]["notes"]
    assert [row["Grade"] for row in rows(root / "marks-gradebook.csv")] == ["", "23.00", ""]
    with zipfile.ZipFile(root / "marks-feedback.zip") as archive:
        assert "Très bien" in archive.read(archive.namelist()[0]).decode()

    (root / "marks-by-hand.csv").write_bytes(before.replace(b"1,5", b"15", 1))
    assert mark(root) == 1
    assert "line 2: the points must be a number from 0 to 2" in capsys.readouterr().err


def test_the_key_of_another_sheet_is_refused(marked, sheet, capsys):
    main(sheet)
    assert main(["mark", str(marked / "class"), "--csv", "m.csv", "--key", "out/key"]) == 1
    assert main(["mark", str(marked / "class"), "--csv", "m.csv", "--key", "."]) == 1
    assert main(["mark", str(marked / "class"), "--csv", "m.csv"]) == 1
    said = capsys.readouterr().err
    assert re.search("(?s)key of another sheet.*is not a key.*needs --key", said)
    assert not list(Path().glob("m*"))


def test_versions_without_a_roster_from_moodles_download(sheet, tmp_path):
    main([*sheet[:3], "--versions", "2"])
    with zipfile.ZipFile("download.zip", "w") as archive:
        for who, version in [("Ann Lee_11", "A"), ("Bo Ek_12", "B")]:
            archive.write(f"out/solutions/{version}.ipynb", f"{who}_assignsubmission_file/hw.ipynb")
    assert mark(tmp_path, path="download.zip") == 0
    found = [(it["student"], it["id"], it["total"], it["flags"]) for it in rows("marks.csv")]
    assert found == [("Ann Lee", "11", "8", ""), ("Bo Ek", "12", "8", "")]
