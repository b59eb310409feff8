"""The course's real data sets. They ship with it, so no network is needed."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcbook import course
from mcbook._support import checks

__all__ = ["credit", "load"]


def _file(name: str) -> Path:
    places = reversed(course.__path__)
    files = {each.stem: each for place in places for each in sorted(Path(place).glob("data/*.csv"))}
    return files[checks.choice("data set", name, files)]


def load(name: str) -> dict[str, NDArray[Any]]:
    """A data set, as ``{column: values}``: "coal", "influenza", "newcomb", "nile" or "orings".

    >>> int(load("coal")["disasters"].sum())
    191
    """
    table = np.genfromtxt(_file(name), delimiter=",", names=True, dtype=None, encoding="utf-8")
    return {column: table[column].copy() for column in table.dtype.names or ()}


def credit(name: str) -> str:
    """What a data set is, and who published it.

    >>> "Cobb" in credit("nile")
    True
    """
    notes = _file(name).with_name("README.md").read_text(encoding="utf-8")
    row = next(line for line in notes.splitlines() if line.startswith(f"| `{name}.csv`"))
    return ". Source: ".join(cell.strip() for cell in row.replace("*", "").split("|")[2:4]) + "."
