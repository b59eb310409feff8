"""The loop that coupling from the past and Fill's algorithm share: try again, twice as long."""

from collections.abc import Callable
from typing import Any

from mcbook.perfect.result import out_of_steps


def doubling(
    attempt: Callable[[int], tuple[Any, bool]], max_steps: int, advice: str
) -> tuple[Any, int]:
    """The state from the first of ``attempt(1)``, ``attempt(2)``, ``attempt(4)``, ... to succeed.

    An attempt of length t takes 2t updates, and the total is returned too. It may not pass
    ``max_steps``.
    """
    length, updates = 1, 2
    while updates <= max_steps:
        state, has_succeeded = attempt(length)
        if has_succeeded:
            return state, updates
        length *= 2
        updates += 2 * length
    raise out_of_steps(max_steps, advice)
