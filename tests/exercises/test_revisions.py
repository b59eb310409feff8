"""The answers that pass an exercise change only with its revision, and old records keep theirs."""

import json

import classroom
import numpy as np
import pytest
import releases
from scipy import stats

from mcbook import exercises
from mcbook._support import catalog
from mcbook._support.media_types import VERDICT
from mcbook.book import chapters, history, migration
from mcbook.book.building import judging_code
from mcbook.book.files import read_notebook
from mcbook.book.layout import exercises_of
from mcbook.book.student import progress
from mcbook.book.student.progress import State
from mcbook.exercises import own_file
from mcbook.exercises.answer_digest import answer_digest

SHIPPED, CATALOG = chapters.shipped_notebooks(), exercises.catalog()
WORDS = {"right": "Yes.", "slips": {}, "hints": [], "explanation": ""}


def test_a_number_follows_its_answer_and_tolerance_but_not_its_words():
    def digest(value=0.5, within=0.01, **words):
        return answer_digest(exercises.number_question(value, within=within, **WORDS | words))

    assert digest() == digest(right="Quite so.", title="A") == digest(0.5 + 1e-15)
    assert len({digest(), digest(0.6), digest(within=0.001)}) == 3


def test_a_function_follows_its_values_and_not_its_code():
    def digest(function, **more):
        cases = {"small": (1e-9,), "large": (np.arange(3),)}
        return answer_digest(exercises.computation(function, cases=cases, **WORDS | more))

    def helper(x):
        return factor * x

    def renamed(y):
        return y + y

    factor = 2
    first = digest(lambda x: helper(x))
    assert digest(renamed) == first != digest(renamed, tolerance=1e-3)
    factor = 2.001
    assert digest(lambda x: helper(x)) != first


def test_a_simulation_follows_its_laws():
    def digest(*laws):
        trials = [exercises.Trial("x", exercises.one_call(100), law) for law in laws]
        return answer_digest(exercises.simulation(lambda n, rng: 0, trials=lambda: trials, **WORDS))

    assert digest(stats.norm()) == digest(stats.Normal())
    assert (
        len({digest(stats.norm()), digest(stats.t(30)), digest(stats.norm(), stats.expon())}) == 3
    )


AUTHORS_FILE = """
import sys
import numpy as np
from functools import cache, partial
from scipy import stats
from mcbook import exercises as ex

beside = sys.modules[__name__]
SIZE, EDGES, TINY = 1000, np.array([0.0, 1.0]), 1e-300
WORDS = {"right": "Yes.", "hints": [], "explanation": ""}

def is_inside(values):
    return all([each >= EDGES[0] for each in values]) and (lambda each: each.min() > TINY)(values)

def of_degree(degree=2):
    cases = {"a shift": (np.array([900.0 * degree]),)}
    return ex.computation(lambda x: 0, cases=cases, statement="A.", slips={}, **WORDS)

def inspection(answer, rng):
    draws = answer(50, rng)
    if not beside.is_inside(draws):
        raise ex.Fault(f"Found {draws.min()}.")

def trials(law):
    return [ex.Trial("a draw", ex.one_call(SIZE), law)]

@cache
def cases():
    return {"a large size": ((4000,), 0.5)}

def judge_within(most):
    def judge(answer, rng):
        if abs(answer) > most:
            raise ex.Fault("Too large.")
    return judge

EXERCISES = {
    "number": ex.number_question(0.5, within=1e-9, figures=3, slips={}, **WORDS),
    "computation": ex.computation(lambda x: 0, cases={"far": (-5000,)}, slips={}, **WORDS),
    "family": ex.family(of_degree, degree=range(9)),
    "simulation": ex.simulation(
        lambda n, rng: rng.random(n), slips={}, **WORDS,
        trials=partial(trials, stats.uniform()), inspection=inspection,
    ),
    "estimation": ex.estimation(lambda n, rng: 0.5, cases=cases, factor=2, slips={}, **WORDS),
    "counterexample": ex.counterexample(
        3, read=int, **WORDS,
        conditions={"is even": (lambda k: k % 2 == 1, 4, "It must be odd.")},
    ),
    "other": ex.Exercise(judge=judge_within(7), reference=0, mistakes={}, hints=[], explanation=""),
}
"""


