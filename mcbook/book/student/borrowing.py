"""Lending the course's names to a student's namespace, without touching the student's own.

The course's statements are run in a namespace of their own, so its functions work whatever the
student has shadowed. The student's namespace gets a value from there only for a name that it lacks,
or that still has an earlier value of the course's, unchanged.
"""

import hashlib
import inspect
import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from IPython.utils.capture import capture_output

from mcbook._support import global_names
from mcbook.book.student.outline import Statement, last_binding, needed_for, needs_of

_UNBOUND = object()


class Difference(NamedTuple):
    """A name for which a run from the top would differ, and the place of the cell that causes it.

    "shared": from the top, the course's cell there would replace the name's present value.
    "unused": the student's cell there binds the name, but the course's own value was used.
    "not run": the student's cell there binds the name, and has not been run.
    """

    kind: Literal["shared", "unused", "not run"]
    name: str
    place: int


@dataclass
class _CourseValue:
    """A value that one of the course's statements gave to a name in the student's namespace.

    It ``was_seen`` if the student ran that cell. The ``digest`` is None once the student has
    changed the value in place, or if that cannot be told.
    """

    statement: Statement
    value: Any
    was_seen: bool
    digest: bytes | None


def _digest(value: Any) -> bytes | None:
    if inspect.isfunction(value) or inspect.ismodule(value):
        return b""
    with suppress(Exception):
        return hashlib.sha256(pickle.dumps(value)).digest()
    return None


def _is_same(first: Statement, second: Statement) -> bool:
    return (first.course_cell, first.text) == (second.course_cell, second.text)


class NameOwners:
    """Knows whose each name in the student's ``namespace`` is.

    ``file_of`` registers a text for tracebacks, and returns its file's name.
    """

    def __init__(self, namespace: dict[str, Any], file_of: Callable[[str], str]) -> None:
        self.namespace, self._file_of = namespace, file_of
        self._course_values: dict[str, _CourseValue] = {}
        #: The text of the student's statement that last bound each name.
        self._own: dict[str, str] = {}
        #: What the names that the next cell binds stood for before it.
        self._before: dict[str, Any] = {}

    def lend(
        self,
        cell: Sequence[Statement],
        above: Sequence[Statement],
        waiting: Callable[[list[str]], None],
    ) -> None:
        """Provide the course's names that a cell is about to use.

        ``waiting`` is called first, with those that take more than a definition.
        """
        used, is_own = self._used_by(cell), not _is_the_courses(cell)
        self._review(used)
        bound = {name for each in cell for name in each.names.binds} & self.namespace.keys()
        self._before = {name: self.namespace[name] for name in bound - self._course_values.keys()}
        course = [each for each in above if each.course_cell]
        sources = {name: each for each in course for name in each.names.binds}
        wanted = {it for it in used & sources.keys() if self._may_lend(it, sources[it], is_own)}
        chosen = needed_for(wanted, course)
        if slow := sorted(name for name in wanted if not sources[name].is_definition):
            waiting(slow)
        course_names: dict[str, Any] = {"__name__": "__main__"}
        with capture_output():
            for each in chosen:
                # If a name is missing for this reason, the student's cell will say so.
                with suppress(Exception):
                    exec(each.compiled(self._file_of(each.text)), course_names)
        for name in course_names.keys() & sources.keys():
            if name in wanted or name not in self.namespace:
                self.namespace[name] = course_names[name]
                self._hold(name, sources[name], was_seen=False)

    def ran(self, cell: Sequence[Statement]) -> None:
        """Take note of a cell that the student has run, even if it failed half way."""
        if _is_the_courses(cell):
            for name in self._used_by(cell) & self._course_values.keys():
                if (held := self._course_values[name]).digest is not None:
                    held.digest = _digest(held.value)
        for statement in cell:
            for name in statement.names.binds:
                self._course_values.pop(name, None)
                self._own[name] = statement.text
                # A cell that failed may have left the student's value under the name.
                is_new = self.namespace.get(name, _UNBOUND) is not self._before.get(name, _UNBOUND)
                if _is_the_courses(cell) and name in self.namespace and is_new:
                    self._hold(name, statement, was_seen=True)
        self._before = {}

    def differences(
        self, cell: Sequence[Statement], above: Sequence[Statement]
    ) -> Iterator[Difference]:
        """Where the namespace, as the cell finds it, is not that of a run from the top."""
        used, own = self._used_by(cell), [each for each in above if not each.course_cell]
        bound_above = {name for each in own for name in each.names.binds}
        for name in sorted(used | bound_above):
            if (k := last_binding(name, above)) is None:
                continue
            last, held = above[k], self._course_values.get(name)
            if name not in self.namespace:
                if name in used and not last.course_cell:
                    yield Difference("not run", name, last.place)
                continue
            if last.is_definition and inspect.ismodule(self.namespace[name]):
                continue  # Two imports give one module, however they are written.
            present = held.statement.text if held else self._own.get(name)
            if not last.course_cell:
                if held and name in used and present != last.text:
                    yield Difference("unused", name, last.place)
            elif present != last.text and (name in used or not held):
                yield Difference("shared", name, last.place)
            elif held and name in used:
                is_other = (name in it.names.binds and it.text != last.text for it in own)
                if any(is_other) and not _is_the_courses(cell):
                    yield Difference("shared", name, last.place)
                if not held.was_seen:
                    yield from _passed_over(name, above, set())

    def _used_by(self, cell: Sequence[Statement]) -> set[str]:
        return global_names.reached(needs_of(cell), self.namespace)

    def _hold(self, name: str, statement: Statement, *, was_seen: bool) -> None:
        value = self.namespace[name]
        self._course_values[name] = _CourseValue(statement, value, was_seen, _digest(value))
        self._own.pop(name, None)

    def _review(self, used: Iterable[str]) -> None:
        """Find what the student has rebound or changed, by whatever means."""
        for name, held in list(self._course_values.items()):
            if name not in self.namespace or self.namespace[name] is not held.value:
                del self._course_values[name]
            elif name in used and held.digest != _digest(held.value):
                held.digest = None

    def _may_lend(self, name: str, source: Statement, is_for_own_code: bool) -> bool:
        """What the student has seen a cell compute is replaced only for the course's own cells."""
        if name not in self.namespace:
            return True
        held = self._course_values.get(name)
        if held is None or held.digest is None or _is_same(held.statement, source):
            return False
        return not (held.was_seen and is_for_own_code)


def _is_the_courses(cell: Sequence[Statement]) -> bool:
    return all(each.course_cell and not each.is_edited for each in cell)


def _passed_over(
    name: str, above: Sequence[Statement], seen: set[tuple[str, int]]
) -> Iterator[Difference]:
    """The student's statements on which a name of the course's would depend, run from the top."""
    if (name, len(above)) in seen or (k := last_binding(name, above)) is None:
        return
    seen.add((name, len(above)))
    last = above[k]
    if last.course_cell and not last.is_edited:
        for each in last.names.reads:
            yield from _passed_over(each, above[:k], seen)
        for each in last.names.deferred:
            yield from _passed_over(each, above, seen)
    elif last.is_edited or all(it.text != last.text for it in above[:k] if it.course_cell):
        yield Difference("unused", name, last.place)
