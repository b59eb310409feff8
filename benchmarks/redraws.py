"""Every explorer's slowest redraw in the kernel, beside the pyplot panels."""

import contextlib
import io
import statistics
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
from IPython.core.pylabtools import print_figure

from benchmarks.pyplot_panels import panels
from benchmarks.timing import COMPARISON, REPEATS, Row, compared, seconds, written
from mcbook import explorers
from mcbook.explorers.prerendering import stops

COLUMNS = COMPARISON
_PLAYGROUNDS = {
    "on the line": lambda: explorers.playground(lambda x: -((x * x - 4) ** 2) / 4, 0.0),
    "on the plane": lambda: explorers.playground(
        lambda x: -(x[0] ** 2) / 2 - (x[1] - x[0] ** 2) ** 2, [0.0, 0.0]
    ),
}


def _by_pyplot() -> None:
    with contextlib.redirect_stdout(io.StringIO()):
        panels(2.4)
    print_figure(plt.gcf(), "png")  # as the inline backend does
    plt.close()


def _ends(widget: Any) -> list[Any]:
    if hasattr(widget, "rows"):
        return ["0 1\n1 0"]
    values = stops(widget)
    return [values[0], values[-1]] if widget.has_trait("orientation") else values


def _fresh(build: Callable[[], explorers.Explorer]) -> dict[str, Any]:
    """The controls of a new explorer, which remembers nothing from earlier ones."""
    for each in vars(sys.modules[build.__module__]).values():
        getattr(each, "cache_clear", lambda: None)()
    return build().controls


def _move(widget: Any, value: Any) -> float:
    return seconds(partial(setattr, widget, "value", value))


def costliest(build: Callable[[], explorers.Explorer]) -> tuple[float, str]:
    """The median time of an explorer's slowest move, and which move that is.

    Each control goes to each of its ends for the first time. Then all go to their costlier ends
    together, one after the other.
    """
    times: dict[tuple[str, Any], list[float]] = {}
    for _ in range(1 + REPEATS):
        for name, widget in _fresh(build).items():
            usual = widget.value
            for end in _ends(widget):
                times.setdefault((name, end), []).append(_move(widget, end))
                widget.value = usual
    singly = {move: statistics.median(each[1:]) for move, each in times.items()}
    corner, together = dict(sorted(singly, key=singly.__getitem__)), []
    for _ in range(REPEATS):
        controls = _fresh(build)
        together.append([_move(controls[name], end) for name, end in corner.items()][-1])
    (name, end), worst = max(singly.items(), key=lambda item: item[1])
    move = f"{name} to {float(f'{end:.2g}'):g}" if isinstance(end, float) else f"{name} to {end!r}"
    return max((worst, move), (statistics.median(together), "all at once"))


def reseeding(build: Callable[[], explorers.Explorer]) -> float:
    """The median time of New seed."""
    explorer = build()
    return statistics.median(seconds(explorer.new_seed) for _ in range(3))


def rows() -> Iterator[Row]:
    """The median explorer, and the three slowest. The peer is timed between explorers."""
    plt.switch_backend("agg")
    found, peer = [], []
    for name, build in explorers.catalog().items():
        found.append((*costliest(build), name))
        peer.append(seconds(_by_pyplot))
    found.sort(reverse=True)
    peer_side, beside = statistics.median(peer[1:]), "the pyplot panels"
    middle = statistics.median(time for time, *_ in found)
    yield compared(f"redraw in the kernel: median of {len(found)}", beside, middle, peer_side)
    for time, move, name in found[: max(3, sum(time > peer_side / 2 for time, *_ in found))]:
        yield compared(f"among the slowest: `{name}`, {move}", beside, time, peer_side)
    for name, build in _PLAYGROUNDS.items():
        controls = build().controls
        for control in ("step_size", "temperature"):
            middle = statistics.median(
                _move(controls[control], it) for it in stops(controls[control])
            )
            yield compared(f"a playground {name}, median over {control}", beside, middle, peer_side)
    for name, build in explorers.catalog().items():
        if (time := reseeding(build)) > 0.15:
            yield f"New seed in `{name}`", "", written(time), "", "", "150 ms, not met"