@pytest.mark.parametrize(
    ("old", "new", "revised"),
    [
        ("= 1000", "= 4000", "simulation"),
        ("[0.0, 1.0]", "[0.1, 1.0]", "simulation"),
        (">= EDGES", "> EDGES", "simulation"),
        ("each.min()", "each.max()", "simulation"),
        ("1e-300", "1e-12", "simulation"),
        ("figures=3", "figures=4", "number"),
        ("-5000", "-50", "computation"),
        ("900.0 * degree", "900.0 * 2", "family"),
        ("each: each", "them: them", ""),
        ("SIZE), law", "SIZE), law=law", ""),
        ("answer(50", "answer(500", "simulation"),
        ("(4000,)", "(400,)", "estimation"),
        ("k % 2", "k % 4", "counterexample"),
        ("within(7)", "within(6)", "other"),
        ("abs(answer)", "int(answer)", "other"),
        *((name, "renamed", "") for name in ("draws", "values", "SIZE", "is_inside", "most")),
        ("k: k", "number: number", ""),
        ("Found {draws.min()}.", "A draw is negative.", ""),
        ("a draw", "one number", ""),
        ("(values):", '(values: np.ndarray) -> bool:\n    "Its words."  # A remark.', ""),
        ("rng.random(n)", "rng.uniform(size=n)", ""),
    ],
)
def test_the_code_that_judges_is_followed_but_not_its_names_or_words(tmp_path, old, new, revised):
    def digests(name, text):
        (path := tmp_path / name).write_text(text, encoding="utf-8")
        listed = own_file.run(path.read_bytes(), path)
        return {name: judging_code.digest(it, tmp_path) for name, it in listed.items()}

    assert old in AUTHORS_FILE
    before, after = digests("a.py", AUTHORS_FILE), digests("b.py", AUTHORS_FILE.replace(old, new))
    assert [name for name in before if before[name] != after[name]] == revised.split()


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_the_answers_that_pass_have_changed_only_with_the_revision(path):
    """The build refuses to record other answers under the same revision."""
    built = read_notebook(path)
    for each in exercises_of(built["cells"]):
        exercise = CATALOG[each.name]
        revision, digest, code = built["metadata"]["mcbook"]["answers"][each.name].split()
        assert each.revision == revision == exercise.check(...).version, "run `mcbook build`"
        assert digest == answer_digest(exercise), f"raise the revision of {each.name}"
        folder = catalog.folder_of("exercises", each.name)
        assert code == judging_code.digest(exercise, folder), f"raise the revision of {each.name}"


@pytest.mark.parametrize("release", releases.FINGERPRINTS)
def test_a_releases_passes_still_count_but_for_the_revised_exercises(tmp_path, release):
    passed = set()
    for chapter in releases.FINGERPRINTS[release]:
        notebook = json.loads(json.dumps(releases.notebook(release, chapter)))
        for cell in notebook["cells"]:
            for each in exercises_of([cell]):
                passed.add(each.name)
                data = {"text/plain": "Correct. Yes."}
                digest = cell["metadata"].get("exercise_versions", {}).get(each.name)
                if version := each.revision or digest:
                    facts = {"format": 1, "passed": True, "attempted": True}
                    data[VERDICT] = facts | {"exercise": each.name, "version": version}
                cell["outputs"] = [{"output_type": "execute_result", "data": data}]
                cell["source"] += "  # Solved."
        classroom.save(tmp_path / f"{chapter}.ipynb", notebook)
    standing = progress.of_folder(tmp_path, SHIPPED)
    states = {it.name: state for each in standing.chapters for it, state in each.states.items()}
    assert len(passed) > 100
    revised = {"13.6", "20.3", "21.5", "21.6", "22.5", "22.6", "22.8", "23.9", "24.7", "24.8"}
    revised |= {"18.2"} if release == "0.2.0" else set()
    revised = set() if release >= "0.4.0" else revised
    assert {name: states[name] for name in passed} == {
        name: State.OUTDATED if CATALOG[name].number in revised else State.SOLVED for name in passed
    }


def test_each_released_digest_stands_for_one_revision():
    table = migration.revisions(map(history.editions, SHIPPED))
    assert table["rare-split"] == {"59eb547b": "1", "27d88ea4": "2"}
    assert all(len(table[name]) <= CATALOG[name].revision for name in table)
