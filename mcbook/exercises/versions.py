"""An exercise's version: a digest of what counts as right, so that no author has to remember it.

Saved verdicts hold these digests. A change to the recipe would set every one of them aside.
"""

import ast
import hashlib
import inspect
import numbers
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np

from mcbook.markov import MarkovChain

_WITHOUT_EFFECT = {"annotation", "returns", "ctx", "kind", "type_comment"}


def _words(node: Any) -> Iterator[str]:
    """What code does, without its layout, comments or annotations, in any version of Python."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return  # A docstring.
    if isinstance(node, ast.AST):
        yield type(node).__name__
        for name in sorted(set(node._fields) - _WITHOUT_EFFECT):
            yield from _words(getattr(node, name, None))
    elif isinstance(node, list):
        for each in node:
            yield from _words(each)
    elif node is not None:
        yield ascii(node)


def _written(value: Any) -> str:
    if isinstance(value, MarkovChain):
        value = value.matrix
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, numbers.Real):
        # The last digits of a computed answer differ between processors.
        return f"{float(value):z.7g}"
    if isinstance(value, list | tuple | dict):
        return f"[{' '.join(map(_written, value.items() if isinstance(value, dict) else value))}]"
    if callable(value):
        try:
            return " ".join(_words(ast.parse(textwrap.dedent(inspect.getsource(value)))))
        except (OSError, TypeError, SyntaxError):
            return str(getattr(value, "__name__", ""))
    return ascii(value) if isinstance(value, str) else type(value).__name__


def version_of(*terms: Any) -> str:
    """A digest of a right answer, and of whatever else decides which answers pass."""
    return hashlib.sha256(_written(terms).encode()).hexdigest()[:8]
