"""The global names that some code reads and binds, from its compiled form. Nothing is run."""

import dis
from collections.abc import Iterable, Mapping
from types import CodeType
from typing import Any, NamedTuple

_READ = {"LOAD_NAME", "LOAD_GLOBAL", "LOAD_FROM_DICT_OR_GLOBALS"}
_BIND = {"STORE_NAME", "STORE_GLOBAL", "DELETE_NAME", "DELETE_GLOBAL"}


class Names(NamedTuple):
    """``reads`` are read before the code binds them. ``deferred`` are read by its functions."""

    reads: frozenset[str]
    deferred: frozenset[str]
    binds: frozenset[str]


def in_code(code: CodeType) -> Names:
    """The names in a module's code, or in a function's."""
    reads, deferred, binds = set[str](), set[str](), set[str]()
    for instruction in dis.get_instructions(code):
        if instruction.opname in _READ:
            reads |= {instruction.argval} - binds
        elif instruction.opname in _BIND:
            binds.add(instruction.argval)
        elif isinstance(instruction.argval, CodeType):
            inner = in_code(instruction.argval)
            deferred |= (inner.reads | inner.deferred) - binds
    return Names(frozenset(reads), frozenset(deferred), frozenset(binds))


def used_by(value: Any) -> frozenset[str]:
    """The global names that a function reads. A value of any other kind reads none."""
    code = getattr(defined(value), "__code__", None)
    if not isinstance(code, CodeType):
        return frozenset()
    names = in_code(code)
    return names.reads | names.deferred


def defined(value: Any) -> Any:
    """The function as it was written, if a decorator or ``functools.partial`` has wrapped it."""
    if not callable(value):
        return value
    wrapped = (getattr(value, name, None) for name in ("__wrapped__", "func"))
    return next((each for each in wrapped if callable(each)), value)


def reached(names: Iterable[str], namespace: Mapping[str, Any]) -> set[str]:
    """These names, and all that are read through the functions which the namespace defines."""
    found, waiting = set[str](), list(names)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            if getattr(defined(namespace.get(name)), "__globals__", None) is namespace:
                waiting += used_by(namespace[name])
    return found
