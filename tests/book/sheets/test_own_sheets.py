"""A lecturer's own words, pictures, data and macros; and a student who has no mcbook."""

import io
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PIL import Image
from term import QUESTION, Term, answer, prove

from mcbook.book.layout import text_of
from mcbook.book.sheets import key as keys
from mcbook.book.sheets import papers
from mcbook.book.words import WORDS

OWN = """
from pathlib import Path
from mcbook import exercises

total = sum(map(int, (Path(__file__).parent / "counts.csv").read_text().split()))
mine = exercises.number_question(
    total,
    within=0.1,
    statement=r"Que vaut $\\E X$ pour [ces nombres](counts.csv) ? ![](graph.png)",
    right="Oui.",
    slips={},
    hints=[],
    explanation="On additionne.",
)
EXERCISES = {"somme": mine}
"""
FRENCH = rf"""title = "Devoir"
instructions = '$\newcommand{{\E}}{{\mathbb E}}$ Bon courage.'
[words]
{"".join(f'{it} = "mot{k}"{chr(10)}' for k, it in enumerate(WORDS))}
[[question]]
exercise = "somme"
title = "Une somme"
[[question]]
exercise = "{QUESTION}"
title = "Un pas"
text = 'Les poids sont <<left>>, <<here>>, <<right>> et <<opposite>>. Probabilité de rester ?'
solution = 'On divise par <<here>>.'
replies = {{ right = "Oui.", wrong = "Non." }}
[[question]]
title = "Une preuve"
text = '![](graph.png)'
[[question.part]]
text = 'Calculer $\E X$.'
points = 2
"""


def picture():
    Image.new("RGB", (9, 9), "red").save(file := io.BytesIO(), "PNG")
    return file.getvalue()


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    term = Term(tmp_path_factory.mktemp("devoir"), "")
    files = {"sheet.py": OWN.encode(), "counts.csv": b"3 4", "graph.png": picture()}
    for name, content in files.items():
        (term.root / name).write_bytes(content)
    term.make(FRENCH, "--quiz")
    for name in files:
        (term.root / name).unlink()
    written = r"$$\begin{aligned} \E X &= 1 \\ &= 1 \end{aligned}$$ ![](photo.png)"
    read = "sum(map(int, open('counts.csv').read().split()))"
    notebook = answer(answer(term.notebook("101"), "somme", read), QUESTION, 7)
    term.hand_in("101/devoir.ipynb", prove(notebook, written))
    term.hand_in("101/photo.png", picture())
    term.mark()
    return term


@pytest.fixture(scope="module")
def texts(term):
    key, quiz = keys.read(term.root / "out"), ElementTree.parse(term.root / "out/quiz.xml")
    cells = term.notebook("101")["cells"]
    return {
        "notebook": "\n".join(text_of(it) for it in cells if it["cell_type"] == "markdown"),
        "paper": papers.page(key, key.copies[0], False).partition("<body")[2],
        "solutions": papers.page(key, key.copies[0], True).partition("<body")[2],
        "quiz": "\n".join(it.text or "" for it in quiz.iter("text")),
        "feedback": term.page("students/101").partition("</style>")[2],
    }


@pytest.mark.parametrize("name", ["notebook", "paper", "solutions", "quiz", "feedback"])
def test_each_has_the_picture_the_macro_the_students_numbers_and_no_english(term, texts, name):
    numbers = keys.read(term.root / "out").copies[0].numbers[QUESTION]
    assert "Les poids sont {left}, {here}, {right} et {opposite}.".format(**numbers) in texts[name]
    assert "data:image/png;base64," in texts[name]
    assert name == "feedback" or r"\newcommand{\E}" in texts[name]
    visible = re.sub(r"(?s)<(script|style).*?</\1>|<.*?>|base64,\S*", " ", texts[name])
    assert not re.findall(r"(?i)\b(?:the|of|your|answer|points?|question|version)\b", visible)


def test_the_data_reach_the_student_the_quiz_and_the_marker(term, texts):
    assert (term.root / "out/notebooks/counts.csv").read_bytes() == b"3 4"
    assert "@@PLUGINFILE@@/counts.csv" in texts["quiz"]
    assert term.table()["101"]["somme"] == "1"


def test_a_students_photograph_and_formulas_are_shown(texts):
    assert all(it in texts["feedback"] for it in ("<mtable", "data:image/", "Non."))
    assert 'class="tex"' not in texts["feedback"]
    assert "photo.png" not in texts["feedback"]


def test_a_notebook_runs_where_there_is_no_mcbook(term):
    cells = term.notebook("102", "solutions")["cells"]
    lines = [text_of(it) for it in cells if it["cell_type"] == "code"]
    program = "\n".join(["import sys; sys.modules['mcbook'] = None", *lines])
    ran = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert ran.stdout.split() == [f"mot{list(WORDS).index('unchecked')}"] * 2
