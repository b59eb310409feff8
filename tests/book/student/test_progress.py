import shutil
import subprocess
import sys
from pathlib import Path

import classroom
import pytest

from mcbook import book, exercises
from mcbook._support.media_types import VERDICT
from mcbook.book import chapters
from mcbook.book.files import read_json
from mcbook.book.student import progress
from mcbook.book.student.progress import State

SAVED = Path(__file__).with_name("answered-under-0.1.0.json")
DICE = "start-two-dice"


def states(folder):
    found = progress.of_folder(folder, chapters.shipped_notebooks())
    return list(found.chapters[0].states.values())


def test_the_command_reads_a_real_notebook_and_loads_nothing_slow(tmp_path):
    shutil.copy(SAVED, tmp_path / "my copy.ipynb")
    (tmp_path / "09-metropolis.ipynb").write_bytes(SAVED.read_bytes()[:900])
    code = "import sys; from mcbook.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    said = subprocess.check_output([sys.executable, "-c", code, "progress", tmp_path], text=True)
    _, first, *_, problem, summary, advice, modules = said.splitlines()
    assert first.split() == ["0.", "Start", "here", "2", "1", "0", "#", "#", "?"]
    assert problem.startswith("09-metropolis.ipynb is not counted: it is cut short")
    assert summary.startswith(f"Solved 2 of {len(exercises.catalog())} exercises, and tried 1")
    assert 'exercises.hint("start-tenfold")' in advice
    assert not {"numpy", "nbformat", "matplotlib"} & set(modules.split())
    assert book.progress(tmp_path).description == f"{summary} {advice} {problem}"


@pytest.mark.parametrize("editor", classroom.EDITORS)
def test_another_editor_makes_no_difference(tmp_path, editor):
    editor(notebook := read_json(SAVED))
    classroom.save(tmp_path / "00-start-here.ipynb", notebook)
    saved = [State.SOLVED, State.SOLVED, State.TRIED]
    assert states(tmp_path) == ([State.UNCHECKED] * 3 if editor is classroom.cleared else saved)


def shown(answer, kind="execute_result"):
    verdict = exercises.check(DICE, answer)
    data = {"text/plain": repr(verdict), "text/html": verdict._repr_html_()}
    return {"output_type": kind, "data": data}


@pytest.mark.parametrize(
    ("source", "outputs", "state"),
    [
        (f"exercises.check('{DICE}', 1 / 6)", [shown(1 / 6)], State.SOLVED),
        ("display(exercises.check(name, 1 / 6))", [shown(1 / 6, "display_data")], State.SOLVED),
        (
            f'print(check("{DICE}", 1))',
            [{"output_type": "stream", "text": "Not yet."}],
            State.TRIED,
        ),
        (f'assert check("{DICE}", 1)', [{"output_type": "error"}], State.TRIED),
        (f'check("{DICE}", seven)', [shown(...)], State.UNTOUCHED),
        (f'# check("{DICE}", seven)', [], State.UNTOUCHED),
        (f'check("{DICE}", 1)', [None, {"data": 3}], State.UNCHECKED),
    ],
)
def test_the_ways_to_check(tmp_path, source, outputs, state):
    cell = classroom.code(source) | {"outputs": outputs}
    classroom.save(tmp_path / "a.ipynb", classroom.answered("0", {DICE: [cell]}))
    assert states(tmp_path)[0] is state


def test_an_answer_that_was_typed_and_not_run_is_tried(tmp_path):
    for answer in (f'seven = 1 / 6\n\nexercises.check("{DICE}", seven)', f'check("{DICE}", 1/6)'):
        notebook = classroom.answered("0", {DICE: answer})
        assert "Not attempted" in str(notebook["cells"][classroom.place_of(notebook, DICE)])
        classroom.save(tmp_path / "a.ipynb", notebook)
        assert states(tmp_path) == [State.UNCHECKED, State.UNTOUCHED, State.UNTOUCHED]


@pytest.mark.parametrize(
    ("answer", "change", "state"),
    [
        (1 / 6, {}, State.SOLVED),
        (1 / 11, {}, State.TRIED),
        (1 / 6, {"version": "0"}, State.OUTDATED),
    ],
)
def test_a_verdict_is_read_by_its_facts_and_not_its_words(tmp_path, answer, change, state):
    facts = exercises.check(DICE, answer)._repr_mimebundle_()[VERDICT] | change
    output = {"output_type": "display_data", "data": {"text/plain": "Correct.", VERDICT: facts}}
    cell = classroom.code("mine()") | {"outputs": [output]}
    classroom.save(tmp_path / "a.ipynb", classroom.answered("0", {DICE: [cell]}))
    assert states(tmp_path)[0] is state


@pytest.mark.parametrize(
    ("record", "state"),
    [
        ({"code": ["x = 1 / 6", f'check("{DICE}", x)']}, State.SOLVED),
        ({"code": ["x = 6 / 36", f'check("{DICE}", x)']}, State.TRIED),
        ({"code": ["x = 1 / 6"], "version": "old"}, State.TRIED),
        ({"code": 3}, State.TRIED),
        (None, State.TRIED),
    ],
)
def test_a_pass_outlasts_its_output_for_as_long_as_its_code_is_there(tmp_path, record, state):
    failed = classroom.code(f'check("{DICE}", x)') | {"outputs": [{"output_type": "error"}]}
    notebook = classroom.answered("0", {DICE: [classroom.code("x = 1 / 6\r\n"), failed]})
    notebook["metadata"]["mcbook_solved"] = {"format": 1, "exercises": {DICE: record}}
    classroom.save(tmp_path / "a.ipynb", notebook)
    assert states(tmp_path)[0] is state


def test_the_advice_goes_on_from_the_last_chapter_begun(tmp_path):
    assert "exercise 0.1" in progress.of_folder(tmp_path, chapters.shipped_notebooks()).advice
    notebook = classroom.answered(
        "9", {"metropolis-by-hand": [classroom.code('check("metropolis-by-hand", 1)')]}
    )
    classroom.save(tmp_path / "09-metropolis.ipynb", notebook)
    advice = progress.of_folder(tmp_path, chapters.shipped_notebooks()).advice
    assert "run and save your answer to exercise 9.1" in advice
