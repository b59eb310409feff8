"""`mcbook sheet`."""

import json
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pytest

from mcbook import exercises
from mcbook.book.marking import class_lists, platforms
from mcbook.book.marking.files import File
from mcbook.book.sheets import key as keys
from mcbook.book.sheets import pages
from mcbook.cli import main
from mcbook.exercises.submitting import form_of


def files(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_each_student_has_own_numbers_and_no_answer(sheet):
    assert main(sheet) == 0
    key = keys.read(Path("out/key"))
    assert [copy.person.id for copy in key.copies] == ["007", "008", "009"]
    for question in key.sheet.questions[:3:2]:
        assert len({key.exercise(copy, question).reference for copy in key.copies}) == 3
    for copy in key.copies:
        nbformat.validate(notebook := nbformat.read(f"out/notebooks/{copy.person.id}.ipynb", 4))
        text = "\n".join(cell.source for cell in notebook.cells)
        assert "<b>" not in text
        assert not any(cell.get("outputs") or cell.metadata for cell in notebook.cells)
        assert not re.search(r"seed|np\.eye|Sum over|\.check\(", text)
        for question in key.sheet.questions[:4]:
            exercise = key.exercise(copy, question)
            assert exercise.statement in text
            assert exercise.solution().splitlines()[-1] not in text
        code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
        assert not re.search(r"\d\.\d", "".join(code))


def test_a_late_student_changes_nobody_elses(sheet, capsys):
    main(sheet)
    before = files("out/notebooks") | files("out/solutions")
    Path("out/notebooks/009.ipynb").write_text("edited")
    Path("roster.csv").write_text("ID;Name\n1;Late\n7;Zoé Ünal\n8;<b>\n", encoding="utf-8")
    assert main(sheet) == 0
    after = files("out/notebooks") | files("out/solutions")
    assert before.items() < after.items()
    assert {path.name for path in after.keys() - before.keys()} == {"1.ipynb"}
    assert re.search(r"(?s)4 students, of which 1 new.*edited .*009", capsys.readouterr().out)
    assert list(files("out/edited").values()) == [b"edited"]


def test_a_corrected_sheet_keeps_the_numbers(sheet, capsys):
    main(sheet)
    before = [copy.numbers for copy in keys.read(Path("out")).copies]
    own = Path("chains.py")
    own.write_text(own.read_text().replace("within=0.001", "within=0.0005"))
    Path("chains.toml").write_text(Path("chains.toml").read_text().replace("7 to 9", "7 and 9"))
    assert main(sheet) == 0
    assert [copy.numbers for copy in keys.read(Path("out")).copies] == before
    assert "7 and 9" in Path("out/notebooks/007.ipynb").read_text(encoding="utf-8")
    assert "The answers to wet-days have changed" in capsys.readouterr().out


MOODLE = """Identifiant;Nom complet;Adresse de courriel;Statut;Note;Note maximale;Modifiable
Participant 90011;Zoé d'Arc;zoe@example.org;Remis;;20,00;Oui

Participant 90012;Ann Lee;al7@example.org;Remis;;20,00;Oui
"""
CANVAS = """Student,ID,SIS Login ID,Section,Homework (12)
    Points Possible,,,,10
"d'Arc, Zoé",90011,zoe,A,
"Lee, Ann",90012,al7,A,
"""
PLAIN = "\r\nPrénom;NOM;Id\r\nZoé;d'Arc;90011\r\n;;\r\nAnn;Lee;90012\r\n"


FRENCH = "N° étudiant;Nom;Prénom;Courriel\n90011;d'Arc;Zoé;z@example.org\n90012;Lee;Ann;\n"
GERMAN = MOODLE.replace("Identifiant", "ID").replace("Participant ", "Teilnehmer/in")
REMARK = "id;name;remark\n90011;Zoé d'Arc;a,b,c,d,e,f,g,h\n90012;Ann Lee;\n"
OTHERS = [PLAIN, FRENCH, f"Master 1, groupe A;;;\n{FRENCH}", f"sep=;\n{FRENCH}", REMARK]


def test_user_names_that_end_in_a_digit_are_not_moodles_numbers(tmp_path):
    (tmp_path / "r.csv").write_text("username,name,email\njsmith1,J Smith,j@example.org\n")
    (person,) = class_lists.read(tmp_path / "r.csv").people
    assert (person.id, person.platform) == ("jsmith1", "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize(
    ("text", "platform"),
    [(MOODLE, "Moodle"), (GERMAN, "Moodle"), (CANVAS, "Canvas"), *((it, "") for it in OTHERS)],
)
def test_a_roster_as_it_is_really_saved(tmp_path, text, platform, encoding):
    (tmp_path / "r.csv").write_bytes(text.encode(encoding))
    zoe, ann = class_lists.read(tmp_path / "r.csv").people
    assert (zoe.id, ann.id, zoe.platform) == ("90011", "90012", platform)
    assert set(zoe.name.replace(",", "").split()) == {"Zoé", "d'Arc"}


def test_moodles_zip_has_each_notebook_in_the_students_folder(sheet):
    Path("roster.csv").write_text(MOODLE, encoding="utf-8")
    main(sheet)
    Path("out/notebooks/90011.ipynb").write_bytes(Path("out/solutions/90011.ipynb").read_bytes())
    main(sheet)
    assert "= ..." in Path("out/notebooks/90011.ipynb").read_text("utf-8")
    with zipfile.ZipFile("out/moodle.zip") as archive:
        inside = [
            File(tuple(it.split("/")), 1, lambda it=it: archive.read(it))
            for it in archive.namelist()
        ]
        for students_own in (found := platforms.recognise(inside)[0]):
            assert (
                students_own.files[0].read()
                == Path(f"out/notebooks/{students_own.id}.ipynb").read_bytes()
            )
    assert [students_own.id for students_own in found] == ["90011", "90012"]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("chains.toml", "by-hand", "byhand", r"line 15: .* the nearest is metropolis-by-hand"),
        ("chains.toml", "points = 2", "point = 2", r"line 8: 'point' .* did you mean 'points'"),
        ("chains.toml", "points = 2", "points = -2", r"line 8: points must be 0 or more"),
        ("chains.toml", '"metropolis-by-hand"', '"lazy-chain"', "line 19: lazy-chain is set twice"),
        ("chains.toml", "text = '''", "exercise = '9.1'\ntext = '''", "does not show here, left"),
        ("chains.toml", 'exercise = "lazy-chain"', "", "needs an exercise; or else"),
        ("chains.toml", "points = 2", "points = 1,5", r"line 8: this is not TOML .* as 2 or 1.5"),
        ("chains.py", "import numpy", "import nump", r"chains.py, line 3: ModuleNotFoundError"),
        ("chains.py", "EXERCISES", "LIST", "must list its exercises"),
        ("chains.py", '"wet-days"', '"chains-cycle"', "a name of its own"),
        ("roster.csv", "009", "7", "line 4: the id 7 is on line 2 too"),
        ("roster.csv", "009", "../x", "line 4: the id '../x' cannot name a file"),
        ("roster.csv", "009", '"2,02601E+11"', "line 4: a spreadsheet has rounded an id"),
        ("chains.toml", "text = '''", "text = '''![](graph.png)", "graph.png, which is missing"),
        ("roster.csv", "id,", "idd,", "line 1: no column is headed id; the nearest is 'idd'"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(sheet, name, old, new, message, capsys):
    Path(name).write_text(Path(name).read_text("utf-8").replace(old, new, 1), encoding="utf-8")
    assert main(sheet) == 1
    assert re.search(message, capsys.readouterr().err)
    assert not Path("out").exists()


def test_another_sheets_folder_is_left_alone(sheet, examples, capsys):
    main(sheet)
    before = files("out")
    assert main(["sheet", str(examples / "draws.toml"), *sheet[2:]]) == main(sheet[:3]) == 1
    assert re.search("(?s)key of another sheet.*made with a roster", capsys.readouterr().err)
    Path("out/key/key.json").write_text(before[Path("out/key/key.json")].decode()[:-9])
    assert main(sheet) == 1
    assert files("out/notebooks").items() < before.items()


def test_keys_in_any_case_and_an_exercises_number_are_read(sheet):
    Path("s.toml").write_bytes(
        'Title = "É"\r\n[[Question]]\r\nexercise = "9.1"\r\npoints = 1.5\r\n'.encode("cp1252")
    )
    assert main(["sheet", "s.toml", "out"]) == 0
    (question,) = keys.read(Path("out")).sheet.questions
    assert (question.exercise, question.points) == ("metropolis-by-hand", 1.5)
    assert [path.name for path in Path("out/notebooks").iterdir()] == ["A.ipynb"]


@pytest.mark.parametrize("quotes", ['"', '"""', "'", "'''"])
@pytest.mark.parametrize("formula", [r"$\theta = \frac{\beta}{\nu}$", r"$\pi$", r"$a \\\beta$"])
def test_a_formula_is_never_handed_out_as_control_characters(sheet, quotes, formula, capsys):
    question = (
        f"[[question]]\ntitle = 'A'  # Don't \"mind\\this\"\ntext = {quotes}{formula}{quotes}"
    )
    Path("s.toml").write_text(f'title = "A \\\\ and \\"b\\""\n{question}\nsolution = "B"')
    if quotes[0] == '"':
        assert main(["sheet", "s.toml", "out"]) == 1
        assert re.search("line 4: .* in single quotes", capsys.readouterr().err)
    else:
        assert main(["sheet", "s.toml", "out"]) == 0
        made = keys.read(Path("out")).sheet
        assert (made.title, made.questions[0].text) == ('A \\ and "b"', formula)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("mac-roman", ["Émile Zola", "Zoé Roy"]), ("cp1251", ["Иван Петров", "Анна Смирнова"])],
)
def test_a_roster_in_a_code_page_is_shown_as_it_was_read(sheet, encoding, names, capsys):
    Path("roster.csv").write_text(f"id,name\n1,{names[0]}\n2,{names[1]}\n", encoding)
    assert main(sheet) == 0
    assert f": {', '.join(names)}. If those names are wrong" in capsys.readouterr().out


