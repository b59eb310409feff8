"""A notebook as a list of statements, each with the names that it reads and binds."""

import ast
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from types import CodeType
from typing import NamedTuple

from IPython.core.inputtransformer2 import TransformerManager

from mcbook._support import global_names
from mcbook._support.warning import ignoring
from mcbook.book.history import Cell
from mcbook.book.layout import exercise_of
from mcbook.book.student.matching import match, wording

#: Through these, code can read a name that stands only in a string. A magic calls the first.
_BY_STRING = {"get_ipython", "eval", "exec", "globals", "locals", "vars", "dir"}
_DEFINITIONS = ast.FunctionDef, ast.Import, ast.ImportFrom


class Statement(NamedTuple):
    """A top-level statement. Its ``text`` has no comments or layout.

    ``place`` is that of its cell in the notebook. ``course_cell`` is the id of the course's cell
    that it comes from, and is empty for the student's code. ``is_edited`` says that the student
    has changed or removed this statement of the course's.
    """

    text: str
    names: global_names.Names
    is_definition: bool
    place: int = 0
    course_cell: str = ""
    is_edited: bool = False

    @property
    def uses(self) -> frozenset[str]:
        """The names that it reads, at once or when its functions are called."""
        return self.names.reads | self.names.deferred

    def compiled(self, file: str) -> CodeType:
        """Its code."""
        return compile(self.text, file, "exec")


@lru_cache(maxsize=1000)
def statements_in(source: str) -> tuple[Statement, ...]:
    """A cell's statements. There are none if it cannot be compiled."""
    with suppress(Exception), ignoring():
        return tuple(map(_statement, ast.parse(TransformerManager().transform_cell(source)).body))
    return ()


def _statement(node: ast.stmt) -> Statement:
    text = ast.unparse(node)
    code = compile(text, "", "exec", flags=ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    reads, deferred, binds = global_names.in_code(code)
    if _BY_STRING & (reads | deferred):
        reads |= {*re.findall(r"[^\W\d]\w*", text)}
    if is_definition := isinstance(node, _DEFINITIONS):
        deferred -= binds
    # IPython keeps the last result in _, and loops use it for what they ignore.
    return Statement(
        text, global_names.Names(reads - {"_"}, deferred, binds - {"_"}), is_definition
    )


def needs_of(statements: Iterable[Statement]) -> set[str]:
    """The names that these statements use, and do not first bind themselves."""
    needed, bound, deferred = set[str](), set[str](), set[str]()
    for each in statements:
        needed |= (each.names.reads if each.is_definition else each.uses) - bound
        deferred |= each.names.deferred
        bound |= each.names.binds
    return needed | (deferred - bound)


def course_cells(edition: Sequence[Cell], cells: Sequence[Cell]) -> dict[int, Cell]:
    """By their places in the notebook, the course's code cells that are there, but no exercises."""
    places = {cell.get("id"): place for place, cell in enumerate(cells)}
    found = {}
    for k, place in match(edition, cells).items():
        cell = edition[k]
        # The student's copy of a cell has the same text, but another id.
        if cell["id"] in places and wording(cells[places[cell["id"]]]) == wording(cell):
            place = places[cell["id"]]
        is_code = cell["cell_type"] == cells[place]["cell_type"] == "code"
        if is_code and not exercise_of(cell):
            found[place] = cell
    return found


def outline(cells: Sequence[Cell], originals: dict[int, Cell]) -> Iterator[Statement]:
    """The statements in order. An edited cell gives the course's, and then the student's others."""
    for place, cell in enumerate(cells):
        present = statements_in(wording(cell)) if cell["cell_type"] == "code" else ()
        original = statements_in(wording(originals[place])) if place in originals else ()
        for each in original:
            identity = originals[place]["id"]
            yield each._replace(place=place, course_cell=identity, is_edited=each not in present)
        yield from (each._replace(place=place) for each in present if each not in original)


def last_binding(name: str, statements: Sequence[Statement]) -> int | None:
    """The index of the last of these statements that binds the name."""
    found = (k for k in reversed(range(len(statements))) if name in statements[k].names.binds)
    return next(found, None)


def needed_for(names: Iterable[str], statements: Sequence[Statement]) -> list[Statement]:
    """The statements that must be run to give these names the values that all of them would.

    A function or a module needs only its definition. Any other value, such as a generator of
    random numbers, may be changed by every statement that uses it.
    """
    values = {name for each in statements if not each.is_definition for name in each.names.binds}

    def with_functions(used: frozenset[str]) -> frozenset[str]:
        called = (each.names.deferred for each in statements if each.names.binds & used)
        return used if (more := used.union(*called)) == used else with_functions(more)

    touched = [
        each.names.binds
        | (frozenset() if each.is_definition else with_functions(each.uses) & values)
        for each in statements
    ]
    needed = set(names)
    while True:
        chosen = [each for each, own in zip(statements, touched, strict=True) if own & needed]
        more = needed.union(*(each.uses | each.names.binds for each in chosen))
        if more == needed:
            return chosen
        needed = more
