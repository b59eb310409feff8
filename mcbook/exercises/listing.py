"""A reference answer's source, in a form that a student can paste into a cell."""

import ast
import inspect
import textwrap
from collections.abc import Callable
from typing import Any

_IMPORTS = {
    "math": "import math",
    "np": "import numpy as np",
    "special": "from scipy import special",
    "stats": "from scipy import stats",
    "ising": "from mcbook import ising",
}


def listing(function: Callable[..., Any]) -> str:
    """The function with its comments and imports, and without this library's type annotations."""
    source = textwrap.dedent(inspect.getsource(function))
    nodes, lines = list(ast.walk(ast.parse(source))), source.splitlines()
    definitions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    for node in sorted(definitions, key=lambda node: -node.lineno):
        for parameter in ast.walk(node.args):
            if isinstance(parameter, ast.arg):
                parameter.annotation = None
        last = node.returns.end_lineno if node.returns else node.body[0].lineno - 1
        header = f"{' ' * node.col_offset}def {node.name}({ast.unparse(node.args)}):"
        lines[node.lineno - 1 : last] = [header]
    text = "\n".join(lines)
    used = {node.id for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Name)}
    imports = "".join(f"{line}\n" for name, line in _IMPORTS.items() if name in used)
    return f"{imports}\n\n{text}\n".lstrip()