def test_every_exercise_can_be_set_and_its_formulas_shown(sheet):
    known = exercises.catalog()
    Path("all.toml").write_text("".join(f'[[question]]\nexercise = "{it}"\n' for it in known))
    assert main(["sheet", "all.toml", "out", "--quiz"]) == 0
    key, given = keys.read(Path("out")), {}
    names = {
        "exercises": type("Spy", (), {"submit": lambda it, answer, _: given.update({it: answer})})
    }
    for cell in nbformat.read("out/solutions/A.ipynb", 4).cells[2:]:
        exec(cell.source, names) if cell.cell_type == "code" else None
    for question in key.sheet.questions:
        exercise, answer = key.exercise(key.copies[0], question), given[question.name]
        assert "right form" in exercises.submit(question.name, answer, form_of(exercise))
        assert callable(answer) or exercise.check(answer), question.name
        shown = pages.of_lecturer(f"{exercise.statement}\n\n{exercise.solution()}")
        assert "\\" not in re.sub(r"(?s)<pre.*?</pre>", "", shown), question.name


def test_a_quiz_has_each_version_with_its_slips(sheet, examples):
    assert (
        main(["sheet", str(examples / "examination.toml"), "out", "--versions", "3", "--quiz"]) == 0
    )
    key, quiz = keys.read(Path("out")), ElementTree.parse("out/quiz.xml").getroot()
    by_name = {it.findtext("name/text"): it for it in quiz}
    for k, copy in enumerate(key.copies, start=1):
        exercise = key.exercise(copy, key.sheet.questions[5])
        question = by_name[f"Question 6 · One step by hand, version {k}"]
        assert (question.get("type"), question.findtext("defaultgrade")) == ("numerical", "2")
        assert r"\(1/2\)" in question.findtext("questiontext/text")
        for answer in question.findall("answer"):
            verdict = exercise.check(float(answer.findtext("text")))
            assert verdict.passed == (answer.get("fraction") == "100")
            assert verdict.message == answer.findtext("feedback/text")
        answers = by_name[f"Question 3 · A safe proposal, version {k}"].findall("answer")
        (right,) = (it for it in answers if it.get("fraction") == "100")
        assert "Cauchy" in right.findtext("text")
        assert "abcd"[answers.index(right)] == key.exercise(copy, key.sheet.questions[2]).reference


