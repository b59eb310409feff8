"""Exercises that ask for a function without randomness, judged on a few inputs."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from mcbook.exercises import pacing, relations
from mcbook.exercises.answer_digest import rounded
from mcbook.exercises.calling import error_in_words, guarded, numbers
from mcbook.exercises.exercise import Declaration, Exercise, Slips, wrong_answers
from mcbook.exercises.verdict import Fault
from mcbook.typing import Floats


def computation(
    reference: Callable[..., Any],
    *,
    cases: Mapping[str, tuple[Any, ...]],
    right: str,
    slips: Slips,
    tolerance: float = 1e-7,
    patterns: Mapping[tuple[bool, ...], tuple[str, str]] | None = None,
    **declared: Unpack[Declaration],
) -> Exercise:
    """A function without randomness, judged by whether it gives what ``reference`` does.

    ``cases`` maps words that describe an input to its arguments.

    An answer is told a slip's message if it does what that slip does on every input. Failing that,
    ``patterns`` can give a mistake's description and message from which cases were right.
    """

    def close(first: Floats, second: Floats) -> Any:
        return np.isclose(first, second, rtol=tolerance, atol=1e-13)

    def agree(first: Floats | Fault, second: Floats | Fault) -> bool:
        if isinstance(first, Fault) or isinstance(second, Fault):
            return isinstance(first, Fault) and _cause(first) == _cause(second)
        return bool(close(first, second).all())

    def right_results() -> list[Floats]:
        return [np.asarray(reference(*case), dtype=np.float64) for case in cases.values()]

    def judge(answer: Any, rng: np.random.Generator) -> str:
        exact = right_results()

        def results(function: Callable[..., Any]) -> list[Floats | Fault]:
            pairs = zip(cases.items(), exact, strict=True)
            return [_attempt(function, *case, truth.shape) for case, truth in pairs]

        given = results(answer)
        failed = [k for k in range(len(exact)) if not agree(given[k], exact[k])]
        if not failed:
            return right
        alike = {}
        for description, (slip, message) in slips.items():
            alike[description] = list(map(agree, given, results(guarded(slip, reference))))
            if all(alike[description]):
                raise Fault(message, mistake=description)
        if known := (patterns or {}).get(tuple(k not in failed for k in range(len(exact)))):
            raise Fault(known[1], mistake=known[0])
        inputs = list(cases.items())
        k = min(failed, key=lambda k: sum(map(_size, inputs[k][1])))
        message = _example(*inputs[k], reference, given[k], exact[k], close)
        if len(failed) < len(exact):
            message += f" It is right on {len(exact) - len(failed)} of the {len(exact)} inputs."
        values = [each for each in given if not isinstance(each, Fault)]
        if len(values) == len(exact) and (found := relations.of_results(values, exact, close)):
            raise Fault(f"{found.message} {message}", mistake=found.mistake)
        if near := _nearly(alike, [k for k in failed if not isinstance(given[k], Fault)]):
            hedge = "On all inputs but one, your results are those of a known mistake."
            raise Fault(f"{hedge} {slips[near][1]} {message}", mistake=near)
        if isinstance(fault := given[k], Fault):
            raise type(fault)(message, mistake=fault.mistake) from fault.__cause__
        raise Fault(message)

    def terms() -> list[Any]:
        return [tolerance, *(rounded(each, 1e-11) for each in right_results())]

    parts: dict[str, Any] = {"reference": reference, "mistakes": wrong_answers(slips)}
    made = Exercise(kind="computation", judge=judge, terms=terms, **parts, **declared)
    return made.changed(judged_by=tuple(cases.values()))


def _nearly(alike: Mapping[str, Sequence[bool]], wrong: Sequence[int]) -> str:
    """The slip that differs on one input only, and alone accounts for two of the wrong values."""
    for name, same in alike.items():
        own = [k for k in wrong if same[k] and sum(each[k] for each in alike.values()) == 1]
        if sum(same) == len(same) - 1 and len(own) >= 2:
            return name
    return ""


def _size(argument: Any) -> float:
    if isinstance(argument, int):
        return 1 + abs(argument) / 1e9
    return len(argument) if isinstance(argument, list | tuple) else int(np.size(argument))


def _written(values: Any) -> str:
    if np.ndim(values):
        return f"[{', '.join(map(_written, values))}]"
    return f"{values:.8g}"


def _example(
    words: str,
    arguments: tuple[Any, ...],
    reference: Callable[..., Any],
    value: Floats | Fault,
    truth: Floats,
    close: Callable[..., Any],
) -> str:
    """One input, with the small arrays that its words leave out, and what came and was due."""
    named = zip(inspect.signature(reference).parameters, arguments, strict=False)
    small = [(name, a) for name, a in named if isinstance(a, np.ndarray) and a.size <= 16]
    if small and not any(sign in words for sign in "[(,"):
        words += f" ({', '.join(f'{name} = {_written(each.round(4))}' for name, each in small)})"
    if isinstance(value, Fault):
        return f"{value} The input was {words}."
    if truth.size <= 4:
        return f"For {words}, your result is {_written(value)}, but should be {_written(truth)}."
    where = np.unravel_index(np.argmin(close(value, truth)), truth.shape)
    return (
        f"For {words}, entry [{', '.join(map(str, where))}] of your result is "
        f"{value[where]:.8g}, but should be {truth[where]:.8g}."
    )


def _cause(fault: object) -> str:
    """Two answers fail alike if they raise the same error, at whichever line."""
    error = getattr(fault, "__cause__", None)
    return error_in_words(error) if error else str(fault)


def _attempt(
    function: Callable[..., Any], words: str, arguments: tuple[Any, ...], shape: tuple[int, ...]
) -> Floats | Fault:
    pacing.current().task = words
    try:
        return numbers(function(*arguments), shape)
    except Fault as fault:
        return fault
