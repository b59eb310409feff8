from mcbook import exercises
from mcbook.book import chapters
from mcbook.book.files import read_json
from mcbook.book.layout import exercises_of
from mcbook.exercises.versions import version_of


def number(value=0.5, within=0.01, right="Yes."):
    words = {"right": right, "slips": {}, "hints": [right], "explanation": right}
    return exercises.number_question(value, within=within, **words).check(...).version


def test_a_version_follows_the_answer_and_its_tolerance_but_not_the_words():
    assert number() == number(right="Quite so.") == number(0.5 + 1e-15)
    assert len({number(), number(0.6), number(within=0.001)}) == 3


def test_a_functions_version_follows_what_it_does():
    def f(x):
        return 2 * x + 1

    first = version_of(f)

    def f(x: float) -> float:
        """It is documented."""
        return (2 * x) + 1  # And commented.

    assert version_of(f) == first

    def f(x):
        return 2 * (x + 1)

    assert version_of(f) != first


def test_the_notebooks_record_the_versions_that_the_checker_gives():
    """On every Python that the tests run on, or a saved verdict would not survive an upgrade."""
    cells = [cell for path in chapters.shipped_notebooks() for cell in read_json(path)["cells"]]
    recorded = {each.name: each.version for each in exercises_of(cells)}
    assert recorded == {name: exercises.check(name, ...).version for name in exercises.catalog()}
