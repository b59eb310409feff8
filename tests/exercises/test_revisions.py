"""The answers that pass an exercise change only with its revision, and old records keep theirs."""

import json

import classroom
import numpy as np
import pytest
import releases
from scipy import stats

from mcbook import exercises
from mcbook._support.media_types import VERDICT
from mcbook.book import chapters, history, migration
from mcbook.book.files import read_notebook
from mcbook.book.layout import exercises_of
from mcbook.book.student import progress
from mcbook.book.student.progress import State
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


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_the_answers_that_pass_have_changed_only_with_the_revision(path):
    """The build refuses to record other answers under the same revision."""
    built = read_notebook(path)
    for each in exercises_of(built["cells"]):
        exercise = CATALOG[each.name]
        revision, digest = built["metadata"]["mcbook"]["answers"][each.name].split()
        assert each.revision == revision == exercise.check(...).version, "run `mcbook build`"
        assert digest == answer_digest(exercise), f"raise the revision of {each.name}"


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
    revised = set() if release == "0.4.0" else revised
    assert {name: states[name] for name in passed} == {
        name: State.OUTDATED if CATALOG[name].number in revised else State.SOLVED for name in passed
    }


def test_each_released_digest_stands_for_one_revision():
    table = migration.revisions(map(history.editions, SHIPPED))
    assert table["rare-split"] == {"59eb547b": "1", "27d88ea4": "2"}
    assert all(len(table[name]) <= CATALOG[name].revision for name in table)
