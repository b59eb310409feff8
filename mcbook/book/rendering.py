"""The templates of all the pages."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from mcbook.book.layout import counted


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(sorted(Path(__file__).parent.glob("*/templates")))
    strict = jinja2.StrictUndefined
    found = jinja2.Environment(loader=loader, autoescape=True, undefined=strict, trim_blocks=True)
    found.filters.update(counted=counted, g="{:g}".format)
    return found


def render(template: str, **values: Any) -> str:
    """Fill a template. Every value is escaped, unless it is ``Markup``."""
    return _templates().get_template(template).render(**values)
