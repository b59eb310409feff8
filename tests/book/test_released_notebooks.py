"""What students already have must go on running."""

import ast
from functools import cache

import pytest
import releases

from mcbook.book import chapters
from mcbook.book.files import read_json

RELEASED = [(release, name) for release, names in releases.FINGERPRINTS.items() for name in names]


def code(notebook):
    """Its statements, but for the bare explorers, whose names the interface's record holds."""
    sources = ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == "code"]
    statements = [ast.unparse(node) for source in sources for node in ast.parse(source).body]
    return [each for each in statements if not each.startswith("explorers.show(")]


@cache
def run_once(source):
    """Several releases may have the same code."""
    exec(source, {})


# Some cells provoke this warning in order to show it, which needs the filter that a kernel has.
@pytest.mark.filterwarnings("default::mcbook.MonteCarloWarning")
@pytest.mark.parametrize(("release", "chapter"), RELEASED)
def test_a_released_notebook_runs_unchanged(release, chapter):
    released = code(releases.notebook(release, chapter))
    present = code(read_json(chapters.find(chapter, chapters.shipped_notebooks())))
    assert released
    # nbval runs the present edition, so only other code needs running here.
    if released != present:
        run_once("\n".join(released))
