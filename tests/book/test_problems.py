"""The written problems and the numbering, from the text to the notebook and the sheet."""

import re
from itertools import pairwise

import nbformat
import pytest
from on_paper import ALL_PROBLEMS, COURSE
from term import Term, prove

from mcbook import exercises
from mcbook.book import chapters, plan
from mcbook.book.layout import fields_of, text_of
from mcbook.book.sheets import key as keys
from mcbook.book.sheets import papers, sheet_file, tutorials
from mcbook.exercises import problems

TEXTS = {int(it.parent.name[2:4]): it for it in sorted(COURSE.glob("ch*/chapter.md"))}
SHIPPED = chapters.shipped_notebooks()
OWN = "## Mine\n<!-- problem mine, 20 minutes -->\n### 3 points\nWhy?\n**Solution.** So."


@pytest.mark.parametrize("number", range(1, 21))
def test_a_chapter_has_examples_and_problems_and_each_has_a_test(number):
    folder, cells = TEXTS[number].parent, nbformat.read(SHIPPED[number], 4).cells
    examples = re.findall(r"\*\*Example (\d+\.\d+) ", TEXTS[number].read_text("utf-8"))
    listed = problems.of_chapter(folder)
    tests = "".join(it.read_text("utf-8") for it in folder.glob("test_*.py"))
    assert min(len(examples), len(listed)) >= 3
    assert all(f'"{each}"' in tests for each in [*examples, *listed])
    for name, each in listed.items():
        assert 4 <= len(each.parts) <= 8
        assert 30 <= each.minutes <= 60
        text, *code = (it.source for it in cells if fields_of(it).get("problem") == name)
        assert text.count("<details") == len(each.parts)
        assert code == [each.stub]
        assert name not in exercises.catalog()


@pytest.mark.parametrize("number", TEXTS)
def test_equations_examples_and_figures_are_numbered_in_order(number):
    text, cells = TEXTS[number].read_text("utf-8"), nbformat.read(SHIPPED[number], 4).cells
    for label in (r"\\tag\{", r"\*\*Example ", r"\*\*Figure "):
        found = re.findall(rf"{label}(\d+\.\d+)", text)
        assert found == [f"{number}.{k + 1}" for k in range(len(found))]
    everything = "".join(it.read_text("utf-8") for it in TEXTS.values())
    for each in re.findall(
        r"(?<![\w$])\((\d+\.\d+)\)", re.sub(r"(?s)```.*?```|\$\$.*?\$\$|\$.*?\$", "", text)
    ):
        assert f"\\tag{{{each}}}" in everything
    for cell, after in pairwise(cells):
        has_picture = any("image/png" in it.get("data", {}) for it in cell.get("outputs", []))
        if has_picture and "screen-only" not in cell.metadata.get("tags", []):
            assert after.source.startswith("**Figure "), cell.source


@pytest.mark.parametrize("number", TEXTS)
def test_what_is_printed_never_asks_for_a_key_or_a_mouse(number):
    cells = nbformat.read(SHIPPED[number], 4).cells
    printed = (
        it.source
        for it in cells
        if it.cell_type == "markdown"
        and "screen-only" not in it.metadata.get("tags", [])
        and fields_of(it).get("role") != "instructions"
    )
    text = "\n".join(printed).partition("\n## Sources")[0]
    assert re.findall(r"(?i)\b(?:press|click|drag|hover|sliders?|buttons?)\b", text) == []


def test_every_check_takes_its_own_answer_and_no_other(capsys):
    for name, problem in problems.everything().items():
        exec(problem.stub, {"exercises": exercises})
        parts = [each for each in problem.parts if each.check]
        assert capsys.readouterr().out.count("Not attempted") == len(parts)
        for part in parts:
            for factor, word in [(1, "Correct."), (1.05, "Not yet.")]:

                def formula(*values, part=part, factor=factor):
                    return factor * part.formula(*values)

                rounded = part.trials or float(f"{formula():.3g}")
                is_whole = not part.trials and isinstance(part.formula(), int)
                answer = formula if part.trials else formula() if is_whole else rounded
                exercises.check_parts(name, **{part.letter: answer})
                assert capsys.readouterr().out.startswith(f"({part.letter}) {word}")