def prints(x, y):
    print(x + y)


@pytest.mark.parametrize(
    ("form", "right", "wrong"),
    [
        ("number", [0.2, "1 1/4", 7], [(0, 5), "soon", None, [1, 2], float("nan"), len]),
        ("one of a b c", ["a", "(B)"], ["d", "ab", 1, {"a"}]),
        ("one of 1 2 3", [2, "step 3"], [4, "a"]),
        ("some of a b c", ["cab", ["a", "c"]], ["abz", ""]),
        ("function of 2", [lambda x, y: 0], [lambda x: 0, 3, prints]),
    ],
)
def test_a_student_is_told_only_of_the_form(form, right, wrong):
    assert all("has the right form" in exercises.submit("q", it, form) for it in right)
    assert all("cannot be marked" in exercises.submit("q", it, form) for it in wrong)
    assert "Not answered" in exercises.submit("q", ..., form)


def test_a_key_of_format_1_is_read(tmp_path):
    question = {"name": "q", "exercise": "metropolis-by-hand", "title": "", "points": 2, "room": 4}
    person = {"id": "007", "name": "", "labels": [], "platform": ""}
    numbers = {"q": {"left": 1, "here": 10, "right": 2, "opposite": 3}}
    copy = {
        "person": person,
        "stamp": "BBBBB-CCCCC",
        "numbers": numbers,
        "versions": {},
        "written": [],
    }
    kept = {"format": 1, "stamp": "BBBBB", "has_roster": True, "title": "T", "instructions": ""}
    kept |= {
        "has_own": False,
        "questions": [question | {"text": "", "solution": ""}],
        "copies": [copy],
    }
    (tmp_path / "key.json").write_text(json.dumps(kept))
    key = keys.read(tmp_path)
    assert key.exercise(key.copies[0], key.sheet.questions[0]).check(17 / 20)
