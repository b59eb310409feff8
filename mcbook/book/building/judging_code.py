"""A digest of what judges an exercise: its inputs, its tolerance, and the author's code.

Any of these can refuse other answers though no right value has changed. The digest follows the
code's syntax tree, and the functions and numbers that it names. Names, comments, annotations and
texts are left out, so that neither a renaming nor a new message changes it.
"""

import ast
import hashlib
import inspect
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mcbook.exercises import Exercise
from mcbook.markov import MarkovChain

_NOT_READ = "annotation", "returns", "ctx", "exc"
_SCOPES = ast.FunctionDef, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp


class _Variable(str):
    """A local name, as its depth and its place among the names of its scope."""


def digest(exercise: Exercise, folder: Path) -> str:
    """Only the code in ``folder``, which is the chapter's, is read."""
    parts = [exercise.judge, *exercise.judged_by]
    # A key has each student's right value, but for a function only the revision.
    parts += [exercise.family.make] if exercise.family and callable(exercise.reference) else []
    words = _Reader(folder.resolve()).of_value(parts)
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:8]


class _Reader:
    def __init__(self, folder: Path) -> None:
        self._folder, self._seen = folder, set[Any]()

    def _is_the_chapters(self, value: Any) -> bool:
        """Whether it is a function or a module from the chapter's folder."""
        if inspect.isfunction(value) or (inspect.ismodule(value) and hasattr(value, "__file__")):
            return self._folder in Path(inspect.getfile(value)).resolve().parents
        return False

    def of_value(self, value: Any) -> Iterator[str]:
        if isinstance(value, partial):
            value = [value.func, value.args, value.keywords]
        value = value.matrix if isinstance(value, MarkovChain) else value
        if isinstance(value, np.ndarray | np.generic):
            # What is computed differs between processors, in its last digits and near 0.
            value = (value.round(9) if value.dtype.kind == "f" else value).tolist()
        if isinstance(value, int | float):
            yield f"{value:z.6g}" if isinstance(value, float) else str(value)
        elif isinstance(value, _Variable):
            yield value
        elif inspect.ismodule(value):
            yield value.__name__
        elif isinstance(value, list | tuple | dict):
            for each in value.values() if isinstance(value, dict) else value:
                yield from self.of_value(each)
        elif callable(value) and inspect.isfunction(function := inspect.unwrap(value)):
            if not self._is_the_chapters(function):
                yield function.__name__
            elif function not in self._seen:
                self._seen.add(function)
                yield from self._of_function(function)

    def _of_function(self, function: Any) -> Iterator[str]:
        code = function.__code__
        cells = (each.cell_contents for each in function.__closure__ or ())
        names = function.__globals__ | dict(zip(code.co_freevars, cells, strict=True))
        for node in ast.walk(ast.parse(Path(code.co_filename).read_bytes())):
            if isinstance(node, ast.FunctionDef | ast.Lambda):
                lines = [it.lineno for it in (node, *getattr(node, "decorator_list", ()))]
                if min(lines) == code.co_firstlineno:
                    yield from self._of_node(node, names, 0)

    def _of_node(self, node: ast.AST, names: Mapping[str, Any], depth: int) -> Iterator[str]:
        if isinstance(node, _SCOPES):
            own, depth = dict.fromkeys(_bound_in(node)), depth + 1
            names = {**names, **{it: _Variable(f"{depth}:{k}") for k, it in enumerate(own)}}
        match node:
            case ast.Name(name):
                yield from self.of_value(names[name]) if name in names else [name]
            case ast.Attribute(ast.Name(name), member) if self._is_the_chapters(names.get(name)):
                yield from self.of_value(getattr(names[name], member))
            case ast.Constant(value):
                yield from [] if isinstance(value, str) else [repr(value)]
            case ast.JoinedStr():
                pass
            case _:
                if not isinstance(node, ast.Expr | ast.keyword):
                    yield getattr(node, "attr", type(node).__name__)
                for child in _children(node):
                    yield from self._of_node(child, names, depth)


def _children(node: ast.AST) -> Iterator[ast.AST]:
    for field in (it for name, it in ast.iter_fields(node) if name not in _NOT_READ):
        listed = field if isinstance(field, list) else [field]
        yield from (each for each in listed if isinstance(each, ast.AST))


def _bound_in(scope: ast.AST) -> Iterator[str]:
    for node in _children(scope):
        match node:
            case ast.arg(name) | ast.FunctionDef(name) | ast.Name(name, ast.Store()):
                yield name
        yield from [] if isinstance(node, _SCOPES) else _bound_in(node)
