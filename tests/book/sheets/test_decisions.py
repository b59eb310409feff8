"""Nothing is a silent 0, and the lecturer has the last word."""

import shutil

import pytest
from classroom import code, note
from term import QUESTION, SHEET, Term, answer, prove, rows

from mcbook.book.marking import marker
from mcbook.book.sheets import key as keys


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    """Ann is right, Bob makes a slip, and Zoé is out by 0.004 and writes no proof."""
    term = Term(tmp_path_factory.mktemp("term"))
    key = keys.read(term.root / "out")
    ann, bob, zoe = (key.exercise(it, key.sheet.questions[0]) for it in key.copies)
    term.slip, wrong = next(iter(bob.mistakes.items()))
    for who, value in {"101": ann.reference, "102": wrong, "103": zoe.reference + 0.004}.items():
        notebook = answer(term.notebook(who), QUESTION, float(value))
        term.hand_in(f"{who}/hw.ipynb", notebook if who == "103" else prove(notebook, f"By {who}."))
    term.mark()
    return term


@pytest.fixture
def term(marked, tmp_path):
    copy = Term(shutil.copytree(marked.root, tmp_path / "term"))
    copy.slip = marked.slip
    return copy


def column(term, name):
    return [row[name] for row in term.table().values()]


def test_a_proof_waits_and_holds_back_the_grade(marked):
    assert (column(marked, QUESTION), column(marked, "proof")) == (["2", "0", "0"], ["", "", "0"])
    assert marked.grades() == {"101": "", "102": "", "103": "0.00"}


def test_an_appeal_and_a_penalty_count_and_are_shown_and_listed(term):
    term.decide("102", QUESTION, "1,5", "On appeal <b>")
    term.decide("102", "proof", 3)
    term.decide("102", "adjustment", -1, "Two days late")
    said = term.mark()
    assert (term.table()["102"]["total"], term.grades()["102"]) == ("3.5", "14.00")
    assert f"Bob Roy goes from 0 to 3.5: {QUESTION} from 0 to 1.5 (decided by you)" in said
    assert "adjustment from 0 to -1 (Two days late)" in said
    assert all(it in term.page("students/102") for it in ("On appeal &lt;b&gt;", "Two days late"))
    before = term.by_hand.read_bytes()
    assert "goes from" not in term.mark()
    assert term.by_hand.read_bytes() == before


def test_a_decision_keeps_its_proportion_and_outlasts_a_withdrawal(term):
    term.decide("101", "proof", 3)
    term.mark()
    term.make(SHEET.partition('[[question]]\nid = "proof"')[0])
    assert "is kept, but does not count: proof is withdrawn" in term.mark()
    term.make(SHEET.replace("points = 3", "points = 6").replace("A proof", "A lemma"))
    term.mark()
    assert column(term, "proof") == ["6", "", "0"]


@pytest.mark.parametrize(
    ("rule", "points"),
    [
        ("within = 0.005", ["2", "0", "2"]),
        ("near = { within = 0.005, points = 1 }", ["2", "0", "1"]),
        ('credit = { "SLIP" = 0.5 }', ["2", "0.5", "0"]),
        ("dropped = true", ["0", "0", "0"]),
    ],
)
def test_a_rule_for_everyone(term, rule, points):
    term.make(SHEET.replace("points = 2", f"points = 2\n{rule.replace('SLIP', term.slip)}"))
    assert "goes from" in term.mark()
    assert column(term, QUESTION) == points
    assert any("The lecturer " in term.page(f"students/{it}") for it in ("102", "103"))
    assert f"of {3 if 'dropped' in rule else 5}</b>" in term.page("students/103")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            ("101", "prof", 1),
            "line 4: there is no question 'prof'; write adjustment, or one of the ids",
        ),
        (("999", "proof", 1), "line 4: no student has the id"),
        (("101", "proof", "two"), "line 2: under 'points' there must be a number"),
    ],
)
def test_a_row_that_cannot_be_used_is_never_passed_over(term, row, words):
    term.decide(*row)
    assert words in term.mark(status=1)


def test_points_that_are_saved_during_a_run_count(term, monkeypatch):
    monkeypatch.setattr(marker, "_flag_copies", lambda *_: term.decide("101", "proof", 2))
    term.mark()
    assert (term.table()["101"]["proof"], rows(term.by_hand)[0]["points"]) == ("2", "2")


def test_another_sheet_gets_neither_the_table_nor_the_decisions(term):
    term.decide("101", "proof", 3)
    before = (term.root / "marks.csv").read_bytes()
    shutil.rmtree(term.root / "out")
    term.make(SHEET)
    assert "has the marks of another assignment" in term.mark(status=1)
    shutil.rmtree(term.root / "marks-feedback")
    assert "is for another sheet" in term.mark(status=1)
    assert (term.root / "marks.csv").read_bytes() == before


def test_a_hand_in_whose_name_and_stamp_disagree_is_nobodys_until_the_lecturer_says(term):
    shutil.rmtree(term.root / "class/101")
    (term.root / "class/102/hw.ipynb").rename(term.root / "class/MATH 101 Bob Roy.ipynb")
    (term.root / "class/102").rmdir()
    assert "MATH 101 Bob Roy is given to nobody" in term.mark()
    assert column(term, QUESTION) == ["", "", "0"]
    assert not any("By 102" in term.page(f"students/{it}") for it in ("101", "102"))
    assert "By 102" in term.page("by-hand")
    term.decide("", "hand-in", "", id="102")
    term.mark()
    assert ["By 102" in term.page(f"students/{it}") for it in ("101", "102")] == [False, True]


@pytest.mark.parametrize("more", ["pdf", "heading", "commented"])
def test_a_blank_is_not_final_if_anything_else_could_answer_it(term, more):
    notebook = answer(term.notebook("103"), QUESTION, 0)
    if more == "pdf":
        term.hand_in("103/proof.pdf", b"%PDF-1.4 mine")
    elif more == "heading":
        notebook["cells"].insert(2, note("### Question 2\n\nMy proof"))
    else:
        notebook["cells"][3] = code(f'mine = 0.5\n# exercises.submit("{QUESTION}", mine)')
    term.hand_in("103/hw.ipynb", notebook)
    term.mark()
    assert term.table()["103"][QUESTION if more == "commented" else "proof"] == ""
    assert term.grades()["103"] == ""
    evidence = {"pdf": "proof.pdf", "heading": "My proof", "commented": "mine"}
    assert evidence[more] in term.page("by-hand")


def test_a_second_column_of_remarks_does_not_hide_the_first(tmp_path):
    term = Term(tmp_path)
    term.decide("101", "proof", 1, "Say why.", Remarks="checked")
    assert "two columns headed 'remarks'" in term.mark(status=1)
