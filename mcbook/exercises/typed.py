"""Numbers and choices as people type them, and what Python makes of some."""

import ast
import math
import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from mcbook._support import checks
from mcbook.exercises import arithmetic
from mcbook.exercises.calling import numbers
from mcbook.exercises.verdict import Ambiguous, Malformed
from mcbook.markov import MarkovChain

_LONGEST = 200
_COUNTED = "attempt|day|draw|move|particle|path|point|proposal|run|sample|step|sweep|trial|year"
#: Other ways to write a sign, and the spaces that only part the digits of one number.
_SPELLINGS: list[tuple[str, Any]] = [
    # A name before the number, as in p = 0.75, and what it counts, as in 168 moves.
    (r"^[a-zα-ω][a-zα-ω\d_]*(\^\(2\)|\([^()]*\)|\[[^\]]*\])? ?[=≈~]", ""),
    (rf" ({_COUNTED})s?\.?$", ""),
    (r"^ ?[=≈~]|_|\b(np|numpy|math)\.", ""),
    (r"[−–]", "-"),
    (r"\*\*", "^"),
    (r"[×·⋅]|(?<!e)x", "*"),
    (r"[÷⁄∕]", "/"),
    (r"[\[{]", "("),
    (r"[\]}]", ")"),
    (r"sqrt", "√"),
    (r"pi", "π"),
    (r"(?<![\d.,/^])(\d+) (\d+) ?/ ?(\d+)(?![\d.,^]| \d)", r"(\1+\2/\3)"),
    (r"[.,]\d{3}( \d{3})* \d{1,3}(?!\d)", lambda digits: digits[0].replace(" ", "")),
    (r"(?<=\d)[ '’](?=\d{3}(?!\d))", ""),
]


def _ungrouped(text: str, mark: str) -> str:
    grouped = rf"(?<![\d.,])[1-9]\d{{0,2}}([{mark}]\d{{3}})+(?![\d{mark}])"
    return re.sub(grouped, lambda number: number[0].replace(mark, ""), text)


def readings(text: str) -> list[float]:
    """The values that a text can stand for. "54,600" has two, since a comma may be a point.

    >>> readings("54,600"), readings("1 1/4"), readings("4√(1/4) × 10²")
    ([54600.0, 54.6], [1.25], [200.0])
    """
    text = re.sub(r"[¼-¾⅐-⅞]", r" \g<0>", re.sub(r"[⁺⁻⁰¹²³⁴-⁹]+", r"^(\g<0>)", text))
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    if len(text) > _LONGEST:
        return []
    for spelling, usual in _SPELLINGS:
        text = re.sub(spelling, usual, text)
    forms = [_ungrouped(text, ","), text.replace(",", ".")]
    if "," in text:
        forms.append(_ungrouped(text, ".").replace(",", "."))
    found: list[float] = []
    for value in (each for form in forms for each in arithmetic.values(form)):
        found += [] if any(math.isclose(value, each) for each in found) else [value]
    return found


def number(answer: Any) -> float:
    """The one value that an answer stands for, or a Fault that says why it has none."""
    if type(answer) is tuple and len(answer) > 1 and all(type(each) is int for each in answer):
        raise Malformed(
            f"Python reads a comma as a separator, so your answer is the tuple {answer}. Write "
            "decimals with a point, as in 0.5, and large numbers without commas.",
            mistake="writes a comma in a number",
        )
    values = readings(answer) if isinstance(answer, str) else []
    if len(values) > 1:
        raise Ambiguous(
            f"“{answer}” can be read as {' or as '.join(f'{each:.7g}' for each in values)}. Write "
            "it with brackets round a denominator, a point for decimals, and no commas."
        )
    return values[0] if values else float(numbers(answer, (), "Your answer"))


def choice(answer: Any, allowed: Collection[str]) -> str:
    """The letter, as in "(B)", or the number, as in "step 3", that an answer stands for."""
    named = re.fullmatch(r"[^\w{-]*(?:step)?\s*(\w+?)(?:\.0)?\W*", str(answer).lower())
    if named and named[1] in allowed:
        return named[1]
    if all(map(str.isdecimal, allowed)):
        raise Malformed(f"Answer with the number of one step, from 1 to {max(allowed, key=int)}.")
    listed = ", ".join(f'"{each}"' for each in allowed)
    raise Malformed(f"Answer with one of the letters {listed}, in quotation marks.")


def letters(answer: Any, allowed: Collection[str]) -> list[str]:
    """The letters, in their order, that a text or a list stands for."""
    is_text = isinstance(answer, str | list | tuple) and all(isinstance(it, str) for it in answer)
    given = re.findall(r"\w", "".join(answer).lower()) if is_text else []
    if not given or not set(given) <= set(allowed):
        first = "".join(sorted(allowed)[:4])
        raise Malformed(f'Answer with the letters of the steps, in quotation marks, as "{first}".')
    return given


def _plain(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_plain, value))
    if isinstance(value, str) or type(value) in (int, bool):
        return str(value) if isinstance(value, str) else value
    if isinstance(value, dict) or hasattr(value, "columns"):
        raise TypeError("its labels would be lost")
    return checks.array("it", value.matrix if isinstance(value, MarkovChain) else value).tolist()


def as_literal(answer: Any) -> str:
    """The Python text of a number, a text, or lists of those. Nothing, for anything else."""
    with suppress(Exception):
        if len(text := repr(_plain(answer))) < 100_000 and ast.literal_eval(text) is not None:
            return text
    return ""


def caret_hint(given: float, value: float, within: float) -> str:
    """What to say if the answer is a ^ b, where a ** b would have been right."""
    for exponent in range(2, 64) if value > 1 else []:
        base = round(value ** (1 / exponent))
        if base > 1 and abs(base**exponent - value) <= within and base ^ exponent == given:
            return (
                f"Did you write {base}^{exponent}? In Python that is {given:g}, since ^ is the "
                "exclusive or. A power is written with **."
            )
    return ""
