"""Numba's decorators, with the types of the decorated functions kept."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import extending

from mcbook._support.disk_cache import kept_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])
#: False if NUMBA_DISABLE_JIT is set, to step through the code. Only the plain versions then run.
IS_COMPILING = extending.is_jitted(numba.njit(lambda: None))


def compiled(function: Function) -> Function:
    """Compile a hot loop with numba, when it is first called.

    In the library or in a chapter's folder, the machine code is kept on disk until the source of
    either changes. Anywhere else, it is compiled once in each session.
    """
    return cast(Function, kept_on_disk(numba.njit(function, nogil=True)))


def inlined(function: Function) -> Function:
    """Compile an innermost step, which must neither make nor return an array.

    Numba otherwise counts the references to every array at every call, and that can take ten
    times as long as the step itself.
    """
    options = {"forceinline": True, "error_model": "numpy", "_nrt": False}
    return cast(Function, kept_on_disk(numba.njit(function, **options)))


def compiled_afresh(function: Function) -> Function:
    """Compile without the disk cache, which never hits for a loop that takes a function."""
    return cast(Function, numba.njit(function))


@cache
def compiled_for(function: Function, signature: str) -> Function:
    """Compile a loop that takes functions, once for all functions of the stated types.

    So it can be kept on disk. In the signature, ``fn(float64(float64))`` is such a type.
    """
    dispatcher = kept_on_disk(numba.njit(function, nogil=True, error_model="numpy"))
    names = {"fn": numba.types.FunctionType, "rng": numba.types.NumPyRandomGeneratorType("rng")}
    dispatcher.compile(eval(signature, {**vars(numba.types), **names}))
    dispatcher.disable_compile()
    return cast(Function, dispatcher)


def compilable(function: Function) -> Function:
    """Leave a function as plain Python, but let compiled code call it too."""
    return cast(Function, extending.register_jitable(function))


def total(values: Any) -> Any:
    """The sum of an array, or a number itself. Older numbas refuse ``np.sum`` of a number."""
    return values if isinstance(values, float) else np.add.reduce(values, None)


def _total_for(values: Any) -> Any:
    if isinstance(values, numba.types.Array):
        return lambda values: values.sum()
    return lambda values: values


extending.overload(total, strict=False)(_total_for)


def own(point: Any) -> Any:
    """A copy of an array, for a user's function that may change it. A number needs none."""
    return point.copy() if isinstance(point, np.ndarray) else point


def _own_for(point: Any) -> Any:
    if isinstance(point, numba.types.Array):
        return lambda point: point.copy()
    return lambda point: point


extending.overload(own, strict=False)(_own_for)


def is_compiled(function: object) -> bool:
    """Whether numba made this function."""
    return bool(extending.is_jitted(function))
