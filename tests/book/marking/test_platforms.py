"""The platforms' downloads and gradebooks, made as their own sources make them."""

import contextlib
import csv
import io
import json
import re
import zipfile
from pathlib import Path

import classroom
import pytest

from mcbook.book.chapters import CourseError
from mcbook.book.marking import files, gradebook, hand_ins
from mcbook.book.marking.platforms import HandIn
from mcbook.book.marking.students import Notebook, Result, Status, Student
from mcbook.cli import main


def divided(tmp_path, entries, zipped=True):
    """Each student's files. A notebook's content here is just its chapter."""
    entries = entries if isinstance(entries, dict) else dict.fromkeys(entries, "0")
    path = tmp_path / ("download.zip" if zipped else "download")
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        for name, content in entries.items():
            notebook = json.dumps({"cells": [], "chapter": content})
            archive.writestr(name, notebook if name.endswith(".ipynb") else content)
        if not zipped:
            archive.extractall(path)
    with contextlib.ExitStack() as stack:
        listed = files.find(path, [], stack, [])
        found, said = hand_ins.divide(listed, path, lambda it: [it["chapter"]], True, [])
    students_own = [sorted(it.name for it in each.files if it.parts[-1]) for each in found]
    return {
        (each.name, each.id): names for each, names in zip(found, students_own, strict=True)
    }, said


both_ways = pytest.mark.parametrize("zipped", [True, False])


@both_ways
@pytest.mark.parametrize("wrapper", ["", "MC-Homework 1-77/"])
@pytest.mark.parametrize("joint", ["/", "_/", "_"], ids=["4.1", "3.1", "without folders"])
def test_moodle(tmp_path, zipped, wrapper, joint):
    entries = [
        f"Zoé Roy_11_assignsubmission_file{joint}hw.ipynb",
        f"Zoé Roy_11_assignsubmission_file{joint}my_dice.py",
        f"Zoé Roy_11_assignsubmission_onlinetext{joint}onlinetext.html",
        f"Zoé Roy_12_assignsubmission_file{joint}hw.ipynb",
        f"Bo Li_13_assignsubmission_onlinetext{joint}onlinetext.html",
    ]
    found, said = divided(tmp_path, [wrapper + each for each in entries], zipped)
    assert found == {
        ("Bo Li", "13"): ["onlinetext.html"],
        ("Zoé Roy", "11"): ["hw.ipynb", "my_dice.py", "onlinetext.html"],
        ("Zoé Roy", "12"): ["hw.ipynb"],
    }
    assert "a download from Moodle" in said


@both_ways
def test_canvas(tmp_path, zipped):
    entries = ["royzoé_101_9001_hw_1_2.ipynb", "royzoé_101_9002_dice-1.py", "libo_103_text.html"]
    found, said = divided(tmp_path, [*entries, "leeann_LATE_102_9003_hw-2.ipynb"], zipped)
    assert found == {
        ("leeann", "102"): ["hw-2.ipynb"],
        ("libo", "103"): ["text.html"],
        ("royzoé", "101"): ["dice-1.py", "dice.py", "hw_1_2.ipynb"],
    }
    assert "a download from Canvas" in said


@both_ways
@pytest.mark.parametrize("word", ["attempt", "tentative"])
def test_blackboard(tmp_path, zipped, word):
    ann, bo = f"HW_1_a_lee_{word}_2026-10-0", f"HW_1_bli7_{word}_2026-10-0"
    entries = {
        f"{ann}1-09-00-00.txt": "Name: Ann Lee (a_lee)\r\nAssignment: HW_1\r\n",
        f"{ann}1-09-00-00_first.ipynb": "0",
        f"{ann}2-09-00-00_second.ipynb": "0",
        f"{ann}2-09-00-00_ways.txt": "6",
        f"{ann}3-09-00-00_sorry.pdf": "",
        f"{bo}1-10-00-00_hw.ipynb": "0",
    }
    found, said = divided(tmp_path, entries, zipped)
    assert found == {
        ("Ann Lee", "a_lee"): ["second.ipynb", "ways.txt"],
        ("bli7", "bli7"): ["hw.ipynb"],
    }
    assert "a download from Blackboard" in said


