"""What students already have must go on running."""

import ast

import pytest
import releases

from mcbook.book import chapters
from mcbook.book.files import read_json
from mcbook.book.layout import exercise_of, fields_of, text_of

RELEASED = [(release, name) for release, names in releases.FINGERPRINTS.items() for name in names]


def code(notebook, *, of_exercises=True):
    """Its statements, but for the bare explorers, whose names the interface's record holds."""
    cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    cells = [it for it in cells if of_exercises or not is_to_be_answered(it)]
    statements = [ast.unparse(node) for cell in cells for node in ast.parse(text_of(cell)).body]
    return [each for each in statements if not each.startswith("explorers.show(")]


def is_to_be_answered(cell):
    return exercise_of(cell) or fields_of(cell).get("role") == "parts"


def only_adds_exercises(later, earlier):
    """Whether running the later notebook runs all the code of the earlier, in the same state."""
    remaining = iter(code(later))
    has_them_in_order = all(each in remaining for each in code(earlier))
    first, second = (code(each, of_exercises=False) for each in (later, earlier))
    return has_them_in_order and first == second


# Some cells provoke this warning in order to show it, which needs the filter that a kernel has.
@pytest.mark.filterwarnings("default::mcbook.MonteCarloWarning")
@pytest.mark.parametrize(("release", "chapter"), RELEASED)
def test_a_released_notebook_runs_unchanged(release, chapter):
    released = releases.notebook(release, chapter)
    later = [
        releases.notebook(it, name) for it, name in RELEASED if name == chapter and it > release
    ]
    later.append(read_json(chapters.find(chapter, chapters.shipped_notebooks())))
    assert code(released)
    # A later release has its own turn here, and nbval runs the present edition.
    if not any(only_adds_exercises(each, released) for each in later):
        exec("\n".join(code(released)), {})
