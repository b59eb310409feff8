"""The playground's panels and numbers."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcbook.explorers.own.quadrature import Law
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, SERIES, WRONG, marks
from mcbook.typing import Floats

OWN, TRACED, _MOST_DOTS = SERIES[1], 100, 3000


def stage(figure: Figure, law: Law, has_own: bool) -> Any:
    """A panel with the exact law for each sampler, and one for the start of their paths."""
    is_line, across = law.masses.ndim == 1, law.window(0)
    x = "x" if is_line else "x[0]"
    if is_line:
        tallest = law.heights[np.argsort(law.heights)][
            np.searchsorted(law.masses[np.argsort(law.heights)].cumsum(), 0.9)
        ]
        upright = {"ylabel": "density", "ylim": (0, 1.4 * tallest)}
    else:
        upright = {"ylabel": "x[1]", "ylim": law.window(1)}
    titles = ["The library's draws", "Your sampler's"][: 1 + has_own]
    axes = marks.panels(
        figure,
        *({"title": title, "xlabel": x, "xlim": across, **upright} for title in titles),
        {
            "title": f"The first {TRACED} steps",
            "xlabel": "step",
            "ylabel": x,
            "xlim": (0, TRACED),
            "ylim": across,
        },
    )
    for panel in axes[:-1]:
        panel.locator_params(nbins=5)
        (_curve if is_line else _regions)(panel, law)
    exact = {"exact": (EXACT, "-")} if is_line else {"exact 50, 90, 99%": (MUTED, "fill")}
    entries = {"library": (ESTIMATE, "fill")} | ({"yours": (OWN, "fill")} if has_own else {})
    marks.key(figure, exact | entries | {"accepted": (PROPOSAL, "o"), "refused": (WRONG, "x")})
    return axes


def _curve(axes: Axes, law: Law) -> None:
    x = np.linspace(*axes.get_xlim(), 800)
    order = np.argsort(law.points[:, 0])
    axes.plot(x, np.interp(x, law.points[order, 0], law.heights[order]), color=EXACT)


def _regions(axes: Axes, law: Law) -> None:
    """The smallest regions that hold those shares of the law."""
    order = np.argsort(law.heights, axis=None)
    cuts = law.heights.ravel()[order][
        np.searchsorted(law.masses.ravel()[order].cumsum(), [0.01, 0.1, 0.5])
    ]
    levels = [*(cuts * [0.997, 0.998, 0.999]), 2 * law.heights.max()]
    x, y = np.moveaxis(law.points, -1, 0)
    axes.contourf(x, y, law.heights, levels, colors=["#efefef", "#dcdcdc", "#c4c4c4"], zorder=0)


def say(axes: Axes, words: str, width: int) -> None:
    """Words in the place of a picture."""
    lines = textwrap.wrap(words, width, max_lines=9, placeholder=" …")
    box = {"facecolor": "white", "edgecolor": WRONG, "pad": 8}
    style: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False, "zorder": 9}
    axes.text(0.5, 0.5, "\n".join(lines), transform=axes.transAxes, bbox=box, **style)


def draws(axes: Axes, trace: Axes, path: Floats, colour: str, step: int) -> None:
    """The whole run, or if a ``step`` is chosen, the way there. The path begins with the start."""
    shown = path[: (step or TRACED) + 1]
    trace.plot(shown[:, 0], color=colour, linewidth=1)
    if path.shape[1] == 1 and step:
        marks.segments(axes, shown[:, 0], 0, shown[:, 0], 0.08 * axes.get_ylim()[1], color=colour)
    elif path.shape[1] == 1:
        marks.histogram(axes, path[1:, 0], colour, 50)
    elif step:
        axes.plot(*shown.T, color=colour, linewidth=1, marker="o", markersize=3)
    else:
        marks.dots(axes, path[1 :: 1 + len(path) // _MOST_DOTS].T, colour, alpha=0.7)


def proposal(
    axes: Axes, trace: Axes, here: Floats, there: Floats, step: int, is_accepted: bool
) -> None:
    """One move, on both panels."""
    colour, marker = (PROPOSAL, "o") if is_accepted else (WRONG, "x")
    x = [here[0], there[0]]
    y = [here[1], there[1]] if len(here) > 1 else [0.93 * axes.get_ylim()[1]] * 2
    for panel, across, up in [(axes, x, y), (trace, [step - 1, step], x)]:
        panel.plot(across, up, color=colour, linewidth=1.5, zorder=4)
        marks.dots(panel, (across[0], up[0]), EXACT, 6, zorder=5)
        marks.dots(panel, (across[1], up[1]), colour, 8, marker=marker, markeredgewidth=2, zorder=5)


def written(values: Floats, law: Law) -> str:
    """A number for each coordinate, to a hundredth of the law's width or better."""
    return _listed([f"{value:z.{_places(law, k)}f}" for k, value in enumerate(values)])


def exact_mean(law: Law) -> str:
    """The law's mean, with only the digits that the error of the quadrature cannot change."""
    if not law.moments:
        return "none: the tails are too heavy"
    texts = []
    for k, (mean, error) in enumerate(zip(law.mean, law.mean_error, strict=True)):
        sure = [it for it in range(_places(law, k) + 1) if _is_sure(mean, error, it)]
        # A bare 0 or 1 would say nothing of a law that is narrower than that.
        is_of_use = sure and (sure[-1] or np.ptp(law.window(k)) > 10)
        places = max(0, -math.floor(math.log10(error or 1)))
        low, high = (f"{mean + way * (error + 0.5 / 10**places):z.{places}f}" for way in (-1, 1))
        texts.append(f"{mean:z.{sure[-1]}f}" if is_of_use else f"between {low} and {high}")
    return _listed(texts)


def _is_sure(value: float, error: float, places: int) -> bool:
    """Whether the error is under a quarter of that decimal place, or cannot change its digit."""
    return error < 0.25 / 10**places or round(value - error, places) == round(value + error, places)


def _places(law: Law, coordinate: int) -> int:
    width = np.ptp(law.quantiles(coordinate, [0.25, 0.75]))
    return max(0, 3 - law.masses.ndim - math.floor(math.log10(width / 3)))


def _listed(texts: list[str]) -> str:
    return f"({', '.join(texts)})" if len(texts) > 1 else texts[0]
