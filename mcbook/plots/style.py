"""Colours and type. The hues follow Okabe and Ito, so colour-blind readers can tell them apart."""

import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

EXACT = "#1a1a1a"
ESTIMATE = "#0072b2"
#: Lighter than ESTIMATE, so that the two differ in black and white too.
WRONG = "#f4782f"
PROPOSAL = "#009e73"
MUTED = "#8c8c8c"
#: For several right methods, or several chains, in one picture.
SERIES = (ESTIMATE, "#e69f00", "#cc79a7", "#56b4e9", "#5d3a9b", "#7a5c00")

WIDTH = 9.2
#: A page shows 100 of its pixels to the inch. Pictures hold more, and the screen may ask for more.
_USUAL_DPI, _MOST_DPI = 120, 300
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

# Pictures have their own white ground, so that they read the same in a dark theme.
_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 11,
    "text.color": EXACT,
    "text.usetex": False,
    "figure.facecolor": "white",
    "figure.constrained_layout.w_pad": 0.1,
    "axes.facecolor": "white",
    "axes.edgecolor": "#555555",
    "axes.labelcolor": EXACT,
    "axes.labelsize": 11,
    "axes.titlesize": 11.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": False,
    "xtick.color": "#555555",
    "ytick.color": "#555555",
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
    "lines.linewidth": 1.6,
    "legend.frameon": False,
    "legend.fontsize": 10.5,
    "legend.columnspacing": 1.6,
    "legend.handlelength": 1.6,
}

# A kernel may handle a slider in one thread while it runs a cell in another.
_drawing = threading.RLock()


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the course's style, and leave the user's matplotlib settings as they were."""
    with _drawing, mpl.rc_context(_SETTINGS):
        yield


def dpi() -> int:
    """Dots to the inch, for the screen that the front end has named in MCBOOK_DENSITY."""
    try:
        return min(max(round(100 * float(os.environ["MCBOOK_DENSITY"])), _USUAL_DPI), _MOST_DPI)
    except (KeyError, ValueError, OverflowError):
        return _USUAL_DPI


def new_figure(height: float = 3.3) -> tuple[Figure, FigureCanvasAgg]:
    """A figure as wide as the page, which pyplot knows nothing of, and its canvas."""
    figure = Figure(figsize=(WIDTH, height), dpi=dpi(), layout="constrained")
    return figure, FigureCanvasAgg(figure)


def _power_of_ten(value: float, _place: float) -> str:
    return "10" + str(round(math.log10(value))).translate(_RAISED)


def render(canvas: FigureCanvasAgg) -> None:
    """Lay a figure out and draw it.

    A log axis of two decades or more is marked at powers of ten alone, in plain text. Minor ticks
    and typeset exponents would double the time.
    """
    for axes in canvas.figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            low, high = sorted(axis.get_view_interval())
            is_unset = axis.isDefault_majloc and axis.isDefault_majfmt and axis.isDefault_minloc
            if axis.get_scale() == "log" and is_unset and high >= 100 * low:
                axis.set_minor_locator(NullLocator())
                axis.set_major_formatter(_power_of_ten)
    canvas.draw()
