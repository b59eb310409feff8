"""Copies of states, which a caller's functions may change in place."""

import copy
from typing import Any

import numpy as np

_FIXED = {bool, int, float, complex, str, type(None), np.int64, np.float64}


def independent(state: Any) -> Any:
    """A copy that shares nothing with the state. The usual kinds are spared a deep one."""
    if type(state) in _FIXED:
        return state
    if isinstance(state, np.ndarray) and state.dtype != object:
        return state.copy()
    if type(state) in (list, tuple, set) and _FIXED.issuperset(map(type, state)):
        return copy.copy(state)
    return copy.deepcopy(state)
