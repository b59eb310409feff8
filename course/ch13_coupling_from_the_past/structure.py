"""Watching which uniforms a sampler from the past uses, and in what order.

A law cannot show every mistake: forgetting the uniforms only from T = 16 on biases no small chain.
"""

from collections import Counter
from contextlib import suppress
from itertools import pairwise
from typing import Any

from numpy.random import Generator

from mcbook.exercises import Fault

STOPS = "You return the state at which the paths meet. Go on to time 0."
FRESH = (
    "You draw all the uniforms again at each attempt, which favours the quick outcomes. Keep those "
    "that you have, and add earlier ones."
)
APPENDS = "Your new uniforms act last, so you are running into the future. They must act first."
FORWARDS = (
    "You run forwards from one start, and stop when the paths meet. The meeting place is not "
    "stationary: the time at which you read the state must be fixed, and the start pushed back."
)
MIXED = "You keep your uniforms, but change their order. Each must stay at its own time."
_TOP = 25


def _attempts(answer: Any, rng: Generator) -> tuple[list[list[float]], bool] | None:
    """Each attempt's uniforms, and whether the run ended just as the paths met.

    The chain is a walk that never returns to the bottom or the top, so a call with one of those
    begins an attempt. A method that follows other paths than those two gives None.
    """
    calls: list[tuple[int, float, int]] = []

    def update(x: int, u: float) -> int:
        calls.append((x, u, min(max(x + (1 if u < 0.5 else -1), 1), _TOP - 1)))
        return calls[-1][2]

    answer(update, 0, _TOP, rng)
    attempts: list[dict[float, set[int]]] = []
    reached: set[int] = set()
    for x, u, y in calls:
        if x == calls[0][0]:
            attempts.append({})
            reached = {0, _TOP}
        attempts[-1].setdefault(u, set()).add(x)
        if x not in reached or len(attempts[-1][u]) > 2:
            return None
        reached.add(y)
    if not attempts:
        return None
    return [list(each) for each in attempts], all(len(x) == 2 for x in attempts[-1].values())


_MISTAKES = {
    STOPS: "returns where the paths meet",
    FRESH: "draws fresh uniforms",
    APPENDS: "adds the new uniforms at the end",
    FORWARDS: "couples into the future",
    MIXED: "reorders the uniforms",
}


def _mistake(attempts: list[list[float]], ends_at_meeting: bool) -> str:
    if len(attempts) == 1:
        return FORWARDS if ends_at_meeting else ""
    if len({len(each) for each in attempts}) == 1:  # Blocks that are read once, perhaps.
        return ""
    for k, (old, new) in enumerate(pairwise(attempts), start=2):
        if new[-len(old) :] != old:
            if new[: len(old)] == old:
                return APPENDS
            if k == len(attempts) and ends_at_meeting:
                return STOPS
            return MIXED if set(old) <= set(new) else FRESH
    return ""


def reuses_its_uniforms(answer: Any, rng: Generator) -> None:
    """Reject an answer whose attempts do not each end with the whole of the one before.

    One that begins far back can end at the meeting by chance, so every run must show a mistake.
    """
    found = []
    for _ in range(8):
        if not (seen := _attempts(answer, rng)) or not (mistake := _mistake(*seen)):
            return
        found.append(mistake)
    worst = max(found, key=found.count)
    raise Fault(worst, mistake=_MISTAKES[worst])


def never_gives_up(answer: Any, rng: Generator) -> None:
    """Reject an answer that drops its uniforms and starts again, if the paths are slow to meet.

    These paths never meet, and the run is ended from inside. Every attempt must use the very first
    uniform, so no other can serve in three attempts without it.
    """
    uniforms: list[float] = []

    def update(x: int, u: float) -> int:
        uniforms.append(u)
        if len(uniforms) > 200_000:
            raise Fault("Enough has been seen.")
        return x

    with suppress(Fault):
        answer(update, 0, 1, rng)
    since = uniforms[len(uniforms) - uniforms[::-1].index(uniforms[0]) :] if uniforms else []
    if max(Counter(since).values(), default=0) >= 6:
        raise Fault(
            "When the paths are slow to meet, you give up and start again with new uniforms. That "
            "favours the quick outcomes. Keep the uniforms, and look further back.",
            mistake="gives up on long runs",
        )
