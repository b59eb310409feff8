"""Simple ways in which wrong numbers can be related to the right ones."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from mcbook.typing import Floats


class Relation(NamedTuple):
    """A few words for a mistake, and what to say of it."""

    mistake: str
    message: str


def _candidates(value: Any, is_count: bool = True) -> Iterator[tuple[Any, Relation]]:
    yield -value, Relation("has the wrong sign", "has the wrong sign")
    yield (
        1 / value,
        Relation("gives the inverse", "is the inverse of what is asked: is a ratio upside down?"),
    )
    if np.all((value >= 0) & (value <= 1)):
        yield 1 - value, Relation("gives the complement", "is 1 minus what is asked")
    for factor in (2, 4, 100, 1000, 10**6):
        ask = "is something counted twice, or a half missing?" if factor < 5 else "check the unit."
        yield (
            value * factor,
            Relation(f"is {factor:,} times too large", f"is {factor:,} times too large: {ask}"),
        )
        yield (
            value / factor,
            Relation(f"is {factor:,} times too small", f"is {factor:,} times too small"),
        )
    yield (
        value**2,
        Relation("gives the square", "is the square of what is asked: is a root missing?"),
    )
    yield np.sqrt(value), Relation("gives the root", "is the square root of what is asked")
    for step, word in [(1, "large"), (-1, "small")] if is_count else []:
        yield (
            value + step,
            Relation(f"is one too {word}", f"is one too {word}: check where you start and stop"),
        )


def _sentence(subject: str, relation: Relation) -> Relation:
    end = "" if relation.message[-1] in ".?" else "."
    return Relation(relation.mistake, f"{subject} {relation.message}{end}")


def of_number(given: float, value: float, within: float) -> Relation | None:
    """How a typed number comes from the right one, if that cannot be a coincidence.

    Just one relation must give it: exactly, or after rounding to its three or more figures. An
    estimate has no exact figures, and only a count can be one too large or too small.
    """
    digits = Decimal(f"{given:.12g}").normalize().as_tuple()
    is_rounded = len(digits.digits) >= 3 and within <= 0.02 * abs(value)
    slack = max(1e-9 * abs(given), 0.5 * 10.0 ** int(digits.exponent) if is_rounded else 0)
    is_count = float(value).is_integer() and within <= 1
    with np.errstate(all="ignore"):
        found = [
            relation
            for wrong, relation in _candidates(np.float64(value), is_count)
            if abs(given - wrong) <= min(slack, abs(given - value) / 2)
        ]
    return _sentence(f"{given:g}", found[0]) if len(found) == 1 else None


def _of_entries(
    subject: str, given: Floats, exact: Floats, close: Callable[..., Any]
) -> Relation | None:
    for wrong, relation in _candidates(exact):
        if close(given, wrong).all():
            return _sentence(subject, relation)
    if len(np.unique(exact.round(9))) > 1:
        gap, ratio = (
            (given - exact)[0],
            given[np.abs(exact).argmax()] / exact[np.abs(exact).argmax()],
        )
        if ratio and close(given, ratio * exact).all():
            if abs(ratio - 1) < 1e-3:
                words = f"is off by a relative {ratio - 1:+.1e}: is a constant rounded, such as π?"
                return _sentence(subject, Relation("rounds a constant", words))
            words = f"is {ratio:.4g} times what it should be: a constant factor is wrong"
            return _sentence(subject, Relation("is off by a constant factor", words))
        if close(given, exact + gap).all():
            words = f"is off by {gap:+.4g}: a constant term is missing, or is one too many"
            return _sentence(subject, Relation("is off by a constant", words))
    return None


def _are_laws(values: Floats) -> bool:
    return bool(values.ndim and np.all(values > -1e-9) and np.allclose(values.sum(axis=-1), 1))


def _of_sums(pairs: Sequence[tuple[Floats, Floats]]) -> Relation | None:
    """Where every right result is a law or a transition matrix, the first total that is not 1."""
    if all(_are_laws(exact) for _, exact in pairs):
        for given, _ in pairs:
            totals = np.ravel(given.sum(axis=-1))
            for total in totals[~np.isclose(totals, 1)]:
                what = "A row of your matrix sums" if given.ndim > 1 else "Your probabilities sum"
                return Relation("does not sum to 1", f"{what} to {total:.8g}, and not to 1.")
    return None


def _flat(results: Sequence[Floats]) -> Floats:
    return np.concatenate([np.ravel(each) for each in results])


def of_results(
    given: Sequence[Floats], exact: Sequence[Floats], close: Callable[..., Any]
) -> Relation | None:
    """How a function's results come from the right ones, in the same way on every input."""
    pairs, subject = list(zip(given, exact, strict=True)), "On every input, your result"
    if len(given) > 2 and len(values := np.unique(_flat(given))) == 1:
        return Relation("gives a constant", f"{subject} is {values[0]:g}.")
    if all(a.shape == b.T.shape and close(a, b.T).all() for a, b in pairs):
        return Relation("transposes", f"{subject} is the transpose of the right one.")
    if all(close(a, np.flip(b)).all() for a, b in pairs):
        return Relation("reverses the order", f"{subject} is the right one in reverse order.")
    if all(b.shape == exact[0].shape for b in exact) and exact[0].shape in ((2,), (3,)):
        found, due = np.transpose(given), np.transpose(exact)
        wrong = [k for k in range(len(found)) if not close(found[k], due[k]).all()]
        if len(wrong) == 1:
            subject = f"Only entry [{wrong[0]}] of your result is wrong. On every input it"
            given, exact = [found[wrong[0]]], [due[wrong[0]]]
    with np.errstate(all="ignore"):
        return _of_entries(subject, _flat(given), _flat(exact), close) or _of_sums(pairs)
