"""What is run on a student's behalf. The browser's tests show the front end asking for it."""

import builtins
import json
import sys

import classroom
import pytest
import releases
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from mcbook import explorers
from mcbook._support.media_types import VERDICT
from mcbook.book import chapters, history
from mcbook.book.layout import text_of
from mcbook.book.student import kernel, outline
from mcbook.explorers import prebuilt

DICE = "start-two-dice"


class Day:
    """A notebook and a shell, with the request that the front end makes before each cell."""

    def __init__(self, shell, notebook):
        self.shell, self.names, self.notebook = shell, shell.user_ns, notebook

    def add(self, before, source):
        place = classroom.place_of(self.notebook, before)
        self.notebook["cells"].insert(place, classroom.code(source))

    def edit(self, words, old, new):
        cell = self.notebook["cells"][classroom.place_of(self.notebook, words)]
        assert old in text_of(cell)
        cell["source"] = text_of(cell).replace(old, new)

    def run(self, words):
        """Returns the differences that the student is told of, as pairs of a kind and a name."""
        place = classroom.place_of(self.notebook, words)
        with capture_output() as self.waiting:
            kernel.serve(json.dumps({"density": 1, "notebook": self.notebook, "place": place}))
        self.differences = kernel.reply().data["differences"]
        with capture_output() as self.shown:
            self.result = self.shell.run_cell(text_of(self.notebook["cells"][place]))
        return {(each["kind"], each["name"]) for each in self.differences}


@pytest.fixture
def begin(monkeypatch, tmp_path):
    monkeypatch.setenv("MCBOOK_DENSITY", "1")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # A shell replaces it.
    shell = InteractiveShell.instance()
    yield lambda it: Day(shell, classroom.answered(it, {}) if isinstance(it, str) else it)
    InteractiveShell.clear_instance()


@pytest.mark.parametrize("editor", [lambda _: None, classroom.as_colab])
@pytest.mark.parametrize("release", releases.FINGERPRINTS)
def test_only_the_courses_text_is_run_and_only_for_a_name_that_is_used(begin, release, editor):
    day = begin(json.loads(json.dumps(releases.notebook(release, "00-start-here"))))
    day.edit("seven = ...", "seven = ...", "seven = answered = 1")
    day.edit("outcomes = [", "outcomes = [", "edited = 1\noutcomes = [")
    day.add("seven = ", "added = 1")
    day.add('check("start-longest', "count = len(outcomes)")
    day.add('check("start-longest', "half = np.mean([0, 1])")
    editor(day.notebook)
    day.run("half = ")
    assert (day.names["half"], "outcomes" in day.names, day.waiting.outputs) == (0.5, False, [])
    assert day.run("count = ") == set()
    assert day.names["count"] > 1000
    assert [each.data["application/json"] for each in day.waiting.outputs] == [
        {"waiting": ["outcomes"]}
    ]
    assert not {"answered", "edited", "added", "seven"} & day.names.keys()


def test_a_cell_that_was_deleted_is_not_run(begin):
    day = begin("0")
    del day.notebook["cells"][classroom.place_of(day.notebook, "left_pieces =")]
    day.add(f'check("{DICE}"', "len(outcomes), len(left_pieces)")
    day.run("len(outcomes), ")
    assert day.result.error_in_exec.name == "left_pieces"


def test_the_students_variables_and_helpers_outlast_the_courses_cells(begin):
    day = begin("23")
    day.add("## 23.1", "temperature, m, torus = 2.25, np.zeros(2000), 'mine'")
    day.add(
        "## 23.1", "def weights(energies, t_run, t):\n    return (1 / t_run - 1 / t) * energies"
    )
    answer = "return special.softmax(weights(energies, t_run, t)) @ values"
    day.edit("def reweighted", "raise NotImplementedError", answer)
    day.add("### Exercise 23.2", "short = measure(4, 2.3, 10, np.random.default_rng(0))")
    assert day.run("temperature, m, torus") == day.run("def weights") == set()
    shared = {("shared", it) for it in ("temperature", "m", "torus", "weights")}
    assert day.run("def reweighted") == shared
    assert day.result.result.passed
    assert day.run("short = ") == shared
    assert len(day.names["short"][0]) == 10
    assert (day.names["temperature"], len(day.names["m"]), day.names["torus"]) == (
        2.25,
        2000,
        "mine",
    )


