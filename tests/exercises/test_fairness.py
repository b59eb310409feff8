"""A verdict blames the true cause, or says that it cannot tell."""

import itertools
import re

import classroom
import numpy as np
import pytest

from mcbook import exercises
from mcbook.book import chapters
from mcbook.book.student import progress
from mcbook.exercises import placement, typed
from mcbook.exercises.listing import listing

CATALOG = exercises.catalog()
MILESTONES = [name for name in CATALOG if int(CATALOG[name].number.split(".")[0]) > 20]
LAST = ["rare-answer", "epidemic-check", "critical-potts-point", "tilings-leaves"]


def question(value, within, **slips):
    listed = {name: (wrong, name) for name, wrong in slips.items()}
    return exercises.number_question(
        value, within=within, right="", slips=listed, hints=[], explanation=""
    )


@pytest.mark.parametrize(
    ("text", "values"), [("1/2π", [np.pi / 2, 1 / (2 * np.pi), 7]), ("2,500", [2.5, 2500, 7])]
)
def test_a_text_with_two_readings_is_neither_passed_nor_failed(text, values):
    for value in values:
        verdict = question(value, 0.001).check(text)
        assert (verdict.passed, verdict.attempted, verdict.is_ambiguous) == (False, False, True)
        assert all(f"{each:.7g}" in verdict.message for each in values[:2])
    assert "cannot be marked yet" in exercises.submit("q", text, "number")
    assert question(2 * np.pi / 3, 0.001).check("2π/3")


def test_a_complex_answer_is_not_handed_in_as_its_real_part():
    assert not typed.as_literal(1 / 3 + 5j)


@pytest.mark.parametrize(
    ("value", "within", "given", "named"),
    [
        (1.31, 0.5, 0.26, ""),
        (17 / 24, 0.001, 0.5, ""),
        (17 / 24, 0.001, 0.502, "gives the square"),
        (17 / 24, 0.001, 7 / 24, "gives the complement"),
        (2.37, 0.01, 1.37, ""),
        (168, 0.5, 167, "is one too small"),
        (2, 0.1, 4, ""),  # It is both the square and the double.
    ],
)
def test_a_relation_is_named_only_if_it_is_no_coincidence(value, within, given, named):
    assert question(value, within).check(given).mistake == named


def test_a_slip_must_be_met_as_closely_as_the_answer():
    exercise = question(0.75, 0.001, half=0.5, tiny=1e-9, large=750)
    named = [exercise.check(it).mistake for it in (0.5, 0.5005, 0.508, 0.0004, 1e-9, 750.5, 760)]
    assert named == ["half", "half", "", "", "tiny", "large", ""]


def test_few_numbers_drawn_at_random_are_told_a_mistake(rng):
    named = []
    for usual in (each for each in CATALOG.values() if each.family):
        guesses = usual.reference * np.exp(rng.uniform(-1.2, 1.2, 100))
        named += [usual.check(float(f"{it:.3g}")).mistake for it in guesses]
    assert np.mean(np.array(named) != "") < 0.03


def test_an_estimate_that_is_merely_as_high_as_a_slip_is_not_told_that_slip():
    names = {}
    source = listing(CATALOG["rare-split"].reference)
    exec(source.replace("/ size\n", "/ size\n        states = list(set(states))\n"), names)
    verdict = CATALOG["rare-split"].check(names["split"])
    assert (verdict.passed, verdict.mistake) == (False, "")


def test_a_forgotten_piece_is_not_placed():
    """The three pieces have one law, so nothing can show which of them was left out."""

    def without_the_middle(size, rng):
        cuts = np.sort(rng.random((size, 2)))
        return np.maximum(cuts[:, 0], 1 - cuts[:, 1])

    assert (
        "leave out one of them"
        in exercises.check("start-longest-piece", without_the_middle).message
    )


@pytest.mark.parametrize("name", LAST)
def test_a_projects_last_milestone_cannot_be_guessed(name):
    exercise, number = CATALOG[name], CATALOG[name].number.partition(".")[0]
    text = chapters.find(number, chapters.texts_in(chapters.checkout() / "course")).read_text(
        "utf-8"
    )
    text += "\n".join(it.statement for it in CATALOG.values() if it.chapter == exercise.chapter)
    prose = re.sub(r"(?s)```.*?```|## Sources.*|(Exercise|Theorem|sections?|#) [\d.]+", "", text)
    guesses = {float(each) for each in re.findall(r"\d+\.?\d*", prose)} | set(range(21))
    guesses |= {
        a * 10.0**k for a, k in itertools.product([*range(1, 10), 1.5, 2.5, 7.5], range(-2, 4))
    }
    verdicts = [exercise.check(each) for each in guesses]
    assert not any(verdicts)
    assert len({each.message for each in verdicts if not each.mistake}) == 1  # None says which way.