@both_ways
@pytest.mark.parametrize(
    ("entries", "students", "words"),
    [
        (["class/01-ann/hw.ipynb", "class/02-bob/hw.ipynb"], ["01-ann", "02-bob"], "inside its"),
        ({"00-start-here.ipynb": "0", "09-metropolis.ipynb": "9"}, ["download"], "one student's"),
        ({"ann/week1/a.ipynb": "0", "ann/week2/a.ipynb": "9"}, ["ann"], "one student's work, in"),
        (["ann/00-start-here.ipynb", "ann/00-start-here.new-1.ipynb"], ["ann"], "one student's"),
        (["a_218_00_start.ipynb", "b_219_0_x.ipynb"], ["a_218_00_start", "b_219_0_x"], "a class"),
        (
            [f"HW_{it}_attempt_2026-10-01-09-00-00_a.ipynb" for it in ("a_li", "b_li")],
            ["a_li", "b_li"],
            "Blackboard",
        ),
        ({"a.ipynb": "0", "b.ipynb": "9"}, ["a", "b"], "If it is one student's"),
        (
            ["hw_2026_10_ann.ipynb", "hw_2026_10_bo.ipynb"],
            ["hw_2026_10_ann", "hw_2026_10_bo"],
            "a class",
        ),
        (
            ["ann_2026_10_hw.ipynb", "bo_2026_11_hw.ipynb"],
            ["ann_2026_10_hw", "bo_2026_11_hw"],
            "a class",
        ),
    ],
)
def test_it_says_whether_it_took_a_folder_for_a_class(tmp_path, zipped, entries, students, words):
    found, said = divided(tmp_path, entries, zipped)
    assert ([name for name, _ in found], words in said) == (students, True)


