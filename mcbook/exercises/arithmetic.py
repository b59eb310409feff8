"""The value of a sum as it is written by hand, such as 4√3 or 2 × 10⁻³. Nothing in it is run.

The site's assets/numbers.js follows the same rules, and a test gives both the same texts.
"""

import math
import re
from collections.abc import Callable

_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "√": math.sqrt,
    "exp": math.exp,
    "ln": math.log,
    "log": math.log,
}
_CONSTANTS = {"π": math.pi, "e": math.e}
_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|exp|ln|log|\S", re.ASCII)


class _Reader:
    """Recursive descent. If ``is_tight``, 1/2π is 1/(2π); otherwise it is half of π."""

    def __init__(self, text: str, is_tight: bool) -> None:
        self.tokens, self._is_tight = _TOKEN.findall(text), is_tight

    def _take(self, *signs: str) -> str:
        return str(self.tokens.pop(0)) if self.tokens and self.tokens[0] in signs else ""

    def _is_factor_next(self) -> bool:
        """A factor needs no sign before it, unless it is a number."""
        return bool(self.tokens) and self.tokens[0] in ("(", *_FUNCTIONS, *_CONSTANTS)

    def sum(self) -> float:
        value = self._product()
        while sign := self._take("+", "-"):
            value += self._product() * (1 if sign == "+" else -1)
        return value

    def _product(self) -> float:
        value = self._signed()
        while (sign := self._take("*", "/")) or self._is_factor_next():
            factor = self._signed()
            while self._is_tight and self._is_factor_next():
                factor *= self._signed()
            value = value / factor if sign == "/" else value * factor
        return value

    def _signed(self) -> float:
        if sign := self._take("+", "-"):
            return self._signed() * (1 if sign == "+" else -1)
        value = self._atom()
        value = math.pow(value, self._signed()) if self._take("^") else value
        return value / 100 if self._take("%") else value

    def _atom(self) -> float:
        if name := self._take(*_FUNCTIONS):
            return _FUNCTIONS[name](self._atom())
        if name := self._take(*_CONSTANTS):
            return _CONSTANTS[name]
        if self._take("("):
            value = self.sum()
            if not self._take(")"):
                raise ValueError("a bracket is left open")
            return value
        if not (self.tokens and self.tokens[0].isascii()):
            raise ValueError("a number is missing")
        return float(self.tokens.pop(0))


def values(text: str) -> list[float]:
    """What a sum comes to: nothing if it is not one, and two values if it is ambiguous."""
    found = []
    for is_tight in (True, False):
        reader = _Reader(text, is_tight)
        try:
            value = reader.sum()
        except (ValueError, ArithmeticError):
            continue
        if not reader.tokens and math.isfinite(value):
            found.append(value)
    return found
