"""Judging an answer that has compiled code, in a process of its own.

Nothing inside a process can stop a loop that numba has compiled, not even an interrupt. A whole
process can be ended, so the check is sent to one.
"""

import faulthandler
import inspect
import io
import linecache
import re
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import redirect_stdout, suppress
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any, cast

from mcbook._support.stopwatch import POLL_SECONDS, Stopwatch
from mcbook._support.worker import Worker
from mcbook.exercises import pacing, time_limit
from mcbook.exercises.verdict import Verdict

#: The names by which code compiles a function of its own.
_COMPILERS = {"jit", "njit", "cfunc", "guvectorize", "numba", "compiled"}
#: The other process has the usual limit, and gives a better account if that can stop it.
_GRACE = 2.0


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def _leads_to(value: Any) -> Iterator[Any]:
    """What calling a value, or one of its methods, may call in turn."""
    if isinstance(value, FunctionType):
        if time_limit.is_students(value.__code__.co_filename):
            names = set(_names(value.__code__))
            found = [value.__globals__[name] for name in names & value.__globals__.keys()]
            modules = [vars(each) for each in found if isinstance(each, ModuleType)]
            yield from found + [each[name] for each in modules for name in names & each.keys()]
        yield from (value.__defaults__, value.__kwdefaults__)
        for cell in value.__closure__ or ():
            with suppress(ValueError):  # The cell is empty.
                yield cell.cell_contents
    elif isinstance(value, partial):
        yield from (value.func, value.args, value.keywords)
    elif isinstance(value, MethodType):
        yield from (value.__func__, value.__self__)
    elif isinstance(value, list | tuple | dict):
        if len(value) < 100:
            yield from value.values() if isinstance(value, dict) else value
    elif not isinstance(value, ModuleType) and isinstance(getattr(value, "__dict__", 0), dict):
        yield from (vars(value).get(name) for name in ("__wrapped__", "py_func"))
        if type(value).__module__ == "__main__":
            yield from (*vars(value).values(), *vars(type(value)).values())


def compiled_in(answer: Any) -> list[FunctionType]:
    """The student's functions that the answer reaches, if they are compiled or compile others."""
    found, seen, waiting = [], {}, [answer]
    while waiting:
        if id(value := waiting.pop()) not in seen:
            seen[id(value)] = value
            waiting += _leads_to(value)
            is_compiled = type(value).__module__.startswith("numba.")
            function = getattr(value, "__wrapped__", None) if is_compiled else value
            if (
                isinstance(function, FunctionType)
                and time_limit.is_students(function.__code__.co_filename)
                and (is_compiled or _COMPILERS & set(_names(function.__code__)))
            ):
                found.append(function)
    return found


def _where(functions: list[FunctionType]) -> str:
    """Compiled code cannot be asked where it is, but only a ``while`` can go on for ever."""
    loops = []
    for function in functions:
        with suppress(OSError):
            lines = re.findall(r"(?m)^\s*(while\b.*)", inspect.getsource(function))
            loops += [f"the line “{line.strip()}” of {function.__name__}" for line in lines]
    if loops:
        return f"in compiled code, probably at {' or '.join(loops[:3])}"
    return f"in compiled code, probably in {' or '.join(each.__name__ for each in functions[:3])}"


def judged_in_a_process(
    check: Callable[[], Verdict], functions: list[FunctionType]
) -> Verdict | None:
    """The verdict, or None if the check cannot be carried to another process."""
    cells = {name: kept for name, kept in linecache.cache.copy().items() if kept[1:2] == (None,)}
    seconds, stopwatch = time_limit.SECONDS_ALLOWED, None
    with ThreadPoolExecutor(1) as waiter, Worker() as worker:
        try:
            worker.call(partial(_prepare, cells, seconds, check))
            stopwatch, running = (
                Stopwatch(worker.pid),
                waiter.submit(worker.call, partial(_run, check)),
            )
            while not wait([running], POLL_SECONDS).done:
                if stopwatch.seconds() > seconds + _GRACE:
                    return time_limit.stopped(pacing.Pace(), _where(functions))
            printed, verdict = running.result()
        except KeyboardInterrupt:
            raise time_limit.interrupted(_where(functions)) from None
        except Exception:
            crashed = (
                f"Your function crashed Python, {_where(functions)}. Compiled code does not check "
                "its indices: try it without numba, which will show the line."
            )
            return Verdict(False, crashed) if stopwatch else None
    print(printed, end="")
    return cast(Verdict, verdict)


def _prepare(cells: dict[str, Any], seconds: float, _check: object) -> None:
    """Receiving the check imports what it needs, in time that is not counted."""
    linecache.cache.update(cells)
    time_limit.SECONDS_ALLOWED = seconds
    # If the kernel is killed, nobody is left to end a compiled loop.
    if sys.platform == "win32":
        # This timer needs no thread of Python's, but it counts waiting too.
        faulthandler.dump_traceback_later(6 * seconds + 120, exit=True)
    else:
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CPU, (int(3 * seconds) + 30,) * 2)


def _run(check: Callable[[], Verdict]) -> tuple[str, Verdict]:
    with redirect_stdout(io.StringIO()) as printed:
        verdict = check()
    return printed.getvalue()[:2000], verdict