@pytest.mark.parametrize("name", MILESTONES)
def test_a_milestone_names_the_earlier_functions_that_it_uses(name):
    exercise = CATALOG[name]
    earlier = {it.variable: it.name for it in placement.before(name)}
    earlier = {it: each for it, each in earlier.items() if callable(CATALOG[each].reference)}

    def with_their_own(functions):
        """A listing has all the functions that its answer calls."""
        code = "\n".join(listing(CATALOG[earlier[it]].reference) for it in functions)
        return {it for it in earlier if f"def {it}(" in code}

    code = "\n".join(re.findall(r"(?s)```python\n(.*?)```", exercise.solution()))
    used = {it for it in earlier if re.search(rf"\b{it}\(", code)}
    named = {it for it in earlier if f"`{it}`" in exercise.statement}
    assert used - {"crossing_error", "exponents"} <= with_their_own(named)  # Those two only print.
    assert callable(exercise.reference) or {*exercise.needs} <= {*earlier.values()} > set()
    assert callable(exercise.reference) or exercise.needs
    assert not callable(exercise.reference) or {earlier[it] for it in named} == {*exercise.needs}


REWEIGHTED = listing(CATALOG["critical-reweight"].reference)
BINDER = listing(CATALOG["critical-binder"].reference).partition("def binder")
CROSSING = listing(CATALOG["critical-crossing"].reference).partition("def crossing")


def notebook_with(*cells):
    names = {"exercises": exercises}
    exec("\n".join(["import numpy as np\nfrom scipy import optimize, special", *cells]), names)
    return names


@pytest.mark.parametrize(
    ("first", "state", "step"),
    [
        ("", "has not been run", "Run the cell of Exercise 23.1."),
        ("reweighted = 3", "is no function", "Run the cell of Exercise 23.1."),
        ("def reweighted(a, b, c, d):\n    raise NotImplementedError", "not written", "Finish"),
        (REWEIGHTED.replace("-(1 / t", "(1 / t"), "does not pass", "to see why, and mend it"),
    ],
)
def test_a_right_milestone_is_not_blamed_for_an_earlier_one(tmp_path, first, state, step):
    names = notebook_with(first, "".join(BINDER[1:]), "".join(CROSSING[1:]))
    for name, function in [("critical-binder", "binder"), ("critical-crossing", "crossing")]:
        verdict = exercises.check(name, names[function])
        assert (verdict.attempted, verdict.waits_for) == (False, "critical-reweight")
        assert all(it in verdict.message for it in ("reweighted", "Exercise 23.1", state, step))
        assert "hint" not in verdict._repr_html_()
    data = verdict._repr_mimebundle_() | {"text/plain": repr(verdict)}
    cell = classroom.code(
        "".join(CROSSING[1:]) + '\nexercises.check("critical-crossing", crossing)'
    )
    error = {"output_type": "error", "ename": "NameError", "evalue": "", "traceback": []}
    cell["outputs"] = [error, {"output_type": "display_data", "data": data, "metadata": {}}]
    classroom.save(tmp_path / "mine.ipynb", classroom.answered("23", {name: [cell]}))
    standing = progress.of_folder(tmp_path, chapters.shipped_notebooks())
    assert standing.summary.endswith("and tried 0 more.")


def test_all_the_cells_to_run_are_named_at_once():
    verdict = exercises.check("critical-crossing", notebook_with("".join(CROSSING[1:]))["crossing"])
    assert "Run the cells of Exercises 23.1, 23.2. Then" in verdict.message


def test_a_wrong_milestone_is_blamed_if_the_earlier_ones_are_right():
    names = notebook_with(REWEIGHTED, "".join(BINDER[1:]).replace("3 * ", ""))
    assert exercises.check("critical-binder", names["binder"]).mistake == "leaves out the 3"


def test_an_earlier_function_is_followed_under_another_name():
    wrong = REWEIGHTED.replace("-(1 / t", "(1 / t").replace("reweighted", "mean_at")
    names = notebook_with(wrong, "".join(BINDER[1:]).replace("reweighted", "mean_at"))
    assert not exercises.check("critical-reweight", names["mean_at"])
    assert (
        "“mean_at”, from Exercise 23.1"
        in exercises.check("critical-binder", names["binder"]).message
    )


def test_a_number_waits_only_for_a_function_that_is_there_and_wrong():
    check = 'exercises.check("tilings-leaves", 18.28)'
    assert eval(check, notebook_with()).mistake == "never counts the root"
    names = notebook_with(listing(CATALOG["tilings-tree"].reference))
    assert eval(check, names).mistake == "never counts the root"
    names["uniform_tree"] = CATALOG["tilings-tree"].mistakes["starts again at a loop"]
    assert eval(check, names).waits_for == "tilings-tree"
