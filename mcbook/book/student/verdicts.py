"""The verdicts that a saved notebook holds."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from mcbook._support.media_types import VERDICT
from mcbook.book.layout import checked_in, text_of

#: The entry in a notebook's metadata where the front end notes each pass, with the answer's code.
SOLVED = "mcbook_solved"
_HEADING = re.compile(r"(?m)^(Correct\.|Not yet\.|Not attempted)")
_CHANGED = "This exercise has changed since you answered it. Read it again, and run your answer."


class Saved(NamedTuple):
    """A verdict, and the ``output`` that shows it. One known by its words has no version.

    One that ``waits`` was not judged, because of an earlier exercise.
    """

    exercise: str
    passed: bool
    attempted: bool
    version: str = ""
    output: Any = None
    waits: bool = False


def _joined(text: Any) -> str:
    return "".join(map(str, text)) if isinstance(text, list) else str(text)


def _entry(mapping: Any, name: str) -> dict[str, Any]:
    found = mapping.get(name) if isinstance(mapping, dict) else None
    return found if isinstance(found, dict) else {}


def in_cell(cell: Mapping[str, Any]) -> Iterator[Saved]:
    """The verdicts among a code cell's outputs. An error in a cell with a check is a failure.

    A verdict that was printed, or saved by the first two releases, is read from its words. If it
    was displayed it names its exercise, and printed ones come in the order of the checks.
    """
    names, printed = checked_in(text_of(cell)), []
    outputs = cell["outputs"] if isinstance(cell.get("outputs"), list) else []
    is_excused = any(_entry(_entry(it, "data"), VERDICT).get("waits_for") for it in outputs)
    for output in outputs:
        data, output = _entry(output, "data"), output if isinstance(output, dict) else {}
        if facts := _entry(data, VERDICT):
            outcome = facts.get("passed") is True, facts.get("attempted") is True
            name, version = str(facts.get("exercise")), str(facts.get("version"))
            yield Saved(name, *outcome, version, output, bool(facts.get("waits_for")))
            continue
        headings = _HEADING.findall(_joined(data.get("text/plain") or output.get("text") or ""))
        found = [Saved("", it == "Correct.", it != "Not attempted", "", output) for it in headings]
        named = re.findall(r'exercises\.\w+\("([\w-]+)"\)</code>', _joined(data.get("text/html")))
        if found and (named or (names and output.get("output_type") == "execute_result")):
            yield found[0]._replace(exercise=(named or names)[-1])
        elif output.get("output_type") == "error" and names and not is_excused:
            yield Saved(names[-1], False, True)
        else:
            printed += found
    yield from (each._replace(exercise=name) for name, each in zip(names, printed, strict=False))


def remembered(notebook: Mapping[str, Any]) -> Iterator[Saved]:
    """The passes whose code is still in the notebook, whatever has become of their outputs."""
    code = {text_of(cell).rstrip() for cell in notebook["cells"] if cell["cell_type"] == "code"}
    noted = _entry(_entry(notebook.get("metadata"), SOLVED), "exercises")
    for name in noted:
        cells = (record := _entry(noted, name)).get("code")
        if cells and isinstance(cells, list) and all(str(it).rstrip() in code for it in cells):
            yield Saved(name, True, True, str(record.get("version") or ""))


def set_aside(notebook: dict[str, Any], name: str, was: str, now: str) -> None:
    """Withdraw the verdicts on an exercise that has changed. ``was`` is its earlier version."""
    for cell in notebook["cells"]:
        for each in list(in_cell(cell)):
            is_old = each.exercise == name and (each.version or was) != now
            if is_old and each.attempted and each.output:
                facts = {"format": 1, "exercise": name, "version": each.version or was}
                facts |= {"passed": False, "attempted": True, "mistake": ""}
                data = {"text/plain": _CHANGED, "text/markdown": f"**{_CHANGED}**", VERDICT: facts}
                each.output.clear()
                each.output.update(output_type="display_data", data=data, metadata={})
    noted = _entry(_entry(notebook.get("metadata"), SOLVED), "exercises")
    if (_entry(noted, name).get("version") or was) != now:
        noted.pop(name, None)
