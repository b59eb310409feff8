"""Timing two sides fairly, and writing the result."""

import statistics
import time
from collections.abc import Callable, Sequence
from typing import Any

REPEATS = 5
COMPARISON = ("work", "beside", "mcbook", "peer", "ratio")
Row = Sequence[str]


def seconds(work: Callable[[], Any]) -> float:
    """The time of one call."""
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def medians(*sides: Callable[[], Any], repeats: int = REPEATS) -> list[float]:
    """Each side's median time, after one call to warm up. The sides take turns."""
    rounds = [[seconds(side) for side in sides] for _ in range(1 + repeats)]
    return [statistics.median(times) for times in zip(*rounds[1:], strict=True)]


def written(time: float) -> str:
    """A time in the unit that suits it."""
    units = (1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")
    size, unit = next((each for each in units if time >= each[0]), units[-1])
    return f"{time / size:.3g} {unit}"


def compared(work: str, peer: str, course_side: float, peer_side: float) -> Row:
    """A row of the comparison."""
    return work, peer, written(course_side), written(peer_side), f"{peer_side / course_side:.1f}×"


def table(row: Row) -> str:
    """One line of a Markdown table."""
    return f"| {' | '.join(row)} |"
