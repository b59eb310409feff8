"""An explorer drawn beforehand, for pages without a kernel."""

import itertools
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import ipywidgets as widgets
import numpy as np

from mcbook.explorers.controls import is_timeline
from mcbook.explorers.explorer import Explorer
from mcbook.explorers.readout import Readout
from mcbook.plots.picture import compact

#: The most stops of the first slider and of any other, and the number of seeds.
_MOST_STOPS, _MOST_OTHER_STOPS, _SEEDS = 21, 7, 3


class Track(NamedTuple):
    """A control: its ``values`` in words, and which of them it ``start``s on.

    Its ``kind`` is "slider", "time" (which can be played), "menu" or "seed".
    """

    label: str
    kind: str
    values: list[str]
    start: int


class Frame(NamedTuple):
    """Where it is on each track, the picture, and the readout."""

    at: list[int]
    png: bytes
    numbers: Readout


@dataclass(frozen=True)
class Prerendered:
    """An explorer's frames, the usual one first.

    It ``needs_typing`` if it has a text box. Each frame of its ``sequence`` has a caption.
    """

    title: str
    description: str
    tracks: list[Track]
    frames: list[Frame]
    needs_typing: bool
    sequence: list[tuple[str, Frame]]


def stops(widget: Any) -> list[Any]:
    """Every value that a slider or a menu can take."""
    if hasattr(widget, "options"):
        return list(widget.options)
    places = widget.min + widget.step * np.arange(
        round((widget.max - widget.min) / widget.step) + 1
    )
    return list((widget.base**places if hasattr(widget, "base") else places).tolist())


def _nearest(values: list[Any], value: Any) -> int:
    if all(isinstance(each, int | float) for each in (value, *values)):
        return int(np.argmin(np.abs(np.subtract(values, value))))
    return values.index(value) if value in values else 0


class _Range(NamedTuple):
    """All the values that a control may have without a kernel, and the place of its usual one."""

    label: str
    kind: str
    values: list[Any]
    start: int

    def place(self, value: Any) -> int:
        """Where a value is. A logarithmic slider's are written to two digits."""
        found = self.values[place := _nearest(self.values, value)]
        is_rounded = isinstance(found, float) and isinstance(value, int | float)
        if not (
            math.isclose(found, value, rel_tol=0.04, abs_tol=1e-9) if is_rounded else found == value
        ):
            raise ValueError(f"asked has {value!r} for {self.label!r}, which does not stop there")
        return place

    def spread(self, most: int) -> list[int]:
        """At most that many places, from end to end. A menu keeps all of its own."""
        places = list(range(len(self.values)))
        if len(places) <= most or self.kind == "menu":
            return places
        return [*places[:: -(-len(places) // (most - 2))], places[-1]]


def _ranges(explorer: Explorer) -> dict[str, _Range]:
    """A box to write in becomes a menu of the texts that are asked for, if there are any."""
    ranges = {}
    for name, widget in explorer.controls.items():
        if type(widget) is widgets.Textarea:
            texts = (text for grid in explorer.asked for text in grid.get(name, ()))
            values = list(dict.fromkeys([widget.value, *texts]))
        else:
            values = stops(widget)
        kind = "time" if is_timeline(widget) else "slider"
        values[start := _nearest(values, widget.value)] = widget.value
        if len(values) > 1:
            kind = kind if widget.has_trait("orientation") else "menu"
            ranges[name] = _Range(widget.description, kind, values, start)
    if explorer.is_random:
        ranges["seed"] = _Range("New seed", "seed", list(range(_SEEDS)), 0)
    return ranges


def _settings(explorer: Explorer, ranges: dict[str, _Range]) -> list[tuple[int, ...]]:
    """The places of all the controls in each frame: along each in turn, and as is asked."""
    main = next((name for name, each in ranges.items() if each.kind != "menu"), "")
    grids = [
        {name: each.spread(_MOST_STOPS if name == main else _MOST_OTHER_STOPS)}
        for name, each in ranges.items()
    ]
    for asked in explorer.asked:
        grids.append({name: list(map(ranges[name].place, asked[name])) for name in asked})
    usual, found = tuple(each.start for each in ranges.values()), set[tuple[int, ...]]()
    for grid in grids:
        sides = ([each.start, *grid.get(name, ())] for name, each in ranges.items())
        found.update(itertools.product(*sides))
    # The seed varies slowest, since a new one costs most.
    return [usual, *sorted(found - {usual}, key=lambda places: places[::-1])]


def prerender(explorer: Explorer) -> Prerendered | None:
    """Draw an explorer's frames, if it has a control that can be shown without a kernel."""
    if not (ranges := _ranges(explorer)):
        return None
    settings, frames, sequence = _settings(explorer, ranges), [], []
    for caption, changes in explorer.sequence:
        image, _, numbers = explorer.snapshot(**changes)
        sequence += [(caption, Frame([], compact(image), numbers))] if caption else []
    used = [sorted(set(places)) for places in zip(*settings, strict=True)]
    words = [[""] * len(places) for places in used]
    for setting in settings:
        values = {name: ranges[name].values[k] for name, k in zip(ranges, setting, strict=True)}
        at, shown = list(map(list.index, used, setting)), explorer.snapshot(**values).settings
        for name, row, k in zip(ranges, words, at, strict=True):
            row[k] = shown.get(name, "")
        explorer.settle()
        image, _, numbers = explorer.snapshot()
        frames.append(Frame(at, compact(image), numbers))
    tracks = [
        Track(each.label, each.kind, row, start)
        for each, row, start in zip(ranges.values(), words, frames[0].at, strict=True)
    ]
    needs_typing = any(type(each) is widgets.Textarea for each in explorer.controls.values())
    return Prerendered(explorer.title, explorer.description, tracks, frames, needs_typing, sequence)
