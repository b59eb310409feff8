"""The marks that pictures are made of, each quick enough to redraw under a moving slider.

They are for an explorer's ``stage`` and ``draw``. ``BOARD`` is a setting for ``panels``, and
``INTERVALS``, ``RIGHT_AND_WRONG`` and ``SPINS`` are entries for ``key``.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon
from numpy.typing import ArrayLike

from mcbook.markov import MarkovChain, layout
from mcbook.plots.cells import BOARD, MARKED, SPINS, paint
from mcbook.plots.style import ESTIMATE, EXACT, MUTED, WRONG
from mcbook.plots.tilings import cubes
from mcbook.typing import Floats

__all__ = [
    "BOARD",
    "INTERVALS",
    "MARKED",
    "RIGHT_AND_WRONG",
    "SPINS",
    "arrows",
    "band",
    "bars",
    "bin_heights",
    "contours",
    "cubes",
    "dot_size",
    "dots",
    "funnel",
    "histogram",
    "intervals",
    "key",
    "levels",
    "paint",
    "panels",
    "path",
    "running_mean",
    "segments",
    "shape",
    "shapes",
    "strokes",
    "unit_square",
]

FILL = 0.6
INTERVALS = {"covers": (ESTIMATE, "-"), "misses": (WRONG, "-"), "truth": (EXACT, "-")}
RIGHT_AND_WRONG = {"right": (ESTIMATE, "fill"), "wrong": (WRONG, "fill")}


def panels(figure: Figure, *settings: dict[str, Any], widths: list[float] | None = None) -> Any:
    """A row of axes, each set up from a dictionary of labels and limits."""
    row = figure.subplots(1, len(settings), squeeze=False, width_ratios=widths)[0]
    for axes, setting in zip(row, settings, strict=True):
        # Limits come last, since a change of scale or of ticks would move them.
        axes.set(**{name: value for name, value in setting.items() if not name.endswith("lim")})
        axes.set(**{name: value for name, value in setting.items() if name.endswith("lim")})
    return tuple(row) if len(row) > 1 else row[0]


def unit_square(title: str, x: str = "", y: str = "") -> dict[str, Any]:
    """The settings of a panel that shows [0, 1]²."""
    ticks = {"xticks": [0, 0.5, 1], "yticks": [0, 0.5, 1], "xlim": (0, 1), "ylim": (0, 1)}
    return {"title": title, "xlabel": x, "ylabel": y, "aspect": 1, **ticks}


def key(figure: Figure, entries: Mapping[str, tuple[str, Any]], columns: int = 8) -> None:
    """A legend under the panels, from ``{label: (colour, shape)}``.

    A shape is "fill", a line style or a marker.
    """
    handles: list[Artist] = []
    for colour, shape in entries.values():
        if shape == "fill":
            handles.append(Patch(facecolor=colour, alpha=FILL))
        elif shape in ("-", "--", ":"):
            handles.append(Line2D([], [], color=colour, linestyle=shape))
        else:
            handles.append(Line2D([], [], color=colour, linestyle="", marker=shape, mew=1.5))
    figure.legend(handles, list(entries), loc="outside lower center", ncols=columns)


def shape(axes: Axes, x: ArrayLike, y: ArrayLike, colour: str, alpha: float = FILL) -> None:
    """Shade the inside of an outline."""
    # add_artist, unlike add_patch, does not walk the outline to find the data's limits.
    axes.add_artist(Polygon(np.column_stack([x, y]), facecolor=colour, alpha=alpha, linewidth=0))


def shapes(axes: Axes, outlines: Any, colour: str, alpha: float = FILL) -> None:
    """Shade the inside of several outlines, whose points are complex numbers."""
    corners = [np.column_stack([outline.real, outline.imag]) for outline in outlines]
    shaded = PolyCollection(corners, color=colour, alpha=alpha, linewidth=0)
    axes.add_collection(shaded, autolim=False)


def band(
    axes: Axes, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, alpha: float = FILL
) -> None:
    """Shade between two curves."""
    x, low, high = np.broadcast_arrays(x, low, high)
    shape(axes, np.r_[x, x[::-1]], np.r_[high, low[::-1]], colour, alpha)


def funnel(axes: Axes, centre: float, spread: float) -> None:
    """Shade centre ± spread / √n along a logarithmic axis of sample counts."""
    n = np.geomspace(*axes.get_xlim(), 100)
    band(axes, n, centre - spread / np.sqrt(n), centre + spread / np.sqrt(n), MUTED, 0.25)


def bin_heights(values: ArrayLike, low: float, high: float, bins: int) -> Floats:
    """The density in each bin. Values out of range count in the total, so that they are missed."""
    counts, _ = np.histogram(values, bins, (low, high))
    heights: Floats = counts / max(np.size(values), 1) / ((high - low) / bins)
    return heights


def histogram(axes: Axes, values: ArrayLike, colour: str = ESTIMATE, bins: int = 60) -> None:
    """A histogram on the scale of a density, across the axes' whole width."""
    low, high = axes.get_xlim()
    edges = np.linspace(low, high, bins + 1)
    heights = bin_heights(values, low, high, bins)
    band(axes, np.repeat(edges, 2)[1:-1], 0.0, np.repeat(heights, 2), colour)