ENGLISH = """\ufeffIdentifier,"Full name","ID number","Email address",Status,Grade,"Maximum Grade","Grade can be changed","Last modified (submission)","Last modified (grade)","Feedback comments"
"Participant 11","Zoé Roy",007,zoe@example.org,"Submitted for grading",,20.00,Yes,"1 October
2026",-,"Two
lines"
"Participant 12","Zoé Roy",008,zr2@example.org,"Submitted for grading",3.00,20.00,Yes,"1 October
2026",-,
"Participant 13","Bo Li",009,bo@example.org,"No submission",,20.00,Yes,-,-,
"""  # noqa: E501
FRENCH = """Identifiant;Nom complet;Statut;Note;Note maximale;La note peut être modifiée;Dernière modification (note)\r
Participant11;Zoé Roy;Remis;;20,00;Oui;-\r
;;;;;;\r
Participant12;Zoé Roy;Remis;3,00;20,00;Oui;-\r
Participant13;Bo Li;Pas de travail remis;;20,00;Oui;-\r
"""  # noqa: E501
BLIND = """ID,Status,Bewertung,Bestwertung,Bewertung kann geändert werden,Zuletzt geändert
Teilnehmer/in11,Abgegeben,"3,00","20,00",Ja,-
Teilnehmer/in12,Abgegeben,"3,00","20,00",Ja,-
"""
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (5),Homework 1 (6),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,10.00,15.00,(read only)
"Roy, Zoé",101,007,zroy,A,9.00,,90.00
"Lee, Ann",102,008,alee,A,8.00,,80.00
"Li, Bo",103,009,bli,A,,,
"""


TIME = r"\d{4}-\d\d-\d\dT[\d:]{8}[-+][\d:]{5}"


def student(name, id_, platform, total):
    hand_in, ran = (
        HandIn(name, [], id_, platform),
        Notebook(None, [], [], run={"answers": {"a": []}}),
    )
    return Student(hand_in.sender, hand_in, [ran], results={"a": Result(Status.DECIDED, total)})


def filled(tmp_path, content, students, assignment=None):
    (tmp_path / "book.csv").write_bytes(content)
    book = gradebook.read(tmp_path / "book.csv", assignment)
    said = "\n".join(gradebook.fill(book, gradebook.match(book, students), students, 3))
    return gradebook.to_upload(book), said


def table(text, delimiter=","):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "mac-roman"])
def test_a_worksheet_goes_back_in_the_form_that_it_came_in(tmp_path, encoding):
    students = [student("Zoé Roy", "11", "Moodle", 2), student("Zoé Roy", "12", "Moodle", 3)]
    students.append(student("Group 1", "13", "Moodle", 3))
    content, said = filled(tmp_path, FRENCH.encode(encoding), students)
    expected = FRENCH.replace("Remis;;", "Remis;13,33;").replace(";3,00", ";20,00")
    assert re.subn(TIME, "-", content.decode(encoding)) == (expected, 2)
    assert content[:6] == expected.encode(encoding)[:6]
    assert "Handed in nothing, so left as they were: Bo Li." in said
    assert "Not on the list, or not told apart on it: Group 1." in said
    assert "Had another grade, which is replaced: Zoé Roy." in said


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman"])
@pytest.mark.parametrize("name", ["Zoé Roy", "Ana García", "Jörg Müller", "Åsa Sjögren"])
def test_a_name_keeps_its_accents_in_either_code_page(tmp_path, name, encoding):
    (tmp_path / "book.csv").write_bytes(ENGLISH[1:].replace("Zoé Roy", name).encode(encoding))
    assert next(iter(gradebook.read(tmp_path / "book.csv", None).listed.people)).name == name


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman"])
def test_one_accent_may_not_tell_the_code_page_but_nothing_is_lost_in_silence(tmp_path, encoding):
    content = ENGLISH[1:].replace("Zoé Roy", "Iñaki").encode(encoding)
    written, said = filled(tmp_path, content, [student("Iñaki", "11", "Moodle", 3)])
    assert written.count("Iñaki".encode(encoding)) == 2
    is_named = "Not on the list, or not told apart on it: Iñaki." in said
    assert table(written.decode(encoding))[1][5] == ("" if is_named else "20.00")
    assert encoding == "mac-roman" or not is_named


def test_an_apostrophe_from_windows_is_no_accent(tmp_path):
    (tmp_path / "book.csv").write_bytes(ENGLISH[1:].replace("Zoé Roy", "O’Neil").encode("cp1252"))
    assert next(iter(gradebook.read(tmp_path / "book.csv", None).listed.people)).name == "O’Neil"


def test_a_blind_worksheet_in_another_language(tmp_path):
    content, _ = filled(tmp_path, BLIND.encode(), [student("Teilnehmer in", "12", "Moodle", 1)])
    assert [row[2] for row in table(content.decode())] == ["Bewertung", "3,00", "6,67"]


def test_folders_are_matched_by_a_name_that_only_one_row_has(tmp_path):
    students = [student(name, "", "", 3) for name in ("zoe roy", "LI_Bo", "zr2")]
    content, said = filled(tmp_path, ENGLISH.encode(), students)
    assert [row[5] for row in table(content.decode("utf-8-sig"))[1:]] == ["", "20.00", "20.00"]
    assert "not told apart on it: zoe roy." in said


def test_canvas_gets_the_students_and_one_column(tmp_path):
    students = [student("royzoé", "101", "Canvas", 1), student("x", "alee", "Blackboard", 3)]
    content, said = filled(tmp_path, CANVAS.encode(), students)
    found = table(content.decode())
    assert [row[:5] for row in found] == [row[:5] for row in table(CANVAS)]
    column = ["Homework 1 (6)", "Manual Posting", "15.00", "5.00", "15.00", ""]
    assert [row[5:] for row in found] == [[it] for it in column]
    assert (students[0].person.name, "left as they were: Li, Bo." in said) == ("Roy, Zoé", True)
    graded = CANVAS.replace("8.00,,", "8.00,EX,").replace("bli,A,,,", "bli,A,,3.00,").encode()
    with pytest.raises(CourseError, match=r"--assignment; it has Quiz \(5\), Homework 1 \(6\)"):
        filled(tmp_path, graded, students)
    for name in ("homework 1", "6", "Homework 1 (6)"):
        found = table(filled(tmp_path, graded, students, name)[0].decode())
        assert [row[5:] for row in found[3:]] == [["5.00"], ["EX"], ["3.00"]]


@pytest.mark.parametrize("name", ["I\u0307nan", "शर्मा"])
def test_canvas_with_a_group_and_combining_marks(tmp_path, name):
    found, _ = divided(tmp_path, [f"{name.lower()}_101_9001_hw.ipynb", "leeann_102_9001_hw.ipynb"])
    students = [student(*who, "Canvas", 3) for who in found]
    content, _ = filled(tmp_path, CANVAS.replace("Roy, Zoé", name).encode(), students)
    assert [row[5] for row in table(content.decode())[3:]] == ["15.00", "15.00", ""]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,mark\nAnn,3\n", "neither Moodle's"),
        ("", "has no student"),
        ("PK\x03\x04\0\0", "not a CSV file"),
        (FRENCH.replace("20,00", "Bien"), "not a scale"),
        (FRENCH.replace("nt12", "nt11"), "the id 11 is on line 2 too"),
        (CANVAS.replace("15.00", "0.00"), "worth no points"),
    ],
)
def test_a_file_that_cannot_be_filled_in_is_named(tmp_path, content, words):
    with pytest.raises(CourseError, match=words):
        filled(tmp_path, content.encode(), [])


def test_from_moodles_download_to_its_two_uploads(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    dice = 'from dice import seven\nexercises.check("start-two-dice", seven)'
    notebook = json.dumps(classroom.answered("0", {"start-two-dice": dice}))
    with zipfile.ZipFile("download.zip", "w") as archive:
        for who, ways in {"Zoé Roy_11": 6, "Zoé Roy_12": 5, "Cy Ng_14": 6}.items():
            archive.writestr(f"{who}_assignsubmission_file/hw.ipynb", notebook)
            archive.writestr(f"{who}_assignsubmission_file/dice.py", f"seven = {ways} / 36")
    Path("sheet.csv").write_bytes(ENGLISH.encode())
    assert main(["mark", "download.zip", "--csv", "marks.csv", "--gradebook", "sheet.csv"]) == 0
    said = capsys.readouterr().out
    assert all(words in said for words in ["they were: Bo Li.", "on it: Cy Ng."])
    rows = list(csv.DictReader(io.StringIO(Path("marks.csv").read_text("utf-8-sig"))))
    assert [(it["student"], it["id"], it["total"]) for it in rows] == [
        ("Cy Ng", "14", "1"),
        ("Zoé Roy", "11", "1"),
        ("Zoé Roy", "12", "0"),
    ]
    expected = table(ENGLISH[1:])
    expected[1][5], expected[2][5] = "6.67", "0.00"
    uploaded = Path("marks-gradebook.csv").read_bytes().decode("utf-8-sig")
    assert table(re.sub(TIME, "-", uploaded)) == expected
    assert Path("sheet.csv").read_bytes() == ENGLISH.encode()
    with zipfile.ZipFile("marks-feedback.zip") as archive:
        pages = {name: archive.read(name).decode() for name in archive.namelist()}
    assert list(pages) == [f"Zoé Roy_{k}_assignsubmission_file_/feedback.html" for k in (11, 12)]
    assert ["<b>1 of 3</b>" in page for page in pages.values()] == [True, False]