def test_a_wrong_name_or_letter_is_named():
    with pytest.raises(ValueError, match="problem"):
        exercises.check_parts("chains-pattern", b=10)
    with pytest.raises(ValueError, match="part"):
        exercises.check_parts("chains-patterns", a=10)


def test_a_sheet_sets_problems_by_name_with_their_parts_and_without_their_solutions(tmp_path):
    (tmp_path / "sheet.md").write_text(OWN)
    sheet = (
        '[[question]]\nexercise = "chains-patterns"\npoints = 5\n[[question]]\nexercise = "mine"'
    )
    term = Term(tmp_path, sheet)
    given, solved = (
        "".join(map(text_of, term.notebook("101", it)["cells"]))
        for it in ("notebooks", "solutions")
    )
    for each in ALL_PROBLEMS["chains-patterns"].parts:
        assert (each.text in given, each.solution in given, each.solution in solved) == (
            True,
            False,
            True,
        )
    first, second = keys.read(tmp_path / "out").sheet.questions
    assert [each["points"] for each in first.parts] == [0.83, 0.83, 0.83, 1.26, 0.83, 0.42]
    assert (second.name, second.title, second.points) == ("mine", "Mine", 3)
    term.hand_in("101/work.ipynb", prove(term.notebook("101"), "Since."))
    term.mark()
    assert [term.table()["101"][it] for it in ("chains-patterns", "mine")] == ["0", ""]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("20 minutes", "20", "begin each problem with"),
        ("**Solution.**", "", "part (a) of mine must have"),
        ("### 3 points", "### 3 marks", "parts headed as"),
        ("problem mine", "problem chains-patterns", "a name of its own"),
    ],
)
def test_a_faulty_problem_is_refused_with_its_cause(tmp_path, old, new, words):
    (tmp_path / "sheet.md").write_text(OWN.replace(old, new))
    assert words in Term(tmp_path, "").make('[[question]]\nexercise = "mine"', status=1)


def test_an_anonymous_paper_has_no_name_and_asks_for_none(tmp_path):
    term = Term(tmp_path, 'anonymous = true\n[[question]]\nexercise = "chains-patterns"')
    sheet = sheet_file.read(term.root / "sheet.toml")
    with_roster = keys.continued(tmp_path / "out/key", sheet, term.root / "sheet.toml", True)
    body = papers.page(with_roster, with_roster.copies[0], False).partition("<body")[2]
    assert ("101" in body, "Ann" in body) == (True, False)
    body = papers.page(keys.new(sheet, False), with_roster.copies[0], False).partition("<body")[2]
    assert ("Number" in body, "Name" in body, "Version" in body) == (True, False, False)


@pytest.mark.parametrize(
    "path",
    sorted({*COURSE.glob("plans/*.toml")} - {COURSE / "plans/all.toml"}),
    ids=lambda it: it.stem,
)
def test_each_week_of_a_plan_has_a_tutorial_on_its_own_chapters(path):
    course = plan.read(path, SHIPPED)
    weeks = [each for each in course.weeks if each.heading]
    assert weeks
    for number, week in enumerate(weeks, start=1):
        set_ = [
            problems.everything()[it.name] for it in tutorials.sheet_of(course, number).questions
        ]
        assert len(set_) == 3
        assert {it.chapter for it in set_} <= {it.path.stem for it in week.entries}


@pytest.mark.parametrize(
    "path", sorted(COURSE.glob("sheets/examination-*.toml")), ids=lambda it: it.stem
)
def test_an_examination_has_a_marking_scheme_that_adds_up(path):
    sheet = sheet_file.read(path)
    assert [each.points for each in sheet.questions] == [20, 20]
    for part in (each for it in sheet.questions for each in it.parts):
        scheme = part["solution"].partition("*Marking.*")[2]
        awarded = sum(map(int, re.findall(r"(\d) for", scheme)))
        assert awarded == part["points"] or " for each" in scheme
