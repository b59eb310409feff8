"""The names of coordinates, such as "mu" and "z[0]", and finding draws by them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcbook._support import checks


def coordinate_names(shape: tuple[int, ...], names: Any) -> tuple[str, ...]:
    """One distinct name for each coordinate. A single string names them all, with indices."""
    if names is None or isinstance(names, str):
        places = (f"[{', '.join(map(str, at))}]" if at else "" for at in np.ndindex(shape))
        return tuple(f"{names or 'x'}{place}" for place in places)
    given = tuple(map(str, np.ravel(np.array(list(names), dtype=object))))
    if len(given) != math.prod(shape) or len(set(given)) < len(given):
        raise ValueError(
            f"names must be {math.prod(shape)} different names, one for each coordinate, not "
            f"{checks.brief(list(given))}"
        )
    return given


def pick(values: NDArray[Any], names: Sequence[str], name: str) -> NDArray[Any]:
    """From values whose last axis has these names, one coordinate, or all of a vector's."""
    wholes = [each.partition("[")[0] for each in names]
    if checks.choice("name", name, dict.fromkeys([*wholes, *names])) in names:
        return values[..., list(names).index(name)]
    places = [k for k, whole in enumerate(wholes) if whole == name]
    indices = names[places[-1]].removeprefix(name).strip("[]").split(", ")
    shape = tuple(int(each) + 1 for each in indices if each.isdecimal())
    is_regular = tuple(names[k] for k in places) == coordinate_names(shape, name)
    return values[..., places].reshape(*values.shape[:-1], *(shape if is_regular else [-1]))
