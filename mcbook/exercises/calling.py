"""Running a student's code, and saying kindly what went wrong with it."""

import inspect
import io
import re
import reprlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.running import without_progress
from mcbook._support.warning import ignoring
from mcbook.exercises import pacing
from mcbook.exercises.time_limit import students_frames
from mcbook.exercises.verdict import Fault, Malformed, NotAttempted
from mcbook.markov import MarkovChain
from mcbook.typing import Floats

_PRINTED_LINES = 10
_NUMBER, _MUTABLE = (int, float, np.int64), (np.ndarray, list)


@contextmanager
def limited_printing() -> Iterator[None]:
    """Keep an answer that is called thousands of times from flooding the page."""
    printed = io.StringIO()
    try:
        with redirect_stdout(printed), without_progress(), ignoring():
            yield
    finally:
        lines = printed.getvalue().splitlines()
        for line in lines[:_PRINTED_LINES]:
            print(line)
        if len(lines) > _PRINTED_LINES:
            print(f"... and {len(lines) - _PRINTED_LINES:,} more lines")


def guarded(answer: Any, reference: Callable[..., Any]) -> Callable[..., Any]:
    """The answer as a function that can be called like the reference, and fails as a Fault."""
    parameters = list(inspect.signature(reference).parameters)
    usage = f"{reference.__name__}({', '.join(parameters)})"
    if not callable(answer):
        raise Malformed(
            f"This exercise asks for a function, {usage}, but got {_shown(answer)}. "
            "Pass the function's name, without calling it."
        )
    try:
        inspect.signature(answer).bind(*parameters)
    except TypeError:
        message = f"Your function cannot be called as {usage}. Keep those parameters."
        raise Malformed(message) from None
    except ValueError:
        pass  # Some built-in functions have no signature to read.

    pace = pacing.current()

    def call(*arguments: Any) -> Any:
        copies = [each.copy() if isinstance(each, _MUTABLE) else each for each in arguments]
        try:
            result = answer(*copies)
            pace.calls += 1
        except NotImplementedError:
            raise NotAttempted from None
        except Fault:
            raise
        except (Exception, SystemExit) as error:
            raise Fault(_describe(error)) from error
        if result is ...:
            raise NotAttempted
        if result is None:
            raise Malformed(
                "Your function returned None. Is it unfinished, or is a return missing?"
            )
        return result

    return call


def _describe(error: BaseException) -> str:
    if "ellipsis" in str(error):
        return "Your function is unfinished: it still has a ... in the place of some code."
    frames = students_frames(error)
    where = f" It happened at the line “{frames[-1].line}”." if frames else ""
    return f"Your function raised {error_in_words(error)}.{where}"


def error_in_words(error: BaseException) -> str:
    """Its type and its message."""
    # Python names a function by where it was made, which for one of the checker's means nothing.
    words = re.sub(r"(?:\w+\.)+<locals>\.(?:\w+\.<locals>\.)*", "", str(error).rstrip("."))
    return f"{type(error).__name__}: {words}"


def numbers(result: Any, shape: tuple[int, ...], subject: str = "Your function's result") -> Floats:
    """What an answer returned, as finite floats of that shape; or a Fault that says why not."""
    # A sampler of single numbers comes here a hundred thousand times in one check.
    if not shape and isinstance(result, _NUMBER) and -1e300 < result < 1e300:
        return np.array(result, dtype=np.float64)
    if isinstance(result, MarkovChain):
        result = result.matrix
    try:
        values = checks.array("result", result)
    except (TypeError, ValueError):
        advice = " Work it out, without the quotation marks." if isinstance(result, str) else ""
        if _is_complex(result):
            advice = " A negative number to a fractional power is complex, and so is an FFT."
        message = f"{subject} should be {_kind(shape)}, but is {_shown(result)}.{advice}"
        raise (Fault if _is_complex(result) else Malformed)(message) from None
    if values.squeeze().shape == shape:  # A row of an np.matrix, or a list of one number.
        values = values.squeeze()
    if values.shape != shape:
        mistake, advice = _misshapen(values.shape, shape)
        raise Fault(
            f"{subject} has the wrong shape: it should be {_kind(shape)}, but is "
            f"{_kind(values.shape)}.{advice}",
            mistake=mistake,
        )
    if not np.isfinite(values).all():
        culprit = "NaN" if np.isnan(values).any() else "infinity"
        raise Fault(
            f"{subject} {'holds' if shape else 'is'} {culprit}. Look for a division by zero, an "
            "exponential that overflows, or the logarithm or root of a negative number."
        )
    return values


def _is_complex(value: Any) -> bool:
    try:
        return bool(np.iscomplexobj(value))
    except (TypeError, ValueError):
        return False


def _shown(value: Any) -> str:
    """A value in a few words: never an address, the inside of the checker, or half a number."""
    if _is_complex(value):
        first = complex(next(iter(np.ravel(value)), 0))
        return f"complex, {'beginning with ' if np.ndim(value) else 'namely '}{first:.4g}"
    if callable(value):
        return "a function"
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if type(value).__module__ == "builtins" and not repr(value).startswith("<"):
        return reprlib.repr(value)
    return f"an object of the type {type(value).__name__}"


def _misshapen(found: tuple[int, ...], wanted: tuple[int, ...]) -> tuple[str, str]:
    if found and not wanted:
        return "returns several numbers for one", " Is a sum or a mean missing?"
    if found == wanted[::-1]:
        return "transposes", " Transpose it."
    if found and wanted and found[1:] == wanted[1:] and wanted[0] > 20 and found[0] < wanted[0] - 1:
        return "returns too few", (
            " If some trials are refused, go on until you have enough. A chain that refuses a move "
            "records its state again."
        )
    return "", ""


def _kind(shape: tuple[int, ...]) -> str:
    if len(shape) == 1:
        return f"a list or array of {shape[0]:,} {'number' if shape[0] == 1 else 'numbers'}"
    return f"an array of shape {shape}" if shape else "one number"
