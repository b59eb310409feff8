import inspect
import itertools
import re

import pytest
from chapter_code import other_answer

from mcbook import exercises
from mcbook.book import chapters
from mcbook.book.files import read_json
from mcbook.book.layout import checked_in, text_of

CATALOG = exercises.catalog()
UNSPECIFIC = r"^The law of|is impossible for|but should be|matches no slip|raised|be judged"
FUNCTIONS = [name for name, exercise in CATALOG.items() if callable(exercise.reference)]


def test_no_exercise_stands_under_two_names():
    assert len(set(map(id, CATALOG.values()))) == len(CATALOG)


@pytest.mark.parametrize("name", CATALOG)
def test_right_answers_pass(name):
    exercise, other = CATALOG[name], other_answer(name)
    for answer in (exercise.reference, other if name in FUNCTIONS else other()):
        verdict = exercise.check(answer)
        assert verdict.passed, verdict.message


@pytest.mark.parametrize("name", CATALOG)
def test_each_mistake_gets_a_message_of_its_own(name):
    verdicts = [CATALOG[name].check(mistake) for mistake in CATALOG[name].mistakes.values()]
    assert len({verdict.message for verdict in verdicts}) == len(verdicts) >= 2
    assert [verdict.mistake for verdict in verdicts] == list(CATALOG[name].mistakes)
    for verdict in verdicts:
        assert verdict.attempted
        assert not verdict.passed
        assert not re.search(UNSPECIFIC, verdict.message)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_solution_passes_when_pasted_into_an_empty_notebook(name):
    exercise, namespace = CATALOG[name], {}
    exec(re.match(r"```python\n(.*?)```", exercise.solution(), re.DOTALL)[1], namespace)
    pasted = namespace[exercise.reference.__name__]
    assert not inspect.get_annotations(pasted)
    verdict = exercise.check(pasted, rng=1)
    assert verdict.passed, verdict.message


# That one asks for a density on [0, 1], which a constant can be.
@pytest.mark.parametrize("name", sorted({*FUNCTIONS} - {"importance-counterexample"}))
def test_a_constant_is_not_taken_for_a_method(name):
    for constant in (0, 1):
        verdict = CATALOG[name].check(lambda *arguments, constant=constant: constant, rng=1)
        assert not verdict.passed
        assert verdict.mistake not in CATALOG[name].mistakes.keys() - {"never says True"}


@pytest.mark.parametrize("name", CATALOG)
def test_nonsense_gets_a_verdict(name):
    for value in (None, float("nan"), "seven", [[1, 2], [3]], {}, object(), -12345.0):
        for answer in (value, lambda *arguments, value=value: value):
            verdict = CATALOG[name].check(answer)
            assert not verdict.passed
            assert "could not be judged" not in verdict.message


@pytest.mark.parametrize("path", chapters.shipped_notebooks(), ids=lambda path: path.stem)
def test_a_number_is_held_to_the_decimals_that_its_task_asks_for(path):
    cells, words = read_json(path)["cells"], ["one", "two", "three", "four", "five"]
    for task, cell in itertools.pairwise(cells):
        asked = re.findall(rf"({'|'.join(words)}) decimal", text_of(task))
        for name in checked_in(text_of(cell)) if asked else []:
            exercise, places = CATALOG[name], 1 + words.index(asked[-1])
            assert exercise.check(round(exercise.reference, places)).passed
            assert not exercise.check(exercise.reference + 1.5 * 10**-places).passed


def test_an_exercise_that_names_the_library_says_that_it_needs_it():
    calls = re.compile(r"`(mcbook|ising|markov|mcmc|perfect)\.").search
    naming = {name for name, each in CATALOG.items() if calls(each.statement)}
    assert naming == {name for name, each in CATALOG.items() if each.needs_library}