def bars(
    axes: Axes,
    x: ArrayLike,
    heights: ArrayLike,
    colour: str = ESTIMATE,
    width: float = 0.7,
    bottom: ArrayLike = 0.0,
) -> None:
    """Bars centred on x."""
    x, heights, bottom = np.broadcast_arrays(x, heights, bottom)
    left, right, top = x - width / 2, x + width / 2, bottom + heights
    corners = np.array([left, left, right, right]) + 1j * np.array([bottom, top, top, bottom])
    shapes(axes, corners.T, colour)


def segments(
    axes: Axes, x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, **style: Any
) -> None:
    """Many separate straight lines, drawn as one."""
    x0, y0, x1, y1, gap = np.broadcast_arrays(np.atleast_1d(x0), y0, x1, y1, np.nan)
    axes.plot(np.stack([x0, x1, gap], -1).ravel(), np.stack([y0, y1, gap], -1).ravel(), **style)


def levels(
    axes: Axes, x: ArrayLike, heights: ArrayLike, colour: str = EXACT, width: float = 0.8
) -> None:
    """A short rule at each height: where a bar should reach."""
    x = np.asarray(x)
    segments(axes, x - width / 2, heights, x + width / 2, heights, color=colour, linewidth=2)


def dot_size(count: int) -> float:
    """A size at which that many dots neither vanish nor merge."""
    return float(np.clip(110 / np.sqrt(max(count, 1)), 1.2, 5))


def running_mean(values: ArrayLike) -> tuple[Floats, Floats]:
    """Counts n, spread for a logarithmic axis, and the mean of the first n values at each."""
    total = np.size(values)
    two_digits = np.outer(10.0 ** np.arange(len(str(total))), np.arange(1, 100))
    n = np.unique(np.minimum(two_digits, total))
    return n, np.cumsum(values)[n.astype(int) - 1] / n


def dots(
    axes: Axes,
    points: Any,
    colour: str = ESTIMATE,
    size: float | None = None,
    **style: Any,
) -> None:
    """Points, given as a pair (x, y). Without a size, they shrink as they grow in number."""
    x, y = points
    size = size or dot_size(np.size(x))
    style = {"marker": "o", "markeredgewidth": 0, **style}
    axes.plot(x, y, linestyle="", color=colour, markersize=size, **style)


def path(axes: Axes, values: Floats, colour: str = ESTIMATE) -> None:
    """A chain against its step number. A long one is drawn as the range of each short stretch."""
    stretch = len(values) // 500
    if stretch < 4:
        steps = np.arange(1, len(values) + 1)
        axes.plot(steps, values, color=colour, linewidth=0.9)
        return
    starts = np.arange(0, len(values), stretch)
    # Each stretch also reaches the next one's first value, so that the band has no gaps.
    onward = values[np.minimum(starts + stretch, len(values) - 1)]
    low = np.minimum(np.minimum.reduceat(values, starts), onward)
    high = np.maximum(np.maximum.reduceat(values, starts), onward)
    band(axes, starts + 1, low, high, colour, alpha=0.9)
    axes.plot(starts + 1, low, color=colour, linewidth=0.5)


def contours(axes: Axes, log_density: Any) -> None:
    """Shade a density on the plane. ``log_density`` takes a pair of coordinate arrays."""
    grid = np.meshgrid(np.linspace(*axes.get_xlim(), 240), np.linspace(*axes.get_ylim(), 240))
    height = log_density(np.array(grid))
    # For a Gaussian, these are the ellipses at 3, 2 and 1 standard deviations.
    steps = height.max() - np.array([4.5, 2.0, 0.5, -1.0])
    axes.contourf(*grid, height, steps, colors=["#efefef", "#dcdcdc", "#c4c4c4"], zorder=0)


def intervals(axes: Axes, values: Floats, half_widths: Floats, truth: float) -> float:
    """Draw the first hundred upright, and return the proportion of all that cover the truth."""
    covers = np.abs(values - truth) <= half_widths
    for chosen, colour in ((covers, ESTIMATE), (~covers, WRONG)):
        shown = np.flatnonzero(chosen[:100])
        low, high = (values - half_widths)[shown], (values + half_widths)[shown]
        segments(axes, shown + 1, low, shown + 1, high, color=colour, linewidth=1.4)
        dots(axes, (shown + 1, values[shown]), colour, 3.5)
    return float(covers.mean())


def strokes(axes: Axes, curves: Any, **style: Any) -> None:
    """Several curves, whose points are complex numbers, drawn as one line."""
    points = np.concatenate([np.append(curve, np.nan) for curve in curves])
    axes.plot(points.real, points.imag, **style)


def arrows(axes: Axes, chain: MarkovChain) -> layout.Points:
    """Fill the axes with a chain's transitions. Returns its states' places, as complex numbers."""
    centres = layout.places(chain.matrix, chain.states)
    reach = np.abs([centres.real, centres.imag]).max() + 0.45
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach))
    _, curves, heads, _ = zip(*layout.arrows(chain.matrix, centres), strict=True)
    strokes(axes, curves, color="#999999", linewidth=0.9, zorder=0.5)
    shapes(axes, heads, "#999999", alpha=1)
    return centres
