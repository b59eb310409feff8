"""Explorers: one picture, a few controls, and a readout beside the exact answer.

``show(name)`` gives one of the course's. :class:`Explorer` and the controls make a new one.
``playground`` makes one for a density of your own.
"""

from collections.abc import Callable

from mcbook._support import compiling
from mcbook._support.catalog import collect
from mcbook._support.compiling import Function
from mcbook.explorers import prebuilt
from mcbook.explorers.controls import (
    choice,
    ladder,
    log_slider,
    sample_count,
    slider,
    text_box,
    timeline,
)
from mcbook.explorers.explorer import Explorer
from mcbook.explorers.own.playground import playground
from mcbook.explorers.readout import Readout, versus

__all__ = [
    "Explorer",
    "Readout",
    "catalog",
    "choice",
    "compiled",
    "ladder",
    "log_slider",
    "playground",
    "sample_count",
    "show",
    "slider",
    "text_box",
    "timeline",
    "versus",
]


def catalog() -> dict[str, Callable[[], Explorer]]:
    """Every explorer of the course: its name, and a function that builds it."""
    return collect("explorers")


def show(name: str) -> Explorer:
    """Build an explorer by name. As the last line of a cell, it displays itself."""
    return prebuilt.take(name)


def compiled(function: Function) -> Function:
    """Compile a hot loop with numba, when it is first called.

    In a chapter's folder, the machine code is kept on disk until the source of the chapter or of
    the library changes. Anywhere else, it is compiled once in each session.
    """
    return compiling.compiled(function)
