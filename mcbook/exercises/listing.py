"""A reference answer's source, in a form that a student can paste into a cell."""

import ast
import inspect
import textwrap
from collections.abc import Callable
from typing import Any


def _import_of(name: str, value: object) -> str:
    if not inspect.ismodule(value):
        return ""
    package, _, last = value.__name__.rpartition(".")
    if package and last == name:
        return f"from {package} import {name}\n"
    return f"import {value.__name__}{'' if name == value.__name__ else f' as {name}'}\n"


def listing(function: Callable[..., Any]) -> str:
    """The function without type annotations, after the imports and the helpers that it uses."""
    known, texts, used, waiting = getattr(function, "__globals__", {}), {}, set[str](), [function]
    while waiting:
        latest = waiting.pop(0)
        texts[latest] = text = _plain(latest)
        names = {node.id for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Name)}
        called: list[Any] = [known.get(name) for name in sorted(names - used)]
        waiting += [
            it for it in called if getattr(it, "__globals__", None) is known and it not in texts
        ]
        used |= names
    imports = "".join(_import_of(name, value) for name, value in known.items() if name in used)
    return "\n\n\n".join([imports.rstrip(), *reversed(texts.values())]).strip() + "\n"


def _plain(function: Any) -> str:
    try:
        source = textwrap.dedent(inspect.getsource(function))
        nodes, lines = list(ast.walk(ast.parse(source))), source.splitlines()
    except (OSError, TypeError, SyntaxError):
        return "# This answer's source is not to be had. Write it with def, in a cell or a file."
    definitions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    for node in sorted(definitions, key=lambda node: -node.lineno):
        for parameter in ast.walk(node.args):
            if isinstance(parameter, ast.arg):
                parameter.annotation = None
        if node.body[0].lineno > node.lineno:
            last = node.returns.end_lineno if node.returns else node.body[0].lineno - 1
            header = f"{' ' * node.col_offset}def {node.name}({ast.unparse(node.args)}):"
            lines[node.lineno - 1 : last] = [header]
    return "\n".join(lines)
