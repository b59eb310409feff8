"""The verdicts that a saved notebook holds, once ``migration`` has given them all their facts."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from mcbook._support.media_types import VERDICT
from mcbook.book.layout import SOLVED, checked_in, entry, text_of

_CHANGED = "This exercise has changed since you answered it. Read it again, and run your answer."


class Saved(NamedTuple):
    """A verdict, and the ``output`` that shows it. An empty ``revision`` is not known.

    One that ``waits`` was not judged, because of an earlier exercise.
    """

    exercise: str
    passed: bool
    attempted: bool
    revision: str = ""
    output: Any = None
    waits: bool = False


def in_cell(cell: Mapping[str, Any]) -> list[Saved]:
    """The verdicts among a code cell's outputs. An error in a cell with a check is a failure."""
    outputs, found = cell["outputs"] if isinstance(cell.get("outputs"), list) else [], []
    for output in outputs:
        if facts := entry(entry(output, "data"), VERDICT):
            outcome = facts.get("passed") is True, facts.get("attempted") is True
            name, waits = str(facts.get("exercise")), bool(facts.get("waits_for"))
            found.append(Saved(name, *outcome, facts["version"], output, waits))
    has_failed = any(isinstance(it, dict) and it.get("output_type") == "error" for it in outputs)
    if has_failed and not any(each.waits for each in found):
        found += [Saved(name, False, True) for name in checked_in(text_of(cell))[-1:]]
    return found


def remembered(notebook: Mapping[str, Any]) -> Iterator[Saved]:
    """The passes whose code is still in the notebook, whatever has become of their outputs."""
    code = {text_of(cell).rstrip() for cell in notebook["cells"] if cell["cell_type"] == "code"}
    noted = entry(entry(notebook.get("metadata"), SOLVED), "exercises")
    for name in noted:
        cells = entry(noted, name).get("code")
        if cells and isinstance(cells, list) and all(str(it).rstrip() in code for it in cells):
            yield Saved(name, True, True, noted[name]["version"])


def set_aside(notebook: dict[str, Any], name: str, revision: str) -> None:
    """Withdraw the verdicts on an exercise that are not of its present revision."""
    for each in (it for cell in notebook["cells"] for it in in_cell(cell)):
        if each.exercise == name and each.revision != revision and each.attempted and each.output:
            facts = each.output["data"][VERDICT] | {"passed": False, "mistake": ""}
            data = {"text/plain": _CHANGED, "text/markdown": f"**{_CHANGED}**", VERDICT: facts}
            each.output.clear()
            each.output.update(output_type="display_data", data=data, metadata={})
    noted = entry(entry(notebook.get("metadata"), SOLVED), "exercises")
    if entry(noted, name).get("version") != revision:
        noted.pop(name, None)
