"""The library's public names, with their signatures and docstrings."""

import inspect
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from markupsafe import Markup

import mcbook
from mcbook.book.web import prose


@dataclass(frozen=True)
class Entry:
    """A subject, a class, a function or a constant, and the public names inside it."""

    name: str
    signature: Markup
    text: Markup
    members: list["Entry"]


def _docstring(value: Any) -> Markup:
    text = re.sub(r":\w+:`", "`", inspect.getdoc(value) or "")
    examples = re.sub(r"^>>>.*(\n.+)*", r"```pycon\n\g<0>\n```", text, flags=re.MULTILINE)
    return prose.markdown(examples, html=False)


def _parameters(function: Any) -> str:
    given = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in given if each.name != "self"]
    return str(inspect.Signature(bare))


def _entry(name: str, value: Any) -> Entry:
    if isinstance(value, property | cached_property):
        return Entry(name, prose.code(name), _docstring(value), [])
    if not callable(value):
        return Entry(name, prose.code(f"{name} = {value!r}"), Markup(), [])
    inside = inspect.getmembers(value) if inspect.isclass(value) else []
    members = [
        _entry(f"{name}.{member}", each)
        for member, each in inside
        if not member.startswith("_") and not issubclass(value, Exception)
        if callable(each) or isinstance(each, property | cached_property)
    ]
    return Entry(name, prose.code(name + _parameters(value)), _docstring(value), members)


def subjects() -> list[Entry]:
    """One entry for each subpackage."""
    modules = {name: getattr(mcbook, name) for name in mcbook.__all__ if name.islower()}
    return [
        Entry(
            name,
            Markup(),
            _docstring(module),
            [_entry(f"{name}.{member}", getattr(module, member)) for member in module.__all__],
        )
        for name, module in modules.items()
    ]
