"""The library's one way to compile: ``compiled``, which is numba's ``njit`` with a cache on disk.

A sampler's loop takes the user's functions, so it is left as plain Python. If those functions are
numba's, ``taking_functions`` compiles that same loop.
"""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from types import FunctionType
from typing import Any, TypeVar, cast, overload

import numba
import numpy as np
from numba import extending

from mcbook._support.disk_cache import kept_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])
_one_at_a_time = threading.Lock()


@overload
def compiled(function: Function) -> Function: ...
@overload
def compiled(*, inner: bool) -> Callable[[Function], Function]: ...
def compiled(function: Any = None, *, inner: bool = False) -> Any:
    """Turn a function into machine code, when it is first called.

    An ``inner`` step is copied into its callers, and must neither make nor return an array. Numba
    otherwise counts the references to every array at every call, and that can take ten times as
    long as the step itself.
    """
    if function is None:
        return partial(compiled, inner=inner)
    options = {"forceinline": True, "_nrt": False} if inner else {"nogil": True}
    return kept_on_disk(numba.njit(function, error_model="numpy", **options))


def is_compiled(function: object) -> bool:
    """Whether numba made this function."""
    return bool(extending.is_jitted(function))


#: False if NUMBA_DISABLE_JIT is set, to step through the code.
IS_COMPILING = is_compiled(compiled(lambda: None))


def is_plain() -> bool:
    """Whether to run the plain algorithms at every size, and none of the twins in ``_fast/``.

    That is asked for by MCBOOK_PLAIN=1, which is read at each call.
    """
    return os.environ.get("MCBOOK_PLAIN", "0") not in ("", "0") or not IS_COMPILING


def taking_functions(loop: Function, point: Any) -> Function:
    """The loop, compiled for arguments among which are numba functions of such a point.

    It is compiled for their types, and not for the functions themselves. So it can be kept on disk,
    and serves the next target too.
    """
    kind, machine_code = numba.typeof(point), None

    def call(*arguments: Any) -> Any:
        nonlocal machine_code
        given = [_taking(each, kind)[0] if is_compiled(each) else each for each in arguments]
        if machine_code is None:
            types = [_taking(it, kind)[1] if is_compiled(it) else numba.typeof(it) for it in given]
            with _one_at_a_time:
                machine_code = _for_types(loop, tuple(types))
        with _interrupt_put_off():
            return machine_code(*given)

    return cast(Function, call)


@contextmanager
def _interrupt_put_off() -> Iterator[None]:
    """Numba runs some Python round such a call, and loses a Ctrl+C that arrives there."""
    usual, caught = signal.getsignal(signal.SIGINT), list[Any]()
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return
    signal.signal(signal.SIGINT, lambda *arguments: caught.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if caught:
            usual(*caught[0])


@lru_cache(maxsize=64)
def _taking(function: Any, kind: Any) -> tuple[Any, Any]:
    """A function of exactly one argument of that kind, and its type. It may have defaults."""
    for signature in function.nopython_signatures:
        if signature.args == (kind,):
            return function, numba.types.FunctionType(signature)
    wrapper: Any = compiled(lambda x: function(x))
    wrapper.compile((kind,))
    return _taking(wrapper, kind)


@cache
def _for_types(loop: Any, types: tuple[Any, ...]) -> Any:
    _admit_helpers(loop)
    dispatcher = compiled(loop)
    dispatcher.compile(types)
    dispatcher.disable_compile()
    return dispatcher


def _admit_helpers(function: Any) -> None:
    """Let compiled code call the library's plain functions that this one calls."""
    for helper in map(function.__globals__.get, function.__code__.co_names):
        is_own = isinstance(helper, FunctionType) and helper.__module__.startswith("mcbook.")
        if is_own and helper not in _admitted:
            _admitted.add(extending.register_jitable(helper))
            _admit_helpers(helper)


# Two helpers that serve a number and an array alike, in plain Python and in compiled code.


def total(values: Any) -> Any:
    """The sum of an array, or a number itself. Older numbas refuse ``np.sum`` of a number."""
    return values if isinstance(values, float) else np.add.reduce(values, None)


def own(point: Any) -> Any:
    """A copy of an array, for a user's function that may change it. A number needs none."""
    return point.copy() if isinstance(point, np.ndarray) else point


def _total_for(values: Any) -> Any:
    if isinstance(values, numba.types.Array):
        return lambda values: values.sum()
    return lambda values: values


def _own_for(point: Any) -> Any:
    if isinstance(point, numba.types.Array):
        return lambda point: point.copy()
    return lambda point: point


extending.overload(total, strict=False)(_total_for)
extending.overload(own, strict=False)(_own_for)
_admitted: set[Any] = {total, own}
