"""Data that come with labels: a dict, a dict of dicts, or a pandas Series or frame.

They are matched by label. pandas' default index, 0, 1, 2, ..., gives way to any other labels.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mcbook._support import checks
from mcbook.typing import Floats

#: None stands for data without labels.
Labels: TypeAlias = tuple[Hashable, ...] | None


class Labelled(np.ndarray[Any, Any]):
    """An array that can also be indexed by its ``labels``. An integer is always a position.

    Whatever is computed from it is a plain array.
    """

    labels: Labels = None

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[self._places(key)]

    def __setitem__(self, key: Any, value: Any) -> None:
        np.asarray(self)[self._places(key)] = value

    def _places(self, key: Any) -> Any:
        def place(label: Any) -> Any:
            is_label = isinstance(label, Hashable) and not isinstance(
                label, int | np.integer | slice
            )
            return (
                self.labels.index(label)
                if is_label and self.labels and label in self.labels
                else label
            )

        is_pair = self.ndim == 2 and isinstance(key, tuple) and len(key) == 2
        return tuple(map(place, key)) if is_pair else place(key)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()] if return_scalar else np.asarray(array)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def labelled(values: Floats, labels: Labels) -> Floats:
    """The values with these labels, unless they are only the positions."""
    if labels is None or labels == tuple(range(len(values))):
        return values
    view = values.view(Labelled)
    view.labels = labels
    return view


def as_array(labels: Sequence[Hashable]) -> NDArray[Any]:
    """Labels as a flat array, even if they are tuples or of mixed types."""
    if {type(label) for label in labels} in ({int}, {float}, {str}):
        return np.array(labels)
    return np.fromiter(labels, dtype=object)


def _of_index(name: str, index: Any) -> Labels:
    labels = tuple(index.tolist())
    for label, count in Counter(labels).most_common(1):
        if count > 1:
            raise ValueError(f"{name} has the label {label!r} {count} times; each must be distinct")
    return None if labels == tuple(range(len(labels))) else labels


def split(name: str, value: Any) -> tuple[Any, Labels]:
    """The values of a dict or a Series, and their labels. Anything else is passed on."""
    if isinstance(value, Mapping):
        return list(value.values()), tuple(value)
    if isinstance(value, Labelled):
        return np.asarray(value), value.labels
    if hasattr(value, "iloc") and value.ndim == 1:
        return value.to_numpy(), _of_index(name, value.index)
    return value, None


def _places(name: str, given: Sequence[Hashable], wanted: Sequence[Hashable], of: str) -> list[int]:
    place, known = {label: k for k, label in enumerate(given)}, set(wanted)
    for label in given:
        if label not in known:
            raise ValueError(f"{name} has the label {label!r}, which is not one of {of}")
    for label in wanted:
        if label not in place:
            raise ValueError(f"{name} lacks the label {label!r}, which is one of {of}")
    return [place[label] for label in wanted]


def is_foreign(value: Any, labels: Labels, others: Labels) -> bool:
    """Whether this is one of our own arrays, whose labels have nothing to do with the others."""
    return isinstance(value, Labelled) and not set(labels or ()) & set(others or ())


def ordered(name: str, value: Any, wanted: Labels, of: str) -> Any:
    """The values in the order of the wanted labels, which are those ``of`` something else.

    If that has no labels, whole numbers are taken for its positions, and others keep their order.
    """
    values, given = split(name, value)
    if given is None or is_foreign(value, given, wanted):
        return values
    if wanted is None or wanted == tuple(range(len(wanted))):
        if set(given) != set(range(len(given))):
            return values
        wanted = tuple(range(len(given)))
    return [values[k] for k in _places(name, given, wanted, of)]


def table(name: str, value: Any) -> tuple[Any, Labels, Labels]:
    """A frame or a dict of rows as values, row labels and column labels. A missing entry is 0."""
    if hasattr(value, "iloc") and value.ndim == 2:
        return value.to_numpy(), _of_index(name, value.index), _of_index(name, value.columns)
    if not isinstance(value, Mapping):
        return value, None, None
    rows = [split(f"{name}[{label!r}]", row) for label, row in value.items()]
    if all(labels is None for _, labels in rows):
        return [values for values, _ in rows], tuple(value), None
    if any(labels is None for _, labels in rows):
        raise TypeError(f"{name} must have labels in every row, or in none")
    columns = tuple(dict.fromkeys(label for _, labels in rows for label in labels or ()))
    entries = [dict(zip(labels or (), values, strict=True)) for values, labels in rows]
    return [[row.get(label, 0) for label in columns] for row in entries], tuple(value), columns


def square(name: str, value: Any, order: Labels = None) -> tuple[Any, Labels]:
    """A matrix with its columns in the order of its rows, and their labels.

    If ``order`` has the same labels, the rows are put in that order.
    """
    values, rows, columns = table(name, value)
    if rows is None and columns is None:
        return values, None
    matrix = checks.array(name, values)
    if matrix.ndim != 2:
        return matrix, None
    if isinstance(value, Mapping) and rows and columns:
        unreached = [label for label in rows if label not in set(columns)]
        matrix, columns = np.pad(matrix, [(0, 0), (0, len(unreached))]), (*columns, *unreached)
    positions, named = tuple(range(len(matrix))), rows or columns or ()
    if set(named) == set(positions):
        rows, columns = rows or positions, columns or tuple(range(matrix.shape[1]))
    rows, columns = rows or named, columns or named
    if matrix.shape != (len(rows), len(columns)):
        return matrix, None
    across = _places(f"the heading of {name}", columns, rows, "its rows' labels")
    if order is None or set(order) != set(rows):
        order = positions if set(rows) == set(positions) else rows
    down = _places(name, rows, order, "the states")
    return matrix[:, across][np.ix_(down, down)], order