def test_the_student_is_told_when_the_courses_version_stands_in(begin):
    day = begin("24")
    day.edit("def grid", "near = [", "near = [(1, 1), ")
    day.add("### Exercise 24.1", "degree = len(grid(3)[0])")
    assert day.run("degree = ") == {("unused", "grid")}
    assert day.differences[0]["place"] == classroom.place_of(day.notebook, "def grid")
    assert day.names["degree"] == 2
    day.run("def grid")
    assert (day.run("degree = "), day.names["degree"]) == (set(), 3)
    # The course's function keeps the course's helper, which a run from the top would not.
    day.add("### Exercise 24.1", "def a_cycle(arrows):\n    raise RuntimeError")
    day.add("### Exercise 24.1", "tree = by_popping([[1], [0]], np.random.default_rng(0))")
    day.run("raise RuntimeError")
    assert (day.run("tree = by_"), len(day.names["tree"])) == ({("unused", "a_cycle")}, 1)


def test_a_module_is_no_shared_name(begin):
    day = begin("23")
    day.add("### Exercise 23.1", "from scipy import special\nmine = special.expit(0)")
    day.add("### Exercise 23.1", 'exercises.hint("critical-reweight")')
    day.add("import numpy", "from scipy import optimize")
    for words in ["from scipy import optimize", "exercises.hint", "mine = ", "def reweighted"]:
        assert day.run(words) == set()


def test_a_courses_cell_gets_the_value_that_it_was_written_for(begin):
    """The chapter binds ``square`` twice: to a list of edges, and later to lists of neighbours."""
    day = begin("24")
    day.add("### Exercise 24.1", "first = square[0]")
    day.run("def greedy")
    assert (day.run("first = "), day.names["first"]) == ({("shared", "square")}, (0, 1))
    day.shell.run_cell("%reset -f")
    assert (day.run("first = "), day.names["first"]) == (set(), [1, 2, 3])
    day.add("### Popping cycles", "edge = square[0]")
    assert (day.run("edge = square"), day.names["edge"]) == (set(), (0, 1))
    day.shell.run_cell("square.append('mine')")
    assert (day.run("first = "), day.names["square"][-1]) == ({("shared", "square")}, "mine")


@pytest.mark.parametrize(
    ("chapter", "words"), [("13", "customers in all"), ("24", "neighbours, shares")]
)
def test_a_cell_that_is_run_first_prints_what_it_does_from_the_top(begin, chapter, words):
    day = begin(chapter)
    stored = day.notebook["cells"][classroom.place_of(day.notebook, words)]["outputs"]
    assert day.run(words) == set()
    assert day.result.success
    assert day.shown.stdout == "".join("".join(each.get("text", "")) for each in stored)


@pytest.mark.parametrize("path", chapters.shipped_notebooks(), ids=lambda path: path.stem)
def test_a_function_can_be_lent_as_it_stands_where_it_is_defined(path):
    """A lent function keeps its own namespace, so it would miss a later cell's new value."""
    for cells in history.editions(path).values():
        statements = list(outline.outline(cells, outline.course_cells(cells, cells)))
        course = [each for each in statements if each.course_cell]
        for k, function in enumerate(course):
            later = [each for each in course[k:] if each.place > function.place]
            for j, rebinding in enumerate(later):
                if function.is_definition and rebinding.names.binds & function.names.deferred:
                    assert not any(each.uses & function.names.binds for each in later[j:])
        for place in {each.place for each in course}:
            above = {name for it in course if it.place < place for name in it.names.binds}
            needed = outline.needs_of(each for each in course if each.place == place)
            assert needed - above - {*dir(builtins), "display"} == set()


def test_a_cell_that_fails_for_want_of_an_earlier_milestone_says_so(begin):
    day = begin("21")
    day.edit("rare-answer", "= ...", "= split([1 / 8, 2 / 8, 5 / 8], 3, 10, None)")
    assert day.run("rare-answer") == {("not run", "split")}
    assert "Exercise 21.5 (One run of splitting), which has not been run" in repr(
        day.shown.outputs[-1].data
    )
    day.run("def split(")
    day.run("rare-answer")
    assert day.shown.outputs[-1].data[VERDICT]["waits_for"] == "rare-split"
    assert "Finish Exercise 21.5" in day.shown.outputs[-1].data["text/plain"]


def test_an_explorer_needs_one_import_and_getting_ready_binds_no_name(begin):
    day = begin("0")
    usual = set(day.names)
    kernel.serve(json.dumps({"density": 1, "notebook": day.notebook}))
    kernel.serve(json.dumps({"density": 1, "explorer": "start-broken-stick"}))
    assert set(day.names) == usual
    place = classroom.place_of(day.notebook, "explorers.show")
    kernel.serve(json.dumps({"density": 1, "notebook": day.notebook, "place": place}))
    assert set(day.names) - usual == {"explorers"}
    ready = prebuilt._built["start-broken-stick"]
    assert [explorers.show("start-broken-stick") is ready for _ in range(2)] == [True, False]


def test_nothing_is_run_for_a_notebook_that_is_no_chapter(begin):
    day = begin({"cells": [classroom.code("import mcbook"), classroom.code("np, mcbook")]})
    day.run("np, ")
    assert not {"np", "mcbook"} & day.names.keys()
