"""An explorer drawn beforehand at the stops of its main slider, for pages without a kernel."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import ipywidgets as widgets
import numpy as np

from mcbook.explorers import readout, show
from mcbook.plots.picture import compact

_MOST_FRAMES = 31


class Frame(NamedTuple):
    """The slider's value in words, the picture, and the readout as HTML."""

    value: str
    png: bytes
    readout: str


@dataclass(frozen=True)
class Film:
    """The frames, the one to ``start`` on, the slider's ``label``, and the ``fixed`` settings."""

    title: str
    description: str
    label: str
    fixed: list[str]
    frames: list[Frame]
    start: int


def stops(widget: Any) -> list[Any]:
    """Every value that a slider or a menu can take."""
    if hasattr(widget, "options"):
        return list(widget.options)
    places = widget.min + widget.step * np.arange(
        round((widget.max - widget.min) / widget.step) + 1
    )
    return list((widget.base**places if hasattr(widget, "base") else places).tolist())


def shoot(name: str) -> Film:
    """Draw one of the course's explorers along its first slider, at up to 31 of its stops."""
    explorer = show(name)
    movable = [each for each in explorer._controls.values() if each.widget.has_trait("orientation")]
    menus = [each for each in explorer._controls.values() if type(each.widget) is widgets.Dropdown]
    main = (movable + menus)[0]
    values, usual = stops(main.widget), main.widget.value
    start = int(np.argmin([abs(v - usual) if isinstance(v, float) else v != usual for v in values]))
    stride = -(-len(values) // (_MOST_FRAMES - 2))
    chosen = list(range(len(values)))
    if len(values) > _MOST_FRAMES:
        chosen = sorted({*chosen[::stride], start, len(values) - 1})
    explorer._settle()
    fixed = [each.setting for each in explorer._controls.values() if each is not main]
    frames = []
    for k in chosen:
        main.widget.value = values[k]
        explorer._settle()
        numbers = readout.as_html(explorer._readout)
        frames.append(Frame(main.shown, compact(explorer._frame), numbers))
    return Film(
        title=explorer.title,
        description=explorer.description,
        label=main.widget.description,
        fixed=fixed,
        frames=frames,
        start=chosen.index(start),
    )
