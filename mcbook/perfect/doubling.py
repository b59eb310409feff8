"""The loop that coupling from the past and Fill's algorithm share: try again, twice as long."""

from collections.abc import Callable
from typing import Any

from mcbook.perfect.result import out_of_steps


def doubling(
    attempt: Callable[[int], tuple[Any, bool]],
    max_steps: int,
    advice: str,
    cost: int = 2,
    fixed: int = 0,
) -> tuple[Any, int]:
    """The state from the first of ``attempt(1)``, ``attempt(2)``, ``attempt(4)``, ... to succeed.

    An attempt of length t takes ``cost`` × t updates, and the total is returned too. It may not
    pass ``max_steps``. With a ``fixed`` length, every attempt has that one.
    """
    length, updates = fixed or 1, 0
    while (updates := updates + cost * length) <= max_steps:
        state, has_succeeded = attempt(length)
        if has_succeeded:
            return state, updates
        length = fixed or 2 * length
    raise out_of_steps(max_steps, advice)
