"""A digest of the author's code that judges an exercise: its trials, inspection or conditions.

Such code can refuse other answers though no right value has changed. The digest follows its syntax
tree, and the functions and numbers that it names. Names of variables, comments, annotations and
texts are left out, so that neither a renaming nor a new message changes it.
"""

import ast
import hashlib
import inspect
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mcbook.exercises import Exercise

_NOT_READ = "annotation", "returns", "ctx", "exc"


def digest(exercise: Exercise, folder: Path) -> str:
    """Only the code in ``folder``, which is the chapter's, is read."""
    words = _Reader(folder.resolve()).of_value([exercise.judge, *exercise.judging_code])
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:8]


class _Reader:
    def __init__(self, folder: Path) -> None:
        self._folder, self._seen = folder, set[Any]()

    def of_value(self, value: Any) -> Iterator[str]:
        if isinstance(value, partial):
            value = [value.func, value.args, value.keywords]
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        if isinstance(value, int | float):
            yield f"{round(value, 9):z.6g}"  # The last digits differ between processors.
        elif isinstance(value, list | tuple | dict):
            for each in value.values() if isinstance(value, dict) else value:
                yield from self.of_value(each)
        elif callable(value) and inspect.isfunction(function := inspect.unwrap(value)):
            file = Path(function.__code__.co_filename).resolve()
            if self._folder not in file.parents:
                yield function.__name__
            elif function not in self._seen:
                self._seen.add(function)
                yield from self._of_function(function, ast.parse(file.read_bytes()))

    def _of_function(self, function: Any, module: ast.Module) -> Iterator[str]:
        code = function.__code__
        cells = (each.cell_contents for each in function.__closure__ or ())
        outer = function.__globals__ | dict(zip(code.co_freevars, cells, strict=True))
        for node in ast.walk(module):
            if isinstance(node, ast.FunctionDef | ast.Lambda):
                lines = [it.lineno for it in (node, *getattr(node, "decorator_list", ()))]
                if min(lines) == code.co_firstlineno:
                    own = {name: k for k, name in enumerate(dict.fromkeys(_bound_in(node)))}
                    yield from self._of_node(node, own, outer)

    def _of_node(self, node: Any, own: dict[str, int], outer: dict[str, Any]) -> Iterator[str]:
        if isinstance(node, ast.Name):
            value = outer.get(node.id, node.id)
            if node.id in own:
                yield f"variable {own[node.id]}"
            elif inspect.ismodule(value) or node.id not in outer:
                yield getattr(value, "__name__", node.id)
            else:
                yield from self.of_value(value)
        elif isinstance(node, ast.Constant):
            yield from [] if isinstance(node.value, str) else [repr(node.value)]
        elif isinstance(node, list):
            for each in node:
                yield from self._of_node(each, own, outer)
        elif isinstance(node, ast.AST) and not isinstance(node, ast.JoinedStr):
            yield from [] if isinstance(node, ast.Expr) else [type(node).__name__]
            yield from [node.attr] if isinstance(node, ast.Attribute) else []
            children = [it for name, it in ast.iter_fields(node) if name not in _NOT_READ]
            yield from self._of_node(children, own, outer)


def _bound_in(function: ast.AST) -> Iterator[str]:
    for node in ast.walk(function):
        if isinstance(node, ast.arg):
            yield node.arg
        elif isinstance(node, ast.FunctionDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
